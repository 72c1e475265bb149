//! Next Fit Decreasing without looking at most items: those in (C/(j+1), C/j] go exactly j to a bin.

use packbench_core::runs::fitting;
use packbench_core::{Limits, Size};

pub fn next_fit_decreasing<S: Size>(mut sorted: &[S], limits: Limits<S>) -> usize {
    let mut bins = 0;
    let k = limits.k.slots();
    while let Some(&largest) = sorted.first() {
        let per_bin = fitting(largest, limits.capacity, k);
        let in_class = match per_bin {
            _ if per_bin == k => sorted.len(),
            _ => {
                let next_class = limits.capacity / (per_bin + 1).into();
                sorted.partition_point(|&size| size > next_class)
            }
        };
        // The class's last bin may take items of later classes too, so it is filled one by one.
        let skipped = (in_class - 1) / per_bin as usize;
        sorted = &sorted[skipped * per_bin as usize..];
        let rooms = sorted
            .iter()
            .take(k as usize)
            .scan(limits.capacity, |room, &size| (size <= *room).then(|| *room = *room - size));
        sorted = &sorted[rooms.count()..];
        bins += skipped + 1;
    }
    bins
}
