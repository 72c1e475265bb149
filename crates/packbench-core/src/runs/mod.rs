//! The sorted algorithms on runs of equal sizes. Their time depends on the runs, not on the items.

mod any_fit;
mod one_bin;

pub use any_fit::{Fit, Placed, RunFit};
pub use one_bin::{choosy_bin, choosy_max_min, max_min, next_fit};

use crate::Size;

/// `count` items of one size. Lists of runs are sorted largest first, and no count is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run<S> {
    /// The size of each item.
    pub size: S,
    /// How many there are.
    pub count: u32,
}

/// How many items of `size` fit into `room`, up to `most`.
#[inline]
pub fn fitting<S: Size>(size: S, room: S, most: u32) -> u32 {
    if size == S::ZERO { most } else { (room / size).min(most.into()).shifted(0) as u32 }
}
