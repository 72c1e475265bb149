//! The algorithms that give the open bin whichever of some candidates matches its room best, until none fits.

use std::ops::Range;

use packbench_instances::MAX_DIMENSIONS;

use super::ToPack;
use super::open_bin::OpenBin;
use crate::{Coordinate, Items, Match};

/// The candidates are the first and the last `width` items that are left. With a width of n, that is `dot` or `l2norm`.
pub fn in_window<S: Coordinate>(job: ToPack<'_, S>, by: Match, width: usize, list: &mut Vec<u32>) -> usize {
    list.clear();
    list.extend_from_slice(job.order);
    let mut left = list.as_mut_slice();
    let stop = job.stop;
    let mut bin = OpenBin::new(job);
    while !left.is_empty() && !stop.is_raised() {
        let heads_end = width.min(left.len());
        let tails_start = heads_end.max(left.len() - heads_end);
        let places = (0..heads_end).chain(tails_start..left.len());
        let Some(place) = bin.best_match(by, places.map(|place| (place, left[place]))) else {
            bin.open();
            continue;
        };
        bin.put(left[place]);
        // The gap is closed from the nearer end, so that at most `width` items move.
        if place < left.len() / 2 {
            left.copy_within(..place, 1);
            left = &mut left[1..];
        } else {
            let last = left.len() - 1;
            left.copy_within(place + 1.., place);
            left = &mut left[..last];
        }
    }
    bin.bins
}

/// The dimension of an item's greatest share; of equal ones, the first.
fn main_dimension<S: Coordinate>(items: &Items<S>, item: u32) -> usize {
    let mut main = 0;
    let mut greatest = 0;
    for (dimension, share) in items.shares(items.get(item)).enumerate() {
        if share > greatest {
            main = dimension;
            greatest = share;
        }
    }
    main
}

/// Deals the items into a list for each dimension. The lists lie end to end in `dealt`, each in the job's order.
fn deal<S: Coordinate>(job: &ToPack<'_, S>, dealt: &mut Vec<u32>) -> [Range<usize>; MAX_DIMENSIONS] {
    let mut lengths = [0; MAX_DIMENSIONS];
    job.order.iter().for_each(|&item| lengths[main_dimension(job.items, item)] += 1);
    let mut start = 0;
    let mut lists = lengths.map(|length| {
        start += length;
        start - length..start - length
    });
    dealt.resize(job.order.len(), 0);
    for &item in job.order {
        let list = &mut lists[main_dimension(job.items, item)];
        dealt[list.end] = item;
        list.end += 1;
    }
    lists
}

/// The candidates are the head and the tail of each dimension's list.
pub fn by_dimension<S: Coordinate>(job: ToPack<'_, S>, dealt: &mut Vec<u32>) -> usize {
    let mut lists = deal(&job, dealt);
    let lists = &mut lists[..job.items.dimensions()];
    let mut left = job.order.len();
    let mut bin = OpenBin::new(job);
    while left > 0 {
        let places = lists.iter().filter(|list| !list.is_empty()).flat_map(|list| [list.start, list.end - 1]);
        let Some(place) = bin.best_match(Match::Dot, places.map(|place| (place, dealt[place]))) else {
            bin.open();
            continue;
        };
        bin.put(dealt[place]);
        left -= 1;
        for list in lists.iter_mut().filter(|list| list.contains(&place)) {
            if place == list.start { list.start += 1 } else { list.end -= 1 }
        }
    }
    bin.bins
}
