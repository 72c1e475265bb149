//! Which kernel runs when. No threshold changes a result.

mod for_lanes;
mod for_long;
mod for_one;

use packbench_core::ItemLimit;

pub(crate) use for_lanes::{Kernel, LANES_UP_TO, Scan, sorts_in_halves};
pub use for_lanes::{LaneKernel, bounds_by_counts, lane_kernel, suits_lanes, suits_lanes_without_kernels};
pub(crate) use for_long::{RunKernel, draws_by_stretches, run_kernel};
pub use for_long::{STREAMED_FROM_INSTANCES, StreamKernel, stream_kernel, suits_runs};
pub use for_one::packs_in_twos;
pub(crate) use for_one::{Counter, Placer, ROOMS_PER_ITEM, TWOS, counter, placer, scan_level};

/// The algorithms that keep a few bins open: `nkf`, `bbf` and `mmb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FewBins {
    FirstFit,
    BestFit,
    MaxMin,
}

/// With more loads than this, or than so many for each item, most have no bin. The core then skips them
/// faster than a vector passes them.
const LOADS_UP_TO: u128 = 1024;
const LOADS_PER_ITEM: u128 = 4;

fn suits_sum_of_squares(n: usize, capacity: u128, k: ItemLimit) -> bool {
    !k.can_bind(n) && capacity <= LOADS_UP_TO.min(LOADS_PER_ITEM * n as u128)
}
