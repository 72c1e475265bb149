//! The stages of solving, from the cheapest on, for as long as the bound and the packing differ.

use packbench_core::{Algorithm, Limits, Registry, Size, Workspace, bounds};

use crate::budget::{Budget, Spent};
use crate::knapsack::Knapsack;
use crate::problem::{Kinds, Packing, bins_in};
use crate::reduce::Reduced;
use crate::relaxation::{self, MAX_KINDS, Wanted};
use crate::search::{DIVING_GAP, Search};
use crate::{cheap_bounds, heuristics};

/// With more distinct sizes than this, only the first packing and the bound `l2` are computed: the later
/// stages would need too much memory, and too long between two looks at the clock.
const MAX_KINDS_TO_IMPROVE: usize = 1_000_000;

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
    /// Whether the goal was missed, because the budget ran out or the instance was too large for the LP.
    pub is_cut_short: bool,
}

/// Solves instances one after another. No result depends on what it solved before.
pub struct Solver<S: Size> {
    /// Max-Min, First Fit Decreasing and Best Fit Decreasing.
    starters: [Algorithm; 3],
    workspace: Workspace<S>,
    knapsack: Knapsack,
    solution: Solution,
    best: Vec<u32>,
    candidate: Vec<u32>,
}

impl<S: Size> Default for Solver<S> {
    fn default() -> Self {
        let registry = Registry::new();
        let starters = ["mm", "ffd", "bfd"].map(|name| registry.find(name).expect("it is built in"));
        let (workspace, knapsack, best, candidate) = Default::default();
        Self { starters, workspace, knapsack, solution: Solution::default(), best, candidate }
    }
}

impl<S: Size> Solver<S> {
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
        if sorted.chunk_by(|a, b| a == b).nth(MAX_KINDS_TO_IMPROVE).is_some() {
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
        if self.is_solved() { Ok(()) } else { self.solve_reduced(&kinds, &demand, goal, budget) }
    }

    fn solve_reduced(
        &mut self,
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
            seeds.extend(Some(packing).filter(|_| runs.len() <= MAX_KINDS).into_iter().flatten());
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
            known: bound,
        };
        let lower_bound = &mut self.solution.lower_bound;
        let raise = |bound: usize| *lower_bound = (*lower_bound).max(fixed_bins + bound);
        let seeds = seeds.iter().map(|(pattern, _)| pattern);
        let root = relaxation::solve(kinds, rest, seeds, wanted, (&mut self.knapsack, budget), raise)?;
        if goal == Goal::LpBound {
            return Ok(());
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
