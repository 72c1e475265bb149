//! Draws one long instance in sixteen lanes, with exactly the sizes of `Source::fill`.
//!
//! In each round the lanes take sixteen consecutive stretches of the instance's stream. What a lane draws is right if it
//! starts where an item starts. A word that is drawn again could shift those places, and is dealt with in two ways:
//!
//! - A uniform size takes one word, so every word starts an item. One that must be drawn again is just left out.
//! - A size from a table takes several. A lane that drew again ends beyond the next one's start, so the round ends
//!   with that lane, and the next begins where it stopped.

use fearless_simd::prelude::*;
use packbench_core::runs::Run;
use packbench_core::{Size, Sorted, bounds};
use packbench_instances::random::{Recipe, Source};

use super::jump::{STRETCH_WORDS, stretch_starts};
use crate::Level;
use crate::choice::draws_by_stretches;
use crate::lanes::generate;
use crate::lanes::streams::{Range, States, Streams};
use crate::level::at_level;
use crate::vector::{LANES, LaneRow, splat, transpose, unrolled};

/// Stands for a word that is left out. It is above any size.
const LEFT_OUT: u32 = u32::MAX;

/// Makes single instances, reusing its memory.
pub struct Generator {
    level: Level,
    /// Row i has item i of each lane.
    rows: Vec<LaneRow>,
    /// The rows that have a word to leave out.
    rows_with_gaps: Vec<usize>,
    /// The same items, lane after lane.
    stretches: Vec<LaneRow>,
    /// The items of each size.
    counts: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    AsDrawn,
    Any,
}

/// A row is counted only so many rows after it was drawn. By then it can be read back without a wait.
const COUNTING_LAG: usize = 4;

/// What is still to be drawn of an instance.
#[derive(Clone, Copy)]
struct Rest {
    state: [u32; 4],
    items: usize,
}

impl Rest {
    fn of(source: &Source, index: u64) -> Self {
        Self { state: source.state(index), items: source.n() }
    }
}

impl Generator {
    /// Holds no memory until it draws.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            rows: Vec::new(),
            rows_with_gaps: Vec::new(),
            stretches: Vec::new(),
            counts: Vec::new(),
        }
    }

    /// Replaces `sizes` with instance `index`, and returns their total. `S` must hold the capacity.
    pub fn fill<S: Size>(&mut self, source: &Source, index: u64, sizes: &mut Vec<S>) -> u128 {
        if !draws_by_stretches(source, self.level) {
            source.fill(index, sizes);
            return bounds::total(sizes);
        }
        sizes.clear();
        sizes.reserve(source.n());
        self.draw_and_sum(source, index, Order::AsDrawn, |drawn| {
            sizes.extend(drawn.iter().map(|&size| S::from(size)))
        })
    }

    /// Makes `sorted` instance `index` by counting its sizes as they are drawn, and returns their total. `None` if it is
    /// quicker to [`fill`](Self::fill) a list and sort that.
    pub fn fill_sorted<S: Size>(
        &mut self,
        source: &Source,
        index: u64,
        sorted: &mut Sorted<S>,
    ) -> Option<u128> {
        let capacity = S::from_low_bits(source.capacity().into());
        if !draws_by_stretches(source, self.level) || !Sorted::prefers_counting(source.n(), capacity) {
            return None;
        }
        Some(sorted.sort_counted(capacity, |counts| {
            self.draw_and_sum(source, index, Order::Any, |drawn| counts.add(drawn))
        }))
    }

    /// Replaces `runs` with those of instance `index`, and returns its total. The source must [suit](crate::suits_runs) that.
    pub fn runs<S: Size>(&mut self, source: &Source, index: u64, runs: &mut Vec<Run<S>>) -> u128 {
        let mut counts = std::mem::take(&mut self.counts);
        counts.clear();
        counts.resize(source.capacity() as usize + 2, 0);
        let mut rest = Rest::of(source, index);
        if let Recipe::Uniform { low, span } = *source.recipe() {
            while rest.items >= LANES * STRETCH_WORDS {
                rest = at_level!(self.level, simd => count_uniform(simd, rest, low as u32, span as u32, &mut counts));
            }
        }
        self.draw(source, rest, Order::Any, &mut |drawn| count_sizes(drawn, &mut counts));
        runs.clear();
        let present = counts.iter().enumerate().rev().filter(|&(_, &count)| count > 0);
        runs.extend(present.map(|(size, &count)| Run { size: S::from(size as u32), count }));
        self.counts = counts;
        runs.iter().map(|run| run.size.to_u128() * u128::from(run.count)).sum()
    }

    fn draw_and_sum(
        &mut self,
        source: &Source,
        index: u64,
        order: Order,
        mut take: impl FnMut(&[u32]),
    ) -> u128 {
        let level = self.level;
        let mut total = 0;
        self.draw(source, Rest::of(source, index), order, &mut |drawn| {
            total += level.run(
                #[inline(always)]
                || bounds::total(drawn),
            );
            take(drawn);
        });
        total
    }

    /// Hands the `rest` of the sizes to `take`, some hundreds or thousands at a time.
    fn draw(&mut self, source: &Source, rest: Rest, order: Order, take: &mut dyn FnMut(&[u32])) {
        let length = match source.recipe() {
            Recipe::Table(table) => STRETCH_WORDS / table.words_per_draw(),
            _ => STRETCH_WORDS,
        };
        self.rows.resize(length, LaneRow::default());
        self.stretches.resize(length, LaneRow::default());
        let Rest { mut state, items: mut wanted } = rest;
        while wanted > 0 {
            let (lanes, ends) = self.draw_round(source, state);
            state = ends.map(|words| words.0[lanes - 1]);
            if order == Order::Any && lanes == LANES && wanted >= LANES * length {
                let sizes = self.fill_gaps();
                wanted -= sizes.len();
                take(sizes);
                continue;
            }
            let mut has_gaps = [false; LANES];
            at_level!(self.level, simd => lay_lanes_in_turn(simd, &self.rows, &mut self.stretches));
            for &row in &self.rows_with_gaps {
                has_gaps
                    .iter_mut()
                    .zip(self.rows[row].0)
                    .for_each(|(has_gaps, size)| *has_gaps |= size == LEFT_OUT);
            }
            let stretches = bytemuck::cast_slice_mut::<LaneRow, u32>(&mut self.stretches).chunks_mut(length);
            for (stretch, has_gaps) in stretches.zip(has_gaps).take(lanes) {
                let drawn = if has_gaps { close_gaps(stretch) } else { length };
                take(&stretch[..drawn.min(wanted)]);
                wanted = wanted.saturating_sub(drawn);
            }
        }
    }

    /// Fills the rows. Returns how many lanes are right, and where each lane's generator ended.
    fn draw_round(&mut self, source: &Source, state: [u32; 4]) -> (usize, States) {
        let starts = at_level!(self.level, simd => stretch_starts(simd, state));
        let mut ends = starts;
        self.rows_with_gaps.clear();
        if let Recipe::Uniform { low, span } = *source.recipe() {
            at_level!(self.level, simd => self.draw_uniform(simd, &mut ends, low as u32, span as u32));
            return (LANES, ends);
        }
        generate::fill_rows(self.level, source, &mut ends, &mut self.rows, &mut Vec::new());
        let meets_next = |lane: &usize| (0..4).all(|word| ends[word].0[*lane] == starts[word].0[lane + 1]);
        (1 + (0..LANES - 1).take_while(meets_next).count(), ends)
    }

    #[inline(always)]
    fn draw_uniform<S: Simd>(&mut self, simd: S, states: &mut States, low: u32, span: u32) {
        let mut streams = Streams::resume(simd, states);
        let range = Range::below(simd, span + 1);
        // Nothing in the loop may allocate, or the generators would not stay in registers.
        self.rows_with_gaps.resize(self.rows.len(), 0);
        let rows_with_gaps = self.rows_with_gaps.as_mut_slice();
        let mut found = 0;
        for (number, row) in self.rows.iter_mut().enumerate() {
            let (drawn, is_biased) = streams.draw_once(range);
            *row = LaneRow::of(drawn + low);
            if is_biased.any_true() {
                *row = LaneRow::of(is_biased.select(splat(simd, LEFT_OUT), drawn + low));
                rows_with_gaps[found] = number;
                found += 1;
            }
        }
        self.rows_with_gaps.truncate(found);
        *states = streams.states();
    }

    /// The sizes of all rows, with the last ones moved into the gaps.
    fn fill_gaps(&mut self) -> &[u32] {
        let sizes: &mut [u32] = bytemuck::cast_slice_mut(&mut self.rows);
        let mut end = sizes.len();
        for place in self.rows_with_gaps.iter().flat_map(|row| row * LANES..(row + 1) * LANES).rev() {
            if sizes[place] == LEFT_OUT {
                end -= 1;
                sizes[place] = sizes[end];
            }
        }
        &sizes[..end]
    }
}

