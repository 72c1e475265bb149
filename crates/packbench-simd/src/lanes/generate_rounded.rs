//! The recipes of `Source::fill` for capacities from 2³¹ on. Only the top 31 bits of each size are kept.
//!
//! The bits that are dropped are summed for each lane, so that an instance's total size is still exact.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;
use packbench_instances::random::{AliasTable, Recipe, Source};

use super::streams::{LongRange, Range, Streams, states_of};
use crate::vector::{LANES, LaneRow, Long, count_where, gather, interleave, spread};

/// Fills `rows` with the 16 instances from `first_index` on, less their last `shift` bits. Returns the sum
/// of those bits for each lane.
#[inline(always)]
pub fn generate<S: Simd>(
    simd: S,
    source: &Source,
    first_index: u64,
    shift: u32,
    rows: &mut [LaneRow],
    scratch: &mut Vec<u64>,
) -> [u64; LANES] {
    let mut streams = Streams::resume(simd, &states_of(source, first_index));
    let mut rounding = Rounding { shift, dropped: [u64x8::splat(simd, 0); 2] };
    match *source.recipe() {
        Recipe::Uniform { low, span } if span < u32::MAX.into() => {
            let range = Range::below(simd, span as u32 + 1);
            for row in rows {
                let [even, odd] = spread(streams.draw(range));
                *row = rounding.round([even + low, odd + low]);
            }
        }
        Recipe::Uniform { low, span } if span < u64::MAX => {
            let range = LongRange::below(simd, span + 1);
            for row in rows {
                let [even, odd] = streams.draw_long(range);
                *row = rounding.round([even + low, odd + low]);
            }
        }
        Recipe::Table(ref table) => {
            let slots = Range::below(simd, table.thresholds.len() as u32);
            let coins = Range::below(simd, table.total);
            for row in rows {
                *row = rounding.round(from_table(table, [slots, coins], &mut streams));
            }
        }
        Recipe::Uniform { .. } | Recipe::Triplets { .. } | Recipe::Planted { .. } => {
            return one_by_one(source, first_index, shift, rows, scratch);
        }
    }
    let dropped = [rounding.dropped[0].to_array(), rounding.dropped[1].to_array()];
    std::array::from_fn(|lane| dropped[lane % 2][lane / 2])
}

struct Rounding<S: Simd> {
    shift: u32,
    dropped: Long<S>,
}

impl<S: Simd> Rounding<S> {
    #[inline(always)]
    fn round(&mut self, [even, odd]: Long<S>) -> LaneRow {
        let mask = (1u64 << self.shift) - 1;
        self.dropped = [self.dropped[0] + (even & mask), self.dropped[1] + (odd & mask)];
        LaneRow::of(interleave([even >> self.shift, odd >> self.shift]))
    }
}

#[inline(always)]
fn from_table<S: Simd>(
    table: &AliasTable,
    [slots, coins]: [Range<S>; 2],
    streams: &mut Streams<S>,
) -> Long<S> {
    let slot = streams.draw(slots);
    let is_second = streams.draw(coins).simd_ge(gather(&table.thresholds, slot));
    let entries = count_where(is_second, slot + slot).to_array();
    let mut words = [[0; LANES]; 2];
    // Of two words, the high one is drawn first.
    for word in &mut words[2 - table.offset_words as usize..] {
        *word = streams.word().to_array();
    }
    let mut sizes = [[0; LANES / 2]; 2];
    for lane in 0..LANES {
        let offset = u64::from(words[0][lane]) << 32 | u64::from(words[1][lane]);
        sizes[lane % 2][lane / 2] = table.size_in(entries[lane] as usize, offset);
    }
    [u64x8::load_array(slot.simd, sizes[0]), u64x8::load_array(slot.simd, sizes[1])]
}

fn one_by_one(
    source: &Source,
    first_index: u64,
    shift: u32,
    rows: &mut [LaneRow],
    sizes: &mut Vec<u64>,
) -> [u64; LANES] {
    std::array::from_fn(|lane| {
        source.fill(first_index.wrapping_add(lane as u64), sizes);
        for (row, size) in rows.iter_mut().zip(&*sizes) {
            row.0[lane] = (size >> shift) as u32;
        }
        sizes.iter().map(|size| size & ((1 << shift) - 1)).sum()
    })
}
