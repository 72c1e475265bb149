//! Brackets the optimum of one sorted instance under one k, for the bounds `lp`, `exact` and `estimate`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use packbench_core::{Limits, Size};
use packbench_exact::{
    Budget, Goal, Grid, GridPacker, GridSolver, MAX_SMALL_ITEMS, Solution, Solver, cheap_bound,
};
use packbench_simd::Level;

use crate::sample::Sample;
use crate::{Bound, CellSpec};

pub struct Solvers<S: Size> {
    exact: Solver<S>,
    by_grids: GridSolver,
    pub grid_packer: GridPacker,
    is_dismissed: Arc<AtomicBool>,
}

impl<S: Size> Solvers<S> {
    pub fn new(level: Level, is_dismissed: &Arc<AtomicBool>) -> Self {
        Self {
            exact: Solver::new(level),
            by_grids: GridSolver::new(level),
            grid_packer: GridPacker::default(),
            is_dismissed: Arc::clone(is_dismissed),
        }
    }

    /// Narrows what is `known`, as far as the cell's bound and effort say. `grid` gives that of the distribution.
    pub fn solve<'a>(
        &mut self,
        cell: &CellSpec,
        (sorted, limits): (&[S], Limits<S>),
        known: Solution,
        grid: impl FnOnce() -> &'a Grid,
    ) -> Solution {
        let goal = if cell.bound == Bound::Lp { Goal::LpBound } else { Goal::Optimum };
        let budget = Budget::effort(cell.effort.unwrap_or(0)).until(&self.is_dismissed);
        let mut found = self.exact.narrow(sorted, limits, known, goal, budget);
        // A grid takes seconds to make, and seldom closes the last bin of a gap.
        if found.is_cut_short
            && found.bins > found.lower_bound + 1
            && !self.is_dismissed.load(Ordering::Relaxed)
        {
            let grid = grid();
            found.lower_bound = grid.lower_bound(sorted).max(found.lower_bound);
            if !GridPacker::is_good_enough(found.bins, found.lower_bound) {
                found.bins = self.grid_packer.pack(grid, sorted, limits.k, found.lower_bound).min(found.bins);
            }
        }
        found
    }

    /// The same for an instance of a sample. A long one is only narrowed by grids, since the last bins matter little there.
    pub fn solve_sampled<'a>(
        &mut self,
        sample: Sample,
        (sorted, limits): (&[S], Limits<S>),
        mut known: Solution,
        grid: impl FnOnce() -> Option<&'a Grid>,
    ) -> Solution {
        let mut budget = Budget::steps(sample.steps).until(&self.is_dismissed);
        if sorted.len() <= MAX_SMALL_ITEMS {
            return self.exact.narrow(sorted, limits, known, Goal::Optimum, budget);
        }
        known.lower_bound = cheap_bound(sorted, limits).max(known.lower_bound);
        self.by_grids.narrow((sorted, limits), known, grid, usize::MAX, &mut budget)
    }
}
