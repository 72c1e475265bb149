//! Next Fit, when only the bins are counted. Each item then waits for just a subtraction and a selection.

use std::hint::select_unpredictable as select;

use packbench_core::{Limits, Size};

/// The capacity fits 64 bits, and there is at least one item.
pub fn count<S: Size>(sizes: &[S], limits: Limits<S>) -> usize {
    let capacity = limits.capacity.to_u128() as u64;
    let k = limits.k.slots();
    let mut bins = 1;
    let mut room = capacity;
    let mut slots = k;
    let sizes = sizes.iter().map(|size| size.to_u128() as u64);
    if !limits.k.can_bind(sizes.len()) {
        for size in sizes {
            let (left, opens) = room.overflowing_sub(size);
            room = select(opens, capacity - size, left);
            bins += usize::from(opens);
        }
        return bins;
    }
    for size in sizes {
        let opens = (size > room) | (slots == 0);
        room = select(opens, capacity, room) - size;
        slots = select(opens, k, slots) - 1;
        bins += usize::from(opens);
    }
    bins
}
