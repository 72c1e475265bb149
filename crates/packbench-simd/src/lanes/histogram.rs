//! First Fit Decreasing and Best Fit Decreasing for small capacities, on counts alone.
//!
//! With a thousand items and a capacity of 150, each size comes many times. So an instance is taken as a
//! count for each size, and equal bins are filled all at once: the time depends on C and hardly on n.
//! Row s holds the count of size s in each lane. All lanes go through the sizes together, and one that has
//! nothing to do at a size just takes 0 items of it.

use fearless_simd::prelude::*;
use packbench_core::ItemLimit;

use crate::vector::{LANES, LaneRow, RECIPROCALS, divide, gather, splat};

/// Counts each lane's items by size, without a scatter.
///
/// The items of size s or more are those that add 1 more to Σ min(size + 1, s + 1) than to Σ min(size + 1, s).
/// For sizes 5, 3, 3 and s = 4 those sums are 13 and 12, so there is one. Sorted lanes are much alike, so
/// only a few rows, `first..end`, have sizes near s in any lane: those before all count, and those behind none.
#[inline(always)]
pub fn tally<S: Simd>(simd: S, sorted: &[LaneRow], counts: &mut [LaneRow]) {
    const SIZES: usize = 4;
    let mut first = 0;
    let mut end = 0;
    let mut larger = splat(simd, 0);
    for (number, counts) in counts.chunks_mut(SIZES).enumerate().rev() {
        let least = (number * SIZES) as u32;
        while first < sorted.len() && sorted[first].load(simd).simd_ge(least + SIZES as u32 - 1).all_true() {
            first += 1;
        }
        while end < sorted.len() && sorted[end].load(simd).simd_ge(least).any_true() {
            end += 1;
        }
        // Each item adds min(size + 1, least + j) to sum j, so neighbouring sums differ by a count of items.
        let mut sums = [splat(simd, 0); SIZES + 1];
        for row in &sorted[first..end] {
            let cutoff = row.load(simd) + 1;
            for (sum, cap) in sums.iter_mut().zip(least..) {
                *sum += cutoff.min(cap);
            }
        }
        for (count, pair) in counts.iter_mut().zip(sums.windows(2)).rev() {
            let at_least = pair[1] - pair[0] + first as u32;
            *count = LaneRow::of(at_least - larger);
            larger = at_least;
        }
    }
}

/// [`tally`] for sizes in any order, one number at a time.
pub fn tally_unsorted(sizes: &[LaneRow], counts: &mut [LaneRow]) {
    counts.fill(LaneRow::default());
    for row in sizes {
        for (lane, size) in row.0.into_iter().enumerate() {
            counts[size as usize].0[lane] += 1;
        }
    }
}

