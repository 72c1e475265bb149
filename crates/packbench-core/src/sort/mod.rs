//! Sorting largest first, by whichever of three methods suits the count and the range of the sizes.

mod buckets;
mod counting;

use std::cmp::Reverse;

use crate::runs::Run;
use crate::{Size, bounds};
use buckets::{deal, find_starts, radix_sort};
pub use counting::SizeCounts;

/// Counting sort pays while its table is at most this many times as long as the list.
const COUNTING_RANGE_PER_ITEM: u128 = 2;
/// Beyond this the table falls out of the cache, and radix sort is faster.
const COUNTING_RANGE_MAX: u128 = 1 << 22;
/// A stable sort writes to as many places as there are sizes, and so must give way sooner.
const STABLE_COUNTING_RANGE_MAX: u128 = 1 << 14;
/// Radix sort pays from this many items for each of its passes.
const RADIX_ITEMS_PER_PASS: usize = 96;
const RADIX_BITS_MAX: u32 = 11;
/// Runs of equal sizes are worth packing whole from this mean length on.
const ITEMS_PER_RUN: usize = 8;

enum Method {
    Counting,
    Radix { passes: u32, bits: u32 },
    Comparison,
}

impl Method {
    fn choose<S: Size>(n: usize, capacity: S, counting_range_max: u128) -> Self {
        let bits_max = n.max(2).ilog2().saturating_add(1).min(RADIX_BITS_MAX);
        let passes = capacity.bits().div_ceil(bits_max).max(1);
        if capacity.to_u128() <= counting_range_max.min(COUNTING_RANGE_PER_ITEM * n as u128) {
            Self::Counting
        } else if passes <= 6 && n >= RADIX_ITEMS_PER_PASS * passes as usize {
            Self::Radix { passes, bits: capacity.bits().div_ceil(passes) }
        } else {
            Self::Comparison
        }
    }
}

/// The most bytes that [`Sorted`] holds for `n` sizes of `width` bytes.
pub fn sorted_bytes(n: u64, width: u64, is_stable: bool) -> u64 {
    let tables = (2 * n).min(COUNTING_RANGE_MAX as u64) + (1 << 17);
    // A stable sort has the origins, and two lists of sizes with theirs. The other has one spare list.
    n * (width + width / 4 + if is_stable { 4 + 4 * width } else { width }) + tables
}

/// A sorted copy of a list of sizes, largest first, in memory that is reused.
#[derive(Debug, Default)]
pub struct Sorted<S> {
    sizes: Vec<S>,
    origins: Vec<u32>,
    runs: Vec<Run<S>>,
    counts: Vec<u32>,
    size_counts: SizeCounts,
    spare: Vec<S>,
    tagged: Vec<(S, u32)>,
    spare_tagged: Vec<(S, u32)>,
}

impl<S: Size> Sorted<S> {
    /// The sizes, largest first.
    pub fn sizes(&self) -> &[S] {
        &self.sizes
    }

    /// For each sorted position, the item's place in the list given to [`sort_stably`](Self::sort_stably).
    pub fn origins(&self) -> &[u32] {
        &self.origins
    }

    /// The sizes as runs of equal ones, or nothing if the runs are too short to be of use.
    pub fn runs(&self) -> &[Run<S>] {
        &self.runs
    }

    /// Takes over sizes that are sorted already.
    pub fn adopt(&mut self, sorted: impl Iterator<Item = S>) {
        self.sizes.clear();
        self.sizes.extend(sorted);
        debug_assert!(self.sizes.is_sorted_by(|a, b| a >= b));
        self.find_runs();
    }

    /// Sorts `sizes`, none of which exceeds `capacity`.
    pub fn sort(&mut self, sizes: &[S], capacity: S) {
        match Method::choose(sizes.len(), capacity, COUNTING_RANGE_MAX) {
            Method::Counting => self.sort_by_counting(sizes, capacity),
            Method::Radix { passes, bits } => {
                let lists = [&mut self.sizes, &mut self.spare];
                radix_sort(Some(sizes), lists, &mut self.counts, (passes, bits), |size| size);
            }
            Method::Comparison => {
                self.sizes.clear();
                self.sizes.extend_from_slice(sizes);
                self.sizes.sort_unstable_by_key(|&size| Reverse(size));
            }
        }
        self.find_runs();
    }

