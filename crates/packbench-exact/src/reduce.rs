//! Fixes bins of one or two items that some optimal packing is sure to have (Martello and Toth's dominance).
//!
//! An item may as well have the largest companion that fits, if no set of companions that fits is larger.

use packbench_core::{Limits, Size};

/// The bin of an item that is in none.
pub const UNPACKED: u32 = u32::MAX;
/// Looking for the best pair of companions takes a pass over the items, so it is done only for this many.
const PAIRS_UP_TO: usize = 4000;

/// How many of these sizes, taken in turn, fit `room`.
pub fn count_fitting<S: Size>(sizes: impl Iterator<Item = S>, mut room: S) -> usize {
    let mut count = 0;
    for size in sizes {
        if size > room {
            break;
        }
        room = room - size;
        count += 1;
    }
    count
}

#[derive(Default)]
pub struct Reduction<S> {
    /// The sizes that are left, largest first.
    pub rest: Vec<S>,
    /// The unpacked items that fit beside the current one, smallest first.
    companions: Vec<u32>,
}

impl<S: Size> Reduction<S> {
    /// Gives the items of the dominant bins their numbers, and all others [`UNPACKED`]. Returns how many bins those are.
    pub fn fix_bins(&mut self, sorted: &[S], limits: Limits<S>, assignment: &mut Vec<u32>) -> usize {
        assignment.clear();
        assignment.resize(sorted.len(), UNPACKED);
        self.companions.clear();
        let k = limits.k.slots() as usize;
        // Swapping one companion for several is safe only if k cannot object, and none of size 0 could lose its bin.
        let may_swap_sets = count_fitting(sorted.iter().rev().copied(), limits.capacity) <= k
            && sorted.last() != Some(&S::ZERO);
        let mut too_large = sorted.len();
        let mut last_skipped = None;
        let mut bins = 0;
        for (item, &size) in sorted.iter().enumerate() {
            if assignment[item] != UNPACKED {
                continue;
            }
            let room = limits.capacity - size;
            // From here on, the largest companion would be an earlier item.
            if last_skipped.is_some_and(|skipped| skipped <= room) {
                break;
            }
            self.companions.pop_if(|largest| *largest as usize == item);
            while too_large > item + 1 && sorted[too_large - 1] <= room {
                too_large -= 1;
                self.companions.push(too_large as u32);
            }
            let smallest = self.companions.iter().take(3.min(k - 1)).map(|&other| sorted[other as usize]);
            let together = count_fitting(smallest, room);
            if together > 1 && !(may_swap_sets && self.largest_beats_any_set(sorted, room, together)) {
                last_skipped = Some(size);
                continue;
            }
            assignment[item] = bins;
            if let Some(largest) = self.companions.pop_if(|_| together > 0) {
                assignment[largest as usize] = bins;
            }
            bins += 1;
        }
        self.rest.clear();
        let unpacked = sorted.iter().zip(&*assignment).filter(|&(_, &bin)| bin == UNPACKED);
        self.rest.extend(unpacked.map(|(&size, _)| size));
        bins as usize
    }

    /// `together` companions fit `room` at once, where 3 stands for any more.
    fn largest_beats_any_set(&self, sorted: &[S], room: S, together: usize) -> bool {
        let size = |place: usize| sorted[self.companions[place] as usize];
        let mut high = self.companions.len() - 1;
        let largest = size(high);
        if largest == room {
            return true;
        }
        if together > 2 || sorted.len() > PAIRS_UP_TO {
            return false;
        }
        let mut low = 0;
        while low < high {
            if size(low) > room - size(high) {
                high -= 1;
            } else if size(low) > largest - size(high) {
                return false;
            } else {
                low += 1;
            }
        }
        true
    }
}
