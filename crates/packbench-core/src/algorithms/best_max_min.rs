//! The fewest bins that any max-min algorithm with one open bin could use on an instance.
//!
//! Between bins such an algorithm has taken some heads and some tails. Having taken more of both is
//! never worse, so it is enough to follow, bin by bin, the states that no other state outdoes.

use crate::description::{Description, Needs};
use crate::drive::{Drive, builders};
use crate::{Class, End, ItemLimit, Limits, Rule, Sink, Size, Step, VectorRule};

pub(crate) static BEST_MAX_MIN: Description = Description {
    name: "best-max-min",
    title: "Best max-min packing",
    summary: "The fewest bins that any max-min 1-bounded algorithm could use; runs only by name",
    class: Class::Offline,
    needs: Needs::ItemsUpTo(MAX_ITEMS),
    is_quadratic: true,
    open_bins: |_, _| Some(1),
    bytes: |_, workload| bytes(workload.n),
    // The best packing of Max-Min's class is no worse than that of any algorithm in it.
    guarantee: super::max_min::MM.guarantee,
    sharper_ratio: |k| {
        (super::max_min::MM.sharper_ratio)(k).min((super::choosy_max_min::MM_TAILS.sharper_ratio)(k))
    },
    build: Some(|_| builders!(|items| BestMaxMin::new(items))),
    rule: |_| Some(Rule::BestMaxMin),
    vector_rule: |_| Some(VectorRule::BestMaxMin),
    ..Description::BLANK
};

/// The most items that it takes. There can be as many states as items after each bin.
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

/// The search, and its memory.
pub struct BestMaxMin {
    frontier: Vec<Taken>,
    /// For each number of heads, one more than the most tails reached with it, or 0.
    most_tails: Vec<u32>,
    milestones: Frontiers,
    between: Frontiers,
    path: Vec<Taken>,
}

/// The most bytes that the search holds for `n` items.
pub fn bytes(n: u64) -> u64 {
    32 * n * n.isqrt() + 16 * n.min(KEEP_ALL_UP_TO as u64).pow(2)
}

/// What is left of a bin, in one dimension or in several.
#[allow(missing_docs)]
pub trait Room {
    type Item: Copy;

    fn empty(&mut self);
    fn fits(&self, item: Self::Item) -> bool;
    fn put(&mut self, item: Self::Item);
    fn take_out(&mut self, item: Self::Item);
}

struct LineRoom<S> {
    capacity: S,
    room: S,
}

impl<S: Size> Room for LineRoom<S> {
    type Item = S;

    #[inline(always)]
    fn empty(&mut self) {
        self.room = self.capacity;
    }

    #[inline(always)]
    fn fits(&self, size: S) -> bool {
        size <= self.room
    }

    #[inline(always)]
    fn put(&mut self, size: S) {
        self.room = self.room - size;
    }

    #[inline(always)]
    fn take_out(&mut self, size: S) {
        self.room = self.room + size;
    }
}

/// The bin in which the search tries things out.
#[allow(missing_docs)]
pub struct TrialBin<R> {
    pub room: R,
    pub k: ItemLimit,
}

impl<R: Room> TrialBin<R> {
    /// Calls `reached` for each number of heads that the next bin can take, with as many tails as fit.
    #[inline(always)]
    fn fill(&mut self, sorted: &[R::Item], from: Taken, mut reached: impl FnMut(Taken)) {
        let rest = &sorted[from.heads as usize..sorted.len() - from.tails as usize];
        let room = &mut self.room;
        let places = rest.len().min(self.k.slots() as usize);
        let mut heads = 0;
        let mut tails = 0;
        room.empty();
        while tails < places && room.fits(rest[rest.len() - 1 - tails]) {
            room.put(rest[rest.len() - 1 - tails]);
            tails += 1;
        }
        loop {
            reached(Taken { heads: from.heads + heads as u32, tails: from.tails + tails as u32 });
            if heads == places {
                return;
            }
            while tails > 0 && (!room.fits(rest[heads]) || heads + tails == places) {
                room.take_out(rest[rest.len() - tails]);
                tails -= 1;
            }
            if !room.fits(rest[heads]) {
                return;
            }
            room.put(rest[heads]);
            heads += 1;
        }
    }
}

impl BestMaxMin {
    /// For up to so many items.
    pub fn new(items: usize) -> Self {
        let kept = items.min(KEEP_ALL_UP_TO) + 1;
        Self {
            frontier: Vec::with_capacity(items + 1),
            most_tails: vec![0; items + 1],
            milestones: Frontiers::with_capacity(kept, kept * kept),
            between: Frontiers::with_capacity(kept, kept),
            path: Vec::with_capacity(items + 1),
        }
    }

    /// Moves the frontier on by one bin.
    fn advance<R: Room>(&mut self, sorted: &[R::Item], bin: &mut TrialBin<R>) {
        let mut fewest = u32::MAX;
        let mut most = 0;
        for &state in &self.frontier {
            fewest = fewest.min(state.heads);
            bin.fill(sorted, state, |next| {
                let most_tails = &mut self.most_tails[next.heads as usize];
                *most_tails = (*most_tails).max(next.tails + 1);
                most = most.max(next.heads);
            });
        }
        self.frontier.clear();
        let mut record = 0;
        for heads in (fewest..=most).rev() {
            let most_tails = std::mem::take(&mut self.most_tails[heads as usize]);
            if most_tails > record {
                record = most_tails;
                self.frontier.push(Taken { heads, tails: most_tails - 1 });
            }
        }
    }

    /// Fills `path` with the states of a best packing, from the last bin's back to the empty start.
    fn search<R: Room>(&mut self, sorted: &[R::Item], bin: &mut TrialBin<R>) {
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
            self.advance(sorted, bin);
            bins += 1;
        };
        self.path.clear();
        self.path.push(target);
        while self.milestones.pop_into(&mut self.frontier) {
            let milestone = self.milestones.starts.len() * stride;
            self.between.push(&self.frontier);
            for _ in milestone + 1..bins {
                self.advance(sorted, bin);
                self.between.push(&self.frontier);
            }
            bins = milestone;
            while self.between.pop_into(&mut self.frontier) {
                let candidates = self.frontier.partition_point(|state| state.heads > target.heads);
                let leads_there = |&&state: &&Taken| {
                    let mut found = false;
                    bin.fill(sorted, state, |next| found |= next == target);
                    found
                };
                target = *self.frontier[candidates..].iter().find(leads_there).expect("a state has a parent");
                self.path.push(target);
            }
        }
    }

    /// Reports a best packing, bin by bin.
    pub fn pack<R: Room>(&mut self, sorted: &[R::Item], bin: &mut TrialBin<R>, sink: &mut impl Sink) {
        self.search(sorted, bin);
        for (bin, pair) in self.path.windows(2).rev().enumerate() {
            let after = pair[0];
            let before = pair[1];
            for head in before.heads..after.heads {
                sink.record(Step { position: head as usize, bin, end: End::Head });
            }
            for tail in before.tails..after.tails {
                sink.record(Step { position: sorted.len() - 1 - tail as usize, bin, end: End::Tail });
            }
        }
    }
}

impl<S: Size> Drive<S> for BestMaxMin {
    fn drive(&mut self, sorted: &[S], Limits { capacity, k }: Limits<S>, sink: &mut impl Sink) {
        self.pack(sorted, &mut TrialBin { room: LineRoom { capacity, room: capacity }, k }, sink);
    }
}
