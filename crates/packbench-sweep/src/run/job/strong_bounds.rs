//! The bounds that take a look of their own at an instance: `grid`, `lp` and `exact` at each, and `estimate` at a sample.

use packbench_core::{ItemLimit, Size};
use packbench_exact::{Solution, narrow_under_each_k};

use super::Job;
use crate::Bound;
use crate::run::grid_bound::narrow_by_grids;
use crate::run::stopwatch::Stage;

impl<S: Size> Job<'_, S> {
    /// Raises the bounds of the sorted instance, if the cell asks for that. Its columns must be counted.
    pub(super) fn raise_bounds(&mut self, instance: usize) {
        let cell = self.cell;
        if !cell.spec.bound.is_strong() {
            return;
        }
        let limits = self.limits(ItemLimit::NONE);
        let sorted = self.space.sorted.sizes();
        let solvers = &mut self.space.solvers;
        let grid_of = |place: usize| cell.lineups[place].grid.get(self.distribution, self.level);
        let mut known = self.counts.known_of(&cell.spec, instance);
        if cell.spec.bound == Bound::Grid {
            narrow_by_grids(cell, grid_of, &mut solvers.grid_packer, sorted, &mut known);
        } else {
            narrow_under_each_k(&cell.by_rising_k, &mut known, |place, known| {
                solvers.solve(&cell.spec, (sorted, limits.with_k(cell.lineups[place].k)), known, || {
                    grid_of(place)
                })
            });
        }
        for (place, found) in known.into_iter().enumerate() {
            self.counts.set_solution(place, instance, found);
        }
        self.stopwatch.lap(Stage::Bound);
    }

    /// Settles each instance on which an algorithm meets the cheap bound under every k. Both sets have a bit for each instance:
    /// those that some column has yet to pack, and in the result all that are not settled.
    pub(super) fn settle_if_met(&mut self, unpacked: u64) -> u64 {
        let mut open = unpacked;
        for (lineup, bounds) in self.cell.lineups.iter().zip(&self.counts.bounds) {
            let mut met = if lineup.known_optimum.is_some() { u64::MAX } else { 0 };
            for bins in &self.counts.bins[lineup.first_column..][..lineup.algorithms.len()] {
                for (instance, (bins, bound)) in bins.iter().zip(bounds).enumerate() {
                    met |= u64::from(bins == bound) << instance;
                }
            }
            open |= !met;
        }
        // What the solver does not replace must not stay from the last batch.
        self.counts.best.clone_from(&self.counts.bounds);
        self.counts.cut_short.iter_mut().for_each(|flags| flags.fill(false));
        open
    }

    /// Solves the batch's instances that are in the sample. They are drawn again, so that any path can pack the batch.
    pub(super) fn solve_sample(&mut self) {
        let cell = self.cell;
        let Some(sample) = cell.sample else { return };
        let limits = self.limits(ItemLimit::NONE);
        let first_index = self.recorder.next_index();
        for index in sample.among(first_index..first_index + self.counts.instances as u64) {
            if self.is_dismissed() {
                return;
            }
            let instance = (index - first_index) as usize;
            let mut known = self.counts.known_of(&cell.spec, instance);
            let space = &mut *self.space;
            if !known.iter().copied().all(Solution::is_optimal) {
                space.generator.fill(self.source, index, &mut space.given);
                space.sorted.sort(&space.given, limits.capacity);
            }
            narrow_under_each_k(&cell.by_rising_k, &mut known, |place, known| {
                let lineup = &cell.lineups[place];
                let grid = || cell.uses_grids().then(|| lineup.grid.get(self.distribution, self.level));
                space.solvers.solve_sampled(
                    sample,
                    (space.sorted.sizes(), limits.with_k(lineup.k)),
                    known,
                    grid,
                )
            });
            self.counts.sampled.push((instance, known));
        }
        self.stopwatch.lap(Stage::Bound);
    }
}
