//! Worst Fit, and Best Fit Decreasing, with the bins in a [`LazyQueue`].
//!
//! A bin is one 64-bit key, its cutoff above its number, so the greatest key names the emptiest bin.
//! Capacities are below `u32::MAX`.

use packbench_core::{End, Limits, Sink, Step};

use super::lazy_queue::LazyQueue;

/// The least key of a bin with room for `size`.
fn need(size: u32) -> u64 {
    u64::from(size + 1) << 32
}

/// The key after an item has gone in.
fn filled(key: u64, size: u32) -> u64 {
    key - (u64::from(size) << 32)
}

#[derive(Default)]
pub struct ByKeys {
    queue: LazyQueue,
    /// The free places of each bin.
    slots: Vec<u32>,
    awake: Vec<u64>,
}

impl ByKeys {
    fn reset(&mut self, items: usize) {
        self.queue.reset(items);
        self.slots.clear();
        self.slots.reserve(items);
    }

    /// Numbers are flipped in the keys, so that of equal bins the earliest has the greatest.
    pub fn worst_fit(&mut self, sizes: &[u32], Limits { capacity, k }: Limits<u32>, sink: &mut impl Sink) {
        self.reset(sizes.len());
        let Self { queue, slots, .. } = self;
        for (position, &size) in sizes.iter().enumerate() {
            let key = queue.pop_from(need(size)).unwrap_or_else(|| {
                slots.push(k.slots());
                need(capacity) | u64::from(!(slots.len() as u32 - 1))
            });
            let bin = !(key as u32) as usize;
            slots[bin] -= 1;
            if slots[bin] > 0 {
                queue.push(filled(key, size));
            }
            sink.record(Step { position, bin, end: End::Head });
        }
    }

    /// Sizes only fall, so a bin that is too full for one item sleeps in the queue until they have come down
    /// to its room. When it wakes it is fuller than any that woke before, so the bins that are awake form a
    /// stack with the choice on top. With rooms of 5, 3 and 2, size 4 wakes only the first, and size 2 then
    /// the others.
    pub fn best_fit_decreasing(
        &mut self,
        sorted: &[u32],
        Limits { capacity, k }: Limits<u32>,
        sink: &mut impl Sink,
    ) {
        self.reset(sorted.len());
        let Self { queue, slots, awake } = self;
        awake.clear();
        awake.reserve(sorted.len());
        let least_need = sorted.last().map_or(0, |&smallest| need(smallest));
        for (position, &size) in sorted.iter().enumerate() {
            while let Some(key) = queue.pop_from(need(size)) {
                awake.push(key);
            }
            let key = awake.pop().unwrap_or_else(|| {
                slots.push(k.slots());
                need(capacity) | (slots.len() - 1) as u64
            });
            let bin = key as u32 as usize;
            let key = filled(key, size);
            slots[bin] -= 1;
            if slots[bin] > 0 && key >= need(size) {
                awake.push(key);
            } else if slots[bin] > 0 && key >= least_need {
                queue.push(key);
            }
            sink.record(Step { position, bin, end: End::Head });
        }
    }
}
