//! The Gilmore–Gomory LP on its own, without reductions or early stops, for tests and for comparing
//! LP solvers under the same pricing.

use packbench_core::{Limits, Size};
use packbench_simd::Level;

use crate::Budget;
use crate::knapsack::Knapsack;
use crate::problem::Kinds;
use crate::relaxation::{self, Relaxation, Wanted};
use crate::shortlist::{Shortlist, Verdict};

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
        Self { kinds, demand, knapsack: Knapsack::new(Level::best()) }
    }

    /// The items of each distinct size, which are the LP's rows.
    pub fn demand(&self) -> &[u32] {
        &self.demand
    }

    fn solve(&mut self) -> Relaxation {
        let tools = (&mut self.knapsack, &mut Budget::steps(u64::MAX));
        let solved = relaxation::solve(&self.kinds, &self.demand, [].iter(), Wanted::OPTIMUM, tools, |_| {});
        solved.expect("the budget has no end")
    }

    /// The optimum, by this crate's simplex method.
    pub fn value(&mut self) -> f64 {
        self.solve().solution.iter().map(|(_, bins)| bins).sum()
    }

    /// Whether `bins` bins are enough, if a search of the shortlist alone can tell.
    pub fn are_enough(&mut self, bins: usize) -> Option<bool> {
        let root = self.solve();
        let mut budget = Budget::steps(u64::MAX);
        let tools = (&mut self.knapsack, &mut budget);
        let shortlist = Shortlist::new(&self.kinds, &self.demand, bins, &root, tools).ok()??;
        match shortlist.search(0, &mut budget).ok()? {
            Verdict::Packed(_) => Some(true),
            Verdict::Impossible => Some(false),
            Verdict::Open => None,
        }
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
