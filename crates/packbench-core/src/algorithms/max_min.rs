//! Zhu's Max-Min: fill the one open bin with heads while they fit, then with tails.

use super::NextFit;
use crate::description::Description;
use crate::drive::{BothEnds, builders};
use crate::guarantees::{Guarantee, fraction, lambda, whole};
use crate::{Class, Deque, Limits, MaxMin, Move, Online, Rule, Size, VectorRule};

pub static MM: Description = Description {
    name: "mm",
    title: "Max-Min",
    summary: "Max-Min: largest items while they fit the one open bin, then smallest",
    class: Class::MaxMin,
    is_default: true,
    open_bins: |_, _| Some(1),
    bytes: |_, _| 0,
    guarantee: |_, k| match k.get() {
        None => Guarantee::proved("Theorem 1", fraction(3, 2), whole(1)),
        Some(2) => Guarantee::proved("Theorem 7", whole(1), whole(0)),
        Some(k) => Guarantee::proved("Theorem 8", lambda(k) - fraction(1, k), whole(k)),
    },
    sharper_ratio: |k| match k.get() {
        None => Some(fraction(2703, 2000)),
        Some(..=2) => None,
        Some(3) => Some(fraction(4, 3)),
        Some(4) => Some(fraction(17, 12)),
        Some(5) => Some(fraction(35, 24)),
        Some(6) => Some(fraction(3, 2)),
        Some(k @ 7..=42) => Some(fraction(83, 42) - fraction(3, k)),
        Some(_) => Some(whole(2)),
    },
    build: Some(|_| builders!(|_| BothEnds(ZhuMaxMin::default()))),
    rule: |_| Some(Rule::MaxMin),
    vector_rule: |_| Some(VectorRule::MaxMin),
    ..Description::BLANK
};

#[derive(Default)]
pub struct ZhuMaxMin<S> {
    open: NextFit<S>,
}

impl<S: Size> MaxMin<S> for ZhuMaxMin<S> {
    #[inline(always)]
    fn start(&mut self, limits: Limits<S>) {
        self.open.start(limits);
    }

    /// A head that did not fit never fits the same bin later, so there is no phase to remember.
    #[inline(always)]
    fn step(&mut self, items: Deque<'_, S>) -> Move {
        let head = items.head();
        let tail = items.tail();
        if !self.open.fits(head) {
            if self.open.fits(tail) {
                return items.pop_tail(self.open.add(tail));
            }
            self.open.open_next();
        }
        items.pop_head(self.open.add(head))
    }
}
