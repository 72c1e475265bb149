//! Thin and Fat, after Békési, Dósa and Epstein: at most twice the optimum, for every k.
//!
//! A bin is fat with k − 1 items, and thin with fewer. Bins retire in pairs that hold more than C and at least k
//! items. While there is a fat bin there is at most one thin one, so bins grow fat in the order of opening.

use crate::description::{Description, Needs};
use crate::drive::{OneByOne, builders};
use crate::guarantees::{Guarantee, whole};
use crate::index::{Shelf, Shelved};
use crate::{Limits, Online, Size};

pub static THIN_FAT: Description = Description {
    name: "thin-fat",
    title: "Thin and Fat",
    summary: "Thin and Fat: at most twice the optimum, for any finite k from 2",
    needs: Needs::KFromTo(2, u32::MAX - 1),
    bytes: |_, workload| 2 * workload.of_shelf(),
    guarantee: |_, k| k.get().and(Guarantee::proved("after Békési, Dósa, Epstein", whole(2), whole(0))),
    build: Some(|_| builders!(|items| OneByOne(ThinAndFat::new(items)))),
    ..Description::BLANK
};

pub struct ThinAndFat<S> {
    limits: Limits<S>,
    /// By their rooms.
    thin: Shelf<S>,
    /// By their loads.
    fat: Shelf<S>,
    bins: u32,
}

impl<S: Size> ThinAndFat<S> {
    pub fn new(items: usize) -> Self {
        Self { limits: Limits::default(), thin: Shelf::new(items), fat: Shelf::new(items), bins: 0 }
    }

    fn next_number(&mut self) -> u32 {
        self.bins += 1;
        self.bins - 1
    }

    fn open(&mut self, size: S) -> u32 {
        let number = self.next_number();
        let slots = self.limits.k.slots() - 1;
        if slots == 1 {
            self.fat.push(Shelved { number, key: size, slots });
        } else {
            self.thin.push(Shelved { number, key: self.limits.capacity - size, slots });
        }
        number
    }

    fn add_to_thin(&mut self, place: usize, size: S) -> u32 {
        let Shelved { number, key: room, slots } = self.thin.get(place);
        if slots > 2 {
            self.thin.set(place, Shelved { number, key: room - size, slots: slots - 1 });
            return number;
        }
        self.thin.remove(place);
        match self.thin.find(S::ZERO) {
            Some(other) => _ = self.thin.remove(other),
            None => self.fat.push(Shelved { number, key: self.limits.capacity - (room - size), slots: 1 }),
        }
        number
    }

    fn fat_without_room_for(&mut self, size: S) -> Option<usize> {
        if size == S::ZERO { None } else { self.fat.find(self.limits.capacity - size + S::from(1)) }
    }
}

impl<S: Size> Online<S> for ThinAndFat<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.bins = 0;
        self.thin.reset();
        self.fat.reset();
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let number = if let Some(too_full) = self.fat_without_room_for(size) {
            self.fat.remove(too_full);
            self.next_number()
        } else if self.thin.is_empty() {
            self.open(size)
        } else if let Some(thin) = self.thin.find(size) {
            self.add_to_thin(thin, size)
        } else if let Some(fat) = self.fat.find(S::ZERO) {
            self.thin.reset();
            self.fat.remove(fat)
        } else {
            self.open(size)
        };
        number as usize
    }
}
