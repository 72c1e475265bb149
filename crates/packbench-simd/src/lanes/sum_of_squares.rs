//! Sum of Squares by a scan of the open bins, for instances that have fewer of those than there are loads.
//!
//! Say N bins have the load h, and M the load h + s. Giving an item of size s to one of the N changes the sum of squares by
//! 2 − 2N + 2M, or by 1 − 2N if that closes the bin. So the best bin has the greatest *gain*: 2N − 2M, or 2N + 1.
//!
//! A bin's key is the gain that it would have if M were 0, above its load. Finding M takes a pass over all bins, but M is
//! mostly 0. So the keys are tried from the greatest down, until none that is left can beat the best true gain. With keys
//! 4|300, 2|500 and 2|100 and an item of 200, the first has M = 1 and comes to 2|300. The second then wins by its load.
//!
//! No size is 0.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use crate::vector::{LANES, LaneRow, Vector, count_where, gather, places, scatter, splat};

/// Loads must stay below that of [`CLOSED`].
pub const MAX_CAPACITY: u64 = LOAD as u64 - 1;

/// A gain of 1. Instances are so short that gains stay below 2¹⁵.
const GAIN: u32 = 1 << 16;
const LOAD: u32 = GAIN - 1;
/// The key of no bin. Nothing fits beside its load.
const CLOSED: u32 = LOAD;
/// The key of a new bin, which changes the sum by 1 + 2M. It is below that of any other.
const EMPTY: u32 = GAIN;

/// The open bins of each lane, in the order of their opening, with closed ones in between.
struct Bins<'a, S: Simd> {
    keys: &'a mut [LaneRow],
    /// The items that each can still take.
    slots: &'a mut [LaneRow],
    /// For one item, the keys of the bins that it leaves room in. The others are that of a new bin.
    candidates: &'a mut [LaneRow],
    /// The rows that each lane uses, and the most of any.
    used: Vector<S>,
    rows: usize,
    open: Vector<S>,
}

/// The best bin so far.
#[derive(Clone, Copy)]
struct Choice<S: Simd> {
    key: Vector<S>,
    /// The same with its true gain, which may be negative.
    true_key: Vector<S>,
    /// A gain of 2M, unless it closes.
    crowd: Vector<S>,
}

