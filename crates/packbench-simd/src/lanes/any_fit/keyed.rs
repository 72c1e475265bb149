//! A bin as one number: its cutoff, its own number and its free places, from the top bit down.
//!
//! One minimum or maximum then finds the bin and all about it. In decimal, bin 7 with cutoff 41 and 2 free
//! places would be 41|07|2. An item of size 30 needs a key of 31|00|0 or more, and the least such key is the
//! fullest bin, and of equal ones the earliest.

use std::ops::Range;

use fearless_simd::prelude::*;
use packbench_core::{Limits, Pick};

use super::{BinLayout, LaneBin};
use crate::lanes::doubts::Doubts;
use crate::vector::{LaneRow, Vector, places, scatter, splat};

#[derive(Clone, Copy)]
pub struct Keyed {
    /// 0 if k cannot be reached.
    slot_bits: u32,
    /// The bits below the cutoff.
    low_bits: u32,
    /// The key of an empty bin with number 0.
    empty: u32,
    /// Flips the numbers for Worst Fit, so that of equal bins the earliest has the greatest key.
    flip: u32,
    /// Whether all keys are below 2³¹. AVX2 can then compare them in one instruction, as signed numbers.
    are_small: bool,
}

impl Keyed {
    /// The layout, if 32 bits are enough for it.
    pub fn new(n: usize, Limits { capacity, k }: Limits<u32>, pick: Pick) -> Option<Self> {
        let (slot_bits, slots) = if k.can_bind(n) { (k.slots().ilog2() + 1, k.slots()) } else { (0, 0) };
        let number_bits = n.next_power_of_two().ilog2();
        let low_bits = slot_bits + number_bits;
        let keys = (u64::from(capacity) + 2) << low_bits;
        if keys > 1 << 32 {
            return None;
        }
        let flip = if pick == Pick::Worst { (1 << number_bits) - 1 } else { 0 };
        Some(Self {
            slot_bits,
            low_bits,
            empty: ((capacity + 1) << low_bits) + slots,
            flip,
            are_small: keys <= 1 << 31,
        })
    }
}

/// Folds the rows from the last to the first, starting from `first`. Each step would wait for the one
/// before, so four stretches go side by side, the earlier ones starting from `neutral`.
#[inline(always)]
fn fold_backwards<S: Simd>(
    rows: &[LaneRow],
    [first, neutral]: [Vector<S>; 2],
    step: impl Fn(Vector<S>, Vector<S>) -> Vector<S>,
) -> Vector<S> {
    let simd = first.simd;
    let length = rows.len() / 4;
    let mut folded = [neutral, neutral, neutral, first];
    for row in rows[4 * length..].iter().rev() {
        folded[3] = step(folded[3], row.load(simd));
    }
    let stretch = |number: usize| &rows[number * length..][..length];
    let stretches = [stretch(0), stretch(1), stretch(2), stretch(3)];
    for row in (0..length).rev() {
        for (folded, stretch) in folded.iter_mut().zip(stretches) {
            *folded = step(*folded, stretch[row].load(simd));
        }
    }
    step(step(step(folded[3], folded[2]), folded[1]), folded[0])
}

/// The least key from `need` up. One that is too small wraps around to more than any that fits.
#[inline(always)]
fn least_from<S: Simd>(rows: &[LaneRow], need: Vector<S>, fresh: Vector<S>) -> Vector<S> {
    let simd = need.simd;
    let mut slacks = [fresh - need; 2];
    let (pairs, odd) = rows.as_chunks::<2>();
    for [a, b] in pairs {
        slacks = [slacks[0].min(a.load(simd) - need), slacks[1].min(b.load(simd) - need)];
    }
    for row in odd {
        slacks[0] = slacks[0].min(row.load(simd) - need);
    }
    slacks[0].min(slacks[1]) + need
}

impl<S: Simd> BinLayout<S> for Keyed {
    #[inline(always)]
    fn empty(self, number: Vector<S>) -> LaneBin<S> {
        LaneBin {
            number,
            state: ((number ^ self.flip) << self.slot_bits) + self.empty,
            items: splat(number.simd, 0),
        }
    }

    #[inline(always)]
    fn choose(
        self,
        rows: &[LaneRow],
        pick: Pick,
        among: Range<usize>,
        size: Vector<S>,
        fresh: Vector<S>,
        _: &mut Doubts<S>,
    ) -> LaneBin<S> {
        let rows = &rows[among];
        let zero = splat(size.simd, 0);
        let need = (size + 1) << self.low_bits;
        let fresh = self.empty(fresh).state;
        let key = match pick {
            Pick::First if self.are_small => fold_backwards(
                rows,
                [fresh, zero],
                #[inline(always)]
                |later, key| need.cast_signed().simd_gt(key.cast_signed()).select(later, key),
            ),
            Pick::First => fold_backwards(
                rows,
                [fresh, zero],
                #[inline(always)]
                |later, key| key.simd_ge(need).select(key, later),
            ),
            Pick::Best => least_from(rows, need, fresh),
            Pick::Worst => {
                let emptiest = fold_backwards(
                    rows,
                    [zero; 2],
                    #[inline(always)]
                    |a, b| a.max(b),
                );
                emptiest.simd_ge(need).select(emptiest, fresh)
            }
        };
        LaneBin {
            number: ((key & ((1 << self.low_bits) - 1)) >> self.slot_bits) ^ self.flip,
            state: key,
            items: zero,
        }
    }

    #[inline(always)]
    fn cutoff(self, bin: LaneBin<S>) -> Vector<S> {
        bin.state >> self.low_bits
    }

    #[inline(always)]
    fn filled(self, bin: LaneBin<S>, size: Vector<S>) -> LaneBin<S> {
        let mut state = bin.state - (size << self.low_bits);
        if self.slot_bits > 0 {
            let had_one_place = (state & ((1 << self.slot_bits) - 1)).simd_eq(1);
            state = had_one_place.select(splat(size.simd, 0), state - 1);
        }
        LaneBin { state, ..bin }
    }

    #[inline(always)]
    fn store(self, rows: &mut [LaneRow], bin: LaneBin<S>, row: Option<usize>) {
        match row {
            Some(row) => rows[row] = LaneRow::of(bin.state),
            None => scatter(bytemuck::cast_slice_mut(rows), places(bin.number), bin.state),
        }
    }
}
