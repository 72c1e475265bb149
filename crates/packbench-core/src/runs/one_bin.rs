//! Next Fit Decreasing, Max-Min and its rivals on runs.

use super::{Run, fitting};
use crate::algorithms::choosy_max_min::Rest;
use crate::{HeadRule, Limits, Size};

/// The number of bins of Next Fit on `runs`, which need not be sorted.
pub fn next_fit<S: Size>(runs: &[Run<S>], limits: Limits<S>) -> usize {
    let mut bins = 0;
    let mut room = S::ZERO;
    let mut slots = 0;
    for &Run { size, count } in runs {
        let mut last = fitting(size, room, slots.min(count));
        if last < count {
            let rest = count - last;
            let per_bin = fitting(size, limits.capacity, limits.k.slots());
            let opened = rest.div_ceil(per_bin);
            bins += opened as usize;
            room = limits.capacity;
            slots = limits.k.slots();
            last = rest - (opened - 1) * per_bin;
        }
        room = room - size * last.into();
        slots -= last;
    }
    bins
}

/// The runs that remain. Only the two at the ends can be partly used.
struct Remaining<'a, S> {
    runs: &'a [Run<S>],
    used: [u32; 2],
}

const HEAD: usize = 0;
const TAIL: usize = 1;

impl<S: Size> Remaining<'_, S> {
    fn at(&self, end: usize) -> Option<Run<S>> {
        let run = if end == HEAD { self.runs.first() } else { self.runs.last() }?;
        let used = if self.runs.len() == 1 { self.used[HEAD] + self.used[TAIL] } else { self.used[end] };
        Some(Run { size: run.size, count: run.count - used })
    }

    /// Moves items from one end into a bin for as long as they fit, and returns how many.
    fn pour(&mut self, end: usize, room: &mut S, slots: &mut u32) -> u32 {
        let slots_before = *slots;
        while let Some(Run { size, count }) = self.at(end) {
            let taken = fitting(size, *room, count.min(*slots));
            *room = *room - size * taken.into();
            *slots -= taken;
            if taken < count {
                self.used[end] += taken;
                break;
            }
            self.used[end] = 0;
            self.runs = if end == HEAD { &self.runs[1..] } else { &self.runs[..self.runs.len() - 1] };
        }
        slots_before - *slots
    }

    /// Moves up to `most` items of the run at one end into a bin, as far as they fit, and returns how many.
    fn take(&mut self, end: usize, most: u32, rest: &mut Rest<S>) -> u32 {
        let Some(Run { size, count }) = self.at(end) else { return 0 };
        let taken = if most == 1 { 1 } else { fitting(size, rest.room, most.min(count).min(rest.slots)) };
        *rest = Rest { room: rest.room - size * taken.into(), slots: rest.slots - taken };
        self.used[end] += taken;
        if taken == count {
            self.used[end] = 0;
            self.runs = if end == HEAD { &self.runs[1..] } else { &self.runs[..self.runs.len() - 1] };
        }
        taken
    }

    /// A bin in which no run ended comes again and again until one is about to. Skips those, and counts them.
    fn repeat(&mut self, taken: [u32; 2]) -> usize {
        let taken = if self.runs.len() == 1 { [taken[HEAD] + taken[TAIL], 0] } else { taken };
        let lasts = |end: usize| (self.at(end)?.count - 1).checked_div(taken[end]);
        let repeats = [HEAD, TAIL].into_iter().filter_map(lasts).min().unwrap_or(0);
        self.used = [HEAD, TAIL].map(|end| self.used[end] + repeats * taken[end]);
        repeats as usize
    }
}

/// The number of bins, if `fill` packs one and returns how many items it took from each end.
#[inline]
fn count_bins<'a, S: Size>(runs: &'a [Run<S>], fill: impl Fn(&mut Remaining<'a, S>) -> [u32; 2]) -> usize {
    let mut remaining = Remaining { runs, used: [0; 2] };
    let mut bins = 0;
    while !remaining.runs.is_empty() {
        let runs_before = remaining.runs.len();
        let taken = fill(&mut remaining);
        bins += 1 + if remaining.runs.len() == runs_before { remaining.repeat(taken) } else { 0 };
    }
    bins
}

/// The number of bins of Max-Min.
pub fn max_min<S: Size>(runs: &[Run<S>], limits: Limits<S>) -> usize {
    count_bins(runs, |remaining| {
        let mut room = limits.capacity;
        let mut slots = limits.k.slots();
        [HEAD, TAIL].map(|end| remaining.pour(end, &mut room, &mut slots))
    })
}

/// The number of bins of one of its rivals.
pub fn choosy_max_min<S: Size>(rule: HeadRule, runs: &[Run<S>], limits: Limits<S>) -> usize {
    count_bins(runs, |remaining| fill_choosily(rule, remaining, limits))
}

/// How many heads and tails such a rival gives a bin, if neither of the two sizes runs out.
pub fn choosy_bin<S: Size>(rule: HeadRule, head: S, tail: S, limits: Limits<S>) -> [u32; 2] {
    let runs = [head, tail].map(|size| Run { size, count: u32::MAX });
    fill_choosily(rule, &mut Remaining { runs: &runs, used: [0; 2] }, limits)
}

#[inline]
fn fill_choosily<S: Size>(rule: HeadRule, remaining: &mut Remaining<'_, S>, limits: Limits<S>) -> [u32; 2] {
    let mut rest = Rest { room: limits.capacity, slots: limits.k.slots() };
    let mut taken = [remaining.take(HEAD, 1, &mut rest), 0];
    while let (Some(head), Some(tail)) = (remaining.runs.first(), remaining.runs.last())
        && rest.slots > 0
        && tail.size <= rest.room
    {
        // Each choice is made again and again until a size changes, unless it says otherwise.
        let (end, most) = match (rule.takes_head(head.size, tail.size, rest, limits), rule) {
            (true, HeadRule::Weighted) => (HEAD, 1),
            (true, HeadRule::TailsFirst) => (HEAD, u32::MAX),
            (false, HeadRule::Weighted) => (TAIL, u32::MAX),
            (false, HeadRule::TailsFirst) => (TAIL, tails_before_heads_fit(head.size, tail.size, rest)),
        };
        taken[end] += remaining.take(end, most, &mut rest);
    }
    taken
}

/// How many tails leave so few places that heads can fill them. Beyond 128 bits it goes one at a time.
fn tails_before_heads_fit<S: Size>(head: S, tail: S, rest: Rest<S>) -> u32 {
    let Some(all_heads) = head.to_u128().checked_mul(rest.slots.into()) else { return 1 };
    match (head - tail).to_u128() {
        0 => u32::MAX,
        saved => (all_heads - rest.room.to_u128()).div_ceil(saved).min(u32::MAX.into()) as u32,
    }
}
