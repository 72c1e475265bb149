//! Sixteen xoshiro128++ generators side by side, each drawing exactly as its scalar twin does.
//!
//! A draw below a range is the high half of word × range. It is drawn again if the low half is below a
//! threshold, which is rare. Then only the lanes that must do so advance their generators.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;
use packbench_instances::random::{Source, Stream};

use crate::vector::{LANES, LOW, LaneRow, Long, Mask, Vector, interleave, splat, spread, wide_product};

#[inline(always)]
fn rotate_left<S: Simd>(words: Vector<S>, bits: u32) -> Vector<S> {
    (words << bits) | (words >> (32 - bits))
}

/// The four words of each lane's generator.
pub type States = [LaneRow; 4];

/// Those of the 16 instances from `first_index` on.
#[inline(always)]
pub fn states_of(source: &Source, first_index: u64) -> States {
    let mut states = States::default();
    for lane in 0..LANES {
        let state = source.state(first_index.wrapping_add(lane as u64));
        for word in 0..4 {
            states[word].0[lane] = state[word];
        }
    }
    states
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

/// The same for a range of more than 32 bits. Each number is its high half and its low half.
#[derive(Clone, Copy)]
pub struct LongRange<S: Simd> {
    range: [u64x8<S>; 2],
    redraw_below: [Vector<S>; 2],
}

impl<S: Simd> LongRange<S> {
    #[inline(always)]
    pub fn below(simd: S, range: u64) -> Self {
        let redraw_below = range.wrapping_neg() % range;
        Self {
            range: [u64x8::splat(simd, range >> 32), u64x8::splat(simd, range & LOW)],
            redraw_below: [splat(simd, (redraw_below >> 32) as u32), splat(simd, redraw_below as u32)],
        }
    }

    /// Long multiplication in digits of 32 bits. Returns the product's high 64 bits, and its two low digits
    /// in the low halves of the others.
    #[inline(always)]
    fn times(self, high: u64x8<S>, low: u64x8<S>) -> [u64x8<S>; 3] {
        // The masks show the compiler that a 32-bit multiplication is enough.
        let range_high = self.range[0] & LOW;
        let range_low = self.range[1] & LOW;
        let last = low * range_low;
        let first_middle = high * range_low + (last >> 32);
        let middle = low * range_high + (first_middle & LOW);
        [high * range_high + (first_middle >> 32) + (middle >> 32), middle, last]
    }
}

impl<S: Simd> Streams<S> {
    #[inline(always)]
    pub fn resume(simd: S, [a, b, c, d]: &States) -> Self {
        Self { state: [a.load(simd), b.load(simd), c.load(simd), d.load(simd)] }
    }

    #[inline(always)]
    pub fn states(&self) -> States {
        let [a, b, c, d] = self.state;
        [LaneRow::of(a), LaneRow::of(b), LaneRow::of(c), LaneRow::of(d)]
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

    /// The first try at a draw, and the lanes in which it does not count.
    #[inline(always)]
    pub fn draw_once(&mut self, range: Range<S>) -> (Vector<S>, Mask<S>) {
        let (drawn, low) = wide_product(self.word(), range.range);
        (drawn, low.simd_lt(range.redraw_below))
    }

    /// A draw below a range that differs from lane to lane.
    #[inline(always)]
    pub fn draw_below(&mut self, range: Vector<S>) -> Vector<S> {
        let (drawn, low) = wide_product(self.word(), range);
        // The exact threshold takes a division, and is always below the range.
        if !low.simd_lt(range).any_true() {
            return drawn;
        }
        let redraw_below = LaneRow(range.to_array().map(Stream::redraw_below)).load(range.simd);
        self.redraw(drawn, low, Range { range, redraw_below })
    }

    /// A draw from two words, the high one first.
    #[inline(always)]
    pub fn draw_long(&mut self, range: LongRange<S>) -> Long<S> {
        let mut high = self.word();
        let mut low = self.word();
        loop {
            let highs = spread(high);
            let lows = spread(low);
            let even = range.times(highs[0], lows[0]);
            let odd = range.times(highs[1], lows[1]);
            let middle = interleave([even[1], odd[1]]);
            let [below_high, below_low] = range.redraw_below;
            if !middle.simd_le(below_high).any_true() {
                return [even[0], odd[0]];
            }
            let last = interleave([even[2], odd[2]]);
            let pending = middle.simd_lt(below_high) | middle.simd_eq(below_high) & last.simd_lt(below_low);
            if !pending.any_true() {
                return [even[0], odd[0]];
            }
            high = pending.select(self.word_where(pending), high);
            low = pending.select(self.word_where(pending), low);
        }
    }

    /// The next word in the lanes of `mask`. The other generators stay where they are.
    #[inline(always)]
    fn word_where(&mut self, mask: Mask<S>) -> Vector<S> {
        let before = self.state;
        let word = self.word();
        for (state, before) in self.state.iter_mut().zip(before) {
            *state = mask.select(*state, before);
        }
        word
    }

    /// Draws again in the lanes that must.
    #[inline(always)]
    fn redraw(&mut self, mut drawn: Vector<S>, low: Vector<S>, range: Range<S>) -> Vector<S> {
        let mut pending = low.simd_lt(range.redraw_below);
        while pending.any_true() {
            let (again, low) = wide_product(self.word_where(pending), range.range);
            drawn = pending.select(again, drawn);
            pending &= low.simd_lt(range.redraw_below);
        }
        drawn
    }
}
