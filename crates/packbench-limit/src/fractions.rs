//! The sorted algorithms, with fractions of bins. docs/theory/limits.md says why that gives their limit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use packbench_core::runs::{Fit, choosy_bin, fitting};
use packbench_core::{HeadRule, Limits, Size};

use crate::count::Count;

/// How many items of each size a bin has, as pairs of the size's place and that count.
pub type Pattern = Vec<(usize, u32)>;

/// Distinct sizes, largest first, and how many there are of each. No count is 0.
#[allow(missing_docs)]
pub struct Stock<'a, S, T> {
    pub sizes: &'a [S],
    pub counts: &'a [T],
    pub limits: Limits<S>,
}

/// An algorithm that can pack fractions of bins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Sorted {
    MaxMin,
    ChoosyMaxMin(HeadRule),
    NextFit,
    AnyFit(Fit),
}

/// Consecutive bins with one pattern. `first` is the number of bins before them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct EqualBins<S, T> {
    first: T,
    number: T,
    room: S,
    slots: u32,
    pattern: Pattern,
}

impl<S: Size, T: Count> Stock<'_, S, T> {
    /// The number of bins, unless `T` overflows. `patterns` gets those of the packing.
    pub fn pack(&self, algorithm: Sorted, patterns: Option<&mut Vec<Pattern>>) -> Option<T> {
        let limits = self.limits;
        let heads_then_tails = |head: S, tail: S| {
            let heads = self.alone(head);
            [heads, fitting(tail, limits.capacity - head * heads.into(), limits.k.slots() - heads)]
        };
        match algorithm {
            Sorted::MaxMin => self.with_one_bin(heads_then_tails, patterns),
            Sorted::ChoosyMaxMin(rule) => {
                self.with_one_bin(|head, tail| choosy_bin(rule, head, tail, limits), patterns)
            }
            Sorted::NextFit => self.with_one_bin(|head, _| [self.alone(head), 0], patterns),
            Sorted::AnyFit(fit) => self.with_all_bins(fit, patterns),
        }
    }

    fn alone(&self, size: S) -> u32 {
        fitting(size, self.limits.capacity, self.limits.k.slots())
    }

    /// `fill` says how many heads and tails a bin gets. That bin comes again until one of the two sizes runs out.
    fn with_one_bin(
        &self,
        fill: impl Fn(S, S) -> [u32; 2],
        mut patterns: Option<&mut Vec<Pattern>>,
    ) -> Option<T> {
        let mut left = self.counts.to_vec();
        let mut bins = T::zero();
        let mut head = 0;
        let mut end = left.len();
        while head < end {
            let tail = end - 1;
            let [heads, tails] = if head == tail {
                [self.alone(self.sizes[head]), 0]
            } else {
                fill(self.sizes[head], self.sizes[tail])
            };
            let mut number = left[head].over(heads)?;
            if tails > 0 {
                number = number.min(left[tail].over(tails)?);
                left[tail] = left[tail].minus(&number.times(tails)?)?;
            }
            left[head] = left[head].minus(&number.times(heads)?)?;
            bins = bins.plus(&number)?;
            if let Some(patterns) = &mut patterns {
                patterns.push(vec![(head, heads), (tail, tails)]);
            }
            head += usize::from(left[head].is_zero());
            end -= usize::from(left[tail].is_zero());
        }
        Some(bins)
    }

    /// Each size goes through the groups of bins that have room for it, and splits the one at which it runs out.
    fn with_all_bins(&self, fit: Fit, mut patterns: Option<&mut Vec<Pattern>>) -> Option<T> {
        // A group waits at the place of the largest size that fits it.
        let mut waiting: Vec<Vec<EqualBins<S, T>>> = vec![Vec::new(); self.sizes.len()];
        let mut with_room = BinaryHeap::new();
        let ranked =
            |group: EqualBins<S, T>| Reverse((if fit == Fit::Best { group.room } else { S::ZERO }, group));
        let mut bins = T::zero();
        for (place, &size) in self.sizes.iter().enumerate() {
            with_room.extend(std::mem::take(&mut waiting[place]).into_iter().map(ranked));
            let mut left = self.counts[place].clone();
            while !left.is_zero() {
                let mut group = match with_room.pop() {
                    Some(Reverse((_, group))) => group,
                    None => {
                        let first = bins;
                        let number = left.over(self.alone(size))?;
                        bins = first.plus(&number)?;
                        let Limits { capacity, k } = self.limits;
                        EqualBins { first, number, room: capacity, slots: k.slots(), pattern: Vec::new() }
                    }
                };
                let each = fitting(size, group.room, group.slots);
                let needed = left.over(each)?;
                if needed < group.number {
                    let first = group.first.plus(&needed)?;
                    let number = group.number.minus(&needed)?;
                    with_room.push(ranked(EqualBins { first, number, ..group.clone() }));
                    group.number = needed;
                }
                left = left.minus(&group.number.times(each)?)?;
                group.room = group.room - size * each.into();
                group.slots -= each;
                if patterns.is_some() {
                    group.pattern.push((place, each));
                }
                let next = self.sizes.partition_point(|&size| size > group.room);
                if group.slots > 0 && next < self.sizes.len() {
                    waiting[next].push(group);
                } else if let Some(patterns) = &mut patterns {
                    patterns.push(group.pattern);
                }
            }
        }
        if let Some(patterns) = patterns {
            patterns.extend(with_room.into_iter().map(|Reverse((_, group))| group.pattern));
        }
        Some(bins)
    }
}
