//! Proven asymptotic ratios, for display. `packbench verify` checks them in exact arithmetic.

use crate::ItemLimit;

/// Sylvester's sequence π, as far as it matters to 64-bit sizes and to an `f64`.
pub const SYLVESTER: [u128; 8] =
    [2, 3, 7, 43, 1807, 3_263_443, 10_650_056_950_807, 113_423_713_055_421_844_361_000_443];

fn sylvester_weights() -> impl Iterator<Item = f64> {
    SYLVESTER.iter().map(|&pi| 1.0 / (pi - 1) as f64)
}

/// γ = Σ 1/(π_i − 1) ≈ 1.69103.
pub fn gamma() -> f64 {
    sylvester_weights().sum()
}

/// λ_k = Σ max(1/(π_i − 1), 1/k) over i = 1..=k.
pub fn lambda(k: u32) -> f64 {
    let floor = 1.0 / f64::from(k);
    1.0 + sylvester_weights().filter(|&weight| weight > floor).map(|weight| weight - floor).sum::<f64>()
}

pub(crate) fn max_min(_: u32, k: ItemLimit) -> Option<f64> {
    Some(k.get().map_or(1.5, |k| lambda(k) - 1.0 / f64::from(k)))
}

pub(crate) fn next_fit(_: u32, k: ItemLimit) -> Option<f64> {
    Some(k.get().map_or(2.0, |k| 3.0 - 2.0 / f64::from(k)))
}

pub(crate) fn next_fit_decreasing(_: u32, k: ItemLimit) -> Option<f64> {
    Some(k.get().map_or_else(gamma, lambda))
}

pub(crate) fn first_or_best_fit(_: u32, k: ItemLimit) -> Option<f64> {
    (k == ItemLimit::NONE).then_some(1.7)
}

pub(crate) fn best_fit_decreasing(_: u32, k: ItemLimit) -> Option<f64> {
    (k == ItemLimit::NONE).then_some(11.0 / 9.0)
}

pub(crate) fn first_fit_decreasing(parameter: u32, k: ItemLimit) -> Option<f64> {
    if k.get() == Some(2) { Some(1.0) } else { best_fit_decreasing(parameter, k) }
}

/// With at least k classes, Harmonic is Epstein's algorithm.
pub(crate) fn harmonic(classes: u32, k: ItemLimit) -> Option<f64> {
    k.get().filter(|&k| k <= classes).map(lambda)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_have_their_published_values() {
        assert!((gamma() - 1.69103).abs() < 1e-5);
        for (k, expected) in (1..).zip([1.0, 1.5, 11.0 / 6.0, 2.0, 2.1, 13.0 / 6.0, 47.0 / 21.0]) {
            assert!((lambda(k) - expected).abs() < 1e-12, "k = {k}");
        }
        assert!((lambda(u32::MAX) - gamma() - 1.0).abs() < 1e-8);
        assert!(SYLVESTER.windows(2).all(|pair| pair[1] == pair[0] * (pair[0] - 1) + 1));
    }
}
