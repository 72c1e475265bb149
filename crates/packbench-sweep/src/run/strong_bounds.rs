//! The bounds that take a look of their own at each instance and k: `grid`, `lp` and `exact`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use packbench_core::{ItemLimit, Limits, Size};
use packbench_exact::{Budget, Goal, Grid, GridPacker, Solution, Solver, bins_for_pairs, bound_by_pairs};
use packbench_instances::random::Distribution;

use crate::Bound;
use crate::campaign::{Cell, Lineup};

/// From this n on, the recipes of another k can save bins even where k does not bind.
const ALWAYS_PACKED_FROM: usize = 1000;

#[derive(Default)]
pub struct StrongBounds<S: Size> {
    solver: Solver<S>,
    packer: GridPacker,
    so_far: SoFar,
}

/// What the smaller k have shown of the current instance.
#[derive(Default)]
struct SoFar {
    /// Under a greater k, that packing still holds.
    fewest_bins: Option<usize>,
    /// Whether the grid's packer did not even use all places of a bin.
    had_places_to_spare: bool,
    bound_by_pairs: Option<usize>,
}

impl<S: Size> StrongBounds<S> {
    /// Makes way for another instance.
    pub fn begin(&mut self) {
        self.so_far = SoFar::default();
    }

    /// Narrows what is `known` of the optimum of a sorted instance: the cheap bound, and the fewest bins of
    /// any algorithm. An instance's lineups must come by rising k.
    pub fn narrow(
        &mut self,
        (cell, lineup): (&Cell, &Lineup),
        distribution: &Distribution,
        sorted: &[S],
        known: Solution,
        stop: &Arc<AtomicBool>,
    ) -> Solution {
        let limits = Limits { capacity: S::from_low_bits(cell.spec.scaled_capacity.into()), k: lineup.k };
        let Some(effort) = cell.spec.effort else {
            let found = self.without_solver(lineup, distribution, sorted, limits.capacity, known);
            self.so_far.fewest_bins = Some(found.bins);
            return found;
        };
        let goal = if cell.spec.bound == Bound::Lp { Goal::LpBound } else { Goal::Optimum };
        let budget = Budget::effort(effort).until(stop);
        let solved = self.solver.solve(sorted, limits, goal, budget);
        let mut known = Solution { bins: solved.bins.min(known.bins), ..solved };
        // The instance's own LP is at least as strong as any prices.
        if known.is_cut_short && !stop.load(Ordering::Relaxed) {
            known.lower_bound = lineup.grid.get(distribution).lower_bound(sorted).max(known.lower_bound);
            self.pack_by_grid(lineup.grid.get(distribution), lineup.k, sorted, &mut known);
        }
        known
    }

    /// The lower bound takes nothing from other k, so that a ratio is the same in any sweep.
    fn without_solver(
        &mut self,
        lineup: &Lineup,
        distribution: &Distribution,
        sorted: &[S],
        capacity: S,
        mut known: Solution,
    ) -> Solution {
        let fewest_bins = known.bins.min(self.so_far.fewest_bins.unwrap_or(usize::MAX));
        if fewest_bins == known.lower_bound {
            return Solution { bins: fewest_bins, ..known };
        }
        if !lineup.needs_grid() {
            let optimum = bins_for_pairs(sorted, capacity);
            return Solution { lower_bound: optimum, bins: optimum, ..known };
        }
        let by_pairs = *self.so_far.bound_by_pairs.get_or_insert_with(|| bound_by_pairs(sorted, capacity));
        known.lower_bound =
            lineup.grid.get(distribution).lower_bound(sorted).max(by_pairs).max(known.lower_bound);
        let is_futile = self.so_far.had_places_to_spare && sorted.len() < ALWAYS_PACKED_FROM;
        if fewest_bins > known.lower_bound && !is_futile {
            self.pack_by_grid(lineup.grid.get(distribution), lineup.k, sorted, &mut known);
        }
        Solution { bins: known.bins.min(fewest_bins), ..known }
    }

    fn pack_by_grid(&mut self, grid: &Grid, k: ItemLimit, sorted: &[S], known: &mut Solution) {
        if !GridPacker::is_good_enough(known.bins, known.lower_bound) {
            known.bins = self.packer.pack(grid, sorted, k, known.lower_bound).min(known.bins);
            self.so_far.had_places_to_spare = !self.packer.reached_k();
        }
    }
}

/// Makes the grids that a cell is sure to need, before its stopwatch starts. Each thread begins at another
/// k, so that they do not all wait for the same one.
pub fn make_grids(cell: &Cell, distribution: &Distribution) {
    if cell.spec.bound != Bound::Grid {
        return;
    }
    let (count, first) = (cell.lineups.len(), rayon::current_thread_index().unwrap_or(0));
    for lineup in cell.lineups.iter().cycle().skip(first % count).take(count) {
        if lineup.needs_grid() {
            lineup.grid.get(distribution);
        }
    }
}
