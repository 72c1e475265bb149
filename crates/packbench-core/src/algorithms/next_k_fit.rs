//! First Fit among B open bins. A bin with k items closes at once.

use super::FirstFit;
use crate::description::{Description, OPEN_BINS};
use crate::drive::{OneByOne, builders};
use crate::{Limits, Online, Rule, Size};

pub static NKF: Description = Description {
    name: "nkf",
    title: "Next-k Fit",
    summary: "First Fit among B open bins, closing the earliest (B = 2 unless given)",
    parameters: OPEN_BINS,
    is_default: true,
    open_bins: |[open_bins, _], _| Some(open_bins),
    bytes: super::first_fit::FF.bytes,
    build: Some(|[open_bins, _]| builders!(|items| OneByOne(NextKFit::new(items, open_bins)))),
    rule: |[open_bins, _]| Some(Rule::NextKFit { open_bins }),
    ..Description::BLANK
};

pub struct NextKFit<S> {
    first_fit: FirstFit<S>,
    most_open: u32,
    open: u32,
    /// All bins before this one are closed.
    earliest: usize,
}

impl<S: Size> NextKFit<S> {
    pub fn new(items: usize, open_bins: u32) -> Self {
        Self { first_fit: FirstFit::new(items), most_open: open_bins, open: 0, earliest: 0 }
    }
}

impl<S: Size> Online<S> for NextKFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.first_fit.start(limits);
        self.open = 0;
        self.earliest = 0;
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let next_new = self.first_fit.bins();
        let bin = self.first_fit.place(size);
        self.open += u32::from(bin == next_new);
        self.open -= u32::from(self.first_fit.is_closed(bin));
        if self.open > self.most_open {
            while self.first_fit.is_closed(self.earliest) {
                self.earliest += 1;
            }
            self.first_fit.close(self.earliest);
            self.open -= 1;
        }
        bin
    }
}
