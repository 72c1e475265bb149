//! The kernels for instances that are too long for a batch.

use packbench_core::runs::Fit;
use packbench_core::{Algorithm, ItemLimit, Order, Pick, Rule};
use packbench_instances::random::{Recipe, Source};

use super::{Kernel, lane_kernel};
use crate::Level;
use crate::batch::rounded_bits;
use crate::lanes::bounded_space::BoundedSpace;

/// From this n on, one round of stretches is quicker than drawing item by item.
const STRETCHES_FROM: usize = 4096;
/// A word that is drawn again wastes half a round. This many in 2³² draws make about one in each round.
const MOST_REDRAWS: u64 = 1 << 20;
/// A run costs about as much as listing so many items.
const ITEMS_PER_SIZE: u64 = 64;
/// Beyond this capacity, counts of 32 bits leave the cache.
const RUNS_UP_TO: u64 = 1 << 17;
/// With fewer instances, too many lanes are empty.
pub const STREAMED_FROM_INSTANCES: usize = 12;

/// Whether lanes can draw an instance piece by piece, and with its true sizes.
fn can_draw_in_pieces(source: &Source, level: Level) -> bool {
    level.token.is_some()
        && rounded_bits(source.capacity()) == 0
        && matches!(source.recipe(), Recipe::Uniform { .. } | Recipe::Table(_))
}

/// Whether a [`Generator`](crate::Generator) draws these instances in lanes.
pub(crate) fn draws_by_stretches(source: &Source, level: Level) -> bool {
    let redraws_often = matches!(source.recipe(), Recipe::Table(table) if table.redraws() > MOST_REDRAWS);
    source.n() >= STRETCHES_FROM && level.is_wide() && can_draw_in_pieces(source, level) && !redraws_often
}

/// A kernel that reads only the runs of equal sizes.
#[derive(Clone, Copy)]
pub(crate) enum RunKernel {
    MaxMin,
    NextFit,
    Fit(Fit),
}

pub(crate) fn run_kernel(algorithm: &Algorithm) -> Option<RunKernel> {
    match algorithm.rule()? {
        Rule::MaxMin => Some(RunKernel::MaxMin),
        Rule::NextFit(Order::Decreasing) => Some(RunKernel::NextFit),
        Rule::AnyFit(Pick::First, Order::Decreasing) => Some(RunKernel::Fit(Fit::First)),
        Rule::AnyFit(Pick::Best, Order::Decreasing) => Some(RunKernel::Fit(Fit::Best)),
        _ => None,
    }
}

/// Whether the instances of `source` are best drawn as [runs](crate::Generator::runs) for these algorithms, and never listed.
pub fn suits_runs<'a>(
    mut algorithms: impl Iterator<Item = &'a Algorithm>,
    source: &Source,
    level: Level,
) -> bool {
    draws_by_stretches(source, level)
        && source.capacity() <= RUNS_UP_TO.min(source.n() as u64 / ITEMS_PER_SIZE)
        && algorithms.all(|algorithm| run_kernel(algorithm).is_some())
}

/// An algorithm and a k, as a [`StreamedBatch`](crate::StreamedBatch) runs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamKernel {
    pub(crate) kernel: BoundedSpace,
    pub(crate) k: ItemLimit,
}

/// The kernel for instances of `source` that are never held whole, if the algorithm has one.
pub fn stream_kernel(
    algorithm: &Algorithm,
    k: ItemLimit,
    source: &Source,
    level: Level,
) -> Option<StreamKernel> {
    if algorithm.class().sorts() || !can_draw_in_pieces(source, level) {
        return None;
    }
    match lane_kernel(algorithm, k, source, level)?.kernel {
        Kernel::BoundedSpace(kernel) => Some(StreamKernel { kernel, k }),
        _ => None,
    }
}