impl<S: Simd> Bins<'_, S> {
    #[inline(always)]
    fn choose(&mut self, size: Vector<S>, capacity: u32) -> Choice<S> {
        let simd = size.simd;
        let zero = splat(simd, 0);
        let exact_load = splat(simd, capacity) - size;
        let mut candidate = splat(simd, EMPTY);
        let mut exact = zero;
        let keys = &self.keys[..self.rows];
        let candidates = &mut self.candidates[..self.rows];
        for (key, fitting) in keys.iter().zip(&mut *candidates) {
            let key = key.load(simd);
            *fitting = LaneRow::of((key & LOAD).simd_lt(exact_load).select(key, splat(simd, EMPTY)));
            candidate = candidate.max(fitting.load(simd));
            exact = (key & LOAD).simd_eq(exact_load).select(key, exact);
        }
        // A bin that the item fills closes, so its key needs no check.
        let true_key = exact.simd_eq(zero).select(splat(simd, i32::MIN as u32), exact | GAIN);
        let mut best = Choice { key: true_key, true_key, crowd: zero };
        loop {
            let could_win =
                candidate.simd_ne(zero) & candidate.cast_signed().simd_gt(best.true_key.cast_signed());
            if !could_win.any_true() {
                return best;
            }
            let target = (candidate & LOAD) + size;
            let mut crowd = zero;
            // How far the next key is below this one. A greater key wraps around to a huge number.
            let mut gap = (candidate - EMPTY - 1).min(candidate - 1);
            for (key, fitting) in keys.iter().zip(&*candidates) {
                crowd = (key.load(simd) & LOAD).simd_eq(target).select(crowd + 2 * GAIN, crowd);
                gap = gap.min(candidate - 1 - fitting.load(simd));
            }
            let closes = (candidate & GAIN).simd_ne(zero) & candidate.simd_ne(EMPTY);
            let true_key = closes.select(candidate, candidate - crowd);
            let wins = could_win & true_key.cast_signed().simd_gt(best.true_key.cast_signed());
            best = Choice {
                key: wins.select(candidate, best.key),
                true_key: wins.select(true_key, best.true_key),
                crowd: wins.select(crowd, best.crowd),
            };
            candidate = could_win.select(candidate - 1 - gap, zero);
        }
    }

    /// Puts the item into the earliest bin that has the chosen key, and mends the keys of those with its old or new load.
    #[inline(always)]
    fn place(&mut self, size: Vector<S>, choice: Choice<S>, limits: Limits<u32>, is_limited: bool) {
        let simd = size.simd;
        let from = choice.key & LOAD;
        let opens = choice.key.simd_eq(EMPTY);
        let fills = (from + size).simd_eq(limits.capacity);
        let takes_last = opens.select(splat(simd, u32::from(limits.k.slots() == 1)), choice.key & GAIN);
        let closes = fills | takes_last.simd_ne(0);
        // No key has a load of `GAIN`.
        let to = closes.select(splat(simd, GAIN), from + size);
        // Where the item fills a bin, it makes no difference whether that has one place left or more.
        let ignored = (fills & !opens).select(splat(simd, GAIN), splat(simd, 0));
        let mut row = splat(simd, self.rows as u32);
        let mut chosen = self.used;
        for stored in self.keys[..self.rows].iter_mut().rev() {
            let key = stored.load(simd);
            row -= 1;
            chosen = (key | ignored).simd_eq(choice.key).select(row, chosen);
            let left = (key & LOAD).simd_eq(from).select(key - 2 * GAIN, key);
            *stored = LaneRow::of((key & LOAD).simd_eq(to).select(key + 2 * GAIN, left));
        }

        let mut key = choice.crowd + 2 * GAIN + to;
        if is_limited {
            let before = gather(bytemuck::cast_slice(self.slots), places(chosen));
            let slots = opens.select(splat(simd, limits.k.slots()), before) - 1;
            scatter(bytemuck::cast_slice_mut(self.slots), places(chosen), slots);
            key = slots.simd_eq(1).select(key + GAIN, key);
        }
        scatter(bytemuck::cast_slice_mut(self.keys), places(chosen), closes.select(splat(simd, CLOSED), key));
        self.used = count_where(opens, self.used);
        self.open = count_where(opens, self.open) - closes.select(splat(simd, 1), splat(simd, 0));
        self.rows += usize::from(self.used.simd_gt(self.rows as u32).any_true());
    }

    /// Moves the open bins up into the rows of closed ones, if that saves enough.
    #[inline(always)]
    fn tidy(&mut self) {
        let simd = self.open.simd;
        if (self.open + (self.open >> 2) + 4).simd_ge(self.rows as u32).any_true() {
            return;
        }
        self.used = splat(simd, 0);
        for row in 0..self.rows {
            let key = std::mem::replace(&mut self.keys[row], LaneRow([CLOSED; LANES])).load(simd);
            let slots = self.slots[row].load(simd);
            scatter(bytemuck::cast_slice_mut(self.keys), places(self.used), key);
            scatter(bytemuck::cast_slice_mut(self.slots), places(self.used), slots);
            self.used = count_where(key.simd_ne(CLOSED), self.used);
        }
        self.rows = self.used.reduce_max() as usize;
    }
}

#[inline(always)]
pub fn count<S: Simd>(
    simd: S,
    sizes: &[LaneRow],
    limits: Limits<u32>,
    scratch: &mut Vec<LaneRow>,
) -> LaneRow {
    scratch.clear();
    scratch.resize(3 * sizes.len(), LaneRow([CLOSED; LANES]));
    let (keys, rest) = scratch.split_at_mut(sizes.len());
    let (slots, candidates) = rest.split_at_mut(sizes.len());
    let zero = splat(simd, 0);
    let mut bins = Bins { keys, slots, candidates, used: zero, rows: 0, open: zero };
    let is_limited = limits.k.can_bind(sizes.len());
    let mut opened = zero;
    for size in sizes {
        let size = size.load(simd);
        let choice = bins.choose(size, limits.capacity);
        opened = count_where(choice.key.simd_eq(EMPTY), opened);
        bins.place(size, choice, limits, is_limited);
        bins.tidy();
    }
    LaneRow::of(opened)
}