/// Counts a whole round as it is drawn. Drawing keeps the vector units busy and counting the others, so both at once
/// take little longer than counting. The last of the `counts` is for the words that are left out.
#[inline(always)]
fn count_uniform<S: Simd>(simd: S, rest: Rest, low: u32, span: u32, counts: &mut [u32]) -> Rest {
    let mut streams = Streams::resume(simd, &stretch_starts(simd, rest.state));
    let range = Range::below(simd, span + 1);
    let left_out = counts.len() - 1;
    let mut waiting = [LaneRow([left_out as u32; LANES]); COUNTING_LAG];
    for number in 0..STRETCH_WORDS + COUNTING_LAG {
        let row = &mut waiting[number % COUNTING_LAG];
        for &size in &row.0 {
            counts[size as usize] += 1;
        }
        if number < STRETCH_WORDS {
            let (drawn, is_biased) = streams.draw_once(range);
            *row = LaneRow::of(is_biased.select(splat(simd, left_out as u32), drawn + low));
        }
    }
    let drawn = LANES * (STRETCH_WORDS + COUNTING_LAG) - std::mem::take(&mut counts[left_out]) as usize;
    // If the compiler sees that only the last lane is used, it takes the vectors apart within the loop.
    let states = std::hint::black_box(streams.states());
    Rest { state: states.map(|words| words.0[LANES - 1]), items: rest.items - drawn }
}

#[inline(never)]
fn count_sizes(sizes: &[u32], counts: &mut [u32]) {
    let (groups, rest) = sizes.as_chunks::<8>();
    for &group in groups {
        for size in group {
            counts[size as usize] += 1;
        }
    }
    for &size in rest {
        counts[size as usize] += 1;
    }
}

#[inline(always)]
fn lay_lanes_in_turn<S: Simd>(simd: S, rows: &[LaneRow], stretches: &mut [LaneRow]) {
    let tiles = rows.as_chunks::<LANES>().0;
    for (place, tile) in tiles.iter().enumerate() {
        let lanes = transpose(simd, tile);
        unrolled!(lane < LANES => stretches[lane * tiles.len() + place] = LaneRow::of(lanes[lane]));
    }
}

/// Moves the sizes to the front, and returns how many there are.
fn close_gaps(stretch: &mut [u32]) -> usize {
    let mut kept = 0;
    for place in 0..stretch.len() {
        let size = stretch[place];
        stretch[kept] = size;
        kept += usize::from(size != LEFT_OUT);
    }
    kept
}
