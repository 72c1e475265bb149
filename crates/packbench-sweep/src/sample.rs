//! The instances that are solved to estimate the optimum of all, and what they add up to.

use std::ops::Range;

use packbench_exact::{MAX_SMALL_ITEMS, Solution};
use serde::{Deserialize, Serialize};

use crate::stats::Stats;
use crate::{Bound, CellSpec, DEFAULT_EFFORT};

/// No sample is smaller, unless it has every instance.
pub const LEAST_SAMPLE: u64 = 40;
/// At the default effort, a sample has at most so many items, and at most this sum of n².
const MOST_ITEMS: u64 = 1_000_000;
const MOST_SQUARED_ITEMS: u64 = 250_000_000;
/// The steps for one instance and k at the default effort. They grow with n² for as long as the exact solver serves.
const LEAST_STEPS: u64 = 1_000_000;
const STEPS_PER_SQUARED_ITEM: u64 = 320;
const STEPS_BY_GRIDS: u64 = 2_000_000_000;

/// Instances at even distances, so that each shard gets its share. Which they are depends on no size and no clock.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub size: u64,
    pub out_of: u64,
    /// The solver's limit for each of them and each k.
    pub steps: u64,
}

impl Sample {
    /// The cell's sample, if it needs one.
    pub fn of(cell: &CellSpec) -> Option<Self> {
        if cell.bound != Bound::Estimate || cell.columns.iter().all(|column| column.optimum_is_known) {
            return None;
        }
        let with_effort = |amount: u64| amount.saturating_mul(cell.effort.unwrap_or(0)) / DEFAULT_EFFORT;
        let n = cell.n;
        let (size, steps) = if n <= MAX_SMALL_ITEMS as u64 {
            (
                (MOST_ITEMS / n).min(MOST_SQUARED_ITEMS / (n * n)),
                LEAST_STEPS.max(STEPS_PER_SQUARED_ITEM * n * n),
            )
        } else {
            (LEAST_SAMPLE, STEPS_BY_GRIDS)
        };
        Some(Self {
            size: with_effort(size).max(LEAST_SAMPLE).min(cell.instances),
            out_of: cell.instances,
            steps: with_effort(steps),
        })
    }

    /// Its instances among these.
    pub fn among(self, instances: Range<u64>) -> impl Iterator<Item = u64> {
        let size = u128::from(self.size);
        let out_of = u128::from(self.out_of);
        let before = |index: u64| (u128::from(index) * size).div_ceil(out_of);
        (before(instances.start)..before(instances.end)).map(move |number| (number * out_of / size) as u64)
    }
}

/// The numbers of bins that are known of a solved instance, as places in [`Moments`].
#[derive(Clone, Copy)]
pub enum Count {
    /// The algorithm's.
    Bins,
    /// The bound that every instance gets.
    CheapBound,
    /// The fewest of all algorithms.
    BestAlgorithm,
    /// The ends of the solver's bracket.
    LowerBound,
    BestPacking,
}

const COUNTS: usize = 5;

/// The sums of each [`Count`], and of the products of each two.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Moments {
    pub instances: u64,
    sums: [u64; COUNTS],
    /// The lower triangle, row by row.
    products: [u128; COUNTS * (COUNTS + 1) / 2],
}

fn place_of_product(first: usize, second: usize) -> usize {
    let row = first.max(second);
    row * (row + 1) / 2 + first.min(second)
}

impl Moments {
    /// `cheap` is what was known of the instance before it was `solved`.
    pub fn record(&mut self, bins: u32, cheap: Solution, solved: Solution) {
        let counts = [bins as usize, cheap.lower_bound, cheap.bins, solved.lower_bound, solved.bins];
        let counts = counts.map(|count| count as u64);
        self.instances += 1;
        for row in 0..COUNTS {
            self.sums[row] += counts[row];
            for column in 0..=row {
                self.products[place_of_product(row, column)] += u128::from(counts[row] * counts[column]);
            }
        }
    }

    pub fn sum(&self, count: Count) -> u64 {
        self.sums[count as usize]
    }

    pub fn sum_of_products(&self, first: Count, second: Count) -> u128 {
        self.products[place_of_product(first as usize, second as usize)]
    }
}

/// One column on the solved instances.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SampleStats {
    pub moments: Moments,
    /// The instances on which the solver's steps ran out.
    pub cut_short: u64,
    /// Over the optimum, on the instances where that was proved.
    pub proved: Stats,
}

impl SampleStats {
    pub fn absorb(&mut self, other: Self) {
        self.moments.instances += other.moments.instances;
        for (ours, theirs) in self.moments.sums.iter_mut().zip(other.moments.sums) {
            *ours += theirs;
        }
        for (ours, theirs) in self.moments.products.iter_mut().zip(other.moments.products) {
            *ours += theirs;
        }
        self.cut_short += other.cut_short;
        self.proved.absorb(other.proved);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_split_of_the_instances_has_the_same_sample() {
        for (size, out_of) in [(1, 1), (40, 40), (40, 41), (40, 100), (7, 1000), (333, 1000)] {
            let sample = Sample { size, out_of, steps: 0 };
            let whole: Vec<u64> = sample.among(0..out_of).collect();
            assert!(whole.len() as u64 == size && whole.is_sorted_by(|a, b| a < b));
            for length in [1, 3, 64] {
                let mut found = Vec::new();
                for start in (0..out_of).step_by(length as usize) {
                    let part = start..out_of.min(start + length);
                    assert!(sample.among(part.clone()).all(|index| part.contains(&index)));
                    found.extend(sample.among(part));
                }
                assert_eq!(found, whole);
            }
        }
    }
}