/// Fills one bin with the largest items that fit, and as many more like it as the counts allow.
///
/// With C = 10, five 6s and nine 2s, the bin is (6, 2, 2). The 6s allow five of those and the 2s four, so it
/// is repeated four times. The next is (6, 2), once.
/// `counts` has a row for each size from 0 to the capacity.
#[inline(always)]
pub fn first_fit_decreasing<S: Simd>(
    simd: S,
    counts: &[LaneRow],
    k: ItemLimit,
    scratch: &mut Vec<LaneRow>,
) -> LaneRow {
    let zero = splat(simd, 0);
    let capacity = counts.len() as u32 - 1;
    scratch.clear();
    scratch.extend_from_slice(counts);
    scratch.resize(2 * counts.len(), LaneRow::default());
    // Each entry of the pattern has the items taken in its low half, and their size in its high half.
    let (counts, pattern) = scratch.split_at_mut(counts.len());
    let smallest = counts.iter().position(|count| count.0 != [0; LANES]).unwrap_or(0) as u32;
    let mut bins = zero;
    for head in (smallest..=capacity).rev() {
        while counts[head as usize].load(simd).simd_ne(zero).any_true() {
            let mut repeats = counts[head as usize].load(simd);
            let is_filling = repeats.simd_ne(zero);
            // A lane that is out of places has cutoff 0, like one that is not filling a bin.
            let mut cutoff = is_filling.select(splat(simd, capacity + 1), zero);
            let mut slots = splat(simd, k.slots());
            let mut size = head;
            let mut entries = 0;
            // Each round takes what it can of one size, and notes for how many bins that size lasts.
            loop {
                let count = counts[size as usize].load(simd);
                let fitting = match size {
                    0 => cutoff.simd_eq(zero).select(zero, count),
                    _ => divide(cutoff.max(1) - 1, splat(simd, RECIPROCALS[size as usize])),
                };
                let taken = count.min(slots).min(fitting);
                let lasts = if taken.simd_gt(1).any_true() {
                    divide(count, gather(&RECIPROCALS, taken))
                } else {
                    count
                };
                repeats = taken.simd_eq(zero).select(repeats, repeats.min(lasts));
                pattern[entries] = LaneRow::of(taken | (size << 16));
                entries += 1;
                slots -= taken;
                cutoff = slots.simd_eq(zero).select(zero, cutoff - taken * size);

                // On to the next size that some lane both has and has room for.
                size = size.min(cutoff.reduce_max());
                while size > smallest
                    && !(counts[size as usize - 1].load(simd).simd_ne(zero) & cutoff.simd_ge(size)).any_true()
                {
                    size -= 1;
                }
                if size <= smallest {
                    break;
                }
                size -= 1;
            }
            for entry in &pattern[..entries] {
                let count = &mut counts[(entry.0[0] >> 16) as usize];
                *count = LaneRow::of(count.load(simd) - (entry.load(simd) & 0xFFFF) * repeats);
            }
            bins += repeats;
        }
    }
    LaneRow::of(bins)
}

/// Best Fit without k needs only the number of bins with each room.
///
/// The items of one size go to the rooms from the tightest up. Five items of size 3 and three bins with room
/// 7 make two bins with room 1, which took two each, one with room 4, and none with room 7.
/// `counts` has a row for each size from 0 to the capacity.
#[inline(always)]
pub fn best_fit_decreasing<S: Simd>(simd: S, counts: &[LaneRow], bins_by_room: &mut Vec<LaneRow>) -> LaneRow {
    let zero = splat(simd, 0);
    let capacity = counts.len() - 1;
    bins_by_room.clear();
    bins_by_room.resize(counts.len(), LaneRow::default());
    // The row of empty bins never runs out, and what it loses is the number of bins opened.
    bins_by_room[capacity] = LaneRow([u32::MAX; LANES]);
    // No bin in use has more room than this.
    let mut roomiest = 0;
    for size in (1..=capacity).rev() {
        let mut left = counts[size].load(simd);
        let mut room = size;
        while left.simd_ne(zero).any_true() {
            while !bins_by_room[room].load(simd).min(left).simd_ne(zero).any_true() {
                room = if room < roomiest { room + 1 } else { capacity };
            }
            let mut bins = bins_by_room[room].load(simd);
            // A bin that takes an item becomes the tightest, and so takes as many as it can.
            let per_bin = if room < 2 * size { 1 } else { room as u32 / size as u32 };
            let filled = bins.min(if per_bin == 1 {
                left
            } else {
                divide(left, splat(simd, RECIPROCALS[per_bin as usize]))
            });
            bins -= filled;
            left -= filled * per_bin;
            // If bins are left, the items were too few to fill another, and one bin takes them all.
            let last_items = bins.simd_eq(zero).select(zero, left);
            bins -= last_items.min(1);
            left -= last_items;
            bins_by_room[room] = LaneRow::of(bins);

            roomiest = roomiest.max(room - size);
            // Lanes differ in how many items that last bin took, so each number gets its turn.
            for items in 1..=per_bin {
                let more = if items == per_bin {
                    filled
                } else {
                    last_items.simd_eq(items).select(splat(simd, 1), zero)
                };
                let rest = room - items as usize * size;
                bins_by_room[rest] = LaneRow::of(bins_by_room[rest].load(simd) + more);
            }
        }
    }
    // Items of size 0 fit any bin, and need one of their own only if there is no other.
    LaneRow::of((!bins_by_room[capacity].load(simd)).max(1))
}
