//! Refined First Fit, after Yao: First Fit within four size classes, and every sixth item of (1/3, 2/5] joins
//! the items above 1/2.

use crate::description::Description;
use crate::drive::{OneByOne, builders};
use crate::guarantees::{Guarantee, fraction};
use crate::index::{Shelf, Shelved};
use crate::size::share_of;
use crate::{Limits, Online, Size};

pub static RFF: Description = Description {
    name: "rff",
    title: "Refined First Fit",
    summary: "Refined First Fit: First Fit within four size classes",
    bytes: |_, workload| 5 * workload.of_shelf(),
    guarantee: |_, k| match k.get() {
        None => Guarantee::asymptotic("after Yao", fraction(5, 3), 5),
        Some(_) => None,
    },
    build: Some(|_| builders!(|items| OneByOne(RefinedFirstFit::new(items)))),
    ..Description::BLANK
};

/// The lists of bins. Those from 0 to 3 are the size classes, smallest first.
const SMALL: usize = 0;
const ABOVE_THIRD: usize = 1;
/// Bins that a large item opened, which wait for a sixth item.
const LARGE: usize = 3;
/// Bins that a sixth item opened, which wait for a large one.
const SIXTH: usize = 4;

pub struct RefinedFirstFit<S> {
    limits: Limits<S>,
    /// C/3, 2C/5 and C/2, rounded down.
    lower_ends: [S; 3],
    lists: [Shelf<S>; 5],
    items_above_third: u32,
    bins: u32,
}

impl<S: Size> RefinedFirstFit<S> {
    pub fn new(items: usize) -> Self {
        let lists = std::array::from_fn(|_| Shelf::new(items));
        Self { limits: Limits::default(), lower_ends: [S::ZERO; 3], lists, items_above_third: 0, bins: 0 }
    }

    /// The list that an item looks in, and the one that its new bin joins.
    fn lists_for(&mut self, size: S) -> (usize, usize) {
        let class = self.lower_ends.iter().filter(|&&end| size > end).count();
        self.items_above_third += u32::from(class == ABOVE_THIRD);
        match class {
            LARGE => (SIXTH, LARGE),
            ABOVE_THIRD if self.items_above_third.is_multiple_of(6) => (LARGE, SIXTH),
            _ => (class, class),
        }
    }

    /// Every list but that of the small items takes only items above C/3.
    fn can_take_more(&self, list: usize, bin: Shelved<S>) -> bool {
        bin.slots > 0 && (list == SMALL || bin.key > self.lower_ends[0])
    }
}

impl<S: Size> Online<S> for RefinedFirstFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.items_above_third = 0;
        self.bins = 0;
        self.lower_ends = [(1, 3), (2, 5), (1, 2)].map(|share| share_of(limits.capacity, share));
        self.lists.iter_mut().for_each(Shelf::reset);
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let add = |bin: Shelved<S>| Shelved { key: bin.key - size, slots: bin.slots - 1, ..bin };
        let (searched, joined) = self.lists_for(size);
        if let Some(place) = self.lists[searched].find(size) {
            let bin = add(self.lists[searched].get(place));
            if self.can_take_more(searched, bin) {
                self.lists[searched].set(place, bin);
            } else {
                self.lists[searched].remove(place);
            }
            return bin.number as usize;
        }
        let bin = add(Shelved { number: self.bins, key: self.limits.capacity, slots: self.limits.k.slots() });
        self.bins += 1;
        if self.can_take_more(joined, bin) {
            self.lists[joined].push(bin);
        }
        bin.number as usize
    }
}
