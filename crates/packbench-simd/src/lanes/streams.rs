//! Sixteen xoshiro128++ generators side by side, each drawing exactly as its scalar twin does.

use fearless_simd::prelude::*;
use packbench_instances::random::{Source, Stream};

use crate::vector::{LANES, Row, Vector, splat, wide_product};

#[inline(always)]
fn rotate_left<S: Simd>(words: Vector<S>, bits: u32) -> Vector<S> {
    (words << bits) | (words >> (32 - bits))
}

pub struct Streams<S: Simd> {
    state: [Vector<S>; 4],
}

/// The draws `0..range` of each lane, with the low halves that must be drawn again.
#[derive(Clone, Copy)]
pub struct Range<S: Simd> {
    range: Vector<S>,
    redraw_below: Vector<S>,
}

impl<S: Simd> Range<S> {
    #[inline(always)]
    pub fn below(simd: S, range: u32) -> Self {
        Self { range: splat(simd, range), redraw_below: splat(simd, Stream::redraw_below(range)) }
    }
}

impl<S: Simd> Streams<S> {
    #[inline(always)]
    pub fn new(simd: S, source: &Source, first_index: u64) -> Self {
        let mut rows = [Row::default(); 4];
        for lane in 0..LANES {
            let state = source.state(first_index.wrapping_add(lane as u64));
            for word in 0..4 {
                rows[word].0[lane] = state[word];
            }
        }
        Self { state: [rows[0].load(simd), rows[1].load(simd), rows[2].load(simd), rows[3].load(simd)] }
    }

    #[inline(always)]
    pub fn word(&mut self) -> Vector<S> {
        let [a, b, c, d] = self.state;
        self.state = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 9), rotate_left(d ^ b, 11)];
        rotate_left(a + d, 7) + a
    }

    #[inline(always)]
    pub fn draw(&mut self, range: Range<S>) -> Vector<S> {
        let (drawn, low) = wide_product(self.word(), range.range);
        if low.simd_lt(range.redraw_below).any_true() { self.redraw(drawn, low, range) } else { drawn }
    }

    /// A draw below a range that differs from lane to lane.
    #[inline(always)]
    pub fn draw_below(&mut self, range: Vector<S>) -> Vector<S> {
        let (drawn, low) = wide_product(self.word(), range);
        // The exact threshold takes a division, and is always below the range.
        if !low.simd_lt(range).any_true() {
            return drawn;
        }
        let redraw_below = Row(range.to_array().map(Stream::redraw_below)).load(range.simd);
        self.redraw(drawn, low, Range { range, redraw_below })
    }

    /// Draws again in the lanes that must, and leaves the other generators where they are.
    #[inline(always)]
    fn redraw(&mut self, mut drawn: Vector<S>, low: Vector<S>, range: Range<S>) -> Vector<S> {
        let mut pending = low.simd_lt(range.redraw_below);
        while pending.any_true() {
            let before = self.state;
            let (again, low) = wide_product(self.word(), range.range);
            for (word, before) in self.state.iter_mut().zip(before) {
                *word = pending.select(*word, before);
            }
            drawn = pending.select(again, drawn);
            pending &= low.simd_lt(range.redraw_below);
        }
        drawn
    }
}
