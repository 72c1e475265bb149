//! Each rule in plain code. Every function packs a [`ToPack`] and returns its number of bins.

pub mod any_fit;
pub mod best_max_min;
pub mod by_match;
pub mod one_list;
mod open_bin;

use std::sync::atomic::{AtomicBool, Ordering};

use packbench_core::ItemLimit;

use crate::{Coordinate, Items};

/// One instance to pack.
pub struct ToPack<'a, S> {
    pub items: &'a Items<S>,
    /// The items' numbers, in the order in which the algorithm reads them.
    pub order: &'a [u32],
    pub k: ItemLimit,
    /// Gets the bin of each item.
    pub assignment: &'a mut [u32],
    /// The rules whose time is quadratic look at this for each item.
    pub stop: Stop<'a>,
}

#[derive(Clone, Copy)]
pub struct Stop<'a>(pub &'a AtomicBool);

impl Stop<'_> {
    #[inline(always)]
    pub fn is_raised(self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Without an early exit, since which dimension decides is hard to predict.
#[inline(always)]
pub fn fits<S: Coordinate>(sizes: &[S], room: &[S]) -> bool {
    sizes.iter().zip(room).fold(true, |fits, (size, room)| fits & (size <= room))
}

#[inline(always)]
fn take<S: Coordinate>(sizes: &[S], room: &mut [S]) {
    room.iter_mut().zip(sizes).for_each(|(room, &size)| *room = *room - size);
}
