//! Solves an instance: fixes its dominant bins, hands the rest to the stages, and checks the packing.

use packbench_core::{Checker, Limits, Size, bounds};
use packbench_simd::Level;

use crate::budget::Budget;
use crate::reduce::{Reduction, UNPACKED};
use crate::stages::Stages;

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

impl Solution {
    /// A bound, with no packing yet.
    pub fn at_least(lower_bound: usize) -> Self {
        Self { lower_bound, bins: usize::MAX, is_cut_short: false }
    }

    /// A known optimum.
    pub fn exactly(bins: usize) -> Self {
        Self { lower_bound: bins, bins, is_cut_short: false }
    }

    /// Whether the bound and the packing meet.
    pub fn is_optimal(self) -> bool {
        self.lower_bound >= self.bins
    }
}

/// Solves instances one after another. No result depends on what it solved before, or on its vector level.
pub struct Solver<S: Size> {
    reduction: Reduction<S>,
    stages: Stages<S>,
    checker: Checker<S>,
    assignment: Vec<u32>,
}

impl<S: Size> Default for Solver<S> {
    fn default() -> Self {
        Self::new(Level::best())
    }
}

impl<S: Size> Solver<S> {
    /// One that works at this vector level.
    pub fn new(level: Level) -> Self {
        Self {
            reduction: Reduction::default(),
            stages: Stages::new(level),
            checker: Checker::default(),
            assignment: Vec::new(),
        }
    }

    /// Solves the instance with these sizes, largest first, as far as the budget allows.
    pub fn solve(&mut self, sorted: &[S], limits: Limits<S>, goal: Goal, budget: Budget) -> Solution {
        self.narrow(sorted, limits, Solution::at_least(bounds::l2(sorted, limits)), goal, budget)
    }

    /// The same where a bound and a packing are `known`. It looks only for a packing that is better.
    pub fn narrow(
        &mut self,
        sorted: &[S],
        limits: Limits<S>,
        known: Solution,
        goal: Goal,
        mut budget: Budget,
    ) -> Solution {
        let fixed = self.reduction.fix_bins(sorted, limits, &mut self.assignment);
        let known_of_rest = Solution {
            lower_bound: known.lower_bound.saturating_sub(fixed),
            bins: known.bins - fixed,
            is_cut_short: false,
        };
        let rest = self.stages.run(&self.reduction.rest, limits, known_of_rest, goal, &mut budget);
        let found = Solution { lower_bound: fixed + rest.lower_bound, bins: fixed + rest.bins, ..rest };
        if found.bins < known.bins {
            let unpacked = self.assignment.iter_mut().filter(|bin| **bin == UNPACKED);
            for (bin, bin_of_rest) in unpacked.zip(self.stages.assignment()) {
                *bin = fixed as u32 + bin_of_rest;
            }
            let checked = self.checker.check(sorted, limits, &self.assignment);
            assert_eq!(checked, Ok(found.bins), "the solver's packings are valid");
        }
        found
    }

    /// The bin of each sorted position in the last solution, if that was better than the known packing.
    pub fn assignment(&self) -> &[u32] {
        &self.assignment
    }
}
