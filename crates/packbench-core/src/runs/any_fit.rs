//! First Fit Decreasing and Best Fit Decreasing on runs, which fill groups of identical bins at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Run, fitting};
use crate::{Limits, Size};

/// Which of the bins that fit is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// The earliest.
    First,
    /// The fullest.
    Best,
}

/// The next `bins * per_bin` items went, `per_bin` at a time, into the bins from `first_bin` on.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Placed {
    pub first_bin: u32,
    pub bins: u32,
    pub per_bin: u32,
}

/// Consecutive bins with the same room and free places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct EqualBins<S> {
    room: S,
    first_bin: u32,
    bins: u32,
    slots: u32,
}

/// The scratch space for packing runs.
#[derive(Debug, Default)]
pub struct RunFit<S> {
    /// Groups with room for the current size, the chosen one on top.
    awake: BinaryHeap<Reverse<(S, u32, EqualBins<S>)>>,
    /// Groups that wait for a smaller size, the roomiest on top.
    asleep: BinaryHeap<EqualBins<S>>,
}

impl<S: Size> RunFit<S> {
    /// Packs `runs`, tells `report` where the items go in order, and returns the number of bins.
    pub fn pack(
        &mut self,
        fit: Fit,
        runs: &[Run<S>],
        limits: Limits<S>,
        mut report: impl FnMut(Placed),
    ) -> usize {
        // A run adds at most two groups. Going by the items too spares the next instance an allocation.
        let groups =
            (2 * runs.len()).max(runs.iter().map(|run| run.count as usize).sum::<usize>().min(1 << 16) / 4);
        self.awake.clear();
        self.awake.reserve(groups);
        self.asleep.clear();
        self.asleep.reserve(groups);
        let smallest = runs.last().map_or(S::ZERO, |run| run.size);
        let mut opened = 0;
        for &Run { size, count: mut left } in runs {
            while let Some(&group) = self.asleep.peek().filter(|group| group.room >= size) {
                self.asleep.pop();
                self.wake(fit, group);
            }
            while left > 0 {
                let chosen = self.awake.pop().map(|Reverse((_, _, group))| group);
                let fresh = EqualBins {
                    room: limits.capacity,
                    first_bin: opened,
                    bins: left,
                    slots: limits.k.slots(),
                };
                let mut group = chosen.unwrap_or(fresh);
                let per_bin = fitting(size, group.room, group.slots.min(left));
                let bins = group.bins.min(left / per_bin);
                report(Placed { first_bin: group.first_bin, bins, per_bin });
                left -= bins * per_bin;

                let room = group.room - size * per_bin.into();
                let slots = group.slots - per_bin;
                if slots > 0 && room >= smallest {
                    self.asleep.push(EqualBins { room, first_bin: group.first_bin, bins, slots });
                }
                group.first_bin += bins;
                group.bins -= bins;
                if chosen.is_none() {
                    opened += bins;
                } else if group.bins > 0 {
                    self.wake(fit, group);
                }
            }
        }
        opened as usize
    }

    fn wake(&mut self, fit: Fit, group: EqualBins<S>) {
        let preference = if fit == Fit::Best { group.room } else { S::ZERO };
        self.awake.push(Reverse((preference, group.first_bin, group)));
    }
}
