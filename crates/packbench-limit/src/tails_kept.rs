//! A packing for a large k, which the grid's LP leaves out.
//!
//! First Fit Decreasing fills its bins with a few large items, and is then left with tiny ones, k to a bin. This does the same
//! bin by bin, but keeps room for a tail in each free place while the tails are tiny.

use packbench_core::BitTree;
use packbench_core::runs::fitting;

use crate::shares::{REPEATS, Shares};

/// Tails up to `tiny` have room kept for them.
pub fn bins_per_item(shares: Shares<'_>, tiny: u64) -> f64 {
    let Shares { sizes, limits, .. } = shares;
    let mut left: Vec<u128> = shares.counts.iter().map(|&count| u128::from(count) * REPEATS).collect();
    let mut in_stock = BitTree::default();
    let mut tail = sizes.len() - 1;
    let mut bins = 0;
    in_stock.fill(sizes.len());
    while let Some(head) = in_stock.next_from(0) {
        while left[tail] == 0 {
            tail -= 1;
        }
        let kept = if sizes[tail] <= tiny { sizes[tail] } else { 0 };
        let mut pattern = vec![(head, 1)];
        let mut room = limits.capacity - sizes[head];
        let mut slots = limits.k.slots() - 1;
        while slots > 0 && sizes[tail] <= room {
            let spare = room - kept * u64::from(fitting(kept, room, slots));
            let place =
                in_stock.next_from(sizes.partition_point(|&size| size > spare + kept)).unwrap_or(tail);
            let count = fitting(sizes[place] - kept, spare, fitting(kept, room, slots));
            room -= sizes[place] * u64::from(count);
            slots -= count;
            match pattern.last_mut() {
                Some((last, so_far)) if *last == place => *so_far += count,
                _ => pattern.push((place, count)),
            }
        }
        // That bin comes again until one of its sizes runs out.
        let number =
            pattern.iter().map(|&(place, count)| left[place].div_ceil(count.into())).min().unwrap_or(0);
        for (place, count) in pattern {
            left[place] = left[place].saturating_sub(number * u128::from(count));
            if left[place] == 0 {
                in_stock.remove(place);
            }
        }
        bins += number;
    }
    shares.per_item(bins)
}
