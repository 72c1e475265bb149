//! What a dry run needs of a campaign. It cuts cells down, so the campaign cannot be run afterwards.

use std::collections::HashSet;
use std::sync::Arc;

use super::{AnyCell, Campaign};
use crate::sample::Sample;

impl Campaign {
    /// Gives a cell's instances `n` items.
    pub(crate) fn set_length(&mut self, cell: usize, n: u64) {
        let source = self.distribution_of(cell).base().source(n as usize, 0);
        match &mut self.cells[cell] {
            AnyCell::OneDimension(cell) => cell.set_length(&source),
            AnyCell::Vector(cell) => cell.spec.n = n,
        }
    }

    pub(crate) fn set_sample(&mut self, cell: usize, sample: Option<Sample>) {
        match &mut self.cells[cell] {
            AnyCell::OneDimension(cell) => cell.sample = sample,
            AnyCell::Vector(cell) => cell.sample = sample,
        }
    }

    /// Leaves a cell that solves or uses grids at most so many k, and returns their share of all.
    pub(crate) fn keep_limits(&mut self, cell: usize, most: usize) -> f64 {
        match &mut self.cells[cell] {
            AnyCell::OneDimension(cell) if cell.spec.bound.is_strong() || cell.sample.is_some() => {
                cell.keep_limits(most)
            }
            _ => 1.0,
        }
    }

    /// For each cell, how many grids it is the first to need.
    pub(crate) fn new_grids(&self) -> Vec<usize> {
        let mut known = HashSet::new();
        let count_new = |cell: &AnyCell| match cell {
            AnyCell::OneDimension(cell) if cell.uses_grids() => {
                let needed = cell.lineups.iter().filter(|lineup| lineup.needs_grid());
                needed.map(|lineup| usize::from(known.insert(Arc::as_ptr(&lineup.grid)))).sum()
            }
            _ => 0,
        };
        self.cells.iter().map(count_new).collect()
    }
}
