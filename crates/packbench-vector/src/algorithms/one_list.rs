//! Next Fit and Max-Min, which look only at the ends of the list.

use super::ToPack;
use super::open_bin::OpenBin;
use crate::Coordinate;

pub fn next_fit<S: Coordinate>(job: ToPack<'_, S>) -> usize {
    let order = job.order;
    let mut bin = OpenBin::new(job);
    for &item in order {
        if !bin.fits(item) {
            bin.open();
        }
        bin.put(item);
    }
    bin.bins
}

pub fn max_min<S: Coordinate>(job: ToPack<'_, S>) -> usize {
    let mut left = job.order;
    let mut bin = OpenBin::new(job);
    while !left.is_empty() {
        bin.open();
        while let [head, rest @ ..] = left
            && bin.fits(*head)
        {
            bin.put(*head);
            left = rest;
        }
        while let [rest @ .., tail] = left
            && bin.fits(*tail)
        {
            bin.put(*tail);
            left = rest;
        }
    }
    bin.bins
}
