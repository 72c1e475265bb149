//! Best Fit for few bins: one minimum over all of them, without a branch.
//!
//! A bin is one 32-bit key, its cutoff above its number, so the least key that fits is the choice.

use fearless_simd::prelude::*;
use packbench_core::{End, Limits, Sink, Step};

use crate::vector::{LANES, LaneRow, least_in_every_lane, splat};

/// The bits that number the bins of `n` items, and the row of empty bins after them.
fn number_bits(n: usize) -> u32 {
    (n + LANES).next_power_of_two().ilog2()
}

/// Whether a key has room for both a cutoff and a number.
pub fn keys_fit(n: usize, capacity: u32) -> bool {
    (u64::from(capacity) + 2) << number_bits(n) <= 1 << 32
}

#[derive(Default)]
pub struct Scan {
    keys: Vec<LaneRow>,
    items: Vec<u32>,
}

impl Scan {
    #[inline(always)]
    pub fn pack<S: Simd>(&mut self, simd: S, sizes: &[u32], limits: Limits<u32>, sink: &mut impl Sink) {
        let bits = number_bits(sizes.len());
        let k = limits.k.slots();
        let is_limited = limits.k.can_bind(sizes.len());
        let empty = LaneRow::LANE_NUMBERS.load(simd) + ((limits.capacity + 1) << bits);
        self.keys.clear();
        for row in 0..sizes.len() / LANES + 1 {
            self.keys.push(LaneRow::of(empty + (row * LANES) as u32));
        }
        self.items.clear();
        self.items.resize(if is_limited { sizes.len() } else { 0 }, 0);
        let keys = self.keys.as_mut_slice();
        let items = self.items.as_mut_slice();

        // Items above half a bin, as a sorted list starts with, cannot share and need no search.
        let mut opened = 0;
        while k > 1 && sizes.get(opened).is_some_and(|&size| size > limits.capacity / 2) {
            keys[opened / LANES].0[opened % LANES] -= sizes[opened] << bits;
            if is_limited {
                items[opened] = 1;
            }
            sink.record(Step { position: opened, bin: opened, end: End::Head });
            opened += 1;
        }

        // Each scan first gives the last item's bin its new key, so no store waits for an address.
        let numbers = (1 << bits) - 1;
        let mut rows = opened / LANES + 1;
        let mut chosen = splat(simd, 0);
        let mut filled = splat(simd, 0);
        for (position, &size) in sizes.iter().enumerate().skip(opened) {
            let need = splat(simd, (size + 1) << bits);
            let mut best = splat(simd, u32::MAX);
            for row in &mut keys[..rows] {
                let keys = row.load(simd).simd_eq(chosen).select(filled, row.load(simd));
                *row = LaneRow::of(keys);
                // A key that is too small wraps around to more than any that fits.
                best = best.min(keys - need);
            }
            chosen = least_in_every_lane(best) + need;
            filled = chosen - (size << bits);
            let bin = (chosen[0] & numbers) as usize;
            if is_limited {
                items[bin] += 1;
                filled &= if items[bin] == k { numbers } else { u32::MAX };
            }
            if bin + 1 == rows * LANES {
                // As a branch this is rare. As arithmetic it would make every scan wait for the last.
                std::hint::cold_path();
                rows += 1;
            }
            sink.record(Step { position, bin, end: End::Head });
        }
    }
}
