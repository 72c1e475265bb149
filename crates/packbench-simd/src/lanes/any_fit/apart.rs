//! A bin as its reach alone, for capacities that leave no bits for the rest of a key.
//!
//! The scan then has to keep the best bin's number beside its reach. If k can be reached, a second set of
//! rows behind the reaches counts each bin's items.

use std::ops::Range;

use fearless_simd::prelude::*;
use packbench_core::{Limits, Pick};

use super::{Held, Layout};
use crate::lanes::doubts::Doubts;
use crate::vector::{Row, Vector, gather, places, scatter, splat};

#[derive(Clone, Copy)]
pub struct Apart {
    /// The rows of reaches.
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

impl<S: Simd> Layout<S> for Apart {
    #[inline(always)]
    fn empty(self, number: Vector<S>) -> Held<S> {
        Held { number, state: splat(number.simd, self.capacity + 1), items: splat(number.simd, 0) }
    }

    #[inline(always)]
    fn choose(
        self,
        rows: &[Row],
        pick: Pick,
        among: Range<usize>,
        size: Vector<S>,
        fresh: Vector<S>,
        doubts: &mut Doubts<S>,
    ) -> Held<S> {
        let (simd, need, empty) = (size.simd, size + 1, self.empty(fresh));
        let (mut chosen, mut number, mut seen) = (fresh, splat(simd, among.end as u32), *doubts);
        let mut best = if pick == Pick::Worst { need } else { empty.state };
        // The scan runs backwards, so that of equal bins the earliest has the last word.
        for reach in rows[among].iter().rev() {
            let reach = reach.load(simd);
            let is_better = match pick {
                Pick::First => reach.simd_ge(need),
                // A reach that is too small wraps around to more than any that fits.
                Pick::Best => (reach - need).simd_le(best - need),
                Pick::Worst => reach.simd_ge(best),
            };
            // If two bins are close to being the choice, the later one meets the other or one in between.
            if pick != Pick::First {
                seen.compared(reach, best);
            }
            number -= 1;
            (chosen, best) = (is_better.select(number, chosen), is_better.select(reach, best));
        }
        *doubts = seen;
        let items = match self.k {
            Some(_) => gather(bytemuck::cast_slice(&rows[self.bins..]), places(chosen)),
            None => empty.items,
        };
        Held { number: chosen, state: chosen.simd_eq(fresh).select(empty.state, best), items }
    }

    #[inline(always)]
    fn reach(self, bin: Held<S>) -> Vector<S> {
        bin.state
    }

    #[inline(always)]
    fn filled(self, bin: Held<S>, size: Vector<S>) -> Held<S> {
        let (reach, items) = (bin.state - size, bin.items + 1);
        let state = match self.k {
            Some(k) => items.simd_eq(k).select(splat(size.simd, 0), reach),
            None => reach,
        };
        Held { state, items, ..bin }
    }

    #[inline(always)]
    fn store(self, rows: &mut [Row], bin: Held<S>, row: Option<usize>) {
        for (rows, values) in rows.chunks_mut(self.bins).zip([bin.state, bin.items]) {
            match row {
                Some(row) => rows[row] = Row::of(values),
                None => scatter(bytemuck::cast_slice_mut(rows), places(bin.number), values),
            }
        }
    }
}
