//! The stages of solving, from the cheapest on, for as long as the bound and the packing differ.

use packbench_core::{Algorithm, Limits, Registry, Size, Workspace, bounds};
use packbench_simd::Level;

use crate::budget::{Budget, Spent};
use crate::cheap_bounds;
use crate::grid::GridSolver;
use crate::heuristics::Space;
use crate::knapsack::Knapsack;
use crate::problem::{Kinds, Packing, bins_in};
use crate::reduce::UNPACKED;
use crate::relaxation::{self, MAX_KINDS, Wanted};
use crate::search::{DIVING_GAP, Search};
use crate::small::SmallSolver;
use crate::{Goal, MAX_SMALL_ITEMS, Solution, bound_by_pairs, cheap_bound, heuristics};

/// With more distinct sizes than this, the stages that go size by size are left out: they would need too
/// much memory, and too long between two looks at the clock.
const MAX_KINDS_TO_IMPROVE: usize = 1_000_000;
/// From this many distinct sizes on, those stages take longer than a grid, and so come after it.
const GRID_FIRST_FROM_KINDS: usize = 50_000;
/// A grid is much quicker than the instance's own LP only with this many distinct sizes for each tier.
const KINDS_PER_TIER: usize = 4;
/// With fewer distinct sizes than this, that LP is quick anyway.
const GRID_FROM_KINDS: usize = 400;
/// The turns of the small solver for each number of bins. What it leaves after those is better left to branching.
const SMALL_TURNS: u32 = 10;

pub struct Stages<S: Size> {
    /// Max-Min, First Fit Decreasing and Best Fit Decreasing.
    starters: [Algorithm; 3],
    workspace: Workspace<S>,
    small: SmallSolver,
    knapsack: Knapsack,
    grids: GridSolver,
    solution: Solution,
    best: Vec<u32>,
    candidate: Vec<u32>,
}

impl<S: Size> Stages<S> {
    pub fn new(level: Level) -> Self {
        let registry = Registry::new();
        Self {
            starters: ["mm", "ffd", "bfd"].map(|name| registry.find(name).expect("it is built in")),
            workspace: Workspace::default(),
            small: SmallSolver::new(level),
            knapsack: Knapsack::new(level),
            grids: GridSolver::new(level),
            solution: Solution::default(),
            best: Vec::new(),
            candidate: Vec::new(),
        }
    }

    /// Narrows what is `known` of `sorted`, as far as the budget allows.
    pub fn run(
        &mut self,
        sorted: &[S],
        limits: Limits<S>,
        known: Solution,
        goal: Goal,
        budget: &mut Budget,
    ) -> Solution {
        if sorted.is_empty() {
            return Solution::default();
        }
        self.solution = known;
        self.raise(bounds::l2(sorted, limits).max(bound_by_pairs(sorted, limits.capacity)));
        self.candidate.resize(sorted.len(), 0);
        // Running out of budget leaves the best bound and packing so far, which is the answer.
        self.solution.is_cut_short = self.improve(sorted, limits, goal, budget).is_err() && !self.is_solved();
        self.solution
    }

    /// The bin of each item in the best packing that the last run found.
    pub fn assignment(&self) -> &[u32] {
        &self.best
    }

    fn is_solved(&self) -> bool {
        self.solution.is_optimal()
    }

    fn raise(&mut self, lower_bound: usize) {
        self.solution.lower_bound = self.solution.lower_bound.max(lower_bound);
    }

    fn keep_candidate(&mut self, bins: usize) {
        if bins < self.solution.bins {
            self.solution.bins = bins;
            self.best.clone_from(&self.candidate);
        }
    }

    fn start_with(&mut self, starter: usize, sorted: &[S], limits: Limits<S>) {
        let bins = self.workspace.assign(&self.starters[starter], sorted, limits, &mut self.candidate);
        self.keep_candidate(bins.expect("these algorithms suit any instance"));
    }

    fn keep_patterns(&mut self, demand: &[u32], packing: &Packing) {
        if bins_in(packing) >= self.solution.bins {
            return;
        }
        let mut next_of_kind = Vec::with_capacity(demand.len());
        let mut items = 0;
        for &count in demand {
            next_of_kind.push(items);
            items += count as usize;
        }
        let patterns =
            packing.iter().flat_map(|(pattern, bins)| std::iter::repeat_n(pattern, *bins as usize));
        for (bin, pattern) in (0..).zip(patterns) {
            for &(kind, count) in pattern {
                let next = &mut next_of_kind[kind as usize];
                self.candidate[*next..][..count as usize].fill(bin);
                *next += count as usize;
            }
        }
        self.keep_candidate(bins_in(packing));
    }

