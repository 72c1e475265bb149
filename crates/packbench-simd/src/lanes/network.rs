//! A bitonic sorting network on whole rows, largest first.
//!
//! Each pass holds up to 16 rows in registers and does several layers on them, which saves most of the
//! loads and stores. Rows past the end count as zeros, which never move, so any length will do.

use fearless_simd::prelude::*;

use crate::vector::{Row, Vector, splat};

const GROUP: usize = 16;

/// The number of rows that `n` items take while they are sorted.
pub fn padded(n: usize) -> usize {
    n.next_multiple_of(GROUP)
}

/// Orders the listed pairs of registers. The indices are literals so that nothing spills to memory.
macro_rules! exchange {
    ($rows:ident: $($a:literal $b:literal),*) => {
        $(if $b < $rows.len() {
            let rows = $rows.as_mut_slice();
            (rows[$a], rows[$b]) = (rows[$a].max(rows[$b]), rows[$a].min(rows[$b]));
        })*
    };
}

/// Batcher's odd-even merge sort of 16.
#[inline(always)]
fn sort_group<S: Simd>(rows: &mut [Vector<S>; GROUP]) {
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
fn merge_group<S: Simd, const N: usize>(rows: &mut [Vector<S>; N], mirror: bool) {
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

/// Runs `$body` with `$i` as each number below `$n`, at most 16, spelt out.
macro_rules! unrolled {
    ($i:ident < $n:expr => $body:expr) => { unrolled!(@ $i $n, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) };
    (@ $i:ident $n:expr, $body:expr, $($value:literal)*) => {
        $({ let $i: usize = $value; if $i < $n { $body; } })*
    };
}

/// The first log2(N) layers of a merge in every stretch of `span` rows.
#[inline(always)]
fn pass<S: Simd, const N: usize>(simd: S, rows: &mut [Row], span: usize, mirror: bool) {
    let stride = span / N;
    for stretch in rows.chunks_mut(span) {
        if mirror && stretch.len() <= span / 2 {
            break;
        }
        for offset in 0..stride.min(stretch.len()) {
            let upper_offset = if mirror { stride - 1 - offset } else { offset };
            let place = |i: usize| i * stride + if i < N / 2 { offset } else { upper_offset };
            let mut held = [splat(simd, 0); N];
            unrolled!(i < N => if let Some(row) = stretch.get(place(i)) { held[i] = row.load(simd) });
            merge_group(&mut held, mirror);
            unrolled!(i < N => if let Some(row) = stretch.get_mut(place(i)) { *row = Row::of(held[i]) });
        }
    }
}

/// Sorts every stretch of `span` rows, a power of two above 16: a bitonic one, or with `mirror` one made
/// of two sorted halves.
#[inline(always)]
fn merge<S: Simd>(simd: S, rows: &mut [Row], mut span: usize, mut mirror: bool) {
    // No more than 8 distant rows at once: those a multiple of 4 KiB apart share the 8 ways of one cache set.
    while span > GROUP {
        let layers = (span / GROUP).ilog2().min(3);
        match layers {
            1 => pass::<S, 2>(simd, rows, span, mirror),
            2 => pass::<S, 4>(simd, rows, span, mirror),
            _ => pass::<S, 8>(simd, rows, span, mirror),
        }
        (span, mirror) = (span >> layers, false);
    }
    for group in rows.as_chunks_mut::<GROUP>().0 {
        let mut held = [splat(simd, 0); GROUP];
        unrolled!(i < GROUP => held[i] = group[i].load(simd));
        merge_group(&mut held, false);
        unrolled!(i < GROUP => group[i] = Row::of(held[i]));
    }
}

/// Sorts rows that rise and then fall. Their number is [`padded`].
#[inline(always)]
pub fn sort_bitonic<S: Simd>(simd: S, rows: &mut [Row]) {
    merge(simd, rows, rows.len().next_power_of_two(), false);
}

/// Writes `given` into `sorted`, which is [`padded`], largest first and with zeros behind.
#[inline(always)]
pub fn sort<S: Simd>(simd: S, given: &[Row], sorted: &mut [Row]) {
    for (place, group) in given.chunks(GROUP).enumerate() {
        let mut held = [splat(simd, 0); GROUP];
        unrolled!(i < GROUP => if let Some(row) = group.get(i) { held[i] = row.load(simd) });
        sort_group(&mut held);
        let (start, end) = (place * GROUP, (place + 1) * GROUP);
        let target = &mut sorted[start..end];
        unrolled!(i < GROUP => target[i] = Row::of(held[i]));

        // Merging each stretch as soon as its halves are done finds them still in the cache.
        let mut span = 2 * GROUP;
        while end.is_multiple_of(span) || end == sorted.len() && span / 2 < end {
            let stretch = &mut sorted[start & !(span - 1)..end];
            if stretch.len() > span / 2 {
                merge(simd, stretch, span, true);
            }
            span *= 2;
        }
    }
}
