//! Packings that are quick to find and often optimal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use packbench_core::runs::fitting;
use packbench_core::{Limits, Size};

use crate::budget::{Budget, Spent};
use crate::problem::{Kinds, Packing, Pattern, remove, repeats};

/// Gives each item, largest first, to the emptiest of `bins` bins, which evens out both loads and counts.
/// Where k is tight that beats filling bins one by one. Returns whether all items found a place.
pub fn spread_evenly<S: Size>(sorted: &[S], limits: Limits<S>, bins: usize, assignment: &mut [u32]) -> bool {
    let mut open: BinaryHeap<_> =
        (0..bins as u32).map(|bin| (limits.capacity, limits.k.slots(), Reverse(bin))).collect();
    sorted.iter().zip(assignment).all(|(&size, assigned)| {
        let Some((room, slots, Reverse(bin))) = open.pop().filter(|&(room, ..)| size <= room) else {
            return false;
        };
        *assigned = bin;
        if slots > 1 {
            open.push((room - size, slots - 1, Reverse(bin)));
        }
        true
    })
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
            let (room, slots) = (room - size * u128::from(count), slots - count);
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
    let (mut demand, mut packing) = (demand.to_vec(), Packing::new());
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
        let (tried, pattern) = (tries - search.tries_left, search.best.1);
        budget.spend(100 * (tried + pattern.len()))?;
        let bins = repeats(&pattern, &demand);
        remove(&mut demand, &pattern, bins);
        packing.push((pattern, bins));
        largest = kind;
    }
}