    fn improve(
        &mut self,
        sorted: &[S],
        limits: Limits<S>,
        goal: Goal,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        // Where the number of items decides the bound, Max-Min mostly meets it.
        if !self.is_solved() && self.solution.lower_bound == bounds::by_count(sorted.len(), limits.k) {
            self.start_with(0, sorted, limits);
        }
        if !self.is_solved() && SmallSolver::suits(sorted.len(), self.solution.lower_bound) {
            let found =
                self.small.solve((sorted, limits), self.solution, SMALL_TURNS, &mut self.candidate, budget);
            self.raise(found.lower_bound);
            self.keep_candidate(found.bins);
        }
        for starter in 0..self.starters.len() {
            if self.is_solved() {
                return Ok(());
            }
            self.start_with(starter, sorted, limits);
            budget.spend(100 * sorted.len())?;
        }
        if sorted.len() > MAX_SMALL_ITEMS && !self.is_solved() {
            self.raise(cheap_bound(sorted, limits));
        }
        let distinct = sorted.chunk_by(|a, b| a == b).take(MAX_KINDS_TO_IMPROVE + 1).count();
        if distinct >= GRID_FIRST_FROM_KINDS {
            self.try_grids(sorted, limits, distinct, budget)?;
        }
        if self.is_solved() {
            return Ok(());
        }
        if distinct > MAX_KINDS_TO_IMPROVE {
            return Err(Spent);
        }
        let (kinds, demand) = Kinds::of(sorted, limits);
        let Solution { lower_bound, bins, .. } = &mut self.solution;
        cheap_bounds::raise(lower_bound, &kinds.runs(&demand), kinds.limits, *bins, budget)?;
        budget.spend(100 * sorted.len())?;
        if !self.is_solved() && limits.k.get().is_some() {
            let target = self.solution.lower_bound;
            let mut bins = vec![Space { room: limits.capacity, slots: limits.k.slots() }; target];
            self.candidate.fill(UNPACKED);
            heuristics::spread_evenly(sorted, &mut bins, &mut self.candidate);
            if !self.candidate.contains(&UNPACKED) {
                self.keep_candidate(target);
            }
        }
        let mut seeds = Packing::new();
        for tries in [1, 20, 400] {
            if self.is_solved() {
                return Ok(());
            }
            let packing = heuristics::least_slack(&kinds, &demand, tries, budget)?;
            self.keep_patterns(&demand, &packing);
            if distinct <= MAX_KINDS {
                seeds.extend(packing);
            }
        }
        if (GRID_FROM_KINDS..GRID_FIRST_FROM_KINDS).contains(&distinct) {
            self.try_grids(sorted, limits, distinct, budget)?;
        }
        if self.is_solved() {
            return Ok(());
        }
        if distinct > MAX_KINDS {
            return Err(Spent);
        }
        self.branch_and_price(&kinds, &demand, &seeds, goal, budget)
    }

    /// Narrows the bracket with finer and finer grids, for as long as that can gain much.
    fn try_grids(
        &mut self,
        sorted: &[S],
        limits: Limits<S>,
        distinct: usize,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let most_tiers = distinct / KINDS_PER_TIER;
        let found = self.grids.narrow((sorted, limits), self.solution, || None, most_tiers, budget);
        if found.bins < self.solution.bins {
            self.best.clear();
            self.best.extend(self.grids.assignment());
        }
        self.solution = found;
        if found.is_cut_short { Err(Spent) } else { Ok(()) }
    }

    fn branch_and_price(
        &mut self,
        kinds: &Kinds,
        demand: &[u32],
        seeds: &Packing,
        goal: Goal,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        self.knapsack.reset();
        let to_beat = self.solution.bins;
        let wanted = Wanted {
            settles: to_beat,
            gap: if goal == Goal::LpBound { 1.0 } else { DIVING_GAP },
            known: self.solution.lower_bound,
        };
        let lower_bound = &mut self.solution.lower_bound;
        let raise = |bound: usize| *lower_bound = bound.max(*lower_bound);
        let seeds = seeds.iter().map(|(pattern, _)| pattern);
        let root = relaxation::solve(kinds, demand, seeds, wanted, (&mut self.knapsack, budget), raise)?;
        if goal == Goal::LpBound {
            return if root.is_cut_short { Err(Spent) } else { Ok(()) };
        }

        let bound = self.solution.lower_bound;
        let mut search = Search { kinds, knapsack: &mut self.knapsack, budget, to_beat, bound, best: None };
        let outcome = search.run(demand, &root);
        self.solution.lower_bound = search.bound;
        if let Some(packing) = search.best {
            self.keep_patterns(demand, &packing);
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_lp_that_ends_at_its_own_limits_is_cut_short() {
        // Two full bins of twenty items each, which only a search that does not give up can find.
        let mut sorted: Vec<u64> =
            (1..=40).map(|item| (1 << 40) + item * item * 987_654_323 % (1 << 36)).collect();
        let limits = Limits::new(sorted[..20].iter().sum::<u64>());
        sorted[39] = limits.capacity - sorted[20..39].iter().sum::<u64>();
        sorted.sort_by(|a, b| b.cmp(a));
        let mut stages = Stages { knapsack: Knapsack::short_sighted(), ..Stages::new(Level::best()) };
        let budget = &mut Budget::steps(u64::MAX);
        let solution = stages.run(&sorted, limits, Solution::at_least(0), Goal::LpBound, budget);
        assert_eq!(solution, Solution { lower_bound: 2, bins: 3, is_cut_short: true });
    }
}
