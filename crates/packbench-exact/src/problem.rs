//! An instance as kinds of items with their demands, and bins as patterns of kinds.

use packbench_core::runs::{Run, fitting};
use packbench_core::{Limits, Size};

/// The contents of a bin: a count for each of some kinds, in order of kind.
pub type Pattern = Vec<(u32, u32)>;

/// Patterns, each with the number of bins that are filled so.
pub type Packing = Vec<(Pattern, u32)>;

pub fn bins_in(packing: &[(Pattern, u32)]) -> usize {
    packing.iter().map(|&(_, bins)| bins as usize).sum()
}

/// Adds items of a kind to a pattern.
pub fn extend(pattern: &mut Pattern, kind: u32, count: u32) {
    match pattern.binary_search_by_key(&kind, |&(kind, _)| kind) {
        Ok(place) => pattern[place].1 += count,
        Err(place) => pattern.insert(place, (kind, count)),
    }
}

/// The distinct sizes, largest first. What remains to be packed is a demand for each.
#[derive(Clone)]
pub struct Kinds {
    pub sizes: Vec<u128>,
    pub limits: Limits,
}

impl Kinds {
    pub fn of<S: Size>(sorted: &[S], limits: Limits<S>) -> (Self, Vec<u32>) {
        let (sizes, demand) =
            sorted.chunk_by(|a, b| a == b).map(|equal| (equal[0].to_u128(), equal.len() as u32)).unzip();
        (Self { sizes, limits: limits.cast() }, demand)
    }

    pub fn runs(&self, demand: &[u32]) -> Vec<Run<u128>> {
        self.sizes
            .iter()
            .zip(demand)
            .filter(|&(_, &count)| count > 0)
            .map(|(&size, &count)| Run { size, count })
            .collect()
    }

    /// The room and the places that a pattern leaves.
    pub fn left_by(&self, pattern: &[(u32, u32)]) -> (u128, u32) {
        pattern.iter().fold((self.limits.capacity, self.limits.k.slots()), |(room, slots), &(kind, count)| {
            (room - self.sizes[kind as usize] * u128::from(count), slots - count)
        })
    }

    /// Adds the largest items of `demand` that fit, until none does.
    pub fn top_up(&self, pattern: &mut Pattern, demand: &[u32]) {
        let (mut room, mut slots) = self.left_by(pattern);
        let first = self.sizes.partition_point(|&size| size > room);
        for (kind, (&size, &wanted)) in (0..).zip(self.sizes.iter().zip(demand)).skip(first) {
            if wanted > 0 && size <= room && slots > 0 {
                let in_pattern = pattern.iter().find(|entry| entry.0 == kind).map_or(0, |entry| entry.1);
                let count = fitting(size, room, slots.min(wanted - in_pattern));
                if count > 0 {
                    extend(pattern, kind, count);
                    room -= size * u128::from(count);
                    slots -= count;
                }
            }
        }
    }

    /// The most items that one bin can hold, were there no k.
    pub fn most_in_a_bin(&self, demand: &[u32]) -> u32 {
        let mut room = self.limits.capacity;
        let mut items = 0;
        for (&size, &wanted) in self.sizes.iter().zip(demand).rev() {
            let count = fitting(size, room, wanted);
            room -= size * u128::from(count);
            items += count;
            if count < wanted {
                break;
            }
        }
        items
    }
}

/// `pattern` without the items that `demand` no longer asks for.
pub fn clipped(pattern: &[(u32, u32)], demand: &[u32]) -> Pattern {
    pattern
        .iter()
        .map(|&(kind, count)| (kind, count.min(demand[kind as usize])))
        .filter(|entry| entry.1 > 0)
        .collect()
}

/// The most bins that `demand` can fill with `pattern`.
pub fn repeats(pattern: &[(u32, u32)], demand: &[u32]) -> u32 {
    pattern.iter().map(|&(kind, count)| demand[kind as usize] / count).min().unwrap_or(0)
}

/// Takes `bins` bins of `pattern` out of `demand`.
pub fn remove(demand: &mut [u32], pattern: &[(u32, u32)], bins: u32) {
    pattern.iter().for_each(|&(kind, count)| demand[kind as usize] -= count * bins);
}
