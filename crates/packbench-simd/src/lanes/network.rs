//! A bitonic sorting network on whole rows, largest first.
//!
//! A network is a fixed list of pairs of rows. Ordering a pair takes one maximum and one minimum, and does so
//! in all 16 instances at once. Two sorted halves are merged by ordering the first row with the last, the
//! second with the last but one, and so on. That *mirror* layer leaves the larger half in front: (9 4 | 7 2)
//! becomes (9 7 | 4 2). Further layers then order the rows that are a quarter, an eighth, … of the stretch apart.
//!
//! Each pass holds up to a *tile* of 16 rows in registers and does several layers on them, which saves most
//! of the loads and stores. Where a register is narrower than a row, it takes the row's parts in turn.
//! Rows past the end count as zeros, which never move, so any length will do.

use fearless_simd::prelude::*;

use crate::vector::{LaneRow, Part, parts, unrolled};

const TILE: usize = 16;

/// The number of rows that `n` items take while they are sorted.
pub fn padded(n: usize) -> usize {
    n.next_multiple_of(TILE)
}

/// The larger and the smaller in each lane, or with `HALVES` in each half of each lane.
#[inline(always)]
fn ordered<S: Simd, const HALVES: bool>(a: Part<S>, b: Part<S>) -> (Part<S>, Part<S>) {
    let narrow_a: S::u16s = a.bitcast();
    let narrow_b: S::u16s = b.bitcast();
    if HALVES {
        (narrow_a.max(narrow_b).bitcast(), narrow_a.min(narrow_b).bitcast())
    } else {
        (a.max(b), a.min(b))
    }
}

/// Orders the listed pairs of registers. The indices are literals so that nothing spills to memory.
macro_rules! exchange {
    ($rows:ident: $($a:literal $b:literal),*) => {
        $(if $b < $rows.len() {
            let rows = $rows.as_mut_slice();
            (rows[$a], rows[$b]) = ordered::<S, HALVES>(rows[$a], rows[$b]);
        })*
    };
}

/// Batcher's odd-even merge sort of 16.
#[inline(always)]
fn sort_tile<S: Simd, const HALVES: bool>(rows: &mut [Part<S>; TILE]) {
    exchange!(rows: 0 1, 2 3, 0 2, 1 3, 1 2, 4 5, 6 7, 4 6, 5 7, 5 6);
    exchange!(rows: 0 4, 2 6, 2 4, 1 5, 3 7, 3 5, 1 2, 3 4, 5 6);
    exchange!(rows: 8 9, 10 11, 8 10, 9 11, 9 10, 12 13, 14 15, 12 14, 13 15, 13 14);
    exchange!(rows: 8 12, 10 14, 10 12, 9 13, 11 15, 11 13, 9 10, 11 12, 13 14);
    exchange!(rows: 0 8, 4 12, 4 8, 2 10, 6 14, 6 10, 2 4, 6 8, 10 12);
    exchange!(rows: 1 9, 5 13, 5 9, 3 11, 7 15, 7 11, 3 5, 7 9, 11 13);
    exchange!(rows: 1 2, 3 4, 5 6, 7 8, 9 10, 11 12, 13 14);
}

/// The layers of a bitonic merge of `N` registers. With `mirror`, for N ≤ 8, the input is two sorted halves.
#[inline(always)]
fn merge_tile<S: Simd, const HALVES: bool, const N: usize>(rows: &mut [Part<S>; N], mirror: bool) {
    match (N, mirror) {
        (8, true) => {
            exchange!(rows: 0 7, 1 6, 2 5, 3 4);
        }
        (4, true) => {
            exchange!(rows: 0 3, 1 2);
        }
        _ => {
            exchange!(rows: 0 8, 1 9, 2 10, 3 11, 4 12, 5 13, 6 14, 7 15);
        }
    }
    if !mirror {
        exchange!(rows: 0 4, 1 5, 2 6, 3 7, 8 12, 9 13, 10 14, 11 15);
    }
    if N > 4 || !mirror {
        exchange!(rows: 0 2, 1 3, 4 6, 5 7, 8 10, 9 11, 12 14, 13 15);
    }
    exchange!(rows: 0 1, 2 3, 4 5, 6 7, 8 9, 10 11, 12 13, 14 15);
}

/// The first log2(N) layers of a merge in every stretch of `span` rows.
#[inline(always)]
fn pass<S: Simd, const HALVES: bool, const N: usize, const MIRROR: bool>(
    simd: S,
    rows: &mut [LaneRow],
    span: usize,
) {
    let stride = span / N;
    for stretch in rows.chunks_mut(span).filter(|stretch| stretch.len() > stride) {
        // Strides are whole tiles, so within a tile each leg is wholly there or wholly absent.
        for tile in 0..stride / TILE {
            let mut legs: [Option<&mut [LaneRow; TILE]>; N] = [const { None }; N];
            for (i, (leg, rows)) in legs.iter_mut().zip(stretch.chunks_mut(stride)).enumerate() {
                let tile = if MIRROR && i >= N / 2 { stride / TILE - 1 - tile } else { tile };
                *leg = rows.as_chunks_mut().0.get_mut(tile);
            }
            for row in 0..TILE {
                let place = |i: usize| if MIRROR && i >= N / 2 { TILE - 1 - row } else { row };
                for part in parts::<S>() {
                    let mut registers = [Part::<S>::splat(simd, 0); N];
                    unrolled!(i < N => if let Some(leg) = &legs[i] { registers[i] = leg[place(i)].load_part(simd, part) });
                    merge_tile::<S, HALVES, N>(&mut registers, MIRROR);
                    unrolled!(i < N => if let Some(leg) = &mut legs[i] { leg[place(i)].store_part::<S>(part, registers[i]) });
                }
            }
        }
    }
}

