//! The kernels that place sizes of 32 bits.
//!
//! They are large. Nothing that is public here is generic, so they are compiled once and not by each crate that packs.

use std::array::from_mut;

use packbench_core::{Assign, Count, Limits, Sink};

use super::by_keys::ByKeys;
use super::scan::Scan;
use super::wide_tree::{self, WideTree};
use super::worst_fit::{self, WorstFit};
use crate::Level;
use crate::choice::{Placer, scan_level};
use crate::level::at_level;

#[derive(Default)]
pub struct NarrowKernels {
    scan: Scan,
    /// The second of each is for [`count_two`](Self::count_two).
    trees: [WideTree; 2],
    worst_fits: [WorstFit; 2],
    by_keys: ByKeys,
}

impl NarrowKernels {
    pub fn count(&mut self, placer: Placer, level: Level, sizes: &[u32], limits: Limits<u32>) -> usize {
        self.place(placer, level, sizes, limits, Count(0)).0
    }

    pub fn assign(
        &mut self,
        placer: Placer,
        level: Level,
        sizes: &[u32],
        limits: Limits<u32>,
        bins: &mut [u32],
    ) -> usize {
        self.place(placer, level, sizes, limits, Assign::new(bins)).count()
    }

    /// `placer` is the wide tree, or else Worst Fit in registers.
    pub fn count_two(
        &mut self,
        placer: Placer,
        level: Level,
        instances: [&[u32]; 2],
        limits: Limits<u32>,
    ) -> [usize; 2] {
        let counts = at_level!(level, simd => {
            let mut counts = [Count(0), Count(0)];
            if placer == Placer::WideTree {
                wide_tree::pack(simd, &mut self.trees, instances, limits, &mut counts);
            } else {
                worst_fit::pack(simd, &mut self.worst_fits, instances, limits, &mut counts);
            }
            counts
        });
        counts.map(|count| count.0)
    }

    /// The sink goes in and out by value, so that it can live in registers meanwhile.
    fn place<K: Sink>(
        &mut self,
        placer: Placer,
        level: Level,
        sizes: &[u32],
        limits: Limits<u32>,
        sink: K,
    ) -> K {
        macro_rules! with_sink {
            ($own:ident => $call:expr) => {{
                let mut $own = sink;
                $call;
                $own
            }};
        }
        match placer {
            Placer::BinByBin => unreachable!("it takes sizes of any width, so `Solo` runs it"),
            Placer::Scan => {
                let level = scan_level(sizes.len(), level);
                at_level!(level, simd => with_sink!(own => self.scan.pack(simd, sizes, limits, &mut own)))
            }
            Placer::WorstByKeys => with_sink!(own => self.by_keys.worst_fit(sizes, limits, &mut own)),
            Placer::BestByKeys => {
                with_sink!(own => self.by_keys.best_fit_decreasing(sizes, limits, &mut own))
            }
            Placer::WideTree => {
                let tree = from_mut(&mut self.trees[0]);
                at_level!(level, simd => with_sink!(own => wide_tree::pack(simd, tree, [sizes], limits, from_mut(&mut own))))
            }
            Placer::WorstInRegisters => {
                let bins = from_mut(&mut self.worst_fits[0]);
                at_level!(level, simd => with_sink!(own => worst_fit::pack(simd, bins, [sizes], limits, from_mut(&mut own))))
            }
        }
    }
}
