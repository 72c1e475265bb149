//! Each rule in plain code. Every function packs a [`ToPack`] and returns its number of bins.

pub mod any_fit;
pub mod best_max_min;
pub mod by_match;
pub mod one_list;
mod open_bin;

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
