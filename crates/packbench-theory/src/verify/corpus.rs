//! The instances on which upper bounds are checked, and their true optima.

use packbench_core::{Limits, bounds};
use packbench_exact::{Budget, Goal, Solver};
use packbench_instances::Number;
use packbench_instances::random::Distribution;

use super::{FINITE_LIMITS, limit};
use crate::{ADVERSARIES, Setting};

/// Up to this many items the optimum comes from trying every packing.
const BRUTE_FORCE_UP_TO: usize = 12;
const SOLVER_STEPS: u64 = 3_000_000;

/// How many instances are tried.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    /// Every multiset of up to this many sizes from 0 to C is tried, largest first, for each C up to the second number.
    pub multisets: (usize, u8),
    /// Likewise every sequence, for the sake of online algorithms.
    pub sequences: (usize, u8),
    /// Random instances for each number of pieces per bin from 2 to 7, each at two capacities.
    pub planted: u64,
    /// Whether the games that probe are played at length.
    pub has_long_games: bool,
}

impl Scope {
    /// What `packbench verify` checks.
    pub const FULL: Self = Self { multisets: (9, 12), sequences: (6, 5), planted: 100, has_long_games: true };
    /// A sample that takes a moment.
    pub const QUICK: Self = Self { multisets: (5, 6), sequences: (4, 3), planted: 2, has_long_games: false };
}

pub struct Case {
    pub capacity: u128,
    pub sizes: Vec<u128>,
    /// It is one of the multisets, which are too many to give to every registered algorithm.
    pub is_multiset: bool,
    /// The bins of an optimal packing that is known, and the most items in any of them.
    pub planted: Option<(usize, u32)>,
}

/// Some cases that one thread makes and checks together.
pub type CaseBatch = Box<dyn Fn(&mut dyn FnMut(Case)) + Send + Sync>;

fn extend_lists(
    list: &mut Vec<u128>,
    capacity: u128,
    most: usize,
    descending: bool,
    visit: &mut dyn FnMut(Case),
) {
    visit(Case { capacity, sizes: list.clone(), is_multiset: descending, planted: None });
    let largest = if descending { list[list.len() - 1] } else { capacity };
    for size in (0..=largest).filter(|_| list.len() < most).collect::<Vec<_>>() {
        list.push(size);
        extend_lists(list, capacity, most, descending, visit);
        list.pop();
    }
}

pub fn batches(scope: Scope) -> Vec<CaseBatch> {
    let mut batches = Vec::<CaseBatch>::new();
    for ((most, capacities), descending) in [(scope.sequences, false), (scope.multisets, true)] {
        for (capacity, first) in (1..=u128::from(capacities))
            .flat_map(|capacity| (0..=capacity).map(move |first| (capacity, first)))
        {
            batches.push(Box::new(move |visit| {
                extend_lists(&mut vec![first], capacity, most, descending, visit)
            }));
        }
    }
    for (pieces, capacity) in (2..=7).flat_map(|pieces| [(pieces, 60), (pieces, 1_000_000)]) {
        batches.push(Box::new(move |visit| {
            let planted = Distribution::new(&format!("planted:{pieces}"), Some(Number::whole(capacity)))
                .expect("it is valid");
            for index in 0..scope.planted {
                let mut sizes = Vec::new();
                planted.source(pieces * (1 + index as usize), 0).fill(index, &mut sizes);
                visit(Case {
                    capacity,
                    sizes,
                    is_multiset: false,
                    planted: Some((1 + index as usize, pieces as u32)),
                });
            }
        }));
    }
    for adversary in ADVERSARIES.iter().filter(|adversary| adversary.is_optimal && !adversary.has_batches()) {
        batches.push(Box::new(move |visit| {
            let limits = [None].into_iter().chain(FINITE_LIMITS.map(|k| Some(limit(k))));
            let built = limits
                .flat_map(|k| [Some(2), Some(12), None].map(|m| adversary.with(m, k).map(Setting::instance)));
            let mut seen = Vec::new();
            for planted in built.flatten() {
                if !seen.contains(&planted.sizes) {
                    seen.push(planted.sizes.clone());
                    let bins = planted.bins();
                    let most = (1..=planted.sizes.len() as u32)
                        .find(|&k| planted.check(limit(k)).is_ok())
                        .unwrap_or(u32::MAX);
                    visit(Case {
                        capacity: planted.limits.capacity,
                        sizes: planted.sizes,
                        is_multiset: false,
                        planted: Some((bins, most)),
                    });
                }
            }
        }));
    }
    batches
}

/// Finds optima by means that do not rest on the theorems being checked.
#[derive(Default)]
pub struct Oracle {
    solver: Solver<u128>,
    bins: Vec<(u128, u32)>,
}

impl Oracle {
    /// The optimum for sizes sorted largest first, unless the solver cannot prove it.
    pub fn optimum(&mut self, sorted: &[u128], limits: Limits) -> Option<usize> {
        if sorted.len() <= BRUTE_FORCE_UP_TO {
            return (bounds::l1(sorted, limits)..).find(|&bins| {
                self.bins.clear();
                self.bins.resize(bins, (limits.capacity, limits.k.slots()));
                fits(sorted, &mut self.bins)
            });
        }
        // The solver takes Theorem 7 for granted.
        if limits.k.get() == Some(2) {
            return Some(bins_for_pairs(sorted, limits.capacity));
        }
        let solution = self.solver.solve(sorted, limits, Goal::Optimum, Budget::steps(SOLVER_STEPS));
        (solution.lower_bound == solution.bins).then_some(solution.bins)
    }
}

/// Whether the items go into the bins, given as their rooms and free places.
fn fits(items: &[u128], bins: &mut [(u128, u32)]) -> bool {
    let Some((&size, rest)) = items.split_first() else { return true };
    (0..bins.len()).any(|bin| {
        let (room, slots) = bins[bin];
        if size > room || slots == 0 || bins[..bin].contains(&(room, slots)) {
            return false;
        }
        bins[bin] = (room - size, slots - 1);
        let fitted = fits(rest, bins);
        bins[bin] = (room, slots);
        fitted
    })
}

/// A lower bound for k = 2 by counting: the largest items above C/2 have a bin each, only so many others
/// can join them, and the rest go two to a bin. A packing that meets it is optimal.
fn bins_for_pairs(sorted: &[u128], capacity: u128) -> usize {
    let large = sorted.iter().take_while(|&&size| size > capacity - size).zip(1..).map(
        |(&size, count): (_, usize)| {
            let companions = sorted.len() - sorted.partition_point(|&other| other > capacity - size);
            count + (sorted.len() - count - companions.min(count)).div_ceil(2)
        },
    );
    large.fold(sorted.len().div_ceil(2), usize::max)
}
