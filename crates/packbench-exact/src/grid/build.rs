//! Makes a grid from a sample of sizes, each finer than the one before.

use packbench_core::{ItemLimit, Limits, Size};
use packbench_simd::Level;

use super::lp::PatternLp;
use super::pricing::BinShape;
use super::{BinRecipe, CAPACITY_BITS, Grid, tiers};
use crate::budget::{Budget, Spent};
use crate::scale::Scale;

/// The tiers of each grid in turn. The time grows faster than their cube.
const LEVELS: [usize; 4] = [48, 96, 192, 384];
/// More sizes than this tell little more, so a larger sample is thinned.
pub const SAMPLE_ITEMS: usize = 1 << 20;
/// Pricing takes a pass for each place in a bin. Beyond this k, the LP leaves k out.
const MOST_COUNTED_K: u32 = 32;
/// The price of a whole bin in the finished grid.
const ONE: u32 = 1 << 16;

/// The limit that a grid for `k` is made with. All large k have the same grid.
pub fn counted_limit(k: ItemLimit) -> ItemLimit {
    if k.slots() <= MOST_COUNTED_K { k } else { ItemLimit::NONE }
}

pub struct Refiner {
    level: Level,
    scale: Scale,
    /// Largest first, and not empty.
    sample: Vec<i64>,
    k: Option<u32>,
    /// The sample's volume in bins, or its items in bins of k, for each item.
    plain_bound: f64,
}

impl Refiner {
    pub fn new<S: Size>(sorted: &[S], limits: Limits<S>, level: Level) -> Self {
        let scale = Scale::of(limits.capacity, CAPACITY_BITS);
        let thinned = sorted.iter().step_by(sorted.len().div_ceil(SAMPLE_ITEMS));
        let sample: Vec<i64> = thinned.map(|&size| scale.down(size)).collect();
        let total: f64 = sample.iter().map(|&size| size as f64).sum();
        let k = counted_limit(limits.k).get();
        let by_count = k.map_or(0.0, |k| 1.0 / f64::from(k));
        let plain_bound = by_count.max(total / scale.capacity as f64 / sample.len() as f64);
        Self { level, scale, sample, k, plain_bound }
    }

    /// A grid with more tiers than `coarse` but at most `most_tiers`, if there is one.
    pub fn refine(
        &self,
        coarse: Option<&Grid>,
        most_tiers: usize,
        budget: &mut Budget,
    ) -> Result<Option<Grid>, Spent> {
        let tiers_so_far = coarse.map_or(0, |grid| grid.floors.len());
        let has_every_size = coarse.is_some() && !LEVELS.contains(&tiers_so_far);
        match LEVELS.into_iter().find(|&tiers| tiers > tiers_so_far) {
            Some(tiers) if tiers <= most_tiers && !has_every_size => {
                self.grid(tiers, coarse, budget).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn grid(&self, most_tiers: usize, coarse: Option<&Grid>, budget: &mut Budget) -> Result<Grid, Spent> {
        let sample = &self.sample;
        let capacity = self.scale.capacity;
        let share = |size: i64| size as f64 / capacity as f64;
        let guess = |size: i64| coarse.map_or(share(size), |grid| grid.interpolated_price(size));
        // Tiers should be narrow where the price is steep. Size and rank count too, as the guess may be wrong.
        let height = |place: usize| {
            guess(sample[place]) + 0.3 * share(sample[place]) - 0.1 * place as f64 / sample.len() as f64
        };
        let tiers = tiers::cut(sample, capacity, most_tiers, height);
        let floors: Vec<i64> = tiers.iter().map(|tier| sample[tier.end - 1]).collect();
        let medians: Vec<i64> = tiers.iter().map(|tier| sample[tier.start + tier.len() / 2]).collect();
        // The simplex method's tolerances suit demands of about 1, so the LP has as many items as tiers.
        let items = tiers.len() as f64;
        let demand = tiers.iter().map(|tier| tier.len() as f64 * items / sample.len() as f64).collect();
        let k = self.k.filter(|&k| floors[floors.len() - 1] <= capacity / i64::from(k + 1));

        // The recipes are for typical sizes, so that in a real bin what is over and under evens out.
        let typical = BinShape { sizes: &medians, capacity, k, level: self.level };
        let mut lp = PatternLp::new(&typical, demand);
        let guesses = medians.iter().map(|&size| guess(size)).collect();
        let duals = lp.solve(&typical, guesses, self.plain_bound * items, budget)?;
        let recipe = |(pattern, bins): (&Vec<(u32, u32)>, f64)| BinRecipe {
            places: pattern.iter().map(|&(tier, count)| (medians[tier as usize], count)).collect(),
            bins_per_item: bins / items,
        };
        let mut recipes: Vec<BinRecipe> = lp.solution().map(recipe).collect();
        recipes.sort_by(|a, b| b.places.cmp(&a.places));

        // The prices must hold for the least sizes of the tiers.
        let least = BinShape { sizes: &floors, capacity, k, level: self.level };
        let prices = least.prices(&lp.solve(&least, duals, self.plain_bound * items, budget)?, ONE);
        let bin_worth = least.dearest(&prices, ONE, budget)?.worth;
        Ok(Grid::of(self.scale, floors, prices, bin_worth, recipes))
    }
}
