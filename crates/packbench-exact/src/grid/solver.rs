//! Narrows the bracket of one large instance with grids, in a time that hardly grows with its length.

use packbench_core::{Checker, Limits, Size};
use packbench_simd::Level;

use super::build::Refiner;
use super::repack::Repacker;
use super::thinned::ThinnedPacking;
use super::{Grid, GridPacker, SAMPLE_ITEMS};
use crate::Solution;
use crate::budget::{Budget, Spent};

/// A packing is repacked if it has at most one bin more than the bound for every so many. A worse one needs a finer grid.
const WORTH_REPACKING: usize = 50;
/// Repacking is cheap while it succeeds, so it goes on down to one bin more for every so many.
const REPACKED_DOWN_TO: usize = 2000;

/// It keeps its memory, but no result depends on what it narrowed before.
pub struct GridSolver {
    level: Level,
    packer: GridPacker,
    repacker: Repacker,
    solution: Solution,
    /// The last packing that improved a solution.
    best: ThinnedPacking,
}

impl GridSolver {
    /// One that works at this vector level.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            packer: GridPacker::default(),
            repacker: Repacker::new(level),
            solution: Solution::default(),
            best: ThinnedPacking::default(),
        }
    }

    /// Narrows what is `known` of the instance with these sizes, largest first, to about one part in 600.
    ///
    /// It packs without a grid, then with one that is `shared` by such instances, if there is one, and then with finer and
    /// finer grids of the instance's own, of at most so many tiers.
    pub fn narrow<'a, S: Size>(
        &mut self,
        instance: (&[S], Limits<S>),
        known: Solution,
        shared: impl FnOnce() -> Option<&'a Grid>,
        most_tiers: usize,
        budget: &mut Budget,
    ) -> Solution {
        self.solution = known;
        self.solution.is_cut_short = self.try_grids(instance, shared, most_tiers, budget).is_err();
        self.solution
    }

    /// The bin of each sorted position, if the last solution was better than the known packing.
    pub(crate) fn assignment(&self) -> impl Iterator<Item = u32> {
        self.best.whole_assignment()
    }

    fn is_good_enough(&self) -> bool {
        GridPacker::is_good_enough(self.solution.bins, self.solution.lower_bound)
    }

    fn try_grids<'a, S: Size>(
        &mut self,
        (sorted, limits): (&[S], Limits<S>),
        shared: impl FnOnce() -> Option<&'a Grid>,
        most_tiers: usize,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        self.try_grid(sorted, limits, &Grid::blank(limits.capacity), budget)?;
        if !self.is_good_enough()
            && let Some(grid) = shared()
        {
            self.try_grid(sorted, limits, grid, budget)?;
        }
        if self.is_good_enough() {
            return Ok(());
        }
        budget.spend(10 * sorted.len().min(SAMPLE_ITEMS))?;
        let refiner = Refiner::new(sorted, limits, self.level);
        let mut coarse = None;
        while !self.is_good_enough()
            && let Some(grid) = refiner.refine(coarse.as_ref(), most_tiers, budget)?
        {
            self.try_grid(sorted, limits, &grid, budget)?;
            coarse = Some(grid);
        }
        Ok(())
    }

    fn try_grid<S: Size>(
        &mut self,
        sorted: &[S],
        limits: Limits<S>,
        grid: &Grid,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let lower_bound = grid.lower_bound(sorted).max(self.solution.lower_bound);
        self.solution.lower_bound = lower_bound;
        let wanted = lower_bound + lower_bound / REPACKED_DOWN_TO;
        if self.solution.bins <= wanted {
            return Ok(());
        }
        budget.spend(GridPacker::steps(sorted.len(), lower_bound))?;
        let bins = self.packer.pack(grid, sorted, limits.k, lower_bound);
        self.keep_if_better(sorted, limits);
        if bins > lower_bound + lower_bound / WORTH_REPACKING + 1 {
            return Ok(());
        }
        let scaled = Limits { capacity: grid.scale.capacity as u64, k: limits.k };
        while self.solution.bins > wanted
            && self.repacker.save_a_bin(&self.packer.draft, scaled, &mut self.packer.best, budget)?
        {
            self.keep_if_better(sorted, limits);
        }
        Ok(())
    }

    fn keep_if_better<S: Size>(&mut self, sorted: &[S], limits: Limits<S>) {
        let packing = &self.packer.best;
        if packing.all_bins() >= self.solution.bins {
            return;
        }
        let packed: Vec<S> = sorted.iter().copied().step_by(packing.stride).collect();
        let checked = Checker::default().check(&packed, limits, &packing.assignment);
        assert_eq!(checked, Ok(packing.bins), "a grid's packings are valid");
        self.solution.bins = packing.all_bins();
        self.best.clone_from(packing);
    }
}
