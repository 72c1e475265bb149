//! The primal simplex method for min Σ x subject to A x ≥ demand, where columns keep arriving.
//!
//! It enters the column along the steepest edge (after Goldfarb and Reid), which takes a fraction of the
//! pivots that the most negative reduced cost does.

use bytemuck::cast_slice;
use packbench_simd::Level;

use super::inverse::{Inverse, LANES, Lanes};
use super::{Block, Columns, Entry, LEAST_PIVOT, add_multiple, dot, nudge};
use crate::budget::{Budget, Spent};

/// A column is worth adding if its reduced cost is below minus this.
pub const TOLERANCE: f64 = 1e-8;

/// What becomes of the part of a row's cover that exceeds its demand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Surplus {
    Dropped,
    /// It counts for the next row, as a place for an item also takes a smaller one. Duals then never rise.
    PassedDown,
}

/// A column that is watched for entering the basis.
struct Candidate {
    column: usize,
    reduced_cost: f64,
    /// The squared length of the edge along which it would enter.
    edge: f64,
    /// A copy, since each pivot reads that of every candidate.
    first_block: Block,
    has_more_blocks: bool,
}

pub struct Simplex {
    rows: usize,
    /// A surplus for each row, which costs nothing, and then the caller's columns, which cost 1.
    columns: Columns,
    candidates: Vec<Candidate>,
    basis: Vec<usize>,
    values: Vec<f64>,
    duals: Vec<f64>,
    inverse: Inverse,
}

impl Simplex {
    /// Starts from a column for each row alone. `rows` gives each one's demand and that column's entry.
    pub fn new(rows: &[(f64, u32)], surplus: Surplus, level: Level) -> Self {
        let count = rows.len();
        let duals: Vec<f64> = rows.iter().map(|&(_, entry)| 1.0 / f64::from(entry)).collect();
        let value = |row: usize| (rows[row].0 + 1e-7 * nudge(row)) * duals[row];
        let mut simplex = Self {
            rows: count,
            columns: Columns::default(),
            candidates: Vec::new(),
            basis: (count..2 * count).collect(),
            values: (0..count).map(value).collect(),
            inverse: Inverse::diagonal(&duals, level),
            duals,
        };
        for row in 0..count as u32 {
            let passes_down = surplus == Surplus::PassedDown && row + 1 < count as u32;
            simplex.watch([(row, -1.0)].into_iter().chain(passes_down.then_some((row + 1, 1.0))));
        }
        for (row, &(_, entry)) in (0..).zip(rows) {
            simplex.columns.push([(row, entry.into())]);
        }
        simplex
    }

    /// Columns are numbered in order of arrival, after the starting ones.
    pub fn add_column(&mut self, entries: impl Iterator<Item = (u32, u32)>) {
        self.watch(entries.map(|(row, count)| (row, f64::from(count))));
    }

    fn watch(&mut self, entries: impl Iterator<Item = Entry>) {
        let column = self.columns.len();
        self.columns.push(entries);
        let entries = self.columns.get(column);
        let reduced_cost = if column < self.rows { 0.0 } else { 1.0 } - dot(entries, &self.duals);
        let edge = squared_edge(&self.inverse.direction(entries));
        self.candidates.push(self.candidate(column, reduced_cost, edge));
    }

    fn candidate(&self, column: usize, reduced_cost: f64, edge: f64) -> Candidate {
        let blocks = self.columns.get(column);
        Candidate { column, reduced_cost, edge, first_block: blocks[0], has_more_blocks: blocks.len() > 1 }
    }

