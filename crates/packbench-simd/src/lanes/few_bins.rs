//! `nkf`, `bbf` and `mmb`, which keep a few bins open.
//!
//! The open bins are a short list in the order of their opening. When one closes, those behind it move up
//! and the new bin takes the last place: closing b turns (a, b, c) into (a, c, new). The list is full from
//! the start, of bins with cutoff 0 that take nothing. Those close first. A bin with k items becomes one of them.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use super::doubts::{Doubts, Verdict};
use super::max_min::Ends;
use crate::batch::BLOCKS;
use crate::choice::FewBins;
use crate::vector::{LANES, LaneRow, Vector, count_where, splat};

pub const MAX_OPEN_BINS: usize = 32;

/// The bins that were opened, and then the cutoff and the free places of each open one.
pub fn state_rows(open_bins: usize) -> usize {
    1 + 2 * open_bins
}

/// The place of no bin.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Block<S: Simd, const MOST: usize> {
    /// The cutoff and the free places of each open bin.
    bins: [(Vector<S>, Vector<S>); MOST],
    opened: Vector<S>,
    ends: Ends<S>,
    doubts: Doubts<S>,
}

/// What is the same for all blocks and steps.
#[derive(Clone, Copy)]
struct Setting {
    rule: FewBins,
    open_bins: usize,
    limits: Limits<u32>,
}

impl<S: Simd, const MOST: usize> Block<S, MOST> {
    #[inline(always)]
    fn resume(&mut self, simd: S, state: &[LaneRow]) {
        self.opened = state[0].load(simd);
        for (bin, [cutoff, slots]) in self.bins.iter_mut().zip(state[1..].as_chunks().0) {
            *bin = (cutoff.load(simd), slots.load(simd));
        }
    }

    #[inline(always)]
    fn save(&self, state: &mut [LaneRow]) {
        state[0] = LaneRow::of(self.opened);
        for (&(cutoff, slots), rows) in self.bins.iter().zip(state[1..].as_chunks_mut().0) {
            *rows = [LaneRow::of(cutoff), LaneRow::of(slots)];
        }
    }

    /// The place of the bin that takes `size`, if any does. The scans run backwards, so that of equal bins
    /// the earliest has the last word.
    #[inline(always)]
    fn fitting(&self, setting: Setting, size: Vector<S>) -> Vector<S> {
        let mut chosen = splat(size.simd, NONE);
        let mut tightest = splat(size.simd, u32::MAX);
        for (place, &(cutoff, _)) in self.bins[..setting.open_bins].iter().enumerate().rev() {
            let mut is_better = size.simd_lt(cutoff);
            if setting.rule != FewBins::FirstFit {
                is_better &= cutoff.simd_le(tightest);
                tightest = is_better.select(cutoff, tightest);
            }
            chosen = is_better.select(splat(size.simd, place as u32), chosen);
        }
        chosen
    }

    /// The place and the cutoff of the fullest bin.
    #[inline(always)]
    fn fullest(&self, simd: S, open_bins: usize) -> (Vector<S>, Vector<S>) {
        let mut fullest = splat(simd, 0);
        let mut least = splat(simd, u32::MAX);
        for (place, &(cutoff, _)) in self.bins[..open_bins].iter().enumerate().rev() {
            fullest = cutoff.simd_le(least).select(splat(simd, place as u32), fullest);
            least = least.min(cutoff);
        }
        (fullest, least)
    }

