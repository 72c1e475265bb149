//! Next Fit Decreasing and Max-Min on runs.

use super::{Run, fitting};
use crate::{Limits, Size};

/// The number of bins of Next Fit on `runs`, which need not be sorted.
pub fn next_fit<S: Size>(runs: &[Run<S>], limits: Limits<S>) -> usize {
    let (mut bins, mut room, mut slots) = (0, S::ZERO, 0);
    for &Run { size, count } in runs {
        let mut last = fitting(size, room, slots.min(count));
        if last < count {
            let (rest, per_bin) = (count - last, fitting(size, limits.capacity, limits.k.slots()));
            let opened = rest.div_ceil(per_bin);
            bins += opened as usize;
            (room, slots, last) = (limits.capacity, limits.k.slots(), rest - (opened - 1) * per_bin);
        }
        (room, slots) = (room - size * last.into(), slots - last);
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
            (*room, *slots) = (*room - size * taken.into(), *slots - taken);
            if taken < count {
                self.used[end] += taken;
                break;
            }
            self.used[end] = 0;
            self.runs = if end == HEAD { &self.runs[1..] } else { &self.runs[..self.runs.len() - 1] };
        }
        slots_before - *slots
    }
}

/// The number of bins of Max-Min.
pub fn max_min<S: Size>(runs: &[Run<S>], limits: Limits<S>) -> usize {
    let mut rest = Remaining { runs, used: [0; 2] };
    let mut bins = 0;
    while !rest.runs.is_empty() {
        let (mut room, mut slots, runs_before) = (limits.capacity, limits.k.slots(), rest.runs.len());
        let taken = [HEAD, TAIL].map(|end| rest.pour(end, &mut room, &mut slots));
        bins += 1;
        if rest.runs.len() == runs_before {
            // The same bin comes again and again until a run is about to end.
            let lasts = |end: usize| (rest.at(end)?.count - 1).checked_div(taken[end]);
            let repeats = [HEAD, TAIL].into_iter().filter_map(lasts).min().unwrap_or(0);
            rest.used = [HEAD, TAIL].map(|end| rest.used[end] + repeats * taken[end]);
            bins += repeats as usize;
        }
    }
    bins
}
