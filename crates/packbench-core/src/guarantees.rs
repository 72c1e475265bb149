//! What proven upper bounds are made of, in exact numbers. Results print their ratios, and `verify` checks them.
//!
//! The theorems are those of Fujiwara, Atsumi and Yamamoto; docs/theory/worst-cases.md has the reference.

use num_rational::Ratio;

/// An exact ratio.
pub type Fraction = Ratio<i128>;

/// On every instance, an algorithm uses at most `ratio` × OPT + `constant` bins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Guarantee {
    /// Whose result it is.
    pub source: &'static str,
    pub ratio: Fraction,
    pub constant: Fraction,
    /// Whether only the ratio is on record, and the constant is one that `verify` has never seen exceeded.
    pub is_constant_observed: bool,
}

/// These give an `Option`, as a description does.
impl Guarantee {
    pub(crate) fn proved(source: &'static str, ratio: Fraction, constant: Fraction) -> Option<Self> {
        Some(Self { source, ratio, constant, is_constant_observed: false })
    }

    pub(crate) fn asymptotic(source: &'static str, ratio: Fraction, observed_constant: u32) -> Option<Self> {
        Some(Self { source, ratio, constant: whole(observed_constant), is_constant_observed: true })
    }
}

/// Sylvester's sequence π, as far as it matters to 64-bit sizes.
pub const SYLVESTER: [u128; 8] =
    [2, 3, 7, 43, 1807, 3_263_443, 10_650_056_950_807, 113_423_713_055_421_844_361_000_443];

/// `numerator / denominator`.
pub fn fraction(numerator: impl Into<i128>, denominator: impl Into<i128>) -> Fraction {
    Fraction::new(numerator.into(), denominator.into())
}

pub(crate) fn whole(number: u32) -> Fraction {
    fraction(number, 1)
}

/// The terms of Sylvester's sequence whose items weigh more than 1/k.
pub fn heavy_terms(k: u32) -> &'static [u128] {
    &SYLVESTER[..SYLVESTER.partition_point(|pi| pi - 1 < k.into())]
}

/// Σ 1/(π_i − 1) over the first `terms`. Seven fall short of γ ≈ 1.69103 by less than 10⁻²⁶.
pub fn gamma(terms: usize) -> Fraction {
    SYLVESTER[..terms].iter().map(|&pi| fraction(1, pi as i128 - 1)).sum()
}

/// λ_k = Σ max(1/(π_i − 1), 1/k) over i = 1..=k.
pub fn lambda(k: u32) -> Fraction {
    let heavy = heavy_terms(k).len();
    gamma(heavy) + fraction(i128::from(k) - heavy as i128, k)
}

/// The nearest float, for printing.
pub fn approximately(fraction: Fraction) -> f64 {
    *fraction.numer() as f64 / *fraction.denom() as f64
}
