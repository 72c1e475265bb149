//! Searches all items for the open bin. An item is a point: its sizes, and then its number.
//!
//! The last point moves into the place of one that is packed, so the table shrinks. Ties go by number, not by place.

use fearless_simd::prelude::*;

use super::champion::Champion;
use super::table::{Lane, Memory, PointTable, Register, RegisterMask, narrow, uniform};
use crate::algorithms::ToPack;

#[inline(always)]
pub fn dot<S: Simd, L: Lane>(simd: S, memory: &mut Memory, job: ToPack<'_, u64>) -> usize {
    pack::<S, L, true>(simd, memory, job)
}

#[inline(always)]
pub fn distance<S: Simd, L: Lane>(simd: S, memory: &mut Memory, job: ToPack<'_, u64>) -> usize {
    pack::<S, L, false>(simd, memory, job)
}

/// The number of the item that fits `room` and matches it best.
#[inline(always)]
fn best_match<S: Simd, L: Lane, const BY_DOT: bool>(
    simd: S,
    table: &PointTable<'_, S, L>,
    room: &[L],
) -> Option<usize> {
    // With the length known, the loop over the dimensions is unrolled and the room stays in registers.
    match room.len() {
        2 => scan::<S, L, BY_DOT>(simd, table, &room[..2]),
        3 => scan::<S, L, BY_DOT>(simd, table, &room[..3]),
        _ => scan::<S, L, BY_DOT>(simd, table, room),
    }
}

#[inline(always)]
fn scan<S: Simd, L: Lane, const BY_DOT: bool>(
    simd: S,
    table: &PointTable<'_, S, L>,
    room: &[L],
) -> Option<usize> {
    let mut champion = Champion::<S, L>::new(simd);
    for block in table.blocks() {
        let mut fits = RegisterMask::<S, L>::splat(simd, true);
        let mut sum = Register::<S, L>::splat(simd, L::of(0));
        for (sizes, &room) in
            block[..room.len() * PointTable::<S, L>::LANES].chunks_exact(PointTable::<S, L>::LANES).zip(room)
        {
            let sizes = Register::<S, L>::from_slice(simd, sizes);
            let room = Register::<S, L>::splat(simd, room);
            fits &= sizes.simd_le(room);
            // The sum may wrap around in a lane whose item does not fit, where it is not used.
            sum += if BY_DOT { sizes * room } else { (room - sizes) * (room - sizes) };
        }
        champion.offer(fits, if BY_DOT { sum } else { !sum }, table.row(block, room.len()));
    }
    champion.winner()
}

#[inline(always)]
fn pack<S: Simd, L: Lane, const BY_DOT: bool>(simd: S, memory: &mut Memory, job: ToPack<'_, u64>) -> usize {
    let ToPack { items, k, assignment, stop, .. } = job;
    let dimensions = items.dimensions();
    let mut left = assignment.len();
    let mut table = PointTable::<S, L>::new(simd, memory, left, dimensions + 1);
    // No bin has room for what an unused lane holds.
    let unused = uniform(u64::MAX);
    let mut point = uniform(0);
    let mut room = uniform::<L>(0);
    // Until an item is packed, the assignment holds its place in the table.
    for (item, sizes) in items.iter().enumerate() {
        narrow(sizes, &mut point);
        point[dimensions] = L::of(item as u64);
        table.set(item, &point, &unused);
        assignment[item] = item as u32;
    }

    let mut bins = 0;
    let mut slots = 0;
    while left > 0 && !stop.is_raised() {
        let found =
            if slots > 0 { best_match::<S, L, BY_DOT>(simd, &table, &room[..dimensions]) } else { None };
        let Some(item) = found else {
            narrow(items.capacities(), &mut room);
            bins += 1;
            slots = k.slots();
            continue;
        };
        for (room, &size) in room.iter_mut().zip(items.get(item as u32)) {
            *room -= L::of(size);
        }
        left -= 1;
        slots -= 1;
        let place = assignment[item];
        table.get(left, &mut point);
        table.set(place as usize, &point, &unused);
        table.set(left, &unused[..1], &unused);
        table.truncate(left);
        assignment[point[dimensions].to_usize()] = place;
        assignment[item] = bins as u32 - 1;
    }
    bins
}
