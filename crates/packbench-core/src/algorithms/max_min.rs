//! Zhu's Max-Min: fill the one open bin with heads while they fit, then with tails.

use super::NextFit;
use crate::{Deque, Limits, MaxMin, Move, Online, Size};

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
        let (head, tail) = (items.head(), items.tail());
        if !self.open.fits(head) {
            if self.open.fits(tail) {
                return items.pop_tail(self.open.add(tail));
            }
            self.open.open_next();
        }
        items.pop_head(self.open.add(head))
    }
}
