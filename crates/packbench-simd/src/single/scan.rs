//! First Fit and Best Fit for few bins: one minimum over all of them, without a branch.
//!
//! A bin is one 32-bit key, its reach above its number, so the least key that fits is Best Fit's choice.

use fearless_simd::prelude::*;
use packbench_core::runs::Fit;
use packbench_core::{End, Limits, Sink, Step};

use crate::vector::{LANES, Row, Vector, splat};

/// The bits that number the bins of `n` items, and the row of empty bins after them.
fn number_bits(n: usize) -> u32 {
    (n + LANES).next_power_of_two().ilog2()
}

/// Whether a key has room for both a reach and a number.
pub fn keys_fit(n: usize, capacity: u32) -> bool {
    (u64::from(capacity) + 2) << number_bits(n) <= 1 << 32
}

#[derive(Default)]
pub struct Scan {
    keys: Vec<Row>,
    items: Vec<u32>,
}

/// The chosen bin's key, in every lane.
#[inline(always)]
fn choose<S: Simd>(fit: Fit, keys: &[Row], need: Vector<S>, bits: u32) -> Vector<S> {
    let simd = need.simd;
    let mut best = splat(simd, u32::MAX);
    if fit == Fit::Best {
        // A key that is too small wraps around to more than any that fits.
        for row in keys {
            best = best.min(row.load(simd) - need);
        }
        return least_in_every_lane(best) + need;
    }
    for row in keys.iter().rev() {
        best = row.load(simd).simd_ge(need).select(row.load(simd), best);
    }
    let least = least_in_every_lane((best >> bits) | (best << (32 - bits)));
    (least << bits) | (least >> (32 - bits))
}

/// Staying in the vector unit saves the way to a scalar register and back.
#[inline(always)]
fn least_in_every_lane<S: Simd>(mut keys: Vector<S>) -> Vector<S> {
    keys = keys.min(keys.slide_within_blocks::<1>(keys));
    keys = keys.min(keys.slide_within_blocks::<2>(keys));
    keys = keys.min(keys.rotate_elements_left::<4>());
    keys.min(keys.rotate_elements_left::<8>())
}

impl Scan {
    #[inline(always)]
    pub fn pack<S: Simd>(
        &mut self,
        simd: S,
        fit: Fit,
        sizes: &[u32],
        limits: Limits<u32>,
        sink: &mut impl Sink,
    ) {
        let (bits, k) = (number_bits(sizes.len()), limits.k.slots());
        let is_limited = (k as usize) < sizes.len();
        let empty = Row::LANE_NUMBERS.load(simd) + ((limits.capacity + 1) << bits);
        self.keys.clear();
        for row in 0..sizes.len() / LANES + 1 {
            self.keys.push(Row::of(empty + (row * LANES) as u32));
        }
        self.items.clear();
        self.items.resize(if is_limited { sizes.len() } else { 0 }, 0);

        // Items above half a bin, as a sorted list starts with, cannot share and need no search.
        let mut opened = 0;
        while k > 1 && sizes.get(opened).is_some_and(|&size| size > limits.capacity / 2) {
            self.keys[opened / LANES].0[opened % LANES] -= sizes[opened] << bits;
            if is_limited {
                self.items[opened] = 1;
            }
            sink.record(Step { position: opened, bin: opened, end: End::Head });
            opened += 1;
        }

        let numbers = (1 << bits) - 1;
        for (position, &size) in sizes.iter().enumerate().skip(opened) {
            let chosen = choose(fit, &self.keys[..=opened / LANES], splat(simd, (size + 1) << bits), bits);
            let bin = (chosen[0] & numbers) as usize;
            let mut filled = chosen - (size << bits);
            if is_limited {
                self.items[bin] += 1;
                filled &= if self.items[bin] == k { numbers } else { u32::MAX };
            }
            let row = &mut self.keys[bin / LANES];
            *row = Row::of(row.load(simd).simd_eq(chosen).select(filled, row.load(simd)));
            opened = opened.max(bin + 1);
            sink.record(Step { position, bin, end: End::Head });
        }
    }
}
