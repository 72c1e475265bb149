//! The total size and Martello and Toth's bound of each lane.

use fearless_simd::prelude::*;

use super::doubts::Verdict;
use super::network;
use crate::vector::{LANES, LaneRow, count_where, splat};

/// For fewer than 2^16 rows.
#[inline(always)]
pub fn totals<S: Simd>(simd: S, sizes: &[LaneRow], capacity: u32) -> [u64; LANES] {
    if sizes.len() as u64 * u64::from(capacity) < 1 << 32 {
        let mut sums = splat(simd, 0);
        for size in sizes {
            sums += size.load(simd);
        }
        return sums.to_array().map(u64::from);
    }
    // The sum of the high halves tells how often the plain sum wrapped around.
    let mut wrapped = splat(simd, 0);
    let mut high = splat(simd, 0);
    for size in sizes {
        wrapped += size.load(simd);
        high += size.load(simd) >> 16;
    }
    let low = (wrapped - (high << 16)).to_array();
    let high = high.to_array();
    std::array::from_fn(|lane| (u64::from(high[lane]) << 16) + u64::from(low[lane]))
}

/// The most items that a bin of any lane can hold: its smallest ones, for as long as they fit.
#[inline(always)]
pub fn most_items<S: Simd>(simd: S, sorted: &[LaneRow], capacity: u32) -> u32 {
    let mut load = splat(simd, 0);
    let mut items = 0;
    for size in sorted.iter().rev() {
        load = (load + size.load(simd)).min(capacity + 1);
        if load.simd_gt(capacity).all_true() {
            break;
        }
        items += 1;
    }
    items
}

/// The bound for sizes that are each larger by `extra`, up to the capacity. `sorted` is padded with zeros.
///
/// The scalar bound merges the small items with the rooms beside the large ones, largest first, and looks for
/// the point where the items exceed the rooms most. With C = 10, sizes 8 6 5 4 1 become rooms 2 4 and items
/// 5 4 1. Such a list rises and then falls, so one bitonic merge sorts it.
///
/// A lane is doubtful unless its bound would be the same with each size larger by 1 and the capacity smaller by 1.
#[inline(always)]
pub fn martello_toth<S: Simd>(
    simd: S,
    sorted: &[LaneRow],
    n: usize,
    (capacity, extra): (u32, u32),
    merged: &mut Vec<LaneRow>,
) -> Verdict {
    let zero = splat(simd, 0);
    let full = splat(simd, capacity);
    merged.resize(merged.len().max(sorted.len()), LaneRow::default());
    let merged = &mut merged[..sorted.len()];
    let mut large = zero;
    // The low bit marks a room, which thereby goes before an item of the same size.
    merged[n..].fill(LaneRow::default());
    for (key, size) in merged[..n].iter_mut().zip(sorted) {
        let size = (size.load(simd) + extra).min(full);
        let room = full - size;
        let is_large = size.simd_gt(room);
        large = count_where(is_large, large);
        *key = LaneRow::of(is_large.select(room + room + 1, size + size));
    }
    network::sort_bitonic(simd, merged);

    let mut excess = zero.cast_signed();
    let mut most = zero.cast_signed();
    if n as u64 * u64::from(capacity) < 1 << 32 {
        for key in &merged[..n] {
            let is_room = (key.load(simd) & 1).simd_ne(zero);
            let amount = (key.load(simd) >> 1).cast_signed();
            excess += is_room.select(-amount, amount);
            most = most.max(excess);
        }
        let more_bins = most.cast_unsigned().to_array().map(|volume| volume.div_ceil(capacity));
        return Verdict { counts: LaneRow::of(large + LaneRow(more_bins).load(simd)), doubtful: u16::MAX };
    }
    // The sums could overflow, so the excess is kept as whole bins less a remainder.
    let mut free = zero;
    let mut least_free = full;
    let mut last_key = full + 3;
    let mut least_gap = full;
    for key in &merged[..n] {
        let key = key.load(simd);
        let is_room = (key & 1).simd_ne(zero);
        let amount = key >> 1;
        // A room is taken as an item of the remaining size, less one bin.
        let left = (free - is_room.select(full - amount, amount)).cast_signed();
        // This is -1 where the item spills into another bin.
        let spills = left >> 31;
        free = left.cast_unsigned() + (spills.cast_unsigned() & full);
        excess += is_room.to_vector() - spills;
        most = most.max(excess);
        least_free = least_free.min(free);
        least_gap = least_gap.min(last_key - key);
        last_key = key;
    }
    // Such a change moves an item up by 1 and a room down by 2. So only keys within 5 of each other can swap,
    // only one within 2 of the capacity can turn from an item into a room, and a sum loses less than 3n.
    let doubtful = least_gap.simd_le(5) | least_free.simd_lt(3 * n as u32);
    Verdict { counts: LaneRow::of(large + most.cast_unsigned()), doubtful: doubtful.to_bitmask() as u16 }
}

/// The same bound from a row of counts for each size from 0 to the capacity. n × C is below 2³¹.
#[inline(always)]
pub fn martello_toth_by_counts<S: Simd>(simd: S, counts: &[LaneRow]) -> LaneRow {
    let capacity = counts.len() - 1;
    let zero = splat(simd, 0);
    let mut large = zero;
    let mut excess = zero;
    let mut most = zero.cast_signed();
    for size in (0..=capacity / 2).rev() {
        // An item of exactly half a bin is not large.
        let rooms = if 2 * size < capacity { counts[capacity - size].load(simd) } else { zero };
        large += rooms;
        excess += (counts[size].load(simd) - rooms) * size as u32;
        most = most.max(excess.cast_signed());
    }
    let more_bins = most.cast_unsigned().to_array().map(|volume| volume.div_ceil(capacity as u32));
    LaneRow::of(large + LaneRow(more_bins).load(simd))
}
