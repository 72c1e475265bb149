//! Max-Min with B open bins. The head goes to the fullest open bin that fits. When none does and B
//! are open, the fullest is topped up with tails and closed. A bin with k items closes at once.
//!
//! With B = 1 this is Zhu's Max-Min.

use crate::description::{Description, OPEN_BINS};
use crate::drive::{BothEnds, builders};
use crate::index::RoomSet;
use crate::{Class, Deque, Limits, MaxMin, Move, Rule, Size, VectorRule};

pub static MMB: Description = Description {
    name: "mmb",
    title: "Bounded Max-Min",
    summary: "Max-Min with B open bins: heads by Best Fit, tails top up the bin that closes",
    parameters: OPEN_BINS,
    class: Class::MaxMin,
    is_default: true,
    open_bins: |[open_bins, _], _| Some(open_bins),
    bytes: super::bounded_best_fit::BBF.bytes,
    build: Some(|[open_bins, _]| builders!(|items| BothEnds(BoundedMaxMin::new(items, open_bins)))),
    rule: |[open_bins, _]| Some(Rule::BoundedMaxMin { open_bins }),
    vector_rule: |[open_bins, _]| Some(VectorRule::BoundedMaxMin { open_bins }),
    ..Description::BLANK
};

pub struct BoundedMaxMin<S> {
    bins: RoomSet<S>,
    open: u32,
    most_open: u32,
    /// The bin that is being topped up. It is no longer listed.
    closing: Option<usize>,
}

impl<S: Size> BoundedMaxMin<S> {
    pub fn new(items: usize, open_bins: u32) -> Self {
        let bins = RoomSet::new(items, items.min(open_bins as usize));
        Self { bins, open: 0, most_open: open_bins, closing: None }
    }
}

impl<S: Size> MaxMin<S> for BoundedMaxMin<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.bins.reset(limits);
        self.open = 0;
        self.closing = None;
    }

    #[inline]
    fn step(&mut self, items: Deque<'_, S>) -> Move {
        let head = items.head();
        let tail = items.tail();
        let fitting = if self.closing.is_none() { self.bins.take_best(head) } else { None };
        if fitting.is_none() && self.open == self.most_open {
            let closing = self.closing.take().or_else(|| self.bins.take_best(S::ZERO));
            if let Some(bin) = closing.filter(|&bin| self.bins.fits(bin, tail)) {
                self.closing = closing;
                self.bins.fill(bin, tail);
                return items.pop_tail(bin);
            }
            self.open -= 1;
        }
        let bin = fitting.unwrap_or_else(|| {
            self.open += 1;
            self.bins.open()
        });
        self.bins.fill(bin, head);
        self.open -= u32::from(!self.bins.list(bin));
        items.pop_head(bin)
    }
}
