//! The functions that shape distributions, from + − × ÷ alone.
//!
//! IEEE 754 fixes those to the last bit. A platform's or a crate's `exp` and `ln` may differ in that
//! bit from one version to the next, which would change a table and so the instances.

use std::f64::consts::{LN_2, SQRT_2};

const EXPONENT_BIAS: i64 = 1023;
const MANTISSA_BITS: u32 = 52;

/// (e^x − 1) / x, without cancellation near 0.
pub fn exp_slope(x: f64) -> f64 {
    if x.abs() > 0.5 {
        return (exp(x) - 1.0) / x;
    }
    (2..=17).rev().fold(1.0, |sum, term| 1.0 + sum * x / f64::from(term))
}

pub fn exp(x: f64) -> f64 {
    if x < -700.0 {
        return 0.0;
    }
    let x = x.min(700.0);
    let doublings = (x / LN_2).round();
    let rest = x - doublings * LN_2;
    let power = f64::from_bits(((doublings as i64 + EXPONENT_BIAS) as u64) << MANTISSA_BITS);
    (1.0 + rest * exp_slope(rest)) * power
}

/// The logarithm of a positive normal float.
pub fn ln(x: f64) -> f64 {
    let doublings = ((x * SQRT_2).to_bits() >> MANTISSA_BITS) as i64 - EXPONENT_BIAS;
    let near_one = f64::from_bits(x.to_bits().wrapping_sub((doublings << MANTISSA_BITS) as u64));
    let z = (near_one - 1.0) / (near_one + 1.0);
    let series = (0..12).rev().fold(0.0, |sum, term| sum * z * z + 1.0 / f64::from(2 * term + 1));
    doublings as f64 * LN_2 + 2.0 * z * series
}

pub fn pow(base: f64, exponent: f64) -> f64 {
    exp(exponent * ln(base))
}

/// The standard normal distribution function, to about 10^-14, by its series about 0.
pub fn normal_cdf(z: f64) -> f64 {
    const LN_SQRT_TAU: f64 = 0.918_938_533_204_672_8;
    if z.abs() > 7.5 {
        return if z < 0.0 { 0.0 } else { 1.0 };
    }
    let mut sum = 0.0;
    let mut term = z;
    let mut odd = 1.0;
    while sum + term != sum {
        sum += term;
        odd += 2.0;
        term *= z * z / odd;
    }
    0.5 + sum * exp(-0.5 * z * z - LN_SQRT_TAU)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_platform_to_rounding() {
        for x in (-6000..6000).map(|step| f64::from(step) / 97.0) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-13, "exp {x}");
            assert!((ln(x.exp()) - x).abs() < 1e-13, "ln {x}");
        }
        for (z, expected) in [(0.0, 0.5), (1.0, 0.841_344_746_068_543), (-3.0, 0.001_349_898_031_630_1)] {
            assert!((normal_cdf(z) - expected).abs() < 1e-14, "{z}");
        }
    }
}
