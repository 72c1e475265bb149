//! Certified bounds on the optimum's bins per item, as n grows. That limit is the value of the pattern LP.

use packbench_core::runs::Fit;
use packbench_core::{HeadRule, Limits};
use packbench_exact::{Grid, GridPacker, SAMPLE_ITEMS, bound_by_pairs, bracket_by_lp, counted_limit};
use packbench_simd::Level;

use crate::fractions::Sorted;
use crate::shares::Shares;
use crate::tails_kept;

/// Up to so many sizes, the LP has a row for each.
const MAX_LP_SIZES: usize = 512;
/// Bounds that are within this share of each other are not worth a grid's time.
const FINER_THAN_A_GRID: f64 = 1e-4;
/// Where the grid leaves a wider gap, in bins per item, the LP is solved for rounded sizes.
const TOO_WIDE: f64 = 5e-4;
/// The capacities to which the sizes may be scaled for that, the finest first. The LP's table has that many rooms.
const ROUNDED_CAPACITIES: [u64; 2] = [1020, 510];

/// The optimum is at least `low`, and a packing reaches `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Bracket {
    pub low: f64,
    pub high: f64,
}

impl Bracket {
    fn narrow(&mut self, [low, high]: [f64; 2]) {
        *self = Self { low: self.low.max(low), high: self.high.min(high) };
    }

    fn is_within(self, share: f64) -> bool {
        self.high <= self.low * (1.0 + share)
    }
}

pub fn optimum(shares: Shares<'_>) -> Bracket {
    let by_max_min = shares.bins_per_item(Sorted::MaxMin);
    // With at most two items in a bin, Max-Min is optimal (Theorem 7).
    let Some(&least) = shares.sizes.last().filter(|&&least| shares.alone(least) > 2) else {
        return Bracket { low: by_max_min, high: by_max_min };
    };
    let mut bracket = Bracket { low: by_size_and_number(shares), high: by_max_min };
    for algorithm in [Sorted::AnyFit(Fit::Best), Sorted::ChoosyMaxMin(HeadRule::Weighted)] {
        if bracket.is_within(1e-12) || bracket.high - bracket.low <= shares.overcount() {
            return bracket;
        }
        bracket.narrow([0.0, shares.bins_per_item(algorithm)]);
    }
    if shares.sizes.len() <= MAX_LP_SIZES && !bracket.is_within(1e-12) {
        bracket.narrow(by_lp(shares));
    }
    let Limits { capacity, k } = shares.limits;
    for parts in [1, 4, 16] {
        let tiny = capacity / u64::from(k.slots()) / parts;
        if counted_limit(k) != k && least <= tiny && !bracket.is_within(FINER_THAN_A_GRID) {
            bracket.narrow([0.0, tails_kept::bins_per_item(shares, tiny)]);
        }
    }
    if !bracket.is_within(FINER_THAN_A_GRID) {
        bracket.narrow(by_grid(shares));
    }
    if counted_limit(k) != k {
        for round_up in [false, true] {
            if bracket.high - bracket.low > TOO_WIDE {
                bracket.narrow(by_rounded_lp(shares, round_up));
            }
        }
    }
    bracket
}

fn by_lp(shares: Shares<'_>) -> [f64; 2] {
    let [low, high] = bracket_by_lp(shares.sizes, shares.counts, shares.limits);
    [low / shares.total as f64 - shares.overcount(), high / shares.total as f64]
}

/// Sizes that are rounded down give a lower bound, and those that are rounded up a packing. Unlike the grid's, this LP heeds
/// any k.
fn by_rounded_lp(shares: Shares<'_>, round_up: bool) -> [f64; 2] {
    let rounded_to = |capacity: u64| {
        let mut sizes = Vec::new();
        let mut counts = Vec::new();
        for (&size, &count) in shares.sizes.iter().zip(shares.counts) {
            let scaled = u128::from(size) * u128::from(capacity);
            let whole = u128::from(shares.limits.capacity);
            let size = if round_up { scaled.div_ceil(whole) } else { scaled / whole } as u64;
            match counts.last_mut() {
                Some(last) if sizes.last() == Some(&size) => *last += count,
                _ => {
                    sizes.push(size);
                    counts.push(count);
                }
            }
        }
        (sizes, counts, Limits { capacity, k: shares.limits.k })
    };
    let mut rounded = ROUNDED_CAPACITIES.into_iter().map(rounded_to);
    let (sizes, counts, limits) =
        rounded.find(|(sizes, ..)| sizes.len() <= MAX_LP_SIZES).expect("the last capacity has no more sizes");
    let [low, high] = by_lp(Shares { sizes: &sizes, counts: &counts, limits, ..shares });
    if round_up { [0.0, high] } else { [low, f64::INFINITY] }
}

fn by_size_and_number(Shares { sizes, counts, total, limits }: Shares<'_>) -> f64 {
    let size: u128 =
        sizes.iter().zip(counts).map(|(&size, &count)| u128::from(size) * u128::from(count)).sum();
    let by_number = limits.k.get().map_or(0.0, |k| 1.0 / f64::from(k));
    by_number.max(size as f64 / limits.capacity as f64 / total as f64)
}

/// Cuts the sorted items into equal slices, and takes the largest of each. That item is no smaller than any of its slice, and
/// no larger than any of the slice before. So the bounds of this one instance hold for the distribution.
fn by_grid(Shares { sizes, counts, total, limits }: Shares<'_>) -> [f64; 2] {
    let mut sorted = Vec::with_capacity(SAMPLE_ITEMS);
    let mut so_far = 0;
    for (&size, &count) in sizes.iter().zip(counts) {
        so_far += u128::from(count);
        sorted.resize((so_far * SAMPLE_ITEMS as u128).div_ceil(total.into()) as usize, size);
    }
    let grid = Grid::new(&sorted, limits, Level::best());
    let least = grid.lower_bound(&sorted[1..]).max(bound_by_pairs(&sorted[1..], limits.capacity));
    let packed = GridPacker::default().pack(&grid, &sorted, limits.k, least);
    // Both lower bounds are rounded up to whole bins.
    [least.saturating_sub(1), packed].map(|bins| bins as f64 / SAMPLE_ITEMS as f64)
}
