//! The stages of solving, from the cheapest on, for as long as the bound and the packing differ.

use packbench_core::{Algorithm, Limits, Registry, Size, Workspace, bounds};

use crate::budget::{Budget, Spent};
use crate::grid::{GridPacker, Refiner};
use crate::knapsack::Knapsack;
use crate::problem::{Kinds, Packing, bins_in};
use crate::reduce::Reduced;
use crate::relaxation::{self, MAX_KINDS, Wanted};
use crate::search::{DIVING_GAP, Search};
use crate::{cheap_bounds, heuristics};

/// With more distinct sizes than this, the stages that go size by size are left out: they would need too
/// much memory, and too long between two looks at the clock.
const MAX_KINDS_TO_IMPROVE: usize = 1_000_000;
/// From this many distinct sizes on, those stages take longer than a grid, and so come after it.
const GRID_FIRST_FROM_KINDS: usize = 50_000;
/// A grid is much quicker than the instance's own LP only with this many distinct sizes for each tier.
const KINDS_PER_TIER: usize = 4;
/// With fewer distinct sizes than this, that LP is quick anyway.
const GRID_FROM_KINDS: usize = 400;

/// How far to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Stop at the LP bound.
    LpBound,
    /// Close the gap.
    Optimum,
}

/// The optimum lies from `lower_bound` to `bins`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    /// No packing has fewer bins.
    pub lower_bound: usize,
    /// The bins of the best packing found.
    pub bins: usize,
    /// Whether the goal was missed: the budget ran out, the instance was too large for the LP, or that
    /// ended at its own limits.
    pub is_cut_short: bool,
}

/// Solves instances one after another. No result depends on what it solved before.
pub struct Solver<S: Size> {
    /// Max-Min, First Fit Decreasing and Best Fit Decreasing.
    starters: [Algorithm; 3],
    workspace: Workspace<S>,
    knapsack: Knapsack,
    /// Present if it makes a grid for an instance whose own LP is out of reach.
    grid_packer: Option<GridPacker>,
    solution: Solution,
    best: Vec<u32>,
    candidate: Vec<u32>,
}

impl<S: Size> Default for Solver<S> {
    fn default() -> Self {
        let registry = Registry::new();
        let starters = ["mm", "ffd", "bfd"].map(|name| registry.find(name).expect("it is built in"));
        Self {
            starters,
            workspace: Default::default(),
            knapsack: Default::default(),
            grid_packer: None,
            solution: Solution::default(),
            best: Default::default(),
            candidate: Default::default(),
        }
    }
}

impl<S: Size> Solver<S> {
    /// A solver that makes a [`Grid`](crate::Grid) for each large instance, which takes seconds. Where many
    /// instances come from one distribution, the default solver and one grid for all of them are quicker.
    pub fn with_own_grids() -> Self {
        Self { grid_packer: Some(GridPacker::default()), ..Self::default() }
    }

    /// Solves the instance with these sizes, largest first, as far as the budget allows.
    pub fn solve(&mut self, sorted: &[S], limits: Limits<S>, goal: Goal, mut budget: Budget) -> Solution {
        self.solution =
            Solution { lower_bound: bounds::l2(sorted, limits), bins: usize::MAX, is_cut_short: false };
        self.knapsack.reset();
        self.candidate.resize(sorted.len(), 0);
        self.try_starter(0, sorted, limits);
        // Max-Min is optimal for k ≤ 2.
        if limits.k.slots() <= 2 {
            self.solution.lower_bound = self.solution.bins;
        }
        // Running out of budget leaves the best bound and packing so far, which is the answer.
        self.solution.is_cut_short =
            self.improve(sorted, limits, goal, &mut budget).is_err() && !self.is_solved();
        self.solution
    }

    /// The bin of each sorted position in the last solution.
    pub fn assignment(&self) -> &[u32] {
        &self.best
    }

    fn is_solved(&self) -> bool {
        self.solution.lower_bound >= self.solution.bins
    }

    fn try_starter(&mut self, starter: usize, sorted: &[S], limits: Limits<S>) {
        let bins = self.workspace.assign(&self.starters[starter], sorted, limits, &mut self.candidate);
        self.keep_candidate(bins.expect("these algorithms suit any instance"));
    }

    fn keep_candidate(&mut self, bins: usize) {
        if bins < self.solution.bins {
            self.solution.bins = bins;
            self.best.clone_from(&self.candidate);
        }
    }

    /// Keeps a packing of the reduced problem, if with the fixed bins it is the best so far.
    fn keep_patterns(&mut self, demand: &[u32], reduced: &Reduced, packing: &Packing) {
        let bins = bins_in(&reduced.fixed) + bins_in(packing);
        if bins >= self.solution.bins {
            return;
        }
        let restored = reduced.restore(packing);
        let mut next: Vec<usize> = demand
            .iter()
            .scan(0, |end, &count| Some(std::mem::replace(end, *end + count as usize)))
            .collect();
        let patterns = reduced
            .fixed
            .iter()
            .chain(&restored)
            .flat_map(|(pattern, bins)| std::iter::repeat_n(pattern, *bins as usize));
        for (bin, pattern) in (0..).zip(patterns) {
            for &(kind, count) in pattern {
                self.candidate[next[kind as usize]..][..count as usize].fill(bin);
                next[kind as usize] += count as usize;
            }
        }
        self.keep_candidate(bins);
    }

