//! First Fit: the earliest bin that fits.

use crate::index::{RoomTree, RowOps, ScalarRows};
use crate::{Limits, Online, Size};

/// First Fit over a `W`-way tree. The caller says how a node is searched, so vectors can do it.
pub struct FirstFit<S, const W: usize = 4> {
    limits: Limits<S>,
    tree: RoomTree<S, W>,
    slots: Vec<u32>,
    /// No earlier bin has a free place. The tree cannot tell, because room 0 still takes size 0.
    first_with_slot: usize,
}

impl<S: Size, const W: usize> FirstFit<S, W> {
    /// Takes the memory for `items` items.
    pub fn new(items: usize) -> Self {
        let (tree, slots) = (RoomTree::new(items), Vec::with_capacity(items));
        Self { limits: Limits::default(), tree, slots, first_with_slot: 0 }
    }

    /// Begins a new instance.
    pub fn reset(&mut self, limits: Limits<S>) {
        (self.limits, self.first_with_slot) = (limits, 0);
        self.tree.reset();
        self.slots.clear();
    }

    /// Packs an item and returns its bin.
    #[inline(always)]
    pub fn place_with(&mut self, ops: impl RowOps<S, W>, size: S) -> usize {
        let usable = |room: S, slots: u32| if slots > 0 { room - size } else { S::ZERO };
        let found =
            if size == S::ZERO { self.earliest_with_slot() } else { self.tree.first_at_least(ops, size) };
        if let Some(bin) = found {
            self.slots[bin] -= 1;
            self.tree.set(ops, bin, usable(self.tree.room(bin), self.slots[bin]));
            bin
        } else {
            let slots = self.limits.k.slots() - 1;
            self.slots.push(slots);
            self.tree.push(ops, usable(self.limits.capacity, slots));
            self.slots.len() - 1
        }
    }

    #[cold]
    fn earliest_with_slot(&mut self) -> Option<usize> {
        while *self.slots.get(self.first_with_slot)? == 0 {
            self.first_with_slot += 1;
        }
        Some(self.first_with_slot)
    }
}

impl<S: Size> FirstFit<S> {
    pub(crate) fn bins(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn close(&mut self, bin: usize) {
        self.slots[bin] = 0;
        self.tree.set(ScalarRows, bin, S::ZERO);
    }
}

impl<S: Size> Online<S> for FirstFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.reset(limits);
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        self.place_with(ScalarRows, size)
    }
}
