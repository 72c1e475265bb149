//! An unbounded max-min algorithm. The head goes to the fullest bin that fits. If that leaves room for
//! the tail but not for two such items, the tail follows at once, since at most one more item can.

use crate::description::Description;
use crate::drive::{BothEnds, builders};
use crate::index::RoomSet;
use crate::{Class, Deque, Limits, MaxMin, Move, Rule, Size};

pub static MMU: Description = Description {
    name: "mmu",
    title: "Unbounded Max-Min",
    summary: "Unbounded Max-Min: heads by Best Fit, a tail where just one more item can go",
    class: Class::MaxMin,
    is_default: true,
    bytes: |_, workload| workload.of_room_set(workload.n / 4),
    build: Some(|_| builders!(|items| BothEnds(UnboundedMaxMin::new(items)))),
    rule: |_| Some(Rule::UnboundedMaxMin),
    ..Description::BLANK
};

pub struct UnboundedMaxMin<S> {
    bins: RoomSet<S>,
    /// The bin that took the last head. It is not yet listed again.
    latest: Option<usize>,
}

impl<S: Size> UnboundedMaxMin<S> {
    pub fn new(items: usize) -> Self {
        Self { bins: RoomSet::new(items, items), latest: None }
    }
}

impl<S: Size> MaxMin<S> for UnboundedMaxMin<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.bins.reset(limits);
        self.latest = None;
    }

    #[inline]
    fn step(&mut self, items: Deque<'_, S>) -> Move {
        let head = items.head();
        let tail = items.tail();
        // Tails only grow, so a bin that cannot take this one is finished.
        if let Some(bin) = self.latest.take().filter(|&bin| self.bins.fits(bin, tail)) {
            if self.bins.room(bin) - tail < tail {
                self.bins.fill(bin, tail);
                return items.pop_tail(bin);
            }
            self.bins.list(bin);
        }
        let bin = self.bins.take_best(head).unwrap_or_else(|| self.bins.open());
        self.bins.fill(bin, head);
        self.latest = Some(bin);
        items.pop_head(bin)
    }
}
