//! Harmonic, in which all classes but the last need only their number of items.
//!
//! Class i goes exactly i to a bin, so seven items of class 3 take three bins in whatever order they come.
//! One pass for each class counts them. The last class is Next Fit, in the lanes whose item belongs to it.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use super::doubts::{Doubts, Verdict};
use super::next_fit::{Clock, OpenBin, STATE_ROWS};
use crate::vector::{LaneRow, RECIPROCALS, count_where, divide, splat};

/// The last class's open bin, the bins of the other classes, and the free places in the open bin of each of those.
pub fn state_rows(classes: u32) -> usize {
    STATE_ROWS + classes as usize
}

#[inline(always)]
pub fn count<S: Simd>(
    simd: S,
    classes: u32,
    sizes: &[LaneRow],
    limits: Limits<u32>,
    margin: Option<u32>,
    state: &mut [LaneRow],
) -> Verdict {
    let mut clock = Clock::new(simd, limits);
    let mut open = OpenBin::<S, true>::resume(simd, state, &mut clock);
    let last_class_up_to = splat(simd, limits.capacity / classes);
    let mut doubts = Doubts::new(simd, margin);
    for size in sizes {
        let size = size.load(simd);
        let mut placed = open;
        placed.place(size, open.fits(size, clock), clock);
        doubts.fitted(placed.cutoff);
        open.adopt(placed, size.simd_le(last_class_up_to));
        clock.tick_where(size.simd_le(last_class_up_to));
    }
    open.save(clock, state);

    let mut bins = state[STATE_ROWS].load(simd);
    let mut larger = splat(simd, 0);
    for (class, free) in (1..classes).zip(&mut state[STATE_ROWS + 1..]) {
        let above = splat(simd, limits.capacity / (class + 1));
        let mut up_to_class = splat(simd, 0);
        for size in sizes {
            up_to_class = count_where(size.load(simd).simd_gt(above), up_to_class);
            doubts.compared(size.load(simd), above);
        }
        let items = up_to_class - larger;
        let opened = divide(items + (class - 1) - free.load(simd), splat(simd, RECIPROCALS[class as usize]));
        *free = LaneRow::of(free.load(simd) + opened * class - items);
        bins += opened;
        larger = up_to_class;
    }
    state[STATE_ROWS] = LaneRow::of(bins);
    doubts.verdict(bins + open.bins(clock))
}
