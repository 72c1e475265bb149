//! Next Fit: one open bin, replaced when an item does not fit.

use std::hint::select_unpredictable;

use crate::{Limits, Online, Size};

#[derive(Default)]
pub struct NextFit<S> {
    limits: Limits<S>,
    bins: usize,
    room: S,
    slots: u32,
}

impl<S: Size> NextFit<S> {
    #[inline(always)]
    pub fn fits(&self, size: S) -> bool {
        (size <= self.room) & (self.slots > 0)
    }
}

impl<S: Size> Online<S> for NextFit<S> {
    #[inline(always)]
    fn start(&mut self, limits: Limits<S>) {
        *self = Self { limits, ..Self::default() };
    }

    #[inline(always)]
    fn place(&mut self, size: S) -> usize {
        let fits = self.fits(size);
        self.room = select_unpredictable(fits, self.room, self.limits.capacity) - size;
        self.slots = select_unpredictable(fits, self.slots, self.limits.k.slots()) - 1;
        self.bins += usize::from(!fits);
        self.bins - 1
    }
}
