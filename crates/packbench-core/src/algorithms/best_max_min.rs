//! The fewest bins that any max-min algorithm with one open bin could use on an instance.
//!
//! Between bins such an algorithm has taken some heads and some tails. Having taken more of both is
//! never worse, so it is enough to follow, bin by bin, the states that no other state outdoes.

use crate::drive::Drive;
use crate::{End, Limits, Sink, Size, Step};

/// There can be as many states as items after each bin.
pub const MAX_ITEMS: usize = 100_000;

/// Up to this many items, the states after every bin are kept for the way back. Beyond it only
/// those after every √n-th bin are, and the ones between are worked out again.
const KEEP_ALL_UP_TO: usize = 512;

#[derive(Clone, Copy, Default, PartialEq)]
struct Taken {
    heads: u32,
    tails: u32,
}

/// Sets of states, stored end to end. Within a set, heads fall and tails rise.
#[derive(Default)]
struct Frontiers {
    states: Vec<Taken>,
    starts: Vec<usize>,
}

impl Frontiers {
    fn with_capacity(sets: usize, states: usize) -> Self {
        Self { states: Vec::with_capacity(states), starts: Vec::with_capacity(sets) }
    }

    fn clear(&mut self) {
        self.states.clear();
        self.starts.clear();
    }

    fn push(&mut self, states: &[Taken]) {
        self.starts.push(self.states.len());
        self.states.extend_from_slice(states);
    }

    fn pop_into(&mut self, states: &mut Vec<Taken>) -> bool {
        let Some(start) = self.starts.pop() else { return false };
        states.clear();
        states.extend(self.states.drain(start..));
        true
    }
}

pub struct BestMaxMin {
    frontier: Vec<Taken>,
    /// For each number of heads, one more than the most tails reached with it, or 0.
    reach: Vec<u32>,
    milestones: Frontiers,
    between: Frontiers,
    path: Vec<Taken>,
}

/// Calls `reached` for each number of heads that the next bin can take, with as many tails as fit.
#[inline(always)]
fn fill_bin<S: Size>(sorted: &[S], limits: Limits<S>, from: Taken, mut reached: impl FnMut(Taken)) {
    let rest = &sorted[from.heads as usize..sorted.len() - from.tails as usize];
    let places = rest.len().min(limits.k.slots() as usize);
    let (mut heads, mut tails, mut room) = (0, 0, limits.capacity);
    while tails < places && rest[rest.len() - 1 - tails] <= room {
        (room, tails) = (room - rest[rest.len() - 1 - tails], tails + 1);
    }
    loop {
        reached(Taken { heads: from.heads + heads as u32, tails: from.tails + tails as u32 });
        if heads == places {
            return;
        }
        while tails > 0 && (rest[heads] > room || heads + tails == places) {
            (room, tails) = (room + rest[rest.len() - tails], tails - 1);
        }
        if rest[heads] > room {
            return;
        }
        (room, heads) = (room - rest[heads], heads + 1);
    }
}

impl BestMaxMin {
    pub fn new(items: usize) -> Self {
        let kept = items.min(KEEP_ALL_UP_TO) + 1;
        Self {
            frontier: Vec::with_capacity(items + 1),
            reach: vec![0; items + 1],
            milestones: Frontiers::with_capacity(kept, kept * kept),
            between: Frontiers::with_capacity(kept, kept),
            path: Vec::with_capacity(items + 1),
        }
    }

    /// Moves the frontier on by one bin.
    fn advance<S: Size>(&mut self, sorted: &[S], limits: Limits<S>) {
        let (mut fewest, mut most) = (u32::MAX, 0);
        for &state in &self.frontier {
            fewest = fewest.min(state.heads);
            fill_bin(sorted, limits, state, |next| {
                let reach = &mut self.reach[next.heads as usize];
                *reach = (*reach).max(next.tails + 1);
                most = most.max(next.heads);
            });
        }
        self.frontier.clear();
        let mut record = 0;
        for heads in (fewest..=most).rev() {
            let reach = std::mem::take(&mut self.reach[heads as usize]);
            if reach > record {
                record = reach;
                self.frontier.push(Taken { heads, tails: reach - 1 });
            }
        }
    }

    /// Fills `path` with the states of a best packing, from the last bin's back to the empty start.
    fn search<S: Size>(&mut self, sorted: &[S], limits: Limits<S>) {
        let stride = if sorted.len() <= KEEP_ALL_UP_TO { 1 } else { sorted.len().isqrt() };
        let finished = |state: &&Taken| (state.heads + state.tails) as usize == sorted.len();
        self.milestones.clear();
        self.frontier.clear();
        self.frontier.push(Taken::default());
        let mut bins = 0;
        let mut target = loop {
            if let Some(&last) = self.frontier.iter().find(finished) {
                break last;
            }
            if bins % stride == 0 {
                self.milestones.push(&self.frontier);
            }
            self.advance(sorted, limits);
            bins += 1;
        };
        self.path.clear();
        self.path.push(target);
        while self.milestones.pop_into(&mut self.frontier) {
            let milestone = self.milestones.starts.len() * stride;
            self.between.push(&self.frontier);
            for _ in milestone + 1..bins {
                self.advance(sorted, limits);
                self.between.push(&self.frontier);
            }
            bins = milestone;
            while self.between.pop_into(&mut self.frontier) {
                let candidates = self.frontier.partition_point(|state| state.heads > target.heads);
                let leads_there = |&&state: &&Taken| {
                    let mut found = false;
                    fill_bin(sorted, limits, state, |next| found |= next == target);
                    found
                };
                target = *self.frontier[candidates..].iter().find(leads_there).expect("a state has a parent");
                self.path.push(target);
            }
        }
    }
}

impl<S: Size> Drive<S> for BestMaxMin {
    fn drive(&mut self, sorted: &[S], limits: Limits<S>, sink: &mut impl Sink) {
        self.search(sorted, limits);
        for (bin, pair) in self.path.windows(2).rev().enumerate() {
            let (after, before) = (pair[0], pair[1]);
            for head in before.heads..after.heads {
                sink.record(Step { position: head as usize, bin, end: End::Head });
            }
            for tail in before.tails..after.tails {
                sink.record(Step { position: sorted.len() - 1 - tail as usize, bin, end: End::Tail });
            }
        }
    }
}
