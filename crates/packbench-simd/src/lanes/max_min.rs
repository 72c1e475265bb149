//! Max-Min as a step without branches: take the head or the tail, and gather what comes next at that end.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use super::next_fit::{Clock, OpenBin};
use crate::batch::BLOCKS;
use crate::vector::{LANES, Row, Vector, gather, splat};

#[derive(Clone, Copy)]
struct Ends<S: Simd, const LIMITED: bool> {
    open: OpenBin<S, LIMITED>,
    head: Vector<S>,
    tail: Vector<S>,
    /// The tail's place among the block's numbers. The head is `gap` before it, in every lane alike.
    tail_at: Vector<S>,
}

impl<S: Simd, const LIMITED: bool> Ends<S, LIMITED> {
    #[inline(always)]
    fn new(simd: S, sorted: &[Row]) -> Self {
        let last = sorted.len() - 1;
        let tail_at = Row::LANE_NUMBERS.load(simd) + (last * LANES) as u32;
        Self { open: OpenBin::none(simd), head: sorted[0].load(simd), tail: sorted[last].load(simd), tail_at }
    }

    /// `gap` is the distance from head to tail once this item is gone.
    #[inline(always)]
    fn step(&mut self, sorted: &[Row], gap: Vector<S>, clock: Clock<S>) {
        let tail_fits = self.open.fits(self.tail, clock);
        let takes_tail = tail_fits & !self.open.has_room(self.head);
        self.open.place(takes_tail.select(self.tail, self.head), tail_fits, clock);
        self.tail_at = takes_tail.select(self.tail_at - LANES as u32, self.tail_at);
        let next = gather(bytemuck::cast_slice(sorted), takes_tail.select(self.tail_at, self.tail_at - gap));
        self.head = takes_tail.select(self.head, next);
        self.tail = takes_tail.select(next, self.tail);
    }
}

/// The blocks take turns, so that each one's gather is under way while the others work.
#[inline(always)]
pub fn count<S: Simd, const LIMITED: bool>(
    simd: S,
    blocks: [&[Row]; BLOCKS],
    limits: Limits<u32>,
) -> [Row; BLOCKS] {
    let n = blocks[0].len();
    let blocks = [&blocks[0][..n], &blocks[1][..n], &blocks[2][..n], &blocks[3][..n]];
    let (mut a, mut b) = (Ends::<S, LIMITED>::new(simd, blocks[0]), Ends::<S, LIMITED>::new(simd, blocks[1]));
    let (mut c, mut d) = (Ends::<S, LIMITED>::new(simd, blocks[2]), Ends::<S, LIMITED>::new(simd, blocks[3]));
    let (mut gap, mut clock) = (splat(simd, ((n - 1) * LANES) as u32), Clock::new(simd, limits));
    for _ in 0..n {
        gap -= LANES as u32;
        a.step(blocks[0], gap, clock);
        b.step(blocks[1], gap, clock);
        c.step(blocks[2], gap, clock);
        d.step(blocks[3], gap, clock);
        clock.tick();
    }
    [a.open.bins(clock), b.open.bins(clock), c.open.bins(clock), d.open.bins(clock)]
}
