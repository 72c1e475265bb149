//! Which kernel runs when. No threshold changes a result.

use packbench_core::runs::Fit;
use packbench_core::{Algorithm, ItemLimit, Limits, Size};
use packbench_instances::random::Source;

use crate::Level;
use crate::lanes::any_fit::Rule;
use crate::lanes::bounded::MAX_OPEN_BINS;
use crate::single::scan;

/// Beyond this n a batch leaves the cache, and the network's log² n loses to radix sort.
const LANES_UP_TO: usize = 16_384;
/// With fewer instances than this, the empty lanes cost more than the full ones save.
const LANES_FROM_INSTANCES: u64 = 16;
/// The n up to which scanning every bin in lanes beats a search in each instance, with AVX-512.
const LANE_SCAN_UP_TO: usize = 1_200;
/// The n up to which one instance's scan beats Best Fit's buckets, with AVX-512.
const SOLO_SCAN_UP_TO: usize = 1_500;
/// The n up to which that scan is faster with AVX2 than with AVX-512.
const NARROW_SCAN_UP_TO: usize = 256;
/// Harmonic in lanes takes a pass for each class.
const LANE_CLASSES_UP_TO: u32 = 64;
/// Packing by counts takes about C² steps. So many of them take a nanosecond in each lane.
const FIRST_FIT_STEPS_PER_NS: u64 = 6;
const BEST_FIT_STEPS_PER_NS: u64 = 20;
/// An item costs Max-Min so little that only runs this long are worth their divisions.
const MAX_MIN_ITEMS_PER_RUN: usize = 32;
/// From this n on, the searches of Next Fit Decreasing by classes cost less than the items that they skip.
const CLASSES_FROM: usize = 1000;
/// Up to this n, the bins of First Fit Decreasing mostly fit the root of the wide tree.
const FFD_IN_REGISTERS_UP_TO: usize = 128;
/// A table of rooms pays for its clearing, and stays within its share of memory, up to this length.
const ROOMS_PER_ITEM: u128 = 4;

/// Narrower vectors scan more slowly, and so should give way sooner.
fn scan_limit(with_avx512: usize, level: Level) -> usize {
    match level {
        _ if level.is_avx512() => with_avx512,
        _ if level.is_wide() => with_avx512 / 2,
        _ => with_avx512 / 8,
    }
}

/// Whether `instances` instances of `source` should go through a [`Batch`](crate::Batch).
pub fn suits_lanes(source: &Source, instances: u64, level: Level) -> bool {
    level.token.is_some()
        && source.capacity() < 1 << 31
        && source.n() <= LANES_UP_TO
        && instances >= LANES_FROM_INSTANCES
}

/// Whether a batch is sorted in 16-bit lanes, two blocks at once.
pub(crate) fn sorts_in_halves(capacity: u32) -> bool {
    capacity <= u16::MAX.into()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kernel {
    MaxMin,
    NextFit,
    AnyFit(Rule),
    Bounded(Rule, usize),
    Harmonic(u32),
    ByCounts(Fit),
}

/// An algorithm and a k, as a [`Batch`](crate::Batch) runs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LaneKernel {
    pub(crate) kernel: Kernel,
    pub(crate) sorted: bool,
    pub(crate) k: ItemLimit,
}

