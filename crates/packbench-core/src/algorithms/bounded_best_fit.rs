//! Best Fit among B open bins. A bin with k items stays among them until it is the fullest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::description::{Description, OPEN_BINS};
use crate::drive::{OneByOne, builders};
use crate::index::RoomSet;
use crate::{Limits, Online, Rule, Size};

pub static BBF: Description = Description {
    name: "bbf",
    title: "Bounded Best Fit",
    summary: "Best Fit among B open bins, closing the fullest (B = 2 unless given)",
    parameters: OPEN_BINS,
    is_default: true,
    open_bins: |[open_bins, _], _| Some(open_bins),
    bytes: |[open_bins, _], workload| {
        let listed = workload.n.min(open_bins.into());
        workload.of_room_set(listed) + (2 * workload.width + 8) * listed
    },
    build: Some(|[open_bins, _]| builders!(|items| OneByOne(BoundedBestFit::new(items, open_bins)))),
    rule: |[open_bins, _]| Some(Rule::BoundedBestFit { open_bins }),
    ..Description::BLANK
};

pub struct BoundedBestFit<S> {
    bins: RoomSet<S>,
    /// The open bins that hold k items, fullest on top.
    spent: BinaryHeap<Reverse<(S, usize)>>,
    open_bins: usize,
}

impl<S: Size> BoundedBestFit<S> {
    pub fn new(items: usize, open_bins: u32) -> Self {
        let open_bins = open_bins as usize;
        let listed = open_bins.min(items);
        Self { bins: RoomSet::new(items, listed), spent: BinaryHeap::with_capacity(listed), open_bins }
    }

    fn close_fullest(&mut self) {
        let Some(bin) = self.bins.take_best(S::ZERO) else {
            self.spent.pop();
            return;
        };
        if self.spent.peek().is_some_and(|&Reverse(spent)| spent < (self.bins.room(bin), bin)) {
            self.spent.pop();
            self.bins.list(bin);
        }
    }
}

impl<S: Size> Online<S> for BoundedBestFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.bins.reset(limits);
        self.spent.clear();
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let bin = self.bins.take_best(size).unwrap_or_else(|| {
            let bin = self.bins.open();
            if bin >= self.open_bins {
                self.close_fullest();
            }
            bin
        });
        self.bins.fill(bin, size);
        if !self.bins.list(bin) {
            self.spent.push(Reverse((self.bins.room(bin), bin)));
        }
        bin
    }
}
