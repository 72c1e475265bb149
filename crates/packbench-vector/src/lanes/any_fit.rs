//! Searches all bins for an item.

use fearless_simd::prelude::*;

use super::bins::Bins;
use super::champion::Champion;
use super::table::{Lane, Memory, Register};
use crate::Items;
use crate::algorithms::ToPack;

/// With few bins the loops over the dimensions cost more than their work, so the usual counts get code of their own.
#[inline(always)]
pub fn first_fit<S: Simd, L: Lane>(simd: S, memory: &mut Memory, job: ToPack<'_, u64>) -> usize {
    match job.items.dimensions() {
        2 => first_fit_in::<S, L>(simd, memory, job, 2),
        3 => first_fit_in::<S, L>(simd, memory, job, 3),
        4 => first_fit_in::<S, L>(simd, memory, job, 4),
        5 => first_fit_in::<S, L>(simd, memory, job, 5),
        dimensions => first_fit_in::<S, L>(simd, memory, job, dimensions),
    }
}

/// The lanes beyond the last bin hold empty bins, so a new bin is found like any other.
#[inline(always)]
fn first_fit_in<S: Simd, L: Lane>(
    simd: S,
    memory: &mut Memory,
    job: ToPack<'_, u64>,
    dimensions: usize,
) -> usize {
    let ToPack { items, order, k, assignment, stop } = job;
    let places = k.can_bind(order.len()).then_some(k.slots());
    let mut bins = Bins::<S, L>::new(simd, memory, order.len(), &items.capacities()[..dimensions], places);
    let mut used = 0;
    for &item in order {
        if stop.is_raised() {
            break;
        }
        let sizes = &items.get(item)[..dimensions];
        let place = match bins.first_fitting(sizes) {
            Some(place) => place,
            None => {
                bins.open_block();
                bins.place_of(used)
            }
        };
        bins.put(place, sizes);
        let bin = bins.bin_at(place);
        assignment[item as usize] = bin as u32;
        used = used.max(bin + 1);
    }
    used
}

/// Best Fit or Worst Fit.
#[inline(always)]
pub fn by_room<S: Simd, L: Lane>(
    simd: S,
    memory: &mut Memory,
    job: ToPack<'_, u64>,
    takes_fullest: bool,
) -> usize {
    let ToPack { items, order, k, assignment, stop } = job;
    let mut bins = Bins::<S, L>::new(simd, memory, order.len(), items.capacities(), Some(k.slots()));
    // With all its bits flipped, the least room is the highest score.
    let flip = if takes_fullest { L::MAX } else { L::of(0) };
    let first_numbers = Register::<S, L>::from_fn(simd, |lane| L::of(lane as u64));
    let mut used = 0;
    for &item in order {
        if stop.is_raised() {
            break;
        }
        let sizes = items.get(item);
        let mut champion = Champion::<S, L>::new(simd);
        let mut numbers = first_numbers;
        for block in bins.table.blocks() {
            let mut room = bins.table.row(block, 0);
            for dimension in 1..sizes.len() {
                room += bins.table.row(block, dimension);
            }
            champion.offer(bins.fitting(block, sizes), room ^ flip, numbers);
            numbers += L::of(Register::<S, L>::LEN as u64);
        }
        let bin = champion.winner().unwrap_or(used);
        if bin == used {
            bins.open(bin);
            used += 1;
        }
        bins.put(bins.place_of(bin), sizes);
        assignment[item as usize] = bin as u32;
    }
    used
}

/// Each member of the clique has a bin to itself, and a candidate joins if it fits none of those.
#[inline(always)]
pub fn clique<S: Simd, L: Lane>(
    simd: S,
    memory: &mut Memory,
    items: &Items<u64>,
    candidates: &[u32],
) -> usize {
    let mut bins = Bins::<S, L>::new(simd, memory, candidates.len(), items.capacities(), Some(2));
    let mut members = 0;
    for &item in candidates {
        if bins.first_fitting(items.get(item)).is_none() {
            bins.open(members);
            bins.put(bins.place_of(members), items.get(item));
            members += 1;
        }
    }
    members
}
