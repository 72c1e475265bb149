//! Turns a distribution function into at most 4096 ranges, in each of which sizes are equally likely.
//!
//! A range's width is a power of two, so a size within it takes a mask and no arithmetic. The range that
//! is furthest from flat is halved again and again. Up to C = 4096 that leaves a range for each size.

use std::collections::BinaryHeap;

const MAX_RANGES: usize = 4096;
/// The weights of the ranges sum to this.
const TOTAL_WEIGHT: u32 = 1 << 31;
/// With less of the distribution in 1..=C, rounding in its function would show in the weights.
const LEAST_SHARE_IN_RANGE: f64 = 1e-4;
/// The most of the distribution that may lie between two neighbouring floats.
const MOST_SHARE_IN_STEP: f64 = 1e-4;

/// The sizes `start..=start + mask`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SizeRange {
    pub start: u64,
    pub mask: u64,
}

impl SizeRange {
    fn edge(self, quarter: u128) -> u128 {
        u128::from(self.start) + (u128::from(self.mask) + 1) * quarter / 4
    }
}

/// The ranges of `1..=capacity` with their weights, or `None` if next to nothing lies in that range.
pub fn tabulate(weight_below: &dyn Fn(u128) -> f64, capacity: u64) -> Option<Vec<(SizeRange, u32)>> {
    let total = weight_below(u128::from(capacity) + 1) - weight_below(1);
    if total < LEAST_SHARE_IN_RANGE {
        return None;
    }
    let share = |below_start: f64, below_end: f64| ((below_end - below_start) / total).max(0.0);
    let unevenness = |range: SizeRange| {
        let below = [0, 1, 2, 3, 4].map(|quarter| weight_below(range.edge(quarter)));
        let whole = share(below[0], below[4]);
        let parts: &[usize] = if range.mask == 1 { &[0, 2, 4] } else { &[0, 1, 2, 3, 4] };
        let even = whole / (parts.len() - 1) as f64;
        let miss = |part: &[usize]| share(below[part[0]], below[part[1]]) - even;
        // χ² refines the thin tails as well. The cube splits a heavy range that looks flat by symmetry.
        let chi_squared: f64 = parts.windows(2).map(miss).map(|miss| miss * miss / even).sum();
        if whole < 1e-12 { 0.0 } else { chi_squared + whole * whole * whole }
    };
    // The bits of floats that are not negative sort as the floats do. Single sizes come last.
    let ranked = |range: SizeRange| ((range.mask > 0).then(|| unevenness(range).to_bits()), range);

    let mut ranges: BinaryHeap<(Option<u64>, SizeRange)> = aligned_cover(capacity).map(ranked).collect();
    while let Some(&(Some(_), SizeRange { start, mask })) =
        ranges.peek().filter(|_| ranges.len() < MAX_RANGES)
    {
        ranges.pop();
        let mask = mask / 2;
        ranges.extend([SizeRange { start, mask }, SizeRange { start: start + mask + 1, mask }].map(ranked));
    }

    let weigh = |range: SizeRange| {
        (share(weight_below(range.edge(0)), weight_below(range.edge(4))) * f64::from(TOTAL_WEIGHT)).round()
            as u32
    };
    let mut weighed: Vec<(SizeRange, u32)> =
        ranges.into_iter().map(|(_, range)| (range, weigh(range))).collect();
    weighed.retain(|&(_, weight)| weight > 0);
    weighed.sort_unstable();
    let rounded_total: u32 = weighed.iter().map(|&(_, weight)| weight).sum();
    let (_, heaviest) = weighed.iter_mut().max_by_key(|(_, weight)| *weight)?;
    *heaviest = TOTAL_WEIGHT - (rounded_total - *heaviest);
    Some(weighed)
}

/// A size near which the table is wrong, and the least step that floats can take there.
///
/// From 2⁵² on, floats cannot hold the edges between sizes, and the weight of a whole step goes to one of
/// them. That is harmless only if no step holds much of the distribution.
pub fn blurred_by_floats(weighed: &[(SizeRange, u32)]) -> Option<(u64, u64)> {
    weighed.iter().filter(|(range, _)| range.start >= 1 << 52).find_map(|&(range, weight)| {
        let step = 2u64.max(1 << (range.start.ilog2() - 52));
        let share =
            f64::from(weight) / f64::from(TOTAL_WEIGHT) * (step as f64 / (range.mask as f64 + 1.0)).min(1.0);
        (share > MOST_SHARE_IN_STEP).then_some((range.start, step))
    })
}

/// Covers `1..=capacity` with the widest ranges that start at a multiple of their width.
fn aligned_cover(capacity: u64) -> impl Iterator<Item = SizeRange> {
    let range_at = move |start: u64| {
        let bits = start.trailing_zeros().min((capacity - start + 1).ilog2());
        SizeRange { start, mask: (1 << bits) - 1 }
    };
    std::iter::successors(Some(range_at(1)), move |last| {
        (last.start + last.mask < capacity).then(|| range_at(last.start + last.mask + 1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::curves::Curve;

    /// The greatest gap between the table's distribution function and the curve's, at ranges' middles and ends.
    fn worst_gap(curve: Curve, capacity: u64) -> f64 {
        let below = curve.weight_below();
        let exact = |size: u128| (below(size) - below(1)) / (below(u128::from(capacity) + 1) - below(1));
        let mut sum = 0.0;
        let mut worst = 0.0f64;
        for (range, weight) in tabulate(&below, capacity).unwrap() {
            let share = f64::from(weight) / f64::from(TOTAL_WEIGHT);
            if range.mask > 0 {
                worst = worst.max((sum + share / 2.0 - exact(range.edge(2))).abs());
            }
            sum += share;
            worst = worst.max((sum - exact(range.edge(4))).abs());
        }
        worst
    }

    #[test]
    fn tables_are_within_two_millionths_of_their_curves() {
        for capacity in [100, 4096, 1_000_000, 1 << 20, 1 << 40, u64::MAX] {
            let c = capacity as f64;
            for curve in [
                Curve::Normal { mean: c / 2.0, sd: c / 10.0 },
                Curve::Normal { mean: 50.0, sd: 3.0 },
                Curve::LogNormal { median: c / 10.0, sigma: 1.0 },
                Curve::Exponential { mean: c / 1000.0 + 1.0 },
                Curve::Weibull { scale: c * 0.45, shape: 3.0 },
                Curve::Weibull { scale: c * 0.1, shape: 0.5 },
                Curve::Zipf { exponent: 1.0 },
                Curve::Zipf { exponent: 1.5 },
                Curve::Bimodal { means: [c / 4.0, c * 0.75], sd: c / 100.0 },
            ] {
                let gap = worst_gap(curve, capacity);
                assert!(gap < 2e-6, "{curve:?} at C = {capacity}: {gap}");
            }
        }
    }
}