/// The kernel for a batch of `source`, or `None` if its instances should be packed one by one.
pub fn lane_kernel(algorithm: &Algorithm, k: ItemLimit, source: &Source, level: Level) -> Option<LaneKernel> {
    let (n, capacity, parameter) = (source.n() as u64, source.capacity(), algorithm.parameter());
    let scans = source.n() <= scan_limit(LANE_SCAN_UP_TO, level);
    let nanoseconds_by_items = n * (2 + n / 150).min(10);
    let counts_win = |steps_per_ns: u64| capacity * capacity <= steps_per_ns * nanoseconds_by_items;
    let classes = parameter.min(k.slots());
    let kernel = match algorithm.built_in_name()? {
        "mm" => Kernel::MaxMin,
        "nf" | "nfd" => Kernel::NextFit,
        "ffd" if counts_win(FIRST_FIT_STEPS_PER_NS) => Kernel::ByCounts(Fit::First),
        "bfd" if counts_win(BEST_FIT_STEPS_PER_NS) && !k.can_bind(source.n()) => Kernel::ByCounts(Fit::Best),
        "ff" | "ffd" if scans => Kernel::AnyFit(Rule::First),
        "bf" | "bfd" if scans => Kernel::AnyFit(Rule::Best),
        "wf" | "wfd" if scans => Kernel::AnyFit(Rule::Worst),
        "nkf" if parameter as usize <= MAX_OPEN_BINS => Kernel::Bounded(Rule::First, parameter as usize),
        "bbf" if parameter as usize <= MAX_OPEN_BINS => Kernel::Bounded(Rule::Best, parameter as usize),
        "harmonic" | "cch" if classes <= LANE_CLASSES_UP_TO => Kernel::Harmonic(classes),
        _ => return None,
    };
    Some(LaneKernel { kernel, sorted: algorithm.class().sorts(), k })
}

/// A kernel that finds each item's bin in one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placer {
    WideTree,
    Scan,
    BinByBin,
}

/// The kernel for one instance of `n` items, or `None` for the algorithm as the core has it.
pub(crate) fn placer<S: Size>(
    algorithm: &Algorithm,
    n: usize,
    limits: Limits<S>,
    level: Level,
) -> Option<Placer> {
    let name = algorithm.built_in_name().filter(|_| level.token.is_some())?;
    let capacity = S::as_u32s(&[limits.capacity]).map(|narrow| narrow[0]);
    let suits_tree = level.is_wide() && capacity.is_some_and(|capacity| capacity < u32::MAX);
    let suits_scan = n <= scan_limit(SOLO_SCAN_UP_TO, level)
        && capacity.is_some_and(|capacity| scan::keys_fit(n, capacity));
    match name {
        "ff" if suits_tree => Some(Placer::WideTree),
        "ffd" if suits_tree && n <= FFD_IN_REGISTERS_UP_TO => Some(Placer::WideTree),
        "ffd" => Some(Placer::BinByBin),
        "bf" | "bfd" if suits_scan => Some(Placer::Scan),
        _ => None,
    }
}

/// A scan of few bins waits on each comparison and shuffle, and the narrower ones answer sooner.
pub(crate) fn scan_level(n: usize, level: Level) -> Level {
    if n <= NARROW_SCAN_UP_TO { level.without_avx512() } else { level }
}

/// A way to find the number of bins of one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counter {
    MaxMinByRuns,
    NextFitByClasses,
    FitByRuns(Fit),
    BestFitByRooms,
    ByItems(Option<Placer>),
}

/// `runs` is 0 unless the items are sorted and come in long runs.
pub(crate) fn counter<S: Size>(
    algorithm: &Algorithm,
    n: usize,
    runs: usize,
    limits: Limits<S>,
    level: Level,
) -> Counter {
    let has_long_runs = (1..=n / MAX_MIN_ITEMS_PER_RUN).contains(&runs);
    let has_few_rooms = !limits.k.can_bind(n) && limits.capacity.to_u128() <= ROOMS_PER_ITEM * n as u128;
    match algorithm.built_in_name().filter(|_| level.token.is_some()) {
        Some("mm") if has_long_runs => Counter::MaxMinByRuns,
        Some("nfd") if n >= CLASSES_FROM => Counter::NextFitByClasses,
        Some("ffd") if runs > 0 => Counter::FitByRuns(Fit::First),
        Some("bfd") if runs > 0 => Counter::FitByRuns(Fit::Best),
        Some("bf" | "bfd") if has_few_rooms => Counter::BestFitByRooms,
        _ => Counter::ByItems(placer(algorithm, n, limits, level)),
    }
}
