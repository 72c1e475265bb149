//! A bin as its cutoff alone, for capacities that leave no bits for the rest of a key.
//!
//! The scan then has to keep the best bin's number beside its cutoff. If k can be reached, a second set of
//! rows behind the cutoffs counts each bin's items.

use std::ops::Range;

use fearless_simd::prelude::*;
use packbench_core::{Limits, Pick};

use super::{BinLayout, LaneBin};
use crate::lanes::doubts::Doubts;
use crate::vector::{LaneRow, Vector, gather, places, scatter, splat};

#[derive(Clone, Copy)]
pub struct Apart {
    /// The rows of cutoffs.
    bins: usize,
    capacity: u32,
    /// Present if it can be reached.
    k: Option<u32>,
}

impl Apart {
    pub fn new(n: usize, Limits { capacity, k }: Limits<u32>) -> Self {
        Self { bins: n, capacity, k: k.can_bind(n).then_some(k.slots()) }
    }

    /// How many rows a block takes.
    pub fn rows(self) -> usize {
        if self.k.is_some() { 2 * self.bins } else { self.bins }
    }
}

impl<S: Simd> BinLayout<S> for Apart {
    #[inline(always)]
    fn empty(self, number: Vector<S>) -> LaneBin<S> {
        LaneBin { number, state: splat(number.simd, self.capacity + 1), items: splat(number.simd, 0) }
    }

    #[inline(always)]
    fn choose(
        self,
        rows: &[LaneRow],
        pick: Pick,
        among: Range<usize>,
        size: Vector<S>,
        fresh: Vector<S>,
        doubts: &mut Doubts<S>,
    ) -> LaneBin<S> {
        let simd = size.simd;
        let need = size + 1;
        let empty = self.empty(fresh);
        let mut chosen = fresh;
        let mut number = splat(simd, among.end as u32);
        let mut seen = *doubts;
        let mut best = if pick == Pick::Worst { need } else { empty.state };
        // The scan runs backwards, so that of equal bins the earliest has the last word.
        for cutoff in rows[among].iter().rev() {
            let cutoff = cutoff.load(simd);
            let is_better = match pick {
                Pick::First => cutoff.simd_ge(need),
                // A cutoff that is too small wraps around to more than any that fits.
                Pick::Best => (cutoff - need).simd_le(best - need),
                Pick::Worst => cutoff.simd_ge(best),
            };
            // If two bins are close to being the choice, the later one meets the other or one in between.
            if pick != Pick::First {
                seen.compared(cutoff, best);
            }
            number -= 1;
            chosen = is_better.select(number, chosen);
            best = is_better.select(cutoff, best);
        }
        *doubts = seen;
        let items = match self.k {
            Some(_) => gather(bytemuck::cast_slice(&rows[self.bins..]), places(chosen)),
            None => empty.items,
        };
        LaneBin { number: chosen, state: chosen.simd_eq(fresh).select(empty.state, best), items }
    }

    #[inline(always)]
    fn cutoff(self, bin: LaneBin<S>) -> Vector<S> {
        bin.state
    }

    #[inline(always)]
    fn filled(self, bin: LaneBin<S>, size: Vector<S>) -> LaneBin<S> {
        let cutoff = bin.state - size;
        let items = bin.items + 1;
        let state = match self.k {
            Some(k) => items.simd_eq(k).select(splat(size.simd, 0), cutoff),
            None => cutoff,
        };
        LaneBin { state, items, ..bin }
    }

    #[inline(always)]
    fn store(self, rows: &mut [LaneRow], bin: LaneBin<S>, row: Option<usize>) {
        for (rows, values) in rows.chunks_mut(self.bins).zip([bin.state, bin.items]) {
            match row {
                Some(row) => rows[row] = LaneRow::of(values),
                None => scatter(bytemuck::cast_slice_mut(rows), places(bin.number), values),
            }
        }
    }
}
