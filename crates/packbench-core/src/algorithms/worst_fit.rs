//! Worst Fit: the emptiest bin in use, if the item fits there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::description::{Description, Workload};
use crate::drive::{OneByOne, builders};
use crate::{Class, Limits, Online, Order, Pick, Rule, Size, VectorRule};

pub static WF: Description = Description {
    name: "wf",
    title: "Worst Fit",
    summary: "Worst Fit: the emptiest bin in use that fits",
    is_default: true,
    bytes: |_, Workload { n, width, .. }| n * (2 * width + 8),
    build: Some(|_| builders!(|items| OneByOne(WorstFit::new(items)))),
    rule: |_| Some(Rule::AnyFit(Pick::Worst, Order::Given)),
    vector_rule: |_| Some(VectorRule::AnyFit(Pick::Worst, Order::Given)),
    ..Description::BLANK
};

pub static WFD: Description = Description {
    name: "wfd",
    title: "Worst Fit Decreasing",
    summary: "Worst Fit Decreasing",
    class: Class::PreSorted,
    rule: |_| Some(Rule::AnyFit(Pick::Worst, Order::Decreasing)),
    vector_rule: |_| Some(VectorRule::AnyFit(Pick::Worst, Order::Decreasing)),
    ..WF
};

pub struct WorstFit<S> {
    limits: Limits<S>,
    /// The room, number and free places of each bin that can take an item.
    open: BinaryHeap<(S, Reverse<u32>, u32)>,
    bins: u32,
}

impl<S: Size> WorstFit<S> {
    pub fn new(items: usize) -> Self {
        Self { limits: Limits::default(), open: BinaryHeap::with_capacity(items), bins: 0 }
    }
}

impl<S: Size> Online<S> for WorstFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.bins = 0;
        self.open.clear();
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        if let Some(mut emptiest) = self.open.peek_mut().filter(|emptiest| size <= emptiest.0) {
            let (room, Reverse(bin), slots) = *emptiest;
            if slots == 1 {
                PeekMut::pop(emptiest);
            } else {
                *emptiest = (room - size, Reverse(bin), slots - 1);
            }
            return bin as usize;
        }
        let bin = self.bins;
        let slots = self.limits.k.slots() - 1;
        self.bins += 1;
        if slots > 0 {
            self.open.push((self.limits.capacity - size, Reverse(bin), slots));
        }
        bin as usize
    }
}