    fn improve(
        &mut self,
        sorted: &[S],
        limits: Limits<S>,
        goal: Goal,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        for starter in 1..self.starters.len() {
            if self.is_solved() {
                return Ok(());
            }
            budget.spend(100 * sorted.len())?;
            self.try_starter(starter, sorted, limits);
        }
        if self.is_solved() {
            return Ok(());
        }
        let distinct = sorted.chunk_by(|a, b| a == b).take(MAX_KINDS_TO_IMPROVE + 1).count();
        if distinct >= GRID_FIRST_FROM_KINDS {
            self.try_grids(sorted, limits, distinct, budget)?;
        }
        if distinct > MAX_KINDS_TO_IMPROVE {
            return Err(Spent);
        }
        let (kinds, demand) = Kinds::of(sorted, limits);
        let Solution { lower_bound, bins, .. } = &mut self.solution;
        cheap_bounds::raise(lower_bound, &kinds.runs(&demand), kinds.limits, *bins, budget)?;
        budget.spend(100 * sorted.len())?;
        let target = self.solution.lower_bound;
        if !self.is_solved()
            && limits.k.get().is_some()
            && heuristics::spread_evenly(sorted, limits, target, &mut self.candidate)
        {
            self.keep_candidate(target);
        }
        if self.is_solved() { Ok(()) } else { self.solve_reduced(sorted, &kinds, &demand, goal, budget) }
    }

    /// Narrows the bracket with finer and finer grids, for as long as that can gain much.
    fn try_grids(
        &mut self,
        sorted: &[S],
        limits: Limits<S>,
        distinct: usize,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let Some(packer) = &mut self.grid_packer else { return Ok(()) };
        let Solution { lower_bound, bins, .. } = &mut self.solution;
        budget.spend(10 * sorted.len())?;
        let (refiner, mut coarse) = (Refiner::new(sorted, limits), None);
        while !GridPacker::is_good_enough(*bins, *lower_bound)
            && let Some(grid) = refiner.refine(coarse.as_ref(), distinct / KINDS_PER_TIER, budget)?
        {
            *lower_bound = grid.lower_bound(sorted).max(*lower_bound);
            budget.spend(GridPacker::steps(sorted.len(), *lower_bound))?;
            let found = packer.pack(&grid, sorted, limits.k, *lower_bound);
            if found < *bins {
                *bins = found;
                self.best.clear();
                self.best.extend(packer.assignment());
            }
            coarse = Some(grid);
        }
        Ok(())
    }

    fn solve_reduced(
        &mut self,
        sorted: &[S],
        kinds: &Kinds,
        demand: &[u32],
        goal: Goal,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let reduced = Reduced::of(kinds, demand, budget)?;
        let (kinds, rest) = (&reduced.kinds, &reduced.demand);
        let (fixed_bins, runs) = (bins_in(&reduced.fixed), kinds.runs(rest));
        let mut bound = self.solution.lower_bound.saturating_sub(fixed_bins);
        cheap_bounds::raise(&mut bound, &runs, kinds.limits, self.solution.bins - fixed_bins, budget)?;
        self.solution.lower_bound = fixed_bins + bound;

        let mut seeds = Packing::new();
        for tries in [1, 20, 400] {
            if self.is_solved() {
                return Ok(());
            }
            let packing = heuristics::least_slack(kinds, rest, tries, budget)?;
            self.keep_patterns(demand, &reduced, &packing);
            if runs.len() <= MAX_KINDS {
                seeds.extend(packing);
            }
        }
        if runs.len() >= GRID_FROM_KINDS && demand.len() < GRID_FIRST_FROM_KINDS {
            self.try_grids(sorted, kinds.limits.cast(), runs.len(), budget)?;
        }
        if self.is_solved() {
            return Ok(());
        }
        if runs.len() > MAX_KINDS {
            return Err(Spent);
        }

        let to_beat = self.solution.bins - fixed_bins;
        let wanted = Wanted {
            settles: to_beat,
            gap: if goal == Goal::Optimum { DIVING_GAP } else { 1.0 },
            known: self.solution.lower_bound - fixed_bins,
        };
        let lower_bound = &mut self.solution.lower_bound;
        let raise = |bound: usize| *lower_bound = (*lower_bound).max(fixed_bins + bound);
        let seeds = seeds.iter().map(|(pattern, _)| pattern);
        let root = relaxation::solve(kinds, rest, seeds, wanted, (&mut self.knapsack, budget), raise)?;
        if goal == Goal::LpBound {
            return if root.is_cut_short { Err(Spent) } else { Ok(()) };
        }

        let bound = self.solution.lower_bound - fixed_bins;
        let mut search = Search { kinds, knapsack: &mut self.knapsack, budget, to_beat, bound, best: None };
        let outcome = search.run(rest, &root);
        self.solution.lower_bound = fixed_bins + search.bound;
        if let Some(packing) = search.best {
            self.keep_patterns(demand, &reduced, &packing);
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
        let capacity = sorted[..20].iter().sum::<u64>();
        sorted[39] = capacity - sorted[20..39].iter().sum::<u64>();
        sorted.sort_by(|a, b| b.cmp(a));
        let mut solver = Solver { knapsack: Knapsack::short_sighted(), ..Solver::default() };
        let solution = solver.solve(&sorted, Limits::new(capacity), Goal::LpBound, Budget::steps(u64::MAX));
        assert_eq!(solution, Solution { lower_bound: 2, bins: 3, is_cut_short: true });
    }
}
