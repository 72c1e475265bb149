//! Some of the bins, in order of opening, for the algorithms that keep several lists.

use super::RoomTree;
use crate::Size;

/// A bin on a [`Shelf`].
#[derive(Clone, Copy)]
pub struct Shelved<S> {
    pub number: u32,
    /// What it is searched by, which is mostly its room.
    pub key: S,
    /// The items that it can still take.
    pub slots: u32,
}

/// A bin keeps its place until it is taken. A shelf that runs empty starts afresh, so its tree stays low.
pub struct Shelf<S> {
    keys: RoomTree<S>,
    /// The number and the slots for each place, or `None` once that bin is taken.
    places: Vec<Option<(u32, u32)>>,
    /// No earlier place has a bin.
    first: usize,
    len: usize,
}

impl<S: Size> Shelf<S> {
    pub fn new(bins: usize) -> Self {
        Self { keys: RoomTree::new(bins), places: Vec::with_capacity(bins), first: 0, len: 0 }
    }

    #[inline]
    pub fn reset(&mut self) {
        self.keys.reset();
        self.places.clear();
        self.first = 0;
        self.len = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Adds a bin that was opened after all that are here.
    #[inline]
    pub fn push(&mut self, bin: Shelved<S>) {
        self.keys.push(bin.key);
        self.places.push(Some((bin.number, bin.slots)));
        self.len += 1;
    }

    /// The place of the earliest bin whose key is at least `least`.
    #[inline]
    pub fn find(&mut self, least: S) -> Option<usize> {
        // The tree cannot tell a key of 0 from an empty place.
        if least > S::ZERO {
            return self.keys.first_at_least(least);
        }
        while self.places.get(self.first)?.is_none() {
            self.first += 1;
        }
        Some(self.first)
    }

    #[inline]
    pub fn get(&self, place: usize) -> Shelved<S> {
        let (number, slots) = self.places[place].expect("`find` gives only places with a bin");
        Shelved { number, key: self.keys.room(place), slots }
    }

    #[inline]
    pub fn set(&mut self, place: usize, bin: Shelved<S>) {
        self.keys.set(place, bin.key);
        self.places[place] = Some((bin.number, bin.slots));
    }

    /// Takes the bin off the shelf, and returns its number.
    #[inline]
    pub fn remove(&mut self, place: usize) -> u32 {
        let number = self.get(place).number;
        self.len -= 1;
        if self.len == 0 {
            self.reset();
        } else {
            self.keys.set(place, S::ZERO);
            self.places[place] = None;
        }
        number
    }
}
