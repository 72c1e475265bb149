//! First Fit: the earliest bin that fits.

use crate::description::{Description, Workload};
use crate::drive::{OneByOne, builders};
use crate::guarantees::{Fraction, Guarantee, fraction, whole};
use crate::index::RoomTree;
use crate::{Class, Limits, Online, Order, Pick, Rule, Size, VectorRule};

pub static FF: Description = Description {
    name: "ff",
    title: "First Fit",
    summary: "First Fit: the earliest bin that fits",
    is_default: true,
    bytes: |_, Workload { n, width, .. }| n * (2 * width + 4),
    guarantee: |_, k| match k.get() {
        None => Guarantee::proved("Dósa, Sgall", fraction(17, 10), whole(0)),
        Some(k) => Guarantee::asymptotic("after Dósa, Epstein", ratio_under(k), 2),
    },
    build: Some(|_| builders!(|items| OneByOne(FirstFit::new(items)))),
    rule: |_| Some(Rule::AnyFit(Pick::First, Order::Given)),
    vector_rule: |_| Some(VectorRule::AnyFit(Pick::First, Order::Given)),
    ..Description::BLANK
};

pub static FFD: Description = Description {
    name: "ffd",
    title: "First Fit Decreasing",
    summary: "First Fit Decreasing",
    class: Class::PreSorted,
    guarantee: |_, k| match k.get() {
        None => Guarantee::proved("Dósa", fraction(11, 9), fraction(6, 9)),
        Some(2) => Guarantee::proved("Theorem 7", whole(1), whole(0)),
        Some(_) => None,
    },
    rule: |_| Some(Rule::AnyFit(Pick::First, Order::Decreasing)),
    vector_rule: |_| Some(VectorRule::AnyFit(Pick::First, Order::Decreasing)),
    ..FF
};

/// First Fit's asymptotic ratio under a k of 2 or more.
fn ratio_under(k: u32) -> Fraction {
    match k {
        ..=4 => fraction(5, 2) - fraction(2, k),
        5..=10 => fraction(8, 3) - fraction(8, 3 * k),
        _ => fraction(27, 10) - fraction(3, k),
    }
}

pub struct FirstFit<S> {
    limits: Limits<S>,
    tree: RoomTree<S>,
    slots: Vec<u32>,
    /// No earlier bin has a free place. The tree cannot tell, because room 0 still takes size 0.
    first_with_slot: usize,
}

impl<S: Size> FirstFit<S> {
    pub fn new(items: usize) -> Self {
        let tree = RoomTree::new(items);
        let slots = Vec::with_capacity(items);
        Self { limits: Limits::default(), tree, slots, first_with_slot: 0 }
    }

    pub fn bins(&self) -> usize {
        self.slots.len()
    }

    pub fn is_closed(&self, bin: usize) -> bool {
        self.slots[bin] == 0
    }

    pub fn close(&mut self, bin: usize) {
        self.slots[bin] = 0;
        self.tree.set(bin, S::ZERO);
    }

    #[cold]
    fn earliest_with_slot(&mut self) -> Option<usize> {
        while *self.slots.get(self.first_with_slot)? == 0 {
            self.first_with_slot += 1;
        }
        Some(self.first_with_slot)
    }
}

impl<S: Size> Online<S> for FirstFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.first_with_slot = 0;
        self.tree.reset();
        self.slots.clear();
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let usable = |room: S, slots: u32| if slots > 0 { room - size } else { S::ZERO };
        let found = if size == S::ZERO { self.earliest_with_slot() } else { self.tree.first_at_least(size) };
        if let Some(bin) = found {
            self.slots[bin] -= 1;
            self.tree.set(bin, usable(self.tree.room(bin), self.slots[bin]));
            bin
        } else {
            let slots = self.limits.k.slots() - 1;
            self.slots.push(slots);
            self.tree.push(usable(self.limits.capacity, slots));
            self.slots.len() - 1
        }
    }
}
