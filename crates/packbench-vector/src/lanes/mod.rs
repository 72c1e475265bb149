//! Kernels that compare one item with a register full of bins, or one bin with a register full of items.
//!
//! Each gives exactly the packing of its twin in `algorithms`. It runs in the narrowest lanes that hold its keys.

mod any_fit;
mod bin_by_bin;
mod bins;
mod champion;
mod few;
mod table;

use packbench_core::Pick;
use packbench_simd::{Level, at_level};

use crate::algorithms::ToPack;
use crate::{Items, Match, VectorRule};
pub use few::order_few;
use table::Memory;

pub struct Kernels {
    level: Level,
    memory: Memory,
}

/// Runs `$kernel` with `$L` as the first of the lane types that holds more than `$greatest`. `None` if none does.
macro_rules! in_narrowest {
    ($level:expr, $greatest:expr, $L:ident in [$($lane:ty),*], $simd:ident => $kernel:expr) => {{
        let greatest: u128 = $greatest;
        $(if greatest < <$lane>::MAX.into() {
            type $L = $lane;
            Some(at_level!($level, $simd => $kernel))
        } else)* {
            None
        }
    }};
}

impl Kernels {
    pub fn new(level: Level) -> Self {
        Self { level, memory: Memory::default() }
    }

    /// The number of bins, or `None` if the rule has no kernel for this job.
    pub fn pack(&mut self, rule: VectorRule, job: ToPack<'_, u64>) -> Option<usize> {
        let level = self.level;
        let memory = &mut self.memory;
        level.token?;
        let capacity = u128::from(job.items.capacity());
        let dimensions = job.items.dimensions() as u128;
        let slots = if job.k.can_bind(job.order.len()) { job.k.slots().into() } else { 0 };
        let greatest_product = dimensions * capacity * capacity;
        match rule {
            VectorRule::AnyFit(Pick::First, _) => {
                in_narrowest!(level, capacity.max(slots), L in [u16, u32, u64], simd => any_fit::first_fit::<_, L>(simd, memory, job))
            }
            VectorRule::AnyFit(pick, _) => {
                in_narrowest!(level, dimensions * capacity, L in [u32, u64], simd => any_fit::by_room::<_, L>(simd, memory, job, pick == Pick::Best))
            }
            VectorRule::BinByBin(Match::Dot) => {
                in_narrowest!(level, greatest_product, L in [u32, u64], simd => bin_by_bin::dot::<_, L>(simd, memory, job))
            }
            VectorRule::BinByBin(Match::Distance) => {
                in_narrowest!(level, greatest_product, L in [u32, u64], simd => bin_by_bin::distance::<_, L>(simd, memory, job))
            }
            VectorRule::NextFit(_)
            | VectorRule::MaxMin
            | VectorRule::BoundedMaxMin { .. }
            | VectorRule::BestMaxMin
            | VectorRule::WindowMaxMin { .. }
            | VectorRule::MaxMinByDimension => None,
        }
    }

    /// The size of the greedy clique among the candidates, or `None` if there is no kernel for it.
    pub fn clique(&mut self, items: &Items<u64>, candidates: &[u32]) -> Option<usize> {
        let level = self.level;
        let memory = &mut self.memory;
        level.token?;
        in_narrowest!(level, items.capacity().into(), L in [u16, u32, u64], simd => any_fit::clique::<_, L>(simd, memory, items, candidates))
    }
}
