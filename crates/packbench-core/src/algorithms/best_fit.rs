//! Best Fit: the fullest bin that fits.

use crate::description::Description;
use crate::drive::{OneByOne, builders};
use crate::guarantees::{Guarantee, fraction, whole};
use crate::index::RoomSet;
use crate::{Class, Limits, Online, Order, Pick, Rule, Size, VectorRule};

pub static BF: Description = Description {
    name: "bf",
    title: "Best Fit",
    summary: "Best Fit: the fullest bin that fits",
    is_default: true,
    bytes: |_, workload| workload.of_room_set(workload.n / 4),
    guarantee: |_, k| match k.get() {
        None => Guarantee::proved("Dósa, Sgall", fraction(17, 10), whole(0)),
        Some(_) => None,
    },
    build: Some(|_| builders!(|items| OneByOne(BestFit::new(items)))),
    rule: |_| Some(Rule::AnyFit(Pick::Best, Order::Given)),
    vector_rule: |_| Some(VectorRule::AnyFit(Pick::Best, Order::Given)),
    ..Description::BLANK
};

pub static BFD: Description = Description {
    name: "bfd",
    title: "Best Fit Decreasing",
    summary: "Best Fit Decreasing",
    class: Class::PreSorted,
    guarantee: |_, k| match k.get() {
        None => Guarantee::proved("Johnson", fraction(11, 9), whole(4)),
        Some(_) => None,
    },
    rule: |_| Some(Rule::AnyFit(Pick::Best, Order::Decreasing)),
    vector_rule: |_| Some(VectorRule::AnyFit(Pick::Best, Order::Decreasing)),
    ..BF
};

pub struct BestFit<S> {
    bins: RoomSet<S>,
}

impl<S: Size> BestFit<S> {
    pub fn new(items: usize) -> Self {
        Self { bins: RoomSet::new(items, items) }
    }
}

impl<S: Size> Online<S> for BestFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.bins.reset(limits);
    }

    #[inline(always)]
    fn place(&mut self, size: S) -> usize {
        let bin = self.bins.take_best(size).unwrap_or_else(|| self.bins.open());
        self.bins.fill(bin, size);
        self.bins.list(bin);
        bin
    }
}
