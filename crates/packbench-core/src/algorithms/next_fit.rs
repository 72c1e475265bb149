//! Next Fit: one open bin, replaced when an item does not fit.

use std::hint::select_unpredictable;

use crate::{ItemLimit, Limits, Online, Size};

#[derive(Default)]
pub struct NextFit<S> {
    limits: Limits<S>,
    bin: usize,
    room: S,
    slots: u32,
}

impl<S: Size> NextFit<S> {
    /// The test for no limit is the same for every item, so the compiler makes a faster loop for that case.
    #[inline(always)]
    pub fn fits(&self, size: S) -> bool {
        if self.limits.k == ItemLimit::NONE {
            size <= self.room
        } else {
            (size <= self.room) & (self.slots > 0)
        }
    }

    /// Puts an item that fits into the open bin.
    #[inline(always)]
    pub fn add(&mut self, size: S) -> usize {
        (self.room, self.slots) = (self.room - size, self.slots - 1);
        self.bin
    }

    #[inline(always)]
    pub fn open_next(&mut self) {
        (self.bin, self.room, self.slots) = (self.bin + 1, self.limits.capacity, self.limits.k.slots());
    }
}

impl<S: Size> Online<S> for NextFit<S> {
    #[inline(always)]
    fn start(&mut self, limits: Limits<S>) {
        *self = Self { limits, bin: 0, room: limits.capacity, slots: limits.k.slots() };
    }

    #[inline(always)]
    fn place(&mut self, size: S) -> usize {
        let fits = self.fits(size);
        self.room = select_unpredictable(fits, self.room, self.limits.capacity);
        self.slots = select_unpredictable(fits, self.slots, self.limits.k.slots());
        self.bin += usize::from(!fits);
        self.add(size)
    }
}
