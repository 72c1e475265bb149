//! Modified First Fit Decreasing, after Johnson and Garey: the bins of the items above C/2 are filled with more
//! care. Medium items lie in (1/3, 1/2], and small ones in (1/6, 1/3].

use crate::description::{Description, Workload};
use crate::drive::{Drive, builders};
use crate::guarantees::{Guarantee, fraction};
use crate::size::share_of;
use crate::{BitTree, Class, End, Limits, Sink, Size, Step};

pub static MFFD: Description = Description {
    name: "mffd",
    title: "Modified First Fit Decreasing",
    summary: "Modified First Fit Decreasing",
    class: Class::Offline,
    bytes: |_, Workload { n, width, .. }| n * (width + 17),
    guarantee: |_, k| match k.get() {
        None => Guarantee::asymptotic("after Johnson, Garey", fraction(71, 60), 1),
        Some(_) => None,
    },
    build: Some(|_| builders!(|items| ModifiedFirstFitDecreasing::new(items))),
    ..Description::BLANK
};

#[derive(Clone, Copy)]
struct MffdBin<S> {
    number: usize,
    room: S,
    slots: u32,
}

pub struct ModifiedFirstFitDecreasing<S> {
    remaining: BitTree,
    /// Those of the large items.
    bins: Vec<MffdBin<S>>,
}

/// The sorted items that are not packed yet.
struct Unpacked<'a, S, K> {
    sorted: &'a [S],
    remaining: &'a mut BitTree,
    sink: &'a mut K,
}

impl<S: Size, K: Sink> Unpacked<'_, S, K> {
    #[inline]
    fn put(&mut self, position: usize, bin: &mut MffdBin<S>) {
        self.remaining.remove(position);
        bin.room = bin.room - self.sorted[position];
        bin.slots -= 1;
        self.sink.record(Step { position, bin: bin.number, end: End::Head });
    }

    /// Adds the largest item that fits among the positions `from..to`, and says whether there was one.
    #[inline]
    fn put_largest(&mut self, from: usize, to: usize, bin: &mut MffdBin<S>) -> bool {
        if bin.slots == 0 || from == to || self.sorted[to - 1] > bin.room {
            return false;
        }
        let fitting = from + self.sorted[from..to].partition_point(|&size| size > bin.room);
        let found = self.remaining.next_from(fitting).filter(|&position| position < to);
        found.map(|position| self.put(position, bin)).is_some()
    }

    /// The last position among `from..to` that is not packed.
    fn smallest(&self, from: usize, to: usize) -> Option<usize> {
        (from..to).rev().find(|&position| self.remaining.contains(position))
    }
}

impl<S: Size> ModifiedFirstFitDecreasing<S> {
    pub fn new(items: usize) -> Self {
        Self { remaining: BitTree::default(), bins: Vec::with_capacity(items) }
    }
}

impl<S: Size> Drive<S> for ModifiedFirstFitDecreasing<S> {
    fn drive(&mut self, sorted: &[S], Limits { capacity, k }: Limits<S>, sink: &mut impl Sink) {
        let after = |part: u32| sorted.partition_point(|&size| size > share_of(capacity, (1, part)));
        let [medium_from, small_from, mut small_to] = [2, 3, 6].map(after);
        let empty = |number: usize| MffdBin { number, room: capacity, slots: k.slots() };
        self.remaining.fill(sorted.len());
        let mut stock = Unpacked { sorted, remaining: &mut self.remaining, sink };

        // Phases 1 and 2: a bin for each large item, with a medium one if that fits.
        self.bins.clear();
        for position in 0..medium_from {
            let mut bin = empty(position);
            stock.put(position, &mut bin);
            stock.put_largest(medium_from, small_from, &mut bin);
            self.bins.push(bin);
        }

        // Phase 3: the others get two small items. Their rooms only shrink from here, so one failure ends it.
        for bin in self.bins.iter_mut().rev().filter(|bin| bin.slots + 1 == k.slots() && bin.slots >= 2) {
            let Some(smallest) = stock.smallest(small_from, small_to) else { break };
            let Some(next) = stock.smallest(small_from, smallest) else { break };
            if sorted[smallest] + sorted[next] > bin.room {
                break;
            }
            stock.put(smallest, bin);
            small_to = next + 1;
            stock.put_largest(small_from, small_to, bin);
        }

        // Phases 4 and 5 are First Fit Decreasing, a bin at a time.
        let mut number = 0;
        let mut end = sorted.len();
        let mut bin = self.bins.first().copied().unwrap_or(empty(0));
        while let Some(smallest) = stock.smallest(medium_from, end) {
            end = smallest + 1;
            if !stock.put_largest(medium_from, end, &mut bin) {
                number += 1;
                bin = self.bins.get(number).copied().unwrap_or(empty(number));
            }
        }
    }
}
