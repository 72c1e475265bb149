//! Max-Min as a step without branches: take the head or the tail, and gather what comes next at that end.
//!
//! Lanes take different ends, so their places in the sorted rows drift apart. But each has taken the same
//! number of items, so the gap from head to tail is the same in all, and one place for each lane is enough.
//! After three of 100 items, one lane's ends may be rows 3 and 99 and another's rows 1 and 97.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use super::doubts::{Doubts, Verdict};
use super::next_fit::{Clock, OpenBin};
use crate::batch::BLOCKS;
use crate::vector::{LANES, LaneRow, Mask, Vector, gather, splat};

/// The largest and the smallest item that each lane has left.
#[derive(Clone, Copy)]
pub struct Ends<S: Simd> {
    pub head: Vector<S>,
    pub tail: Vector<S>,
    /// The tail's place among the block's numbers.
    tail_at: Vector<S>,
}

impl<S: Simd> Ends<S> {
    #[inline(always)]
    pub fn new(simd: S, sorted: &[LaneRow]) -> Self {
        let last = sorted.len() - 1;
        let tail_at = LaneRow::LANE_NUMBERS.load(simd) + (last * LANES) as u32;
        Self { head: sorted[0].load(simd), tail: sorted[last].load(simd), tail_at }
    }

    /// Drops the tail in the lanes of `takes_tail`, and the head in the others. `gap` is the distance from
    /// head to tail after that, in numbers. After the last item it gathers something that is never used.
    #[inline(always)]
    pub fn advance(&mut self, sorted: &[LaneRow], takes_tail: Mask<S>, gap: Vector<S>) {
        self.tail_at = takes_tail.select(self.tail_at - LANES as u32, self.tail_at);
        let next = gather(bytemuck::cast_slice(sorted), takes_tail.select(self.tail_at, self.tail_at - gap));
        self.head = takes_tail.select(self.head, next);
        self.tail = takes_tail.select(next, self.tail);
    }
}

#[derive(Clone, Copy)]
struct Block<S: Simd, const LIMITED: bool> {
    open: OpenBin<S, LIMITED>,
    ends: Ends<S>,
    doubts: Doubts<S>,
}

impl<S: Simd, const LIMITED: bool> Block<S, LIMITED> {
    #[inline(always)]
    fn new(simd: S, sorted: &[LaneRow], margin: Option<u32>) -> Self {
        Self { open: OpenBin::none(simd), ends: Ends::new(simd, sorted), doubts: Doubts::new(simd, margin) }
    }

    /// If the head fits then so does the tail, so the tail alone tells whether a new bin is needed.
    #[inline(always)]
    fn step(&mut self, sorted: &[LaneRow], gap: Vector<S>, clock: Clock<S>) {
        let Ends { head, tail, .. } = self.ends;
        let tail_fits = self.open.fits(tail, clock);
        let takes_tail = tail_fits & !self.open.has_room(head);
        self.open.place(takes_tail.select(tail, head), tail_fits, clock);
        self.doubts.fitted(self.open.cutoff);
        self.ends.advance(sorted, takes_tail, gap);
    }

    #[inline(always)]
    fn verdict(self, clock: Clock<S>) -> Verdict {
        self.doubts.verdict(self.open.bins(clock))
    }
}

/// The blocks take turns, so that each one's gather is under way while the others work.
#[inline(always)]
pub fn count<S: Simd, const LIMITED: bool>(
    simd: S,
    blocks: [&[LaneRow]; BLOCKS],
    limits: Limits<u32>,
    margin: Option<u32>,
) -> [Verdict; BLOCKS] {
    let n = blocks[0].len();
    let rows = [&blocks[0][..n], &blocks[1][..n], &blocks[2][..n], &blocks[3][..n]];
    // Four variables stay in registers, where an array would not.
    let mut a = Block::<S, LIMITED>::new(simd, rows[0], margin);
    let mut b = Block::<S, LIMITED>::new(simd, rows[1], margin);
    let mut c = Block::<S, LIMITED>::new(simd, rows[2], margin);
    let mut d = Block::<S, LIMITED>::new(simd, rows[3], margin);
    let mut gap = splat(simd, ((n - 1) * LANES) as u32);
    let mut clock = Clock::new(simd, limits);
    for _ in 0..n {
        gap -= LANES as u32;
        a.step(rows[0], gap, clock);
        b.step(rows[1], gap, clock);
        c.step(rows[2], gap, clock);
        d.step(rows[3], gap, clock);
        clock.tick();
    }
    [a.verdict(clock), b.verdict(clock), c.verdict(clock), d.verdict(clock)]
}
