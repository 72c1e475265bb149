//! The kernels for a batch of instances, one in each lane.

use packbench_core::runs::Fit;
use packbench_core::{Algorithm, ItemLimit, Limits, Order, Pick, Rule};
use packbench_instances::random::Source;

use super::{FewBins, suits_sum_of_squares};
use crate::Level;
use crate::batch::rounded_bits;
use crate::lanes::bounded_space::BoundedSpace;
use crate::lanes::few_bins::MAX_OPEN_BINS;
use crate::lanes::{any_fit, sum_of_squares};

/// Beyond this n a batch leaves the cache, and the network's log² n loses to radix sort. Without AVX-512 that happens
/// at half of it.
pub(crate) const LANES_UP_TO: usize = 32_768;
/// Up to this n lanes generate and sort so much faster that they pay even if most are empty, or if every
/// instance is then packed on its own.
const MUCH_FASTER_UP_TO: usize = 1024;
/// Harmonic in lanes takes a pass for each class.
const CLASSES_UP_TO: u32 = 64;
const ITEMS_PER_COUNTED_SIZE: u64 = 4;
/// Packing by counts takes about C² steps. So many of them take a nanosecond in each lane.
const FIRST_FIT_STEPS_PER_NS: u64 = 6;
const BEST_FIT_STEPS_PER_NS: u64 = 20;

/// Whether `instances` instances of `source` should go through a [`Batch`](crate::Batch) for its kernels.
pub fn suits_lanes(source: &Source, instances: u64, level: Level) -> bool {
    let enough = if source.n() <= MUCH_FASTER_UP_TO { 16 } else { 48 };
    let longest = if level.is_avx512() { LANES_UP_TO } else { LANES_UP_TO / 2 };
    level.token.is_some() && source.n() <= longest && instances >= enough
}

/// Whether they should even if it can only generate and sort them.
pub fn suits_lanes_without_kernels(source: &Source, needs_sorting: bool) -> bool {
    (source.n() <= MUCH_FASTER_UP_TO || !needs_sorting) && rounded_bits(source.capacity()) == 0
}

/// Whether a batch of `n` items has so few sizes that Martello and Toth's bound is quickest from their counts.
/// It then needs no sorting.
pub fn bounds_by_counts(n: usize, capacity: u64) -> bool {
    capacity <= n as u64 / ITEMS_PER_COUNTED_SIZE
}

/// Whether a batch is sorted in 16-bit lanes, two blocks at once.
pub(crate) fn sorts_in_halves(capacity: u32) -> bool {
    capacity <= u16::MAX.into()
}

/// The n up to which scanning every bin in lanes beats a search in each instance. Narrow vectors scan more
/// slowly, and so do bins that do not fit a key. A scan that `takes_tails` places two items at a time.
fn scan_limit(level: Level, has_keys: bool, takes_tails: bool) -> usize {
    match level {
        _ if level.is_avx512() && has_keys && takes_tails => 4_096,
        _ if level.is_avx512() && has_keys => 2_400,
        _ if level.is_avx512() => 1_200,
        _ if level.is_wide() && has_keys => 1_024,
        _ if level.is_wide() => 600,
        _ => 150,
    }
}

/// A scan of the bins slows down as they crowd the loads, which sets in at an n of about the root of the capacity.
fn sum_of_squares_kernel(source: &Source, k: ItemLimit, level: Level) -> Option<Kernel> {
    let items_per_root = match level {
        _ if level.is_avx512() => 9,
        _ if level.is_wide() => 7,
        _ => 2,
    };
    let is_short = source.n() as u64 <= items_per_root * source.capacity().isqrt();
    if is_short && source.capacity() <= sum_of_squares::MAX_CAPACITY && !source.has_empty_items() {
        return Some(Kernel::SumOfSquaresByBins);
    }
    let can_pass_loads = suits_sum_of_squares(source.n(), source.capacity().into(), k);
    can_pass_loads.then_some(Kernel::SumOfSquaresByLoads)
}

/// An algorithm that looks at every bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scan {
    pub pick: Pick,
    /// Whether a tail may follow each item, as in `mmu`.
    pub takes_tails: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kernel {
    MaxMin,
    BoundedSpace(BoundedSpace),
    Scan(Scan),
    ByCounts(Fit),
    SumOfSquaresByBins,
    SumOfSquaresByLoads,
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
    let n = source.n() as u64;
    let capacity = source.capacity();
    let nanoseconds_by_items = n * (2 + n / 150).min(10);
    let counts_win =
        |steps_per_ns: u64| capacity.saturating_mul(capacity) <= steps_per_ns * nanoseconds_by_items;
    let scan = |pick: Pick, takes_tails: bool| {
        let has_keys = source.n() <= LANES_UP_TO
            && u32::try_from(capacity)
                .is_ok_and(|capacity| any_fit::has_keys(source.n(), Limits { capacity, k }));
        (source.n() <= scan_limit(level, has_keys, takes_tails))
            .then_some(Kernel::Scan(Scan { pick, takes_tails }))
    };
    let few = |rule: FewBins, bins: u32| {
        (bins as usize <= MAX_OPEN_BINS)
            .then_some(Kernel::BoundedSpace(BoundedSpace::FewBins(rule, bins as usize)))
    };
    let harmonic = |classes: u32| {
        (classes <= CLASSES_UP_TO).then_some(Kernel::BoundedSpace(BoundedSpace::Harmonic(classes)))
    };
    let kernel = match algorithm.rule()? {
        Rule::MaxMin => Kernel::MaxMin,
        Rule::NextFit(_) => Kernel::BoundedSpace(BoundedSpace::NextFit),
        Rule::AnyFit(Pick::First, Order::Decreasing) if counts_win(FIRST_FIT_STEPS_PER_NS) => {
            Kernel::ByCounts(Fit::First)
        }
        Rule::AnyFit(Pick::Best, Order::Decreasing)
            if counts_win(BEST_FIT_STEPS_PER_NS) && !k.can_bind(source.n()) =>
        {
            Kernel::ByCounts(Fit::Best)
        }
        Rule::AnyFit(pick, _) => scan(pick, false)?,
        Rule::UnboundedMaxMin => scan(Pick::Best, true)?,
        Rule::NextKFit { open_bins } => few(FewBins::FirstFit, open_bins)?,
        Rule::BoundedBestFit { open_bins } => few(FewBins::BestFit, open_bins)?,
        Rule::BoundedMaxMin { open_bins } => few(FewBins::MaxMin, open_bins)?,
        Rule::Harmonic { classes } => harmonic(classes.min(k.slots()))?,
        Rule::ConstrainedHarmonic => harmonic(k.slots())?,
        Rule::SumOfSquares => sum_of_squares_kernel(source, k, level)?,
        _ => {
            return None;
        }
    };
    Some(LaneKernel { kernel, sorted: algorithm.class().sorts(), k })
}
