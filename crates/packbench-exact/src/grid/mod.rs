//! A bracket around the optimum of a large instance, from an LP that is solved once for a sample of sizes.
//!
//! The sizes are cut into a few hundred tiers. The LP gives each tier a price, from which follows a lower
//! bound for any instance, and recipes for bins, from which follows a packing. A poor LP, or an instance
//! unlike the sample, widens the bracket and cannot make it wrong.

mod build;
mod draft;
mod lp;
mod packer;
mod pairing;
mod pricing;
mod repack;
mod solver;
mod thinned;
mod tiers;

use packbench_core::{Limits, Size};
use packbench_simd::Level;

use crate::budget::Budget;
use crate::scale::Scale;
use build::Refiner;
pub use build::{SAMPLE_ITEMS, counted_limit};
pub use packer::GridPacker;
pub use pairing::{bins_for_pairs, bound_by_pairs};
pub use solver::GridSolver;

/// What one grid may cost. When it is spent, the finest grid that was finished stands.
const STEPS: u64 = 3_300_000_000;

/// Up to this capacity a table has each size's price.
const PRICE_TABLE_UP_TO: i64 = 1 << 14;
/// With more items for each tier, it is quicker to find where each tier ends than to price each item.
const ITEMS_PER_TIER: usize = 4;

/// Prices and recipes for one capacity and k.
pub struct Grid {
    scale: Scale,
    /// The least size of each tier, largest first. Anything smaller is free.
    floors: Vec<i64>,
    prices: Vec<u32>,
    /// The price of each size, if the capacity is small enough for such a table.
    prices_by_size: Vec<u32>,
    /// No bin is worth more.
    bin_worth: u32,
    /// By falling size of their first place.
    recipes: Vec<BinRecipe>,
}

/// A kind of bin, and how many of them an instance needs.
struct BinRecipe {
    /// Sizes, largest first, each with a count.
    places: Vec<(i64, u32)>,
    bins_per_item: f64,
}

/// Below 2⁶¹, sums cannot overflow.
const CAPACITY_BITS: u32 = pricing::OUT_OF_REACH.ilog2();

impl Grid {
    /// The grid for sizes like those of `sample`, which is sorted largest first and not empty. It takes up
    /// to a few seconds, and is the same on every machine.
    pub fn new<S: Size>(sample: &[S], limits: Limits<S>, level: Level) -> Self {
        let refiner = Refiner::new(sample, limits, level);
        let mut budget = Budget::steps(STEPS);
        let mut finest = None;
        while let Ok(Some(grid)) = refiner.refine(finest.as_ref(), usize::MAX, &mut budget) {
            finest = Some(grid);
        }
        finest.unwrap_or_else(|| Self::blank(limits.capacity))
    }

    /// One in which all is free and that has no recipes.
    fn blank<S: Size>(capacity: S) -> Self {
        Self::of(Scale::of(capacity, CAPACITY_BITS), vec![0], vec![0], 1 << 16, Vec::new())
    }

    fn of(scale: Scale, floors: Vec<i64>, prices: Vec<u32>, bin_worth: u32, recipes: Vec<BinRecipe>) -> Self {
        let mut grid = Self { scale, floors, prices, prices_by_size: Vec::new(), bin_worth, recipes };
        if scale.capacity <= PRICE_TABLE_UP_TO {
            grid.prices_by_size =
                (0..=scale.capacity).map(|size| grid.price_of_tier(grid.tier_of(size))).collect();
        }
        grid
    }

    /// The items' total price over the dearest bin's. No packing of `sorted` has fewer bins.
    pub fn lower_bound<S: Size>(&self, sorted: &[S]) -> usize {
        let mut worth = 0;
        self.for_each_price(
            sorted,
            |size| self.scale.down(size),
            |price, items| worth += u64::from(price) * items as u64,
        );
        worth.div_ceil(self.bin_worth.into()) as usize
    }

    /// Calls `take` with the prices of `sorted` in their order, each with a number of items that have it.
    fn for_each_price<T: Copy>(
        &self,
        mut sorted: &[T],
        scaled: impl Fn(T) -> i64,
        mut take: impl FnMut(u32, usize),
    ) {
        if sorted.len() > ITEMS_PER_TIER * self.floors.len() {
            while let Some(&largest) = sorted.first() {
                let tier = self.tier_of(scaled(largest));
                let floor = self.floors.get(tier).copied().unwrap_or(0);
                let items = sorted.partition_point(|&size| scaled(size) >= floor);
                take(self.price_of_tier(tier), items);
                sorted = &sorted[items..];
            }
            return;
        }
        for &size in sorted {
            let price = match self.prices_by_size.get(scaled(size) as usize) {
                Some(&price) => price,
                None => self.price_of_tier(self.tier_of(scaled(size))),
            };
            take(price, 1);
        }
    }

    fn price_of_tier(&self, tier: usize) -> u32 {
        self.prices.get(tier).copied().unwrap_or(0)
    }

    fn tier_of(&self, size: i64) -> usize {
        self.floors.partition_point(|&floor| floor > size)
    }

    /// The share of a bin that a size is worth, on a line from its tier's price to the next higher one's.
    fn interpolated_price(&self, size: i64) -> f64 {
        let tier = self.tier_of(size).min(self.floors.len() - 1);
        let price = |tier: usize| f64::from(self.prices[tier]) / f64::from(self.bin_worth);
        if tier == 0 {
            return price(0);
        }
        let along = (size - self.floors[tier]) as f64 / (self.floors[tier - 1] - self.floors[tier]) as f64;
        price(tier) + along * (price(tier - 1) - price(tier))
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn the_bound_by_stretches_or_by_a_table_is_the_bound_item_by_item() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(12);
        let mut draw = |n: usize, least: u32| {
            let mut sizes: Vec<u32> = (0..n).map(|_| rng.random_range(least..=300)).collect();
            sizes.sort_by(|a, b| b.cmp(a));
            sizes
        };
        let sample = draw(40, 100);
        let grids = [500, 2 * PRICE_TABLE_UP_TO as u32]
            .map(|capacity| Grid::new(&sample, Limits::new(capacity), Level::best()));
        for (grid, n) in grids.iter().flat_map(|grid| [0, 1, 7, 100, 5000].map(|n| (grid, n))) {
            let sorted = draw(n, 0);
            let price = |&size: &u32| {
                let tier = grid.floors.iter().position(|&floor| floor <= size.into());
                tier.map_or(0, |tier| grid.prices[tier] as usize)
            };
            let worth: usize = sorted.iter().map(price).sum();
            assert_eq!(grid.lower_bound(&sorted), worth.div_ceil(grid.bin_worth as usize));
        }
    }
}
