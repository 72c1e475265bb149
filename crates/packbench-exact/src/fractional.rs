//! The pattern LP for sizes that come in fixed shares and without end, with both of its ends certified.

use packbench_core::Limits;
use packbench_core::runs::fitting;

use crate::budget::{Budget, Spent};
use crate::knapsack::{Knapsack, ONE};
use crate::linear::{Simplex, Surplus, TOLERANCE};
use crate::problem::{Kinds, Pattern};
use crate::relaxation::price_of;

/// When these are spent, the bounds so far stand.
const STEPS: u64 = 8_000_000_000;
/// It stops once the solution is within this share of the bound.
const CLOSE_ENOUGH: f64 = 1e-10;
/// The LP has this many items, beside which the simplex method's nudges to the demands do not show.
const ITEMS: f64 = 1e6;
/// The packing is checked for this many times the counts.
const REPEATS: u128 = 1 << 60;

struct FractionalLp<'a> {
    kinds: Kinds,
    counts: &'a [u64],
    /// How many of each size a bin holds.
    alone: Vec<u32>,
    /// The LP's demand for each count.
    scale: f64,
    simplex: Simplex,
    patterns: Vec<Pattern>,
    low: f64,
}

/// A lower and an upper bound on the bins for `counts` of these sizes, if bins may be used in fractions. The sizes are
/// distinct and sorted largest first.
pub fn bracket_by_lp(sizes: &[u64], counts: &[u64], limits: Limits<u64>) -> [f64; 2] {
    let alone: Vec<u32> =
        sizes.iter().map(|&size| fitting(size, limits.capacity, limits.k.slots())).collect();
    let scale = ITEMS / counts.iter().sum::<u64>() as f64;
    let rows: Vec<(f64, u32)> =
        counts.iter().zip(&alone).map(|(&count, &alone)| (count as f64 * scale, alone)).collect();
    let mut lp = FractionalLp {
        kinds: Kinds { sizes: sizes.iter().map(|&size| size.into()).collect(), limits: limits.cast() },
        counts,
        scale,
        simplex: Simplex::new(&rows, Surplus::PassedDown),
        patterns: (0..).zip(&alone).map(|(kind, &count)| vec![(kind, count)]).collect(),
        alone,
        low: 0.0,
    };
    // Both bounds hold wherever it stops.
    let _ = lp.solve(&mut Budget::steps(STEPS));
    [lp.low, lp.bins_of_a_packing()]
}

impl FractionalLp<'_> {
    fn solve(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        let (mut knapsack, enough) = (Knapsack::default(), ONE + price_of(2.0 * TOLERANCE));
        let sizes =
            self.kinds.sizes.iter().zip(self.counts).map(|(&size, &count)| size as f64 * count as f64);
        let volume = sizes.sum::<f64>() / self.kinds.limits.capacity as f64;
        loop {
            let prices: Vec<i64> = self.simplex.duals().iter().copied().map(price_of).collect();
            let priced = knapsack.price(&self.kinds, &self.alone, &prices, enough, budget)?;
            let total: i128 = prices
                .iter()
                .zip(self.counts)
                .map(|(&price, &count)| i128::from(price) * i128::from(count))
                .sum();
            self.low = self.low.max(total as f64 / priced.most as f64);
            let bins = self.simplex.solution().map(|(_, bins)| bins).sum::<f64>() / self.scale;
            if bins <= self.low.max(volume) * (1.0 + CLOSE_ENOUGH) {
                return Ok(());
            }
            self.simplex.forget_all_but(2 * self.counts.len());
            for mut pattern in priced.patterns {
                budget.spend(self.counts.len() * (4 + 2 * pattern.len()))?;
                self.kinds.top_up(&mut pattern, &self.alone);
                self.simplex.add_column(pattern.iter().copied());
                self.patterns.push(pattern);
            }
            if self.simplex.optimise(budget)? == 0 {
                return Ok(());
            }
        }
    }

    /// Rounds the solution to whole bins, and gives the items that then have no place bins of their own.
    fn bins_of_a_packing(&self) -> f64 {
        let (mut places, mut all_bins) = (vec![0; self.counts.len()], 0);
        for (column, bins) in self.simplex.solution() {
            let bins = (bins / self.scale * REPEATS as f64) as u128;
            self.patterns[column]
                .iter()
                .for_each(|&(kind, count)| places[kind as usize] += bins * u128::from(count));
            all_bins += bins;
        }
        // A place that is left over takes a smaller item.
        let mut spare = 0;
        for ((&count, places), &alone) in self.counts.iter().zip(places).zip(&self.alone) {
            let (items, places) = (u128::from(count) * REPEATS, places + spare);
            all_bins += items.saturating_sub(places).div_ceil(alone.into());
            spare = places.saturating_sub(items);
        }
        all_bins as f64 / REPEATS as f64
    }
}
