//! The Gilmore–Gomory LP on its own, without reductions or early stops, for tests and for comparing
//! LP solvers under the same pricing.

use packbench_core::{Limits, Size};

use crate::Budget;
use crate::knapsack::Knapsack;
use crate::problem::Kinds;
use crate::relaxation::{self, Wanted};

/// The LP of one instance with no more than a few thousand distinct sizes.
pub struct BareLp {
    kinds: Kinds,
    demand: Vec<u32>,
    knapsack: Knapsack,
}

impl BareLp {
    /// The sizes are sorted largest first.
    pub fn new<S: Size>(sorted: &[S], limits: Limits<S>) -> Self {
        let (kinds, demand) = Kinds::of(sorted, limits);
        Self { kinds, demand, knapsack: Knapsack::default() }
    }

    /// The items of each distinct size, which are the LP's rows.
    pub fn demand(&self) -> &[u32] {
        &self.demand
    }

    /// The optimum, by this crate's simplex method.
    pub fn value(&mut self) -> f64 {
        let wanted = Wanted { settles: usize::MAX, gap: -1.0, known: 0 };
        let tools = (&mut self.knapsack, &mut Budget::steps(u64::MAX));
        let solved = relaxation::solve(&self.kinds, &self.demand, [].iter(), wanted, tools, |_| {});
        solved.expect("the budget has no end").solution.iter().map(|(_, bins)| bins).sum()
    }

    /// Columns worth more than `1 + tolerance` under these duals, each as pairs of a row and a count.
    pub fn improving_columns(&mut self, duals: &[f64], tolerance: f64) -> Vec<Vec<(u32, u32)>> {
        let prices: Vec<i64> = duals.iter().copied().map(relaxation::price_of).collect();
        let enough = relaxation::price_of(1.0) + relaxation::price_of(tolerance);
        let priced =
            self.knapsack.price(&self.kinds, &self.demand, &prices, enough, &mut Budget::steps(u64::MAX));
        let mut columns = priced.expect("the budget has no end").patterns;
        columns.iter_mut().for_each(|column| self.kinds.top_up(column, &self.demand));
        columns
    }
}
