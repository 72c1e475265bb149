//! A revised simplex method for the one kind of LP that is needed: min Σ x subject to A x ≥ demand.
//!
//! The rows are few and columns keep arriving, so it holds the inverse of the basis as a dense matrix.

use crate::budget::{Budget, Spent};

/// A column is worth adding if its reduced cost is below minus this.
pub const TOLERANCE: f64 = 1e-8;
const LEAST_PIVOT: f64 = 1e-7;

#[derive(Clone, Copy)]
enum Variable {
    Column(usize),
    Surplus(usize),
}

pub struct Simplex {
    rows: usize,
    /// The entries of all columns, end to end.
    entries: Vec<(u32, f64)>,
    starts: Vec<usize>,
    basis: Vec<Variable>,
    values: Vec<f64>,
    duals: Vec<f64>,
    /// By columns: `inverse[row * rows + place]`.
    inverse: Vec<f64>,
    direction: Vec<f64>,
}

impl Simplex {
    /// Starts from a column for each row alone. `rows` gives each one's demand and that column's entry.
    pub fn new(rows: &[(u32, u32)]) -> Self {
        let count = rows.len();
        let mut inverse = vec![0.0; count * count];
        let duals: Vec<f64> = rows.iter().map(|&(_, entry)| 1.0 / f64::from(entry)).collect();
        duals.iter().enumerate().for_each(|(row, &dual)| inverse[row * count + row] = dual);
        // Demands that differ by a little keep the method from cycling among equal vertices.
        let nudge = |row: usize| 1e-7 * (1.0 + (row * 7919 % 1009) as f64 / 1009.0);
        Self {
            rows: count,
            entries: (0..).zip(rows).map(|(row, &(_, entry))| (row, entry.into())).collect(),
            starts: (0..=count).collect(),
            basis: (0..count).map(Variable::Column).collect(),
            values: rows
                .iter()
                .enumerate()
                .map(|(row, &(demand, _))| (f64::from(demand) + nudge(row)) * duals[row])
                .collect(),
            duals,
            inverse,
            direction: vec![0.0; count],
        }
    }

    /// Columns are numbered in order of arrival, after the starting ones.
    pub fn add_column(&mut self, entries: impl Iterator<Item = (u32, u32)>) {
        self.entries.extend(entries.map(|(row, count)| (row, f64::from(count))));
        self.starts.push(self.entries.len());
    }

    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The columns in the basis, with their values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().zip(&self.values).filter_map(|(variable, &value)| match *variable {
            Variable::Column(column) => Some((column, value)),
            Variable::Surplus(_) => None,
        })
    }

    /// Pivots until no column improves the solution, and returns the number of pivots.
    pub fn optimise(&mut self, budget: &mut Budget) -> Result<usize, Spent> {
        // Rounding could make it go round for ever. Stopping short only weakens the bound.
        let most_pivots = 200 * self.rows + 1000;
        for pivots in 0..most_pivots {
            budget.spend(2 * self.entries.len() + self.rows * (self.rows / 4 + 10))?;
            let Some((entering, reduced_cost)) = self.most_improving() else { return Ok(pivots) };
            if !self.pivot(entering, reduced_cost) {
                return Ok(pivots);
            }
        }
        Ok(most_pivots)
    }

    fn column(&self, column: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }

    fn most_improving(&self) -> Option<(Variable, f64)> {
        let (mut best, mut least) = (None, -TOLERANCE);
        for (row, &dual) in self.duals.iter().enumerate() {
            if dual < least {
                (best, least) = (Some(Variable::Surplus(row)), dual);
            }
        }
        // A negative dual inflates the other rows' duals, so surpluses go first.
        if best.is_none() {
            for column in 0..self.starts.len() - 1 {
                let worth: f64 =
                    self.column(column).iter().map(|&(row, count)| self.duals[row as usize] * count).sum();
                if 1.0 - worth < least {
                    (best, least) = (Some(Variable::Column(column)), 1.0 - worth);
                }
            }
        }
        best.map(|best| (best, least))
    }

    fn pivot(&mut self, entering: Variable, reduced_cost: f64) -> bool {
        let mut direction = std::mem::take(&mut self.direction);
        direction.fill(0.0);
        let entries = match entering {
            Variable::Column(column) => self.column(column),
            Variable::Surplus(row) => &[(row as u32, -1.0)],
        };
        for &(row, count) in entries {
            add_multiple(&mut direction, count, &self.inverse[row as usize * self.rows..][..self.rows]);
        }
        let leaving = self.ratio_test(&direction);
        if let Some(leaving) = leaving {
            let pivot = direction[leaving];
            let step = self.values[leaving].max(0.0) / pivot;
            add_multiple(&mut self.values, -step, &direction);
            (self.values[leaving], self.basis[leaving]) = (step, entering);
            for (column, dual) in self.inverse.chunks_exact_mut(self.rows).zip(&mut self.duals) {
                let factor = if column[leaving].abs() > 1e-12 { column[leaving] / pivot } else { 0.0 };
                if factor != 0.0 {
                    add_multiple(column, -factor, &direction);
                    *dual += reduced_cost * factor;
                }
                column[leaving] = factor;
            }
        }
        self.direction = direction;
        leaving.is_some()
    }

    /// Harris's test: of the rows that block the step at nearly the same point, the largest pivot.
    fn ratio_test(&self, direction: &[f64]) -> Option<usize> {
        let blocking = || (0..self.rows).filter(|&place| direction[place] > LEAST_PIVOT);
        let reach = blocking()
            .map(|place| (self.values[place].max(0.0) + 1e-10) / direction[place])
            .fold(f64::MAX, f64::min);
        blocking()
            .filter(|&place| self.values[place] <= reach * direction[place])
            .max_by(|&a, &b| direction[a].total_cmp(&direction[b]))
    }
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}
