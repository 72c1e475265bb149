//! Plain bookkeeping of bins, for heuristics that need no index of their own.

use crate::{Limits, Size};

/// The room and the number of items in each bin opened so far.
#[derive(Clone, Debug, Default)]
pub struct Bins<S = u128> {
    limits: Limits<S>,
    bins: Vec<(S, u32)>,
}

impl<S: Size> Bins<S> {
    /// Drops all bins, and keeps their memory.
    pub fn reset(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.bins.clear();
    }

    /// The limits given to [`reset`](Self::reset).
    pub fn limits(&self) -> Limits<S> {
        self.limits
    }

    /// The number of bins opened, which is also the number of the next new bin.
    pub fn len(&self) -> usize {
        self.bins.len()
    }

    /// Whether no bin has been opened.
    pub fn is_empty(&self) -> bool {
        self.bins.is_empty()
    }

    /// The room left in `bin`. A bin that is not yet open has all of its capacity.
    pub fn room(&self, bin: usize) -> S {
        self.bins.get(bin).map_or(self.limits.capacity, |&(room, _)| room)
    }

    /// The number of items in `bin`.
    pub fn items(&self, bin: usize) -> u32 {
        self.bins.get(bin).map_or(0, |&(_, items)| items)
    }

    /// Whether `bin` has both the room and a free place for an item.
    pub fn fits(&self, bin: usize, size: S) -> bool {
        size <= self.room(bin) && self.items(bin) < self.limits.k.slots()
    }

    /// The open bins that can take an item, earliest first.
    pub fn fitting(&self, size: S) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.len()).filter(move |&bin| self.fits(bin, size))
    }

    /// Puts an item into `bin`, which is opened if it equals [`len`](Self::len), and returns `bin`.
    ///
    /// An item that does not fit is not refused here: the check of the finished packing reports it.
    pub fn add(&mut self, bin: usize, size: S) -> usize {
        if bin == self.len() {
            self.bins.push((self.limits.capacity, 0));
        }
        if let Some((room, items)) = self.bins.get_mut(bin) {
            *room = *room - size.min(*room);
            *items += 1;
        }
        bin
    }
}
