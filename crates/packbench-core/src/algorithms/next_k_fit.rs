//! First Fit among the last B bins. A bin with k items stays among them until its turn to close.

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
    open_bins: usize,
}

impl<S: Size> NextKFit<S> {
    pub fn new(items: usize, open_bins: u32) -> Self {
        Self { first_fit: FirstFit::new(items), open_bins: open_bins as usize }
    }
}

impl<S: Size> Online<S> for NextKFit<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.first_fit.start(limits);
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let next_new = self.first_fit.bins();
        let bin = self.first_fit.place(size);
        if bin == next_new && bin >= self.open_bins {
            self.first_fit.close(bin - self.open_bins);
        }
        bin
    }
}