    /// Stops watching all but the `most` best of the added columns, which makes each pivot cheaper.
    pub fn forget_all_but(&mut self, most: usize) {
        self.candidates.sort_by(|a, b| a.reduced_cost.total_cmp(&b.reduced_cost));
        let mut added = 0;
        self.candidates.retain(|candidate| {
            let is_added = candidate.column >= 2 * self.rows;
            added += usize::from(is_added);
            !is_added || added <= most
        });
        self.candidates.sort_by_key(|candidate| candidate.column);
    }

    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The caller's columns in the basis, with their values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        let basic = self.basis.iter().zip(&self.values);
        basic.filter_map(|(column, &value)| Some((column.checked_sub(self.rows)?, value)))
    }

    /// Pivots until no column improves the solution, and returns the number of pivots.
    pub fn optimise(&mut self, budget: &mut Budget) -> Result<usize, Spent> {
        // Rounding could make it go round for ever. Stopping short only weakens the bound.
        let most_pivots = 200 * self.rows + 1000;
        let mut pivots = 0;
        while let Some(entering) = self.steepest() {
            let direction = self.inverse.direction(self.columns.get(self.candidates[entering].column));
            let Some(leaving) = self.ratio_test(&direction).filter(|_| pivots < most_pivots) else {
                break;
            };
            let steps = self.pivot(entering, leaving, &direction);
            budget.spend(steps + 8 * self.candidates.len())?;
            pivots += 1;
        }
        Ok(pivots)
    }

    /// The place among the candidates of the one that gains most for the length of its edge.
    fn steepest(&self) -> Option<usize> {
        let mut best = None;
        let mut best_slope = 0.0;
        for (place, &Candidate { reduced_cost, edge, .. }) in self.candidates.iter().enumerate() {
            // With its sign kept, the square is too low for nearly all. That makes one predictable branch.
            if -reduced_cost * reduced_cost.abs() > best_slope * edge && reduced_cost < -TOLERANCE {
                best = Some(place);
                best_slope = reduced_cost * reduced_cost / edge;
            }
        }
        best
    }

    /// Harris's test: of the rows that block the step at nearly the same point, the largest pivot.
    fn ratio_test(&self, direction: &[f64]) -> Option<usize> {
        let blocking = || (0..self.rows).filter(|&place| direction[place] > LEAST_PIVOT);
        let longest_step = blocking()
            .map(|place| (self.values[place].max(0.0) + 1e-10) / direction[place])
            .fold(f64::MAX, f64::min);
        blocking()
            .filter(|&place| self.values[place] <= longest_step * direction[place])
            .max_by(|&a, &b| direction[a].total_cmp(&direction[b]))
    }

    /// Swaps a candidate with a basic variable, and returns the steps that this took.
    fn pivot(&mut self, entering: usize, leaving: usize, direction: &[f64]) -> usize {
        let Candidate { column, reduced_cost, .. } = self.candidates[entering];
        let pivot = direction[leaving];
        let edge = squared_edge(direction);
        let step = self.values[leaving].max(0.0) / pivot;
        add_multiple(&mut self.values, -step, direction);
        self.values[leaving] = step;

        // A column times `overlap` is its edge times the entering one's.
        let mut overlap = vec![Lanes::default(); self.rows.div_ceil(LANES)];
        let steps = self.inverse.pivot(
            leaving,
            direction,
            #[inline(always)]
            |place, line| {
                let amount = direction[place];
                for (sum, &lanes) in overlap.iter_mut().zip(line) {
                    sum.add_multiple(amount, lanes);
                }
            },
        );
        let line = self.inverse.line(leaving);
        add_multiple(&mut self.duals, reduced_cost, line);
        // Side by side, one load and one product serve both.
        let both: Vec<[f64; 2]> = line.iter().zip(cast_slice(&overlap)).map(|(&a, &b)| [a, b]).collect();
        for candidate in &mut self.candidates {
            let mut sums = dot_with_two(&candidate.first_block, &both);
            if candidate.has_more_blocks {
                for block in &self.columns.get(candidate.column)[1..] {
                    let more = dot_with_two(block, &both);
                    sums = [sums[0] + more[0], sums[1] + more[1]];
                }
            }
            let [share, overlap] = sums;
            candidate.reduced_cost -= share * reduced_cost;
            let new_edge = candidate.edge + share * (share * edge - 2.0 * overlap);
            let least_edge = 1.0 + share * share;
            candidate.edge = if new_edge > least_edge { new_edge } else { least_edge };
        }
        let left = std::mem::replace(&mut self.basis[leaving], column);
        self.candidates[entering] = self.candidate(left, -reduced_cost / pivot, edge / (pivot * pivot));
        steps
    }
}

#[inline]
fn dot_with_two(block: &Block, by_row: &[[f64; 2]]) -> [f64; 2] {
    let [a, b, c, d] = block.map(|(row, entry)| by_row[row as usize].map(|value| value * entry));
    [0, 1].map(|side| (a[side] + b[side]) + (c[side] + d[side]))
}

fn squared_edge(direction: &[f64]) -> f64 {
    1.0 + direction.iter().map(|amount| amount * amount).sum::<f64>()
}
