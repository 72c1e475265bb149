//! Packings that are quick to find and often optimal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Sub;

use packbench_core::runs::fitting;

use crate::budget::{Budget, Spent};
use crate::problem::{Kinds, Packing, Pattern, remove, repeats};
use crate::reduce::UNPACKED;

/// What a bin can still take.
#[derive(Clone, Copy)]
pub struct Space<S> {
    pub room: S,
    pub slots: u32,
}

/// Gives each [`UNPACKED`] item, largest first, to the emptiest bin, if it fits. That evens out both loads and counts,
/// which beats filling bins one by one where k is tight.
pub fn spread_evenly<S: Copy + Ord + Sub<Output = S>>(
    sorted: &[S],
    bins: &mut [Space<S>],
    assignment: &mut [u32],
) {
    let with_slots = bins.iter().zip(0..).filter(|(space, _)| space.slots > 0);
    let mut open: BinaryHeap<_> =
        with_slots.map(|(space, bin)| (space.room, space.slots, Reverse(bin))).collect();
    for (&size, assigned) in sorted.iter().zip(assignment).filter(|(_, bin)| **bin == UNPACKED) {
        let Some(mut emptiest) = open.peek_mut() else { return };
        let (room, slots, Reverse(bin)) = *emptiest;
        if size > room {
            continue;
        }
        *assigned = bin;
        bins[bin as usize] = Space { room: room - size, slots: slots - 1 };
        if slots == 1 {
            PeekMut::pop(emptiest);
        } else {
            *emptiest = (room - size, slots - 1, Reverse(bin));
        }
    }
}

struct FullestBin<'a> {
    kinds: &'a Kinds,
    demand: &'a [u32],
    /// For each kind, a later one with no item left in between.
    next_present: &'a mut [u32],
    tries_left: usize,
    current: Pattern,
    best: (u128, Pattern),
}

impl FullestBin<'_> {
    fn present_from(&mut self, mut kind: usize) -> Option<usize> {
        while *self.demand.get(kind)? == 0 {
            let next = self.next_present[kind] as usize;
            if self.demand.get(next) == Some(&0) {
                self.next_present[kind] = self.next_present[next];
            }
            kind = next;
        }
        Some(kind)
    }

    /// Tries each number of items of `kind`, and then the later kinds beside them.
    fn with(&mut self, kind: usize, room: u128, slots: u32) {
        let size = self.kinds.sizes[kind];
        for count in (1..=fitting(size, room, slots.min(self.demand[kind]))).rev() {
            let room = room - size * u128::from(count);
            let slots = slots - count;
            self.current.push((kind as u32, count));
            let mut from = (kind + 1).max(self.kinds.sizes.partition_point(|&size| size > room));
            let mut is_leaf = true;
            while let Some(next) =
                self.present_from(from).filter(|_| slots > 0 && self.current.len() < MAX_KINDS_IN_BIN)
            {
                is_leaf = false;
                self.with(next, room, slots);
                from = next + 1;
                if self.is_done() {
                    break;
                }
            }
            if is_leaf {
                self.tries_left = self.tries_left.saturating_sub(1);
                if room < self.best.0 || self.best.1.is_empty() {
                    self.best.0 = room;
                    self.best.1.clone_from(&self.current);
                }
            }
            self.current.pop();
            if self.is_done() {
                break;
            }
        }
    }

    fn is_done(&self) -> bool {
        self.tries_left == 0 || self.best.0 == 0
    }
}

/// Bounds the depth of the recursion.
const MAX_KINDS_IN_BIN: usize = 1000;

/// Fills bin after bin with the largest item and the fullest of `tries` sets of companions (Gupta and
/// Ho's minimum bin slack). With one try it is First Fit Decreasing.
pub fn least_slack(
    kinds: &Kinds,
    demand: &[u32],
    tries: usize,
    budget: &mut Budget,
) -> Result<Packing, Spent> {
    let mut demand = demand.to_vec();
    let mut packing = Packing::new();
    let mut next_present: Vec<u32> = (1..=demand.len() as u32).collect();
    let mut largest = 0;
    loop {
        let best = (u128::MAX, Pattern::new());
        let mut search = FullestBin {
            kinds,
            demand: &demand,
            next_present: &mut next_present,
            tries_left: tries,
            current: Vec::new(),
            best,
        };
        let Some(kind) = search.present_from(largest) else { return Ok(packing) };
        search.with(kind, kinds.limits.capacity, kinds.limits.k.slots());
        let tried = tries - search.tries_left;
        let pattern = search.best.1;
        budget.spend(100 * (tried + pattern.len()))?;
        let bins = repeats(&pattern, &demand);
        remove(&mut demand, &pattern, bins);
        packing.push((pattern, bins));
        largest = kind;
    }
}
