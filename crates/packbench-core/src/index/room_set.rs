//! The bins in order of room, for Best Fit and its relatives.
//!
//! Rooms are spread over buckets like floating-point numbers: finely near 0, where a good packer
//! leaves most of them. A bucket for one exact room is a heap by bin number. A wider one is a search
//! tree, so that crowding costs a logarithm and no more.
//!
//! Most bins are alone in their bucket, or are never looked for again. So a bin is first only chained in
//! front of its bucket's heap or tree, and goes into that when a search comes by.

use super::treap::Treaps;
use super::{BitTree, NIL, Node, pairing_heap};
use crate::{Limits, Size};

/// The second link of a bin that is only chained. Its first leads on along the chain, which ends at the root.
const CHAINED: u32 = NIL - 1;

pub struct RoomSet<S> {
    limits: Limits<S>,
    /// There are 2^precision buckets for each doubling of the room.
    precision: u32,
    occupied: BitTree,
    /// Each bucket's first bin, or `NIL`.
    firsts: Vec<u32>,
    bins: Vec<Node<S>>,
}

impl<S: Size> RoomSet<S> {
    /// A set for up to `items` bins, of which about `listed` are in it at once.
    pub fn new(items: usize, listed: usize) -> Self {
        Self {
            limits: Limits::default(),
            precision: listed.max(1).ilog2().saturating_sub(2).clamp(6, 16),
            occupied: BitTree::default(),
            firsts: Vec::new(),
            bins: Vec::with_capacity(items),
        }
    }

    pub fn reset(&mut self, limits: Limits<S>) {
        // After a few bins it is quicker to clear their buckets than all.
        if 16 * self.bins.len() < self.firsts.len() {
            for bin in 0..self.bins.len() {
                let bucket = self.bucket(self.bins[bin].room);
                self.firsts[bucket] = NIL;
            }
        } else {
            self.firsts.fill(NIL);
        }
        self.limits = limits;
        let buckets = self.bucket(limits.capacity) + 1;
        self.occupied.reset(buckets);
        self.firsts.resize(buckets, NIL);
        self.bins.clear();
    }

    #[inline]
    pub fn room(&self, bin: usize) -> S {
        self.bins[bin].room
    }

    #[inline]
    pub fn fits(&self, bin: usize, size: S) -> bool {
        self.bins[bin].slots > 0 && size <= self.bins[bin].room
    }

    /// Opens a bin, which is not yet listed.
    #[inline]
    pub fn open(&mut self) -> usize {
        self.bins.push(Node { links: [NIL; 2], room: self.limits.capacity, slots: self.limits.k.slots() });
        self.bins.len() - 1
    }

    /// Puts an item into a bin that is not listed.
    #[inline]
    pub fn fill(&mut self, bin: usize, size: S) {
        self.bins[bin].room = self.bins[bin].room - size;
        self.bins[bin].slots -= 1;
    }

    /// Lists `bin` if it can take another item, and says whether it can.
    #[inline(always)]
    pub fn list(&mut self, bin: usize) -> bool {
        if self.bins[bin].slots == 0 {
            return false;
        }
        let bucket = self.bucket(self.bins[bin].room);
        self.bins[bin].links = [self.firsts[bucket], CHAINED];
        self.firsts[bucket] = bin as u32;
        self.occupied.insert(bucket);
        true
    }

    /// Unlists and returns the fullest bin with room for `size`; of equals, the earliest.
    #[inline(always)]
    pub fn take_best(&mut self, size: S) -> Option<usize> {
        let mut from = self.bucket(size);
        loop {
            let bucket = self.occupied.next_from(from)?;
            let first = self.firsts[bucket] as usize;
            if self.bins[first].links != [NIL, CHAINED] {
                if let Some(bin) = self.take_from_crowd(bucket, size) {
                    return Some(bin as usize);
                }
            } else if self.bins[first].room >= size {
                self.firsts[bucket] = NIL;
                self.occupied.remove(bucket);
                return Some(first);
            }
            // Only the item's own bucket can hold nothing but rooms that are too small.
            from = bucket + 1;
        }
    }

    /// The same, if its room is at most `most`.
    #[inline(always)]
    pub fn take_best_up_to(&mut self, size: S, most: S) -> Option<usize> {
        if self.occupied.next_from(self.bucket(size))? > self.bucket(most) {
            return None;
        }
        let bin = self.take_best(size)?;
        if self.room(bin) > most {
            self.list(bin);
            return None;
        }
        Some(bin)
    }

    fn take_from_crowd(&mut self, bucket: usize, size: S) -> Option<u32> {
        let mut root = self.put_in_order(bucket);
        let taken = if self.is_exact(bucket) {
            let earliest = root;
            root = pairing_heap::pop(&mut self.bins, earliest);
            Some(earliest)
        } else {
            Treaps { bins: &mut self.bins }.take_at_least(&mut root, size)
        };
        self.firsts[bucket] = root;
        self.occupied.remove_if(root == NIL, bucket);
        taken
    }

    /// Moves a bucket's chained bins into its heap or tree, and returns the root.
    #[inline]
    fn put_in_order(&mut self, bucket: usize) -> u32 {
        let mut root = self.firsts[bucket];
        let mut chained = 0;
        while let Some(&Node { links: [next, CHAINED], .. }) = self.bins.get(root as usize) {
            root = next;
            chained += 1;
        }
        let mut bin = self.firsts[bucket];
        for _ in 0..chained {
            let [next, _] = self.bins[bin as usize].links;
            root = if self.is_exact(bucket) {
                pairing_heap::push(&mut self.bins, root, bin)
            } else {
                Treaps { bins: &mut self.bins }.insert(root, bin)
            };
            bin = next;
        }
        root
    }

    #[inline]
    fn bucket(&self, room: S) -> usize {
        let shift = room.bits().saturating_sub(self.precision + 1);
        ((shift as usize) << self.precision) + room.shifted(shift)
    }

    #[inline]
    fn is_exact(&self, bucket: usize) -> bool {
        bucket < 2 << self.precision
    }
}