/// The last four layers of a merge.
#[inline(always)]
fn finish_tile<S: Simd, const HALVES: bool>(
    mut registers: [Part<S>; TILE],
    tile: &mut [LaneRow; TILE],
    part: usize,
) {
    merge_tile::<S, HALVES, TILE>(&mut registers, false);
    unrolled!(i < TILE => tile[i].store_part::<S>(part, registers[i]));
}

/// A tile with fewer rows is padded with zeros.
#[inline(always)]
fn load_tile<S: Simd>(simd: S, tile: &[LaneRow], part: usize) -> [Part<S>; TILE] {
    let mut registers = [Part::<S>::splat(simd, 0); TILE];
    match tile.first_chunk::<TILE>() {
        Some(whole) => {
            unrolled!(i < TILE => registers[i] = whole[i].load_part(simd, part));
        }
        None => {
            unrolled!(i < TILE => if let Some(row) = tile.get(i) { registers[i] = row.load_part(simd, part) });
        }
    }
    registers
}

/// Sorts every stretch of `span` rows, a power of two: a bitonic one, or with `mirror` one of at least 64
/// that is made of two sorted halves.
#[inline(always)]
fn merge<S: Simd, const HALVES: bool>(simd: S, rows: &mut [LaneRow], mut span: usize, mut mirror: bool) {
    // No more than 8 distant rows at once: those a multiple of 4 KiB apart share the 8 ways of one cache set.
    while span > TILE {
        let layers = (span / TILE).ilog2().min(3);
        match (layers, mirror) {
            (1, _) => pass::<S, HALVES, 2, false>(simd, rows, span),
            (2, false) => pass::<S, HALVES, 4, false>(simd, rows, span),
            (2, true) => pass::<S, HALVES, 4, true>(simd, rows, span),
            (_, false) => pass::<S, HALVES, 8, false>(simd, rows, span),
            (_, true) => pass::<S, HALVES, 8, true>(simd, rows, span),
        }
        span >>= layers;
        mirror = false;
    }
    for tile in rows.as_chunks_mut::<TILE>().0 {
        for part in parts::<S>() {
            finish_tile::<S, HALVES>(load_tile(simd, tile, part), tile, part);
        }
    }
}

/// Sorts rows that rise and then fall. Their number is [`padded`].
#[inline(always)]
pub fn sort_bitonic<S: Simd>(simd: S, rows: &mut [LaneRow]) {
    merge::<S, false>(simd, rows, rows.len().next_power_of_two(), false);
}

/// Writes `given` into `sorted`, which is [`padded`], largest first and with zeros behind.
#[inline(always)]
pub fn sort<S: Simd>(simd: S, given: &[LaneRow], sorted: &mut [LaneRow]) {
    sort_rows::<S, false>(simd, given, sorted);
}

/// [`sort`] for two blocks of sizes below 2^16, in the time of one.
#[inline(always)]
pub fn sort_in_halves<S: Simd>(simd: S, given: &[Vec<LaneRow>; 2], [low, high]: &mut [Vec<LaneRow>; 2]) {
    for ((both, first), second) in high.iter_mut().zip(&given[0]).zip(&given[1]) {
        *both = LaneRow::of(first.load(simd) | (second.load(simd) << 16));
    }
    sort_rows::<S, true>(simd, &high[..given[0].len()], low);
    for (low, high) in low.iter_mut().zip(high) {
        let both = low.load(simd);
        *low = LaneRow::of(both & 0xFFFF);
        *high = LaneRow::of(both >> 16);
    }
}

#[inline(always)]
fn sort_rows<S: Simd, const HALVES: bool>(simd: S, given: &[LaneRow], sorted: &mut [LaneRow]) {
    for (place, tile) in given.chunks(TILE).enumerate() {
        for part in parts::<S>() {
            let mut registers = load_tile(simd, tile, part);
            sort_tile::<S, HALVES>(&mut registers);
            match &mut sorted.as_chunks_mut::<TILE>().0[place & !1..=place] {
                // The second tile of a pair is merged with the first while it is still in registers.
                [first, second] => {
                    unrolled!(i < TILE => {
                        let mirrored = &mut first[TILE - 1 - i];
                        let (larger, smaller) = ordered::<S, HALVES>(mirrored.load_part(simd, part), registers[i]);
                        mirrored.store_part::<S>(part, larger);
                        registers[i] = smaller;
                    });
                    finish_tile::<S, HALVES>(registers, second, part);
                    finish_tile::<S, HALVES>(load_tile(simd, first, part), first, part);
                }
                alone => {
                    unrolled!(i < TILE => alone[0][i].store_part::<S>(part, registers[i]));
                }
            }
        }

        // Merging each stretch as soon as its halves are done finds them still in the cache.
        let start = place * TILE;
        let end = (place + 1) * TILE;
        let mut span = 4 * TILE;
        while end.is_multiple_of(span) || end == sorted.len() && span / 2 < end {
            let stretch = &mut sorted[start & !(span - 1)..end];
            if stretch.len() > span / 2 {
                merge::<S, HALVES>(simd, stretch, span, true);
            }
            span *= 2;
        }
    }
}
