//! Which kernel runs when. Every threshold is here, and none of them changes a result.

use packbench_core::runs::Fit;
use packbench_core::{Algorithm, ItemLimit, Limits, Size};
use packbench_instances::random::{Recipe, Source};

use crate::Level;
use crate::lanes::any_fit::Rule;
use crate::lanes::bounded::MAX_OPEN_BINS;
use crate::single::scan;

/// Beyond this n a batch leaves the cache, and the network's log² n loses to radix sort.
const LANES_UP_TO: usize = 16_384;
/// With fewer instances than this, the empty lanes cost more than the full ones save.
const LANES_FROM_INSTANCES: u64 = 16;
/// The n up to which scanning every bin in lanes beats a search in each instance, with AVX-512.
const LANE_SCAN_UP_TO: usize = 1_500;
/// The n up to which one instance's scan beats First Fit's tree and Best Fit's buckets, with AVX-512.
const SOLO_SCAN_UP_TO: usize = 2_000;
/// Harmonic in lanes takes a pass for each class.
const LANE_CLASSES_UP_TO: u32 = 64;
/// Best Fit by counts takes up to C²/2 steps, so it needs C² to be at most this many times n.
const COUNTS_STEPS_PER_ITEM: u64 = 200;
/// A run costs about as much as this many items in a lane scan cost for each item of the instance.
const RUN_COST_IN_SCAN_STEPS: u64 = 4_000;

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
    let longest = match *source.recipe() {
        Recipe::Planted { pieces } => source.n().max(pieces as usize),
        _ => source.n(),
    };
    level.token.is_some()
        && source.capacity() < 1 << 31
        && longest <= LANES_UP_TO
        && instances >= LANES_FROM_INSTANCES
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kernel {
    MaxMin,
    NextFit,
    AnyFit(Rule),
    Bounded(Rule, usize),
    Harmonic(u32),
    BestFitByCounts,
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
    let has_few_runs = capacity * RUN_COST_IN_SCAN_STEPS < n * n;
    let has_small_capacity = u64::from(k.slots()) >= n && capacity * capacity <= COUNTS_STEPS_PER_ITEM * n;
    let classes = parameter.min(k.slots());
    let kernel = match algorithm.built_in_name()? {
        "mm" => Kernel::MaxMin,
        "nf" | "nfd" => Kernel::NextFit,
        "bfd" if has_small_capacity => Kernel::BestFitByCounts,
        "ffd" | "bfd" if has_few_runs => return None,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SoloKernel {
    Scalar,
    MaxMinByRuns,
    NextFitByRuns,
    FitByRuns(Fit),
    Scan(Fit),
    WideTree,
}

/// The kernel for one instance of `n` items. `runs` is 0 unless they are sorted and come in long runs.
pub(crate) fn solo_kernel<S: Size>(
    algorithm: &Algorithm,
    n: usize,
    runs: usize,
    limits: Limits<S>,
    level: Level,
) -> SoloKernel {
    let Some(name) = algorithm.built_in_name().filter(|_| level.token.is_some()) else {
        return SoloKernel::Scalar;
    };
    let is_narrow = S::as_u32s(&[]).is_some();
    let scans =
        is_narrow && n <= scan_limit(SOLO_SCAN_UP_TO, level) && scan::keys_fit(n, limits.cast().capacity);
    match name {
        "mm" if runs > 0 => SoloKernel::MaxMinByRuns,
        "nfd" if runs > 0 => SoloKernel::NextFitByRuns,
        "ffd" if runs > 0 => SoloKernel::FitByRuns(Fit::First),
        "bfd" if runs > 0 => SoloKernel::FitByRuns(Fit::Best),
        "ff" | "ffd" if scans => SoloKernel::Scan(Fit::First),
        "bf" | "bfd" if scans => SoloKernel::Scan(Fit::Best),
        "ff" | "ffd" if is_narrow && level.is_wide() => SoloKernel::WideTree,
        _ => SoloKernel::Scalar,
    }
}
