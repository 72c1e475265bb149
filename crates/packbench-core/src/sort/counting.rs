//! Counting sort, which can take its sizes a few at a time.

use super::buckets::read_ahead;
use crate::Size;

/// Writing a fixed block for every size, even an absent one, avoids an unpredictable branch.
const BLOCK: usize = 4;
/// So many sizes share one test of whether their blocks are enough.
const GROUP: usize = 8;
const ONES: u64 = u64::from_ne_bytes([1; GROUP]);
const WINDOW: usize = 256 + BLOCK;

/// How many items have each size.
#[derive(Debug, Default)]
pub struct SizeCounts {
    /// Counts of one byte keep the table in the cache.
    counts: Vec<u8>,
    /// Each time that a count wraps around, its size is set aside here.
    wrapped: Vec<u32>,
    items: usize,
}

impl SizeCounts {
    pub(super) fn reset(&mut self, capacity: usize) {
        self.counts.clear();
        self.counts.resize(capacity + 1, 0);
        self.wrapped.clear();
        self.items = 0;
    }

    /// Counts more sizes. None may exceed the capacity.
    pub fn add<S: Size>(&mut self, sizes: &[S]) {
        self.items += sizes.len();
        self.wrapped.reserve(self.items / 256 - self.wrapped.len());
        let counts = self.counts.as_mut_slice();
        let wrapped = &mut self.wrapped;
        read_ahead(sizes, |size| {
            let count = &mut counts[size.shifted(0)];
            *count = count.wrapping_add(1);
            if *count == 0 {
                std::hint::cold_path();
                wrapped.push(size.shifted(0) as u32);
            }
        });
    }

    /// Replaces `sorted` with the sizes that were counted, largest first.
    pub(super) fn write_sorted<S: Size>(&mut self, sorted: &mut Vec<S>) {
        self.wrapped.sort_unstable();
        sorted.resize(self.items + WINDOW, S::ZERO);
        let mut written = 0;
        let mut end = self.counts.len();
        for laps in self.wrapped.chunk_by(|a, b| a == b).rev() {
            let size = laps[0];
            written += write_counted(&self.counts[size as usize..end], size, &mut sorted[written..]);
            sorted[written..][..256 * laps.len()].fill(size.into());
            written += 256 * laps.len();
            end = size as usize;
        }
        write_counted(&self.counts[..end], 0, &mut sorted[written..]);
        sorted.truncate(self.items);
    }
}

/// Writes the sizes from `least` up as often as `counts` says, largest first, and returns how many that makes.
fn write_counted<S: Size>(counts: &[u8], least: u32, sorted: &mut [S]) -> usize {
    let mut written = 0;
    let mut size = least + counts.len() as u32;
    for group in counts.rchunks(GROUP) {
        if let Ok(group) = <[u8; GROUP]>::try_from(group)
            && are_within_block(group)
        {
            // A place of one byte cannot leave this window, which spares each block its check.
            let window = &mut sorted[written..][..WINDOW];
            // Byte i of the product is the sum of the counts up to the i-th.
            let ends = u64::from_be_bytes(group).wrapping_mul(ONES);
            let mut block = [S::from(size); BLOCK];
            for place in (ends << 8).to_le_bytes() {
                block = block.map(|size| size - 1.into());
                window[usize::from(place)..][..BLOCK].copy_from_slice(&block);
            }
            size -= GROUP as u32;
            written += (ends >> 56) as usize;
            continue;
        }
        for &count in group.iter().rev() {
            size -= 1;
            sorted[written..written + usize::from(count).max(2 * BLOCK)].fill(size.into());
            written += usize::from(count);
        }
    }
    written
}

/// Whether no count is above [`BLOCK`].
fn are_within_block(group: [u8; GROUP]) -> bool {
    let counts = u64::from_ne_bytes(group);
    // The sum has a byte's top bit set if the count is too high, unless the count itself has.
    (counts | counts.wrapping_add(ONES * (127 - BLOCK as u64))) & (ONES * 128) == 0
}
