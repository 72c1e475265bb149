//! Best Fit Decreasing for small capacities and no k, on counts alone: the items of each size and the
//! bins of each room.

use fearless_simd::prelude::*;

use crate::vector::{LANES, Row, Vector, splat, wide_product};

/// Counts each lane's items by size.
#[inline(always)]
pub fn tally(sizes: &[Row], counts: &mut [Row]) {
    counts.fill(Row::default());
    for row in sizes {
        for lane in 0..LANES {
            counts[row.0[lane] as usize].0[lane] += 1;
        }
    }
}

/// `dividend / divisor` for a divisor above 1, exact while their product is below 2^32.
#[inline(always)]
fn divide<S: Simd>(dividend: Vector<S>, divisor: u32) -> Vector<S> {
    wide_product(dividend, splat(dividend.simd, u32::MAX / divisor + 1)).0
}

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
                let filled = bins.min(divide(left, per_bin));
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
