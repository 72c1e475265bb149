//! The algorithm for k = 2 with the ratio 1 + 1/√5, after Babel, Chen, Kellerer and Kotov.
//!
//! It pairs small items only while enough others are kept back for large ones that may yet come.

use crate::description::{Description, Needs};
use crate::drive::{OneByOne, builders};
use crate::guarantees::{Guarantee, fraction};
use crate::index::RoomSet;
use crate::{Limits, Online, Size};

pub static BCKK: Description = Description {
    name: "bckk",
    title: "Babel, Chen, Kellerer and Kotov",
    summary: "For k = 2: keeps some small items back for large ones; ratio 1.4473",
    needs: Needs::KFromTo(2, 2),
    bytes: |_, workload| 2 * (workload.of_room_set(workload.n / 4) + 4 * workload.n),
    guarantee: |_, k| match k.get() {
        // 1 + 1/√5, rounded up.
        Some(2) => Guarantee::asymptotic("after Babel et al.", fraction(14_472_136, 10_000_000), 1),
        _ => None,
    },
    build: Some(|_| builders!(|items| OneByOne(GoldenPairs::new(items)))),
    ..Description::BLANK
};

/// Bins with one item.
struct Lone<S> {
    rooms: RoomSet<S>,
    /// The set counts only its own bins. These are their numbers among all.
    numbers: Vec<u32>,
}

impl<S: Size> Lone<S> {
    fn new(items: usize) -> Self {
        Self { rooms: RoomSet::new(items, items), numbers: Vec::with_capacity(items) }
    }

    fn reset(&mut self, limits: Limits<S>) {
        self.rooms.reset(limits);
        self.numbers.clear();
    }

    #[inline]
    fn add(&mut self, number: u32, size: S) {
        let bin = self.rooms.open();
        self.rooms.fill(bin, size);
        self.rooms.list(bin);
        self.numbers.push(number);
    }

    /// Takes the bin of the largest item that `size` fits beside.
    #[inline]
    fn take_partner(&mut self, size: S) -> Option<usize> {
        Some(self.numbers[self.rooms.take_best(size)?] as usize)
    }
}

pub struct GoldenPairs<S> {
    capacity: S,
    small: Lone<S>,
    large: Lone<S>,
    /// The bins that a small item opened and no second small one joined, whether or not a large one did.
    kept_back: u64,
    /// The bins with two small items.
    small_pairs: u64,
    bins: u32,
}

impl<S: Size> GoldenPairs<S> {
    pub fn new(items: usize) -> Self {
        let small = Lone::new(items);
        let large = Lone::new(items);
        Self { capacity: S::ZERO, small, large, kept_back: 0, small_pairs: 0, bins: 0 }
    }

    /// Whether, after one more pair, kept back over paired would still exceed (√5 − 1)/2.
    fn can_spare_a_small_item(&self) -> bool {
        let kept_back = self.kept_back.saturating_sub(1);
        let pairs = self.small_pairs + 1;
        kept_back * (kept_back + pairs) > pairs * pairs
    }
}

impl<S: Size> Online<S> for GoldenPairs<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.small.reset(limits);
        self.large.reset(limits);
        self.capacity = limits.capacity;
        self.kept_back = 0;
        self.small_pairs = 0;
        self.bins = 0;
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        if size > self.capacity - size {
            if let Some(bin) = self.small.take_partner(size) {
                return bin;
            }
            self.large.add(self.bins, size);
        } else {
            if let Some(bin) = self.large.take_partner(size) {
                return bin;
            }
            if self.can_spare_a_small_item()
                && let Some(bin) = self.small.take_partner(size)
            {
                self.kept_back -= 1;
                self.small_pairs += 1;
                return bin;
            }
            self.kept_back += 1;
            self.small.add(self.bins, size);
        }
        self.bins += 1;
        self.bins as usize - 1
    }
}
