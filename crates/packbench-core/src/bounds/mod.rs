//! Lower bounds on the number of bins that take one pass over the sizes.

mod by_stretches;

use crate::runs::Run;
use crate::{ItemLimit, Limits, Size};

/// From this many small items on, it pays to skip most of them.
const STRETCHES_FROM: usize = 512;

/// A sum of sizes held as `bins * capacity - free`, so that it cannot overflow at any width.
struct Volume<S> {
    capacity: S,
    bins: i64,
    free: S,
}

impl<S: Size> Volume<S> {
    fn new(capacity: S) -> Self {
        Self { capacity, bins: 0, free: S::ZERO }
    }

    fn add(&mut self, size: S) {
        let spills = size > self.free;
        self.bins += i64::from(spills);
        self.free = if spills { self.capacity - (size - self.free) } else { self.free - size };
    }

    fn remove(&mut self, size: S) {
        let used = self.capacity - self.free;
        let empties = size >= used;
        self.bins -= i64::from(empties);
        self.free = if empties { size - used } else { self.free + size };
    }
}

/// The sum of sizes of at most 64 bits.
#[inline(always)]
pub fn total<S: Size>(sizes: &[S]) -> u128 {
    let Some(narrow) = S::as_u32s(sizes) else { return sizes.iter().map(|size| size.to_u128()).sum() };
    // Sums of 32 bits fill a vector twice as well. That of the high halves tells how often the other wrapped.
    let mut total = 0;
    for stretch in narrow.chunks(1 << 16) {
        let mut wrapped = 0u32;
        let mut high = 0u32;
        for size in stretch {
            wrapped = wrapped.wrapping_add(*size);
            high = high.wrapping_add(size >> 16);
        }
        total += (u64::from(high) << 16) + u64::from(wrapped.wrapping_sub(high << 16));
    }
    total.into()
}

/// ⌈n/k⌉. Without a limit it is still 1 for any items at all, even if their sizes are 0.
pub fn by_count(n: usize, k: ItemLimit) -> usize {
    n.div_ceil(k.slots() as usize)
}

/// max(⌈total/C⌉, ⌈n/k⌉).
pub fn l1<S: Size>(sizes: &[S], limits: Limits<S>) -> usize {
    let mut volume = Volume::new(limits.capacity);
    sizes.iter().for_each(|&size| volume.add(size));
    by_count(sizes.len(), limits.k).max(volume.bins as usize)
}

/// The greater of [`l1`] and Martello and Toth's bound, for sizes sorted largest first.
pub fn l2<S: Size>(sorted: &[S], limits: Limits<S>) -> usize {
    by_count(sorted.len(), limits.k).max(martello_toth(sorted, limits.capacity))
}

/// Martello and Toth's L2, for sizes sorted largest first. It is never below ⌈total/C⌉.
///
/// Each item above C/2 has a bin of its own. The smaller items from some size α up can use only
/// those rooms beside them that are at least α, and need new bins for the rest of their volume.
#[inline(always)]
pub fn martello_toth<S: Size>(sorted: &[S], capacity: S) -> usize {
    let (large, small) = sorted.split_at(sorted.partition_point(|&size| size > capacity - size));
    if small.len() >= STRETCHES_FROM && capacity.bits() <= 64 {
        return large.len() + by_stretches::extra_bins(large, small, capacity);
    }
    let mut rooms = large.iter().rev().map(|&size| capacity - size).peekable();
    let mut excess = Volume::new(capacity);
    let mut extra_bins = 0;
    for &size in small {
        while let Some(room) = rooms.next_if(|&room| room >= size) {
            excess.remove(room);
        }
        excess.add(size);
        extra_bins = extra_bins.max(excess.bins);
    }
    large.len() + extra_bins as usize
}

/// The same for runs of equal sizes. The capacity fits 64 bits.
pub fn martello_toth_by_runs<S: Size>(runs: &[Run<S>], capacity: S) -> usize {
    let (large, small) = runs.split_at(runs.partition_point(|run| run.size > capacity - run.size));
    let volume = |size: S, count: u32| (size.to_u128() * u128::from(count)) as i128;
    let mut rooms = large.iter().rev().peekable();
    let mut excess = 0;
    let mut most_excess = 0;
    for run in small {
        while let Some(beside) = rooms.next_if(|beside| capacity - beside.size >= run.size) {
            excess -= volume(capacity - beside.size, beside.count);
        }
        excess += volume(run.size, run.count);
        most_excess = most_excess.max(excess);
    }
    let large_items: usize = large.iter().map(|run| run.count as usize).sum();
    large_items + (most_excess as u128).div_ceil(capacity.to_u128()) as usize
}
