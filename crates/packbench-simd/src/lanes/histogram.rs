//! First Fit Decreasing and Best Fit Decreasing for small capacities, on counts alone.

use fearless_simd::prelude::*;
use packbench_core::ItemLimit;

use crate::vector::{LANES, Row, Vector, count_where, gather, splat, wide_product};

/// Counts each lane's items by size. Sorted lanes are much alike, so a size ends within a few rows in all.
#[inline(always)]
pub fn tally<S: Simd>(simd: S, sorted: &[Row], counts: &mut [Row]) {
    let (mut first, mut end, mut larger) = (0, 0, splat(simd, 0));
    for (size, count) in counts.iter_mut().enumerate().rev() {
        let size = splat(simd, size as u32);
        while first < sorted.len() && sorted[first].load(simd).simd_ge(size).all_true() {
            first += 1;
        }
        while end < sorted.len() && sorted[end].load(simd).simd_ge(size).any_true() {
            end += 1;
        }
        let mut at_least = splat(simd, first as u32);
        for row in &sorted[first..end] {
            at_least = count_where(row.load(simd).simd_ge(size), at_least);
        }
        (*count, larger) = (Row::of(at_least - larger), at_least);
    }
}

/// The kernels here take capacities and counts below this.
const LIMIT: usize = 1 << 15;

/// 2^31 / divisor, rounded up.
static RECIPROCALS: [u32; LIMIT] = {
    let (mut reciprocals, mut divisor) = ([0; LIMIT], 1);
    while divisor < LIMIT {
        reciprocals[divisor] = (1u32 << 31).div_ceil(divisor as u32);
        divisor += 1;
    }
    reciprocals
};

/// `dividend / divisor` from the divisor's reciprocal. It is exact, as both are below 2^15.
#[inline(always)]
fn divide<S: Simd>(dividend: Vector<S>, reciprocal: Vector<S>) -> Vector<S> {
    wide_product(dividend + dividend, reciprocal).0
}

/// Fills one bin with the largest items that fit, and as many more like it as the counts allow.
/// `counts` has a row for each size from 0 to the capacity.
#[inline(always)]
pub fn first_fit_decreasing<S: Simd>(simd: S, counts: &[Row], k: ItemLimit, scratch: &mut Vec<Row>) -> Row {
    let (zero, capacity) = (splat(simd, 0), counts.len() as u32 - 1);
    scratch.clear();
    scratch.extend_from_slice(counts);
    scratch.resize(2 * counts.len(), Row::default());
    // Each entry of the pattern has the items taken in its low half, and their size in its high half.
    let (counts, pattern) = scratch.split_at_mut(counts.len());
    let smallest = counts.iter().position(|count| count.0 != [0; LANES]).unwrap_or(0) as u32;
    let mut bins = zero;
    for head in (smallest..=capacity).rev() {
        while counts[head as usize].load(simd).simd_ne(zero).any_true() {
            let mut repeats = counts[head as usize].load(simd);
            let is_filling = repeats.simd_ne(zero);
            let (mut room, mut slots) = (
                is_filling.select(splat(simd, capacity), zero),
                is_filling.select(splat(simd, k.slots()), zero),
            );
            let (mut size, mut entries) = (head, 0);
            loop {
                let count = counts[size as usize].load(simd);
                let fitting =
                    if size == 0 { count } else { divide(room, splat(simd, RECIPROCALS[size as usize])) };
                let taken = count.min(slots).min(fitting);
                let lasts = if taken.simd_gt(1).any_true() {
                    divide(count, gather(&RECIPROCALS, taken))
                } else {
                    count
                };
                repeats = taken.simd_eq(zero).select(repeats, repeats.min(lasts));
                pattern[entries] = Row::of(taken | (size << 16));
                entries += 1;
                slots -= taken;
                room = slots.simd_eq(zero).select(zero, room - taken * size);
                let next =
                    if room.simd_ge(size).any_true() { size.checked_sub(1) } else { Some(room.reduce_max()) };
                let Some(next) = next.filter(|&next| next >= smallest) else { break };
                size = next;
            }
            for entry in &pattern[..entries] {
                let count = &mut counts[(entry.0[0] >> 16) as usize];
                *count = Row::of(count.load(simd) - (entry.load(simd) & 0xFFFF) * repeats);
            }
            bins += repeats;
        }
    }
    Row::of(bins)
}

/// Best Fit without k needs only the number of bins with each room.
/// `counts` has a row for each size from 0 to the capacity.
#[inline(always)]
pub fn best_fit_decreasing<S: Simd>(simd: S, counts: &[Row], bins_by_room: &mut Vec<Row>) -> Row {
    let (zero, capacity) = (splat(simd, 0), counts.len() - 1);
    bins_by_room.clear();
    bins_by_room.resize(counts.len(), Row::default());
    // The row of empty bins never runs out, and what it loses is the number of bins opened.
    bins_by_room[capacity] = Row([u32::MAX; LANES]);
    for size in (1..=capacity).rev() {
        let mut left = counts[size].load(simd);
        let mut room = size;
        while left.simd_ne(zero).any_true() {
            let bins = bins_by_room[room].load(simd);
            if room < 2 * size {
                let filled = bins.min(left);
                left -= filled;
                bins_by_room[room] = Row::of(bins - filled);
                bins_by_room[room - size] = Row::of(bins_by_room[room - size].load(simd) + filled);
            } else if bins.min(left).simd_ne(zero).any_true() {
                // A bin that takes an item becomes the tightest, and so takes as many as it can.
                let (per_bin, rest) = ((room / size) as u32, room % size);
                let filled = bins.min(divide(left, splat(simd, RECIPROCALS[per_bin as usize])));
                left -= filled * per_bin;
                bins_by_room[rest] = Row::of(bins_by_room[rest].load(simd) + filled);
                let partly = (bins - filled).min(left).min(1);
                bins_by_room[room] = Row::of(bins - filled - partly);
                let last_items = left * partly;
                left -= last_items;
                for items in 1..per_bin {
                    let row = &mut bins_by_room[room - items as usize * size];
                    *row = Row::of(row.load(simd) + last_items.simd_eq(items).select(partly, zero));
                }
            }
            room += 1;
        }
    }
    // Items of size 0 fit any bin, and need one of their own only if there is no other.
    Row::of((!bins_by_room[capacity].load(simd)).max(1))
}
