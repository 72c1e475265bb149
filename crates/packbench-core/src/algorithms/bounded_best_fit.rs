//! Best Fit among B open bins. A bin with k items closes at once.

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
    bytes: |[open_bins, _], workload| workload.of_room_set(workload.n.min(open_bins.into())),
    build: Some(|[open_bins, _]| builders!(|items| OneByOne(BoundedBestFit::new(items, open_bins)))),
    rule: |[open_bins, _]| Some(Rule::BoundedBestFit { open_bins }),
    ..Description::BLANK
};

pub struct BoundedBestFit<S> {
    bins: RoomSet<S>,
    most_open: u32,
    open: u32,
}

impl<S: Size> BoundedBestFit<S> {
    pub fn new(items: usize, open_bins: u32) -> Self {
        Self { bins: RoomSet::new(items, items.min(open_bins as usize)), most_open: open_bins, open: 0 }
    }
}

impl<S: Size> Online<S> for BoundedBestFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.bins.reset(limits);
        self.open = 0;
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let bin = self.bins.take_best(size).unwrap_or_else(|| {
            if self.open == self.most_open {
                // This takes the fullest off the list for good.
                self.bins.take_best(S::ZERO);
            } else {
                self.open += 1;
            }
            self.bins.open()
        });
        self.bins.fill(bin, size);
        let stays_open = self.bins.list(bin);
        self.open -= u32::from(!stays_open);
        bin
    }
}
