//! Jumps ahead in a xoshiro128++ stream, so that each lane can draw another stretch of it.
//!
//! A step of the generator only shifts and xors bits. So the state that comes of `a ^ b` is the xor of those that come of
//! `a` and of `b`, after any number of steps. A table of what becomes of each single bit thus serves for every state.

use std::sync::LazyLock;

use fearless_simd::prelude::*;

use crate::lanes::streams::{States, Streams};
use crate::portable;
use crate::vector::{LANES, LaneRow, splat};

/// The words from one lane's start to the next one's. An item takes 1, 2 or 3, so each stretch has whole tiles of items.
pub const STRETCH_WORDS: usize = 768;

const STATE_BITS: usize = 128;

/// For each bit, the states that it alone leads to: in lane j after j stretches.
static JUMPS: LazyLock<Vec<States>> = LazyLock::new(|| {
    let mut jumps = vec![States::default(); STATE_BITS];
    // The lanes serve to step sixteen bits at once.
    for (group, jumps) in jumps.chunks_mut(LANES).enumerate() {
        let mut states = States::default();
        for lane in 0..LANES {
            let bit = group * LANES + lane;
            states[bit / 32].0[lane] = 1 << (bit % 32);
        }
        for stretch in 0..LANES {
            for (lane, jump) in jumps.iter_mut().enumerate() {
                for word in 0..4 {
                    jump[word].0[stretch] = states[word].0[lane];
                }
            }
            let mut streams = Streams::resume(portable(), &states);
            for _ in 0..STRETCH_WORDS {
                streams.word();
            }
            states = streams.states();
        }
    }
    jumps
});

/// The states at the starts of sixteen stretches, the first of which starts at `state`.
#[inline(always)]
pub fn stretch_starts<S: Simd>(simd: S, state: [u32; 4]) -> States {
    let mut starts = [splat(simd, 0); 4];
    for (mut bits, jumps) in state.into_iter().zip(JUMPS.chunks(32)) {
        while bits != 0 {
            for (start, jump) in starts.iter_mut().zip(&jumps[bits.trailing_zeros() as usize]) {
                *start ^= jump.load(simd);
            }
            bits &= bits - 1;
        }
    }
    [LaneRow::of(starts[0]), LaneRow::of(starts[1]), LaneRow::of(starts[2]), LaneRow::of(starts[3])]
}
