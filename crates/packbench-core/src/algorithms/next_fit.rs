//! Next Fit: one open bin, replaced when an item does not fit.

use std::hint::select_unpredictable;

use crate::description::Description;
use crate::drive::{OneByOne, builders};
use crate::guarantees::{Guarantee, fraction, gamma, lambda, whole};
use crate::{Class, ItemLimit, Limits, Online, Order, Rule, Size, VectorRule};

pub static NF: Description = Description {
    name: "nf",
    title: "Next Fit",
    summary: "Next Fit: the one open bin, or else a new one",
    is_default: true,
    open_bins: |_, _| Some(1),
    bytes: |_, _| 0,
    guarantee: |_, k| match k.get() {
        None => Guarantee::proved("Next Fit", whole(2), -whole(1)),
        Some(k) => Guarantee::proved("Theorem 13", whole(3) - fraction(2, k), whole(1)),
    },
    build: Some(|_| builders!(|_| OneByOne(NextFit::default()))),
    rule: |_| Some(Rule::NextFit(Order::Given)),
    vector_rule: |_| Some(VectorRule::NextFit(Order::Given)),
    ..Description::BLANK
};

pub static NFD: Description = Description {
    name: "nfd",
    title: "Next Fit Decreasing",
    summary: "Next Fit Decreasing",
    class: Class::PreSorted,
    guarantee: |_, k| match k.get() {
        None => Guarantee::proved("Theorem 5", gamma(7), whole(3)),
        Some(k) => Guarantee::proved("Theorem 11", lambda(k), whole(k)),
    },
    rule: |_| Some(Rule::NextFit(Order::Decreasing)),
    vector_rule: |_| Some(VectorRule::NextFit(Order::Decreasing)),
    ..NF
};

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
        self.room = self.room - size;
        self.slots -= 1;
        self.bin
    }

    #[inline(always)]
    pub fn open_next(&mut self) {
        self.bin += 1;
        self.room = self.limits.capacity;
        self.slots = self.limits.k.slots();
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