    /// Whether [`sort`](Self::sort) would count `n` sizes.
    pub fn prefers_counting(n: usize, capacity: S) -> bool {
        matches!(Method::choose(n, capacity, COUNTING_RANGE_MAX), Method::Counting)
    }

    /// Sorts the sizes that `count` adds, which thus need never be in one list. The capacity suits a table.
    pub fn sort_counted<R>(&mut self, capacity: S, count: impl FnOnce(&mut SizeCounts) -> R) -> R {
        self.size_counts.reset(capacity.shifted(0));
        let result = count(&mut self.size_counts);
        self.size_counts.write_sorted(&mut self.sizes);
        self.find_runs();
        result
    }

    /// Martello and Toth's bound.
    #[inline(always)]
    pub fn martello_toth(&self, capacity: S) -> usize {
        if self.runs.is_empty() || capacity.bits() > 64 {
            return bounds::martello_toth(&self.sizes, capacity);
        }
        bounds::martello_toth_by_runs(&self.runs, capacity)
    }

    /// Sorts `sizes` and records their [`origins`](Self::origins). Equal sizes keep their order.
    pub fn sort_stably(&mut self, sizes: &[S], capacity: S) {
        self.origins.resize(sizes.len(), 0);
        match Method::choose(sizes.len(), capacity, STABLE_COUNTING_RANGE_MAX) {
            Method::Counting => {
                // Where runs are long, writing them whole is faster than dealing each size to its place.
                let has_long_runs = capacity.shifted(0) <= sizes.len() / ITEMS_PER_RUN;
                if has_long_runs {
                    self.sort_by_counting(sizes, capacity);
                }
                self.counts.resize(capacity.shifted(0) + 1, 0);
                self.sizes.resize(sizes.len(), S::ZERO);
                find_starts(&mut self.counts, sizes, |size| size.shifted(0));
                let sorted = self.sizes.as_mut_slice();
                let origins = self.origins.as_mut_slice();
                deal(
                    &mut self.counts,
                    sizes,
                    |size| size.shifted(0),
                    |place, item, size| {
                        origins[place] = item as u32;
                        if !has_long_runs {
                            sorted[place] = size;
                        }
                    },
                );
            }
            method => {
                let tagged = &mut self.tagged;
                tagged.clear();
                tagged.extend(sizes.iter().copied().zip(0..sizes.len() as u32));
                if let Method::Radix { passes, bits } = method {
                    radix_sort(
                        None,
                        [tagged, &mut self.spare_tagged],
                        &mut self.counts,
                        (passes, bits),
                        |pair| pair.0,
                    );
                } else {
                    tagged.sort_unstable_by_key(|&(size, item)| (Reverse(size), item));
                }
                self.sizes.resize(sizes.len(), S::ZERO);
                for ((size, origin), &pair) in self.sizes.iter_mut().zip(&mut self.origins).zip(&*tagged) {
                    (*size, *origin) = pair;
                }
            }
        }
        self.find_runs();
    }

    fn sort_by_counting(&mut self, sizes: &[S], capacity: S) {
        self.size_counts.reset(capacity.shifted(0));
        self.size_counts.add(sizes);
        self.size_counts.write_sorted(&mut self.sizes);
    }

    fn find_runs(&mut self) {
        let most = self.sizes.len() / ITEMS_PER_RUN;
        self.runs.clear();
        self.runs.reserve(most);
        // In a list of long runs, most items equal the one a little further on.
        let probes = self.sizes.chunks_exact(ITEMS_PER_RUN / 2).step_by(1 + most / 8);
        if 2 * probes.clone().filter(|probe| probe.first() == probe.last()).count() <= probes.len() {
            return;
        }
        let mut rest = self.sizes.as_slice();
        while let Some(&size) = rest.first() {
            if self.runs.len() == most {
                return self.runs.clear();
            }
            let mut ahead = 2 * ITEMS_PER_RUN;
            while rest.get(ahead) == Some(&size) {
                ahead *= 4;
            }
            let count = rest[..ahead.min(rest.len())].partition_point(|&other| other == size);
            self.runs.push(Run { size, count: count as u32 });
            rest = &rest[count..];
        }
    }
}
