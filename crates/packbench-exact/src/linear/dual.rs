//! The dual simplex method for min Σ x subject to A x = demand, over a fixed list of columns.
//!
//! A branch takes items out of the demand or columns out of the list. The duals stay feasible either way,
//! so a child starts from a clone of its parent and needs few pivots.

use packbench_simd::Level;

use super::inverse::{Inverse, LANES, Lanes};
use super::{Columns, LEAST_PIVOT, add_multiple, dot, nudge};
use crate::budget::{Budget, Spent};

/// A basic variable this far from its allowed values has to leave.
const VIOLATION: f64 = 1e-7;

#[derive(Clone)]
pub struct DualSimplex<'a> {
    columns: &'a Columns,
    /// The columns that are allowed and not basic, with their reduced costs.
    candidates: Vec<(usize, f64)>,
    /// `None` is a variable that must become 0: an artificial one, or a column that is no longer allowed.
    basis: Vec<Option<usize>>,
    values: Vec<f64>,
    duals: Vec<f64>,
    demand: Vec<f64>,
    inverse: Inverse,
    /// The squared length of each line of the inverse.
    edges: Vec<f64>,
}

impl<'a> DualSimplex<'a> {
    /// Costs differ from 1 by a little. Another `seed` gives other costs, and so another optimal vertex.
    pub fn new(columns: &'a Columns, demand: &[u32], seed: usize, level: Level) -> Self {
        let rows = demand.len();
        let demand = demand.iter().copied().map(f64::from).collect::<Vec<f64>>();
        let cost = |column: usize| 1.0 + 1e-7 * nudge((column + seed) * (seed + 1));
        Self {
            columns,
            candidates: (0..columns.len()).map(|column| (column, cost(column))).collect(),
            basis: vec![None; rows],
            values: demand.clone(),
            duals: vec![0.0; rows],
            demand,
            inverse: Inverse::diagonal(&vec![1.0; rows], level),
            edges: vec![1.0; rows],
        }
    }

    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// What the duals claim is needed. It only rises while the method pivots.
    fn value(&self) -> f64 {
        self.duals.iter().zip(&self.demand).map(|(dual, demand)| dual * demand).sum()
    }

    /// The columns in the basis, with their values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().zip(&self.values).filter_map(|(&column, &value)| Some((column?, value)))
    }

    pub fn allowed(&self) -> impl Iterator<Item = usize> {
        self.basis.iter().flatten().copied().chain(self.candidates.iter().map(|&(column, _)| column))
    }

    pub fn allow_only(&mut self, is_allowed: impl Fn(usize) -> bool) {
        self.candidates.retain(|&(column, _)| is_allowed(column));
        for basic in &mut self.basis {
            basic.take_if(|column| !is_allowed(*column));
        }
    }

    /// Takes one bin of `column` out of the demand.
    pub fn fix(&mut self, column: usize) {
        let entries = self.columns.get(column);
        add_multiple(&mut self.values, -1.0, &self.inverse.direction(entries));
        for &(row, count) in entries.as_flattened() {
            self.demand[row as usize] -= count;
        }
    }

    /// Pivots until the duals claim that more than `limit` is needed, or until the solution is optimal.
    /// Returns whether it is.
    pub fn optimise(&mut self, limit: f64, budget: &mut Budget) -> Result<bool, Spent> {
        // Rounding could make it go round for ever.
        for _ in 0..50 * self.basis.len() + 100 {
            if self.value() > limit {
                return Ok(false);
            }
            let Some(leaving) = self.most_violated() else { return Ok(true) };
            // The duals move along this line, in the sense that raises their value.
            let sense = self.values[leaving].signum();
            let line: Vec<f64> = self.inverse.line(leaving).iter().map(|value| sense * value).collect();
            let slopes: Vec<f64> =
                self.candidates.iter().map(|&(column, _)| dot(self.columns.get(column), &line)).collect();
            let Some(entering) = self.ratio_test(&slopes) else {
                // Nothing blocks the way, so the LP has no solution.
                let far_enough = (limit + 0.1 - self.value()) / self.values[leaving].abs();
                add_multiple(&mut self.duals, far_enough, &line);
                return Ok(false);
            };
            let step = self.candidates[entering].1.max(0.0) / slopes[entering];
            add_multiple(&mut self.duals, step, &line);
            for ((_, reduced_cost), slope) in self.candidates.iter_mut().zip(&slopes) {
                *reduced_cost -= step * slope;
            }
            let (column, _) = self.candidates.swap_remove(entering);
            self.candidates.extend(self.basis[leaving].map(|left| (left, step)));
            let steps = self.pivot(column, leaving);
            budget.spend(steps + 10 * slopes.len())?;
        }
        Ok(false)
    }

    /// The place whose variable is furthest off, for the length of its edge.
    fn most_violated(&self) -> Option<usize> {
        let mut best = None;
        let mut best_slope = 0.0;
        for (place, &value) in self.values.iter().enumerate() {
            let violation = if self.basis[place].is_some() { -value } else { value.abs() };
            if violation > VIOLATION && violation * violation > best_slope * self.edges[place] {
                best = Some(place);
                best_slope = violation * violation / self.edges[place];
            }
        }
        best
    }

    /// Harris's test: of the candidates whose reduced costs reach 0 at nearly the same point, the steepest.
    fn ratio_test(&self, slopes: &[f64]) -> Option<usize> {
        let blocking = || (0..slopes.len()).filter(|&place| slopes[place] > LEAST_PIVOT);
        let longest_step = blocking()
            .map(|place| (self.candidates[place].1.max(0.0) + 1e-10) / slopes[place])
            .fold(f64::MAX, f64::min);
        blocking()
            .filter(|&place| self.candidates[place].1 <= longest_step * slopes[place])
            .max_by(|&a, &b| slopes[a].total_cmp(&slopes[b]))
    }

    /// Puts `column` in place `leaving`, and returns the steps that this took.
    fn pivot(&mut self, column: usize, leaving: usize) -> usize {
        let direction = self.inverse.direction(self.columns.get(column));
        let pivot = direction[leaving];
        let old_line = self.inverse.padded_line(leaving).to_vec();
        let step = self.values[leaving] / pivot;
        add_multiple(&mut self.values, -step, &direction);
        self.values[leaving] = step;
        self.basis[leaving] = Some(column);

        let old_edge = dense_dot(&old_line, &old_line);
        let steps = self.inverse.pivot(
            leaving,
            &direction,
            #[inline(always)]
            |place, line| {
                let share = direction[place] / pivot;
                let edge = self.edges[place] + share * (share * old_edge - 2.0 * dense_dot(line, &old_line));
                self.edges[place] = edge.max(1e-3);
            },
        );
        self.edges[leaving] = old_edge / (pivot * pivot);
        steps
    }
}

/// Several running sums, so that the additions need not wait for one another.
#[inline(always)]
fn dense_dot(a: &[Lanes], b: &[Lanes]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a.0[lane] * b.0[lane]);
    }
    sums.iter().sum()
}
