//! Max-Min's rivals in its own class. Like it they start each bin with the head and close it when the tail does not
//! fit, but they do not take every head that fits.

use crate::description::Description;
use crate::drive::{BothEnds, builders};
use crate::guarantees::{Guarantee, fraction, whole};
use crate::size::share_of;
use crate::{Class, Deque, ItemLimit, Limits, MaxMin, Move, Rule, Size};

pub static MM_WEIGHTED: Description = Description {
    name: "mm-weighted",
    title: "Weighted Max-Min",
    summary: "Max-Min that takes a head only if the bin can get as heavy with it, by size/C + 2/k",
    class: Class::MaxMin,
    open_bins: |_, _| Some(1),
    bytes: |_, _| 0,
    build: Some(|_| builders!(|_| BothEnds(ChoosyMaxMin::new(HeadRule::Weighted)))),
    rule: |_| Some(Rule::ChoosyMaxMin(HeadRule::Weighted)),
    ..Description::BLANK
};

pub static MM_TAILS: Description = Description {
    name: "mm-tails",
    title: "Max-Min, tails first",
    summary: "One head, then tails until heads can fill all free places; at most 7/4 for every k",
    // docs/theory/upper-bounds.md has the proof.
    guarantee: |_, k| Guarantee::proved("Tails first", fraction(7, 4), whole(k.get().unwrap_or(2))),
    sharper_ratio: |k| match k.get().map(i128::from) {
        None => Some(fraction(3, 2)),
        Some(..=2) => None,
        Some(k) => Some(fraction(7 * k - 12, 4 * k - 6)),
    },
    build: Some(|_| builders!(|_| BothEnds(ChoosyMaxMin::new(HeadRule::TailsFirst)))),
    rule: |_| Some(Rule::ChoosyMaxMin(HeadRule::TailsFirst)),
    ..MM_WEIGHTED
};

/// When a bin that is not empty takes the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeadRule {
    /// If that can make the bin as heavy as tails alone would, where an item weighs size/C + 2/k.
    Weighted,
    /// Only if such heads can fill all its free places.
    TailsFirst,
}

/// What is left of the open bin.
#[derive(Clone, Copy, Default)]
pub struct Rest<S> {
    pub room: S,
    pub slots: u32,
}

impl HeadRule {
    /// The bin has room and a place for the tail.
    #[inline]
    pub(crate) fn takes_head<S: Size>(self, head: S, tail: S, rest: Rest<S>, limits: Limits<S>) -> bool {
        if head > rest.room {
            return false;
        }
        match self {
            Self::TailsFirst => {
                head.to_u128().checked_mul(rest.slots.into()).is_some_and(|all| all <= rest.room.to_u128())
            }
            Self::Weighted if head == tail => true,
            Self::Weighted if limits.k == ItemLimit::NONE => can_fill_as_far(head, tail, rest.room),
            Self::Weighted => can_weigh_as_much(head, tail, rest, limits),
        }
    }
}

/// Tries each number of heads, with as many tails as fit beside them.
#[inline]
fn can_weigh_as_much<S: Size>(head: S, tail: S, rest: Rest<S>, Limits { capacity, k }: Limits<S>) -> bool {
    let fill_up = |Rest { room, slots }: Rest<S>| {
        let tails = crate::runs::fitting(tail, room, slots);
        Rest { room: room - tail * tails.into(), slots: slots - tails }
    };
    let by_tails = fill_up(rest);
    let mut after_heads = rest;
    let k = k.slots();
    while after_heads.slots > 0 && head <= after_heads.room {
        after_heads = Rest { room: after_heads.room - head, slots: after_heads.slots - 1 };
        let mixed = fill_up(after_heads);
        // Each place that stays free costs 2C/k. More heads only leave more of them free.
        let lost = mixed.slots - by_tails.slots;
        if lost > k / 2 {
            return false;
        }
        if mixed.room <= by_tails.room
            && (lost == 0 || by_tails.room - mixed.room >= capacity - share_of(capacity, (k - 2 * lost, k)))
        {
            return true;
        }
    }
    false
}

/// Without k only the size counts. Some heads and then tails leave no more room than tails alone exactly if the heads'
/// total, modulo the tail, is at most what tails alone leave. Euclid's algorithm finds the fewest such heads.
fn can_fill_as_far<S: Size>(head: S, tail: S, room: S) -> bool {
    if tail == S::ZERO {
        return true;
    }
    let one = S::from(1);
    let remainder = |number: S| number - number / tail * tail;
    let spare = remainder(room);
    // So many heads are `over` above a multiple of the tail, and so many `under` below one.
    let mut heads = one;
    let mut over = remainder(head);
    let mut other_heads = S::ZERO;
    let mut under = tail;
    while over > spare {
        if over < under {
            let steps = (under - one) / over;
            other_heads = other_heads + steps * heads;
            under = under - steps * over;
        } else {
            let steps = (over / under).min((over - spare - one) / under + one);
            heads = heads + steps * other_heads;
            over = over - steps * under;
        }
    }
    heads <= room / head
}

pub struct ChoosyMaxMin<S> {
    rule: HeadRule,
    limits: Limits<S>,
    rest: Rest<S>,
    bins: usize,
}

impl<S: Size> ChoosyMaxMin<S> {
    pub fn new(rule: HeadRule) -> Self {
        Self { rule, limits: Limits::default(), rest: Rest::default(), bins: 0 }
    }

    fn add(&mut self, size: S) -> usize {
        self.rest = Rest { room: self.rest.room - size, slots: self.rest.slots - 1 };
        self.bins - 1
    }
}

impl<S: Size> MaxMin<S> for ChoosyMaxMin<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.rest = Rest::default();
        self.bins = 0;
    }

    #[inline]
    fn step(&mut self, items: Deque<'_, S>) -> Move {
        let head = items.head();
        let tail = items.tail();
        if self.rest.slots == 0 || tail > self.rest.room {
            self.rest = Rest { room: self.limits.capacity, slots: self.limits.k.slots() };
            self.bins += 1;
        } else if !self.rule.takes_head(head, tail, self.rest, self.limits) {
            return items.pop_tail(self.add(tail));
        }
        items.pop_head(self.add(head))
    }
}
