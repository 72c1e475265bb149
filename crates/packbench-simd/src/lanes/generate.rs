//! The recipes of `Source::fill`, step for step, in every lane.

use fearless_simd::prelude::*;
use fearless_simd::u32x4;
use packbench_instances::random::{AliasTable, Recipe, Source};

use super::network;
use super::streams::{Range, States, Streams};
use crate::Level;
use crate::level::at_level;
use crate::vector::{LANES, LaneRow, Vector, splat};

/// Fills `rows` with what the generators draw next. A recipe that shuffles must get all rows of its instances at once.
pub fn fill_rows(
    level: Level,
    source: &Source,
    states: &mut States,
    rows: &mut [LaneRow],
    scratch: &mut Vec<LaneRow>,
) {
    at_level!(level, simd => generate(simd, source, states, rows, scratch));
}

#[inline(always)]
fn generate<S: Simd>(
    simd: S,
    source: &Source,
    states: &mut States,
    rows: &mut [LaneRow],
    scratch: &mut Vec<LaneRow>,
) {
    let mut streams = Streams::resume(simd, states);
    let capacity = source.capacity() as u32;
    match *source.recipe() {
        Recipe::Uniform { low, span } => {
            let range = Range::below(simd, span as u32 + 1);
            for row in rows {
                *row = LaneRow::of(streams.draw(range) + low as u32);
            }
        }
        Recipe::Table(ref table) => from_table(simd, table, &mut streams, rows),
        Recipe::Triplets { first_low, first_span, second_low } => {
            let firsts = Range::below(simd, first_span as u32 + 1);
            for bin in rows.chunks_mut(3) {
                let first = streams.draw(firsts) + first_low as u32;
                let rest = splat(simd, capacity) - first;
                let second = streams.draw_below((rest >> 1) + 1 - second_low as u32) + second_low as u32;
                for (row, size) in bin.iter_mut().zip([first, second, rest - second]) {
                    *row = LaneRow::of(size);
                }
            }
            shuffle(simd, &mut streams, rows, scratch);
        }
        Recipe::Planted { pieces } => {
            for bin in rows.chunks_mut(pieces as usize) {
                cut_bin(simd, capacity, &mut streams, bin, scratch);
            }
            shuffle(simd, &mut streams, rows, scratch);
        }
    }
    *states = streams.states();
}

/// All words of some rows are drawn before any slot is looked up, so that no lookup waits for the generators.
#[inline(always)]
fn from_table<S: Simd>(simd: S, table: &AliasTable, streams: &mut Streams<S>, rows: &mut [LaneRow]) {
    const AT_ONCE: usize = 16;
    let slots = Range::below(simd, table.thresholds.len() as u32);
    let coins = Range::below(simd, table.total);
    // The table of a formula has a total of 2³¹, and a draw below that is a word's top bits.
    let has_plain_coins = table.total == 1 << 31;
    let mut drawn = [[LaneRow::default(); 2]; AT_ONCE];
    for rows in rows.chunks_mut(AT_ONCE) {
        for (slot, [coin, offset]) in rows.iter_mut().zip(&mut drawn) {
            *slot = LaneRow::of(streams.draw(slots));
            *coin = LaneRow::of(if has_plain_coins { streams.word() >> 1 } else { streams.draw(coins) });
            if table.offset_words > 0 {
                *offset = LaneRow::of(streams.word());
            }
        }
        for (row, [coin, offset]) in rows.iter_mut().zip(&drawn) {
            let [threshold, first, second] = look_up(simd, &table.packed_slots, row);
            let packed = coin.load(simd).simd_lt(threshold).select(first, second);
            *row = LaneRow::of(((packed & (packed - 1)) >> 1) + (offset.load(simd) & !packed & (packed - 1)));
        }
    }
}

/// The first three numbers of each lane's entry. One load for each lane is faster than three gathers, or two.
#[inline(always)]
fn look_up<S: Simd>(simd: S, table: &[[u32; 4]], places: &LaneRow) -> [Vector<S>; 3] {
    let mut quarters = [splat(simd, 0); 4];
    for (quarter, &[a, b, c, d]) in quarters.iter_mut().zip(places.0.as_chunks().0) {
        let [a, b, c, d] = [&table[a as usize], &table[b as usize], &table[c as usize], &table[d as usize]];
        let low = u32x4::load_array_ref(simd, a).combine(u32x4::load_array_ref(simd, b));
        let high = u32x4::load_array_ref(simd, c).combine(u32x4::load_array_ref(simd, d));
        *quarter = low.combine(high);
    }
    let (even_front, odd_front) = quarters[0].deinterleave(quarters[1]);
    let (even_back, odd_back) = quarters[2].deinterleave(quarters[3]);
    [even_front.unzip_low(even_back), odd_front.unzip_low(odd_back), even_front.unzip_high(even_back)]
}

#[inline(always)]
fn cut_bin<S: Simd>(
    simd: S,
    capacity: u32,
    streams: &mut Streams<S>,
    bin: &mut [LaneRow],
    sorted: &mut Vec<LaneRow>,
) {
    const INSERTION_SORT_UP_TO: usize = 12;
    let pieces = bin.len();
    let spare = capacity - bin.len() as u32;
    let range = Range::below(simd, spare + 1);
    bin[pieces - 1] = LaneRow([spare; LANES]);
    for drawn in 0..pieces - 1 {
        let mut cut = streams.draw(range);
        if pieces <= INSERTION_SORT_UP_TO {
            for earlier in &mut bin[..drawn] {
                let other = earlier.load(simd);
                *earlier = LaneRow::of(other.min(cut));
                cut = other.max(cut);
            }
        }
        bin[drawn] = LaneRow::of(cut);
    }
    if pieces > INSERTION_SORT_UP_TO {
        sorted.resize(sorted.len().max(network::padded(pieces)), LaneRow::default());
        network::sort(simd, bin, &mut sorted[..network::padded(pieces)]);
        bin.iter_mut().zip(sorted[..pieces].iter().rev()).for_each(|(row, cut)| *row = *cut);
    }
    let mut last_cut = splat(simd, 0);
    for row in bin {
        let cut = row.load(simd);
        *row = LaneRow::of(cut - last_cut + 1);
        last_cut = cut;
    }
}

#[inline(always)]
fn shuffle<S: Simd>(simd: S, streams: &mut Streams<S>, rows: &mut [LaneRow], partners: &mut Vec<LaneRow>) {
    partners.resize(partners.len().max(rows.len()), LaneRow::default());
    let partners = &mut partners[..rows.len()];
    let lanes = LaneRow::LANE_NUMBERS.load(simd);
    for (range, partner) in (2..).zip(&mut partners[1..]) {
        *partner = LaneRow::of((streams.draw_below(splat(simd, range)) << LANES.ilog2()) + lanes);
    }
    let sizes: &mut [u32] = bytemuck::cast_slice_mut(rows);
    for (place, partner) in partners.iter().enumerate().skip(1) {
        let sizes = &mut sizes[..(place + 1) * LANES];
        for (lane, &other) in partner.0.iter().enumerate() {
            sizes.swap(place * LANES + lane, other as usize);
        }
    }
}
