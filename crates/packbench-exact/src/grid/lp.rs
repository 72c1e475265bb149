//! The pattern LP of a grid, by column generation.

use super::pricing::BinShape;
use crate::budget::{Budget, Spent};
use crate::linear::{Simplex, Surplus};
use crate::problem::Pattern;

/// The price of a whole bin while columns are sought. The time for pricing grows with it.
const ROUGH_ONE: u32 = 1 << 13;
/// It stops once the solution is within this share of a bound.
const CLOSE_ENOUGH: f64 = 3e-4;
/// The LP's own duals swing wildly, so columns are sought under a blend with the best duals so far (after
/// Wentges). This is the share of those; the next one is tried if it finds no column.
const STEADINESS: [f64; 3] = [0.8, 0.4, 0.0];

pub struct PatternLp {
    demand: Vec<f64>,
    simplex: Simplex,
    patterns: Vec<Pattern>,
}

impl PatternLp {
    pub fn new(bin: &BinShape<'_>, demand: Vec<f64>) -> Self {
        let rows: Vec<(f64, u32)> = (0..demand.len()).map(|tier| (demand[tier], bin.holds(tier))).collect();
        let patterns = (0..).zip(&rows).map(|(tier, &(_, count))| vec![(tier, count)]).collect();
        Self { demand, simplex: Simplex::new(&rows, Surplus::PassedDown, bin.level), patterns }
    }

    /// The patterns in use, with their numbers of bins.
    pub fn solution(&self) -> impl Iterator<Item = (&Pattern, f64)> {
        let in_use = self.simplex.solution().filter(|&(_, bins)| bins > 1e-6);
        in_use.map(|(column, bins)| (&self.patterns[column], bins))
    }

    /// Adds patterns of `bin` until the solution is close to the optimum, or to `known_bound`. Returns the
    /// best duals that it saw, and starts the search for them at `guess`.
    ///
    /// It can be called again with smaller sizes, since the patterns so far still fit then.
    pub fn solve(
        &mut self,
        bin: &BinShape<'_>,
        guess: Vec<f64>,
        known_bound: f64,
        budget: &mut Budget,
    ) -> Result<Vec<f64>, Spent> {
        let mut best_duals = guess;
        let mut best_bound = 0.0;
        let mut misses = 0;
        while let Some(&steadiness) = STEADINESS.get(misses) {
            self.simplex.optimise(budget)?;
            self.simplex.forget_all_but(self.demand.len());
            let blend = |(best, dual): (&f64, &f64)| steadiness * best + (1.0 - steadiness) * dual;
            let blended: Vec<f64> = best_duals.iter().zip(self.simplex.duals()).map(blend).collect();
            let prices = bin.prices(&blended, ROUGH_ONE);
            let dearest = bin.dearest(&prices, ROUGH_ONE, budget)?;
            let feasible: Vec<f64> =
                prices.iter().map(|&price| f64::from(price) / f64::from(dearest.worth)).collect();
            if self.value_of(&feasible) > best_bound {
                best_bound = self.value_of(&feasible);
                best_duals = feasible;
            }
            if self.value_of(self.simplex.duals()) <= best_bound.max(known_bound) * (1.0 + CLOSE_ENOUGH) {
                break;
            }
            let has_added = self.add_improving(dearest.patterns, budget)?;
            misses = if has_added { 0 } else { misses + 1 };
        }
        Ok(best_duals)
    }

    fn value_of(&self, duals: &[f64]) -> f64 {
        duals.iter().zip(&self.demand).map(|(dual, demand)| dual * demand).sum()
    }

    fn add_improving(&mut self, patterns: Vec<Pattern>, budget: &mut Budget) -> Result<bool, Spent> {
        let before = self.patterns.len();
        for pattern in patterns {
            let duals = self.simplex.duals();
            let worth: f64 =
                pattern.iter().map(|&(tier, count)| duals[tier as usize] * f64::from(count)).sum();
            if worth > 1.0 + CLOSE_ENOUGH / 2.0 {
                budget.spend(self.demand.len() * (4 + 2 * pattern.len()))?;
                self.simplex.add_column(pattern.iter().copied());
                self.patterns.push(pattern);
            }
        }
        Ok(self.patterns.len() > before)
    }
}
