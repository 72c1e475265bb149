//! FunSearch's heuristic for Weibull sizes, in integers.
//!
//! With a size x and a room r, a bin's gain is (C − r)²·x² + r²·(x + 1), negated unless the item fills it. Its score is
//! that less the gain of the candidate before it. So a score depends on the neighbours, and each item must look at
//! every bin that it fits. The candidates end with two empty bins, and one that is passed over stays among them.

use std::ops::{Add, Mul, Sub};

use crate::description::Description;
use crate::drive::{OneByOne, builders};
use crate::index::{NIL, RoomTree};
use crate::{Limits, Online, Size};

pub static FUNSEARCH_WEIBULL: Description = Description {
    name: "funsearch-weibull",
    title: "FunSearch, Weibull",
    summary: "Learned by FunSearch, for Weibull sizes at C = 100; its time can be quadratic",
    is_quadratic: true,
    has_absolute_constants: true,
    bytes: |_, workload| 2 * workload.of_shelf(),
    build: Some(|_| builders!(|items| OneByOne(FunSearchWeibull::new(items)))),
    ..Description::BLANK
};

/// A signed integer that holds the difference of two gains: four times the bits of the capacity, and a few more.
trait Score: Copy + Ord + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn of(number: u128) -> Self;
}

impl Score for i64 {
    fn of(number: u128) -> Self {
        number as Self
    }
}

impl Score for i128 {
    fn of(number: u128) -> Self {
        number as Self
    }
}

impl<const BYTES: usize> Score for bnum::Int<BYTES> {
    fn of(number: u128) -> Self {
        bnum::cast::As::as_(number)
    }
}

#[derive(Clone, Copy)]
struct FunSearchBin {
    slots: u32,
    /// In the order of first use, or `NIL`.
    number: u32,
}

pub struct FunSearchWeibull<S> {
    limits: Limits<S>,
    rooms: RoomTree<S>,
    bins: Vec<FunSearchBin>,
    used: u32,
}

impl<S: Size> FunSearchWeibull<S> {
    pub fn new(items: usize) -> Self {
        let places = 2 * items + 2;
        Self {
            limits: Limits::default(),
            rooms: RoomTree::new(places),
            bins: Vec::with_capacity(places),
            used: 0,
        }
    }

    fn extend_to(&mut self, places: usize) {
        while self.bins.len() < places {
            self.rooms.push(self.limits.capacity);
            self.bins.push(FunSearchBin { slots: self.limits.k.slots(), number: NIL });
        }
    }

    fn choose<T: Score>(&self, size: S) -> usize {
        let zero = T::of(0);
        let x = T::of(size.to_u128());
        let capacity = T::of(self.limits.capacity.to_u128());
        let x_squared = x * x;
        let x_and_one = x + T::of(1);
        let mut previous = zero;
        let mut best = None::<(T, usize)>;
        self.rooms.each_at_least(size, |place, room| {
            if self.bins[place].slots == 0 {
                return;
            }
            let r = T::of(room.to_u128());
            let gain = (capacity - r) * (capacity - r) * x_squared + r * r * x_and_one;
            let gain = if room > size { zero - gain } else { gain };
            let score = gain - std::mem::replace(&mut previous, gain);
            if best.is_none_or(|(highest, _)| score > highest) {
                best = Some((score, place));
            }
        });
        best.expect("an empty bin is always a candidate").1
    }
}

impl<S: Size> Online<S> for FunSearchWeibull<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.used = 0;
        self.rooms.reset();
        self.bins.clear();
        self.extend_to(2);
    }

    fn place(&mut self, size: S) -> usize {
        let place = match self.limits.capacity.bits() {
            ..=15 => self.choose::<i64>(size),
            16..=31 => self.choose::<i128>(size),
            32..=63 => self.choose::<bnum::Int<32>>(size),
            _ => self.choose::<bnum::Int<72>>(size),
        };
        self.extend_to(place + 3);
        let bin = &mut self.bins[place];
        bin.slots -= 1;
        self.rooms.set(place, if bin.slots > 0 { self.rooms.room(place) - size } else { S::ZERO });
        if bin.number == NIL {
            bin.number = self.used;
            self.used += 1;
        }
        bin.number as usize
    }
}
