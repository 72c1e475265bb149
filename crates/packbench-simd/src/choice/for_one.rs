//! The kernels for one instance.

use std::ops::RangeInclusive;

use packbench_core::Order::{Decreasing, Given};
use packbench_core::runs::Fit;
use packbench_core::{Algorithm, Limits, Pick, Rule, Size};

use super::{FewBins, suits_sum_of_squares};
use crate::Level;
use crate::single::{few_bins, scan, worst_fit};

/// The n up to which a scan beats Best Fit's buckets, with AVX-512.
const SCAN_UP_TO: usize = 1_500;
/// The n up to which that scan is faster with AVX2 than with AVX-512.
const NARROW_SCAN_UP_TO: usize = 256;
/// An item costs Max-Min so little that only runs this long are worth their divisions.
const MAX_MIN_ITEMS_PER_RUN: usize = 32;
/// From this n on, the searches of Next Fit Decreasing by classes cost less than the items that they skip.
const CLASSES_FROM: usize = 1000;
/// Up to this n, the bins of First Fit Decreasing mostly fit the root of the wide tree.
const FFD_IN_REGISTERS_UP_TO: usize = 128;
/// A table of rooms pays for its clearing, and stays within its share of memory, up to this length.
pub(crate) const ROOMS_PER_ITEM: u128 = 4;

/// The n at which it pays to draw two instances once more, to pack them side by side. Longer ones take too much memory.
pub(crate) const TWOS: RangeInclusive<usize> = 1024..=1 << 21;

/// A kernel that finds each item's bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placer {
    WideTree,
    Scan,
    BinByBin,
    WorstByKeys,
    WorstInRegisters,
    BestByKeys,
}

/// The kernel for `n` items, or `None` for the algorithm as the core has it.
pub(crate) fn placer<S: Size>(rule: Rule, n: usize, limits: Limits<S>, level: Level) -> Option<Placer> {
    let capacity = S::as_u32s(&[limits.capacity]).map(|narrow| narrow[0]);
    let has_narrow_cutoff = capacity.is_some_and(|capacity| capacity < u32::MAX);
    let suits_tree = level.is_wide() && has_narrow_cutoff;
    let suits_scan = n <= scan_limit(level) && capacity.is_some_and(|capacity| scan::keys_fit(n, capacity));
    match rule {
        Rule::AnyFit(Pick::First, Given) => suits_tree.then_some(Placer::WideTree),
        Rule::AnyFit(Pick::First, Decreasing) if suits_tree && n <= FFD_IN_REGISTERS_UP_TO => {
            Some(Placer::WideTree)
        }
        Rule::AnyFit(Pick::First, Decreasing) => Some(Placer::BinByBin),
        Rule::AnyFit(Pick::Best, _) if suits_scan => Some(Placer::Scan),
        Rule::AnyFit(Pick::Best, Decreasing) => has_narrow_cutoff.then_some(Placer::BestByKeys),
        Rule::AnyFit(Pick::Worst, Given)
            if level.is_avx512() && has_narrow_cutoff && worst_fit::keys_fit(n, limits.k) =>
        {
            Some(Placer::WorstInRegisters)
        }
        Rule::AnyFit(Pick::Worst, _) => has_narrow_cutoff.then_some(Placer::WorstByKeys),
        _ => None,
    }
}

/// Whether two instances of `n` items are quicker side by side, by [`Solo::count_two`](crate::Solo::count_two).
pub fn packs_in_twos(algorithm: &Algorithm, n: usize, limits: Limits<u64>, level: Level) -> bool {
    let (Some(rule), Ok(capacity)) = (algorithm.rule(), u32::try_from(limits.capacity)) else { return false };
    let placer = placer(rule, n, Limits { capacity, k: limits.k }, level);
    TWOS.contains(&n) && matches!(placer, Some(Placer::WideTree | Placer::WorstInRegisters))
}

/// Narrower vectors scan more slowly, and so should give way sooner.
fn scan_limit(level: Level) -> usize {
    match level {
        _ if level.is_avx512() => SCAN_UP_TO,
        _ if level.is_wide() => SCAN_UP_TO / 2,
        _ => SCAN_UP_TO / 8,
    }
}

/// A scan of few bins waits on each comparison and shuffle, and the narrower ones answer sooner.
pub(crate) fn scan_level(n: usize, level: Level) -> Level {
    if n <= NARROW_SCAN_UP_TO { level.without_avx512() } else { level }
}

/// A kernel that finds only the number of bins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counter {
    MaxMin,
    MaxMinByRuns,
    NextFit,
    NextFitByClasses,
    FitByRuns(Fit),
    BestFitByRooms,
    FewBins(FewBins, usize),
    SumOfSquares,
}

/// The kernel for `n` items, if one is faster than placing each. `runs` is 0 unless the items are sorted and
/// come in long runs.
pub(crate) fn counter<S: Size>(rule: Rule, n: usize, runs: usize, limits: Limits<S>) -> Option<Counter> {
    if n == 0 {
        return None;
    }
    let capacity = limits.capacity.to_u128();
    let has_long_cutoff = capacity < u64::MAX.into();
    let has_few_rooms = !limits.k.can_bind(n) && capacity <= ROOMS_PER_ITEM * n as u128;
    let few = |rule: FewBins, bins: u32| {
        (has_long_cutoff && bins as usize <= few_bins::MAX_OPEN_BINS)
            .then_some(Counter::FewBins(rule, bins as usize))
    };
    match rule {
        Rule::MaxMin if (1..=n / MAX_MIN_ITEMS_PER_RUN).contains(&runs) => Some(Counter::MaxMinByRuns),
        Rule::MaxMin => Some(Counter::MaxMin),
        Rule::NextFit(Decreasing) if n >= CLASSES_FROM => Some(Counter::NextFitByClasses),
        Rule::NextFit(_) => has_long_cutoff.then_some(Counter::NextFit),
        Rule::AnyFit(Pick::First, _) => (runs > 0).then_some(Counter::FitByRuns(Fit::First)),
        Rule::AnyFit(Pick::Best, _) if runs > 0 => Some(Counter::FitByRuns(Fit::Best)),
        Rule::AnyFit(Pick::Best, _) => has_few_rooms.then_some(Counter::BestFitByRooms),
        Rule::NextKFit { open_bins } => few(FewBins::FirstFit, open_bins),
        Rule::BoundedBestFit { open_bins } => few(FewBins::BestFit, open_bins),
        Rule::BoundedMaxMin { open_bins } => few(FewBins::MaxMin, open_bins),
        Rule::SumOfSquares => suits_sum_of_squares(n, capacity, limits.k).then_some(Counter::SumOfSquares),
        _ => None,
    }
}