    /// Puts `size` into the bin at `chosen`. Where there is none, a new bin replaces the one at `closed`.
    #[inline(always)]
    fn place(&mut self, setting: Setting, size: Vector<S>, chosen: Vector<S>, closed: Vector<S>) {
        let simd = size.simd;
        let Setting { rule, open_bins, limits } = setting;
        let opens = chosen.simd_eq(NONE);
        self.opened = count_where(opens, self.opened);
        let closed = opens.select(closed, splat(simd, NONE));
        let chosen = opens.select(splat(simd, open_bins as u32 - 1), chosen);
        let empty = (splat(simd, limits.capacity + 1), splat(simd, limits.k.slots()));
        let mut filled = size;
        for place in 0..open_bins {
            let own = self.bins[place];
            let next = if place + 1 < open_bins { self.bins[place + 1] } else { empty };
            let moves_up = closed.simd_le(place as u32);
            let takes = chosen.simd_eq(place as u32);
            let cutoff = moves_up.select(next.0, own.0) - takes.select(size, splat(simd, 0));
            // A lane of a mask is -1 where it is set.
            let slots = moves_up.select(next.1, own.1) + takes.to_vector().cast_unsigned();
            filled = takes.select(cutoff, filled);
            self.bins[place] = (slots.simd_eq(0).select(splat(simd, 0), cutoff), slots);
        }
        if self.doubts.is_needed() {
            self.doubts.fitted(filled);
            // Any two open bins are compared here once the later of them has changed.
            for place in (0..open_bins).filter(|_| rule != FewBins::FirstFit) {
                let other = chosen.simd_eq(place as u32).select(splat(simd, 0), self.bins[place].0);
                self.doubts.compared(filled, other);
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, simd: S, setting: Setting, rows: &[LaneRow], step: usize) {
        let size = if setting.rule == FewBins::MaxMin { self.ends.head } else { rows[step].load(simd) };
        let chosen = self.fitting(setting, size);
        let (fullest, cutoff) = self.fullest(simd, setting.open_bins);
        match setting.rule {
            FewBins::FirstFit => {
                self.place(setting, size, chosen, cutoff.simd_eq(0).select(fullest, splat(simd, 0)))
            }
            FewBins::BestFit => self.place(setting, size, chosen, fullest),
            // A bin that is being topped up stays the fullest, so no step needs to remember it.
            FewBins::MaxMin => {
                let takes_tail = chosen.simd_eq(NONE) & self.ends.tail.simd_lt(cutoff);
                let size = takes_tail.select(self.ends.tail, size);
                let gap = (rows.len().wrapping_sub(step + 2) as u32).wrapping_mul(LANES as u32);
                self.ends.advance(rows, takes_tail, splat(simd, gap));
                self.place(setting, size, takes_tail.select(fullest, chosen), fullest);
            }
        }
    }
}

/// Two open bins are the default, and get code of their own in which every loop over them is unrolled.
#[inline(always)]
pub fn count<S: Simd>(
    simd: S,
    (rule, open_bins): (FewBins, usize),
    blocks: [&[LaneRow]; BLOCKS],
    limits: Limits<u32>,
    margin: Option<u32>,
    saved: &mut [LaneRow],
) -> [Verdict; BLOCKS] {
    macro_rules! for_rule {
        ($rule:expr) => {
            if open_bins == 2 {
                pack::<S, 2>(simd, Setting { rule: $rule, open_bins: 2, limits }, blocks, margin, saved)
            } else {
                pack::<S, MAX_OPEN_BINS>(
                    simd,
                    Setting { rule: $rule, open_bins, limits },
                    blocks,
                    margin,
                    saved,
                )
            }
        };
    }
    match rule {
        FewBins::FirstFit => for_rule!(FewBins::FirstFit),
        FewBins::BestFit => for_rule!(FewBins::BestFit),
        FewBins::MaxMin => for_rule!(FewBins::MaxMin),
    }
}

/// Each step waits for the last, so the blocks take turns.
#[inline(always)]
fn pack<S: Simd, const MOST: usize>(
    simd: S,
    setting: Setting,
    blocks: [&[LaneRow]; BLOCKS],
    margin: Option<u32>,
    saved: &mut [LaneRow],
) -> [Verdict; BLOCKS] {
    let zero = splat(simd, 0);
    let doubts = Doubts::new(simd, margin);
    let start = Block { bins: [(zero, zero); MOST], opened: zero, ends: Ends::new(simd, blocks[0]), doubts };
    let mut states = [start; BLOCKS];
    let rows_each = state_rows(setting.open_bins);
    for (block, state) in states.iter_mut().enumerate() {
        state.ends = Ends::new(simd, blocks[block]);
        state.resume(simd, &saved[block * rows_each..][..rows_each]);
    }
    for step in 0..blocks[0].len() {
        for (state, rows) in states.iter_mut().zip(&blocks) {
            state.step(simd, setting, rows, step);
        }
    }
    let mut verdicts = [Verdict::default(); BLOCKS];
    for (block, state) in states.iter().enumerate() {
        state.save(&mut saved[block * rows_each..][..rows_each]);
        verdicts[block] = state.doubts.verdict(state.opened);
    }
    verdicts
}
