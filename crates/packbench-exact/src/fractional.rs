//! The pattern LP for sizes that come in fixed shares and without end, with both of its ends certified.

use packbench_core::Limits;
use packbench_core::runs::fitting;
use packbench_simd::Level;

use crate::budget::{Budget, Spent};
use crate::knapsack::{Knapsack, ONE, Priced};
use crate::linear::{Simplex, Surplus, TOLERANCE};
use crate::problem::{Kinds, Pattern, extend};
use crate::relaxation::price_of;

/// When these are spent, the bounds so far stand.
const STEPS: u64 = 8_000_000_000;
/// It stops once the solution is within this share of the bound.
const CLOSE_ENOUGH: f64 = 1e-10;
/// The LP has this many items, beside which the simplex method's nudges to the demands do not show.
const ITEMS: f64 = 1e6;
/// Up to this capacity a table has every room and every number of places. The solver's knapsack is slow if a large k binds.
const MAX_TABLE_CAPACITY: u128 = 1024;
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
        simplex: Simplex::new(&rows, Surplus::PassedDown, Level::best()),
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
        let mut knapsack = Knapsack::new(Level::best());
        let enough = ONE + price_of(2.0 * TOLERANCE);
        let sizes =
            self.kinds.sizes.iter().zip(self.counts).map(|(&size, &count)| size as f64 * count as f64);
        let volume = sizes.sum::<f64>() / self.kinds.limits.capacity as f64;
        loop {
            let prices: Vec<i64> = self.simplex.duals().iter().copied().map(price_of).collect();
            let priced = if self.kinds.limits.capacity <= MAX_TABLE_CAPACITY {
                price_by_table(&self.kinds, &prices, enough, budget)?
            } else {
                knapsack.price(&self.kinds, &self.alone, &prices, enough, budget)?
            };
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
        let mut places = vec![0; self.counts.len()];
        let mut all_bins = 0;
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
            let items = u128::from(count) * REPEATS;
            let places = places + spare;
            all_bins += items.saturating_sub(places).div_ceil(alone.into());
            spare = places.saturating_sub(items);
        }
        all_bins as f64 / REPEATS as f64
    }
}

/// For each kind, the dearest pattern that has it, if that is worth more than `enough`.
fn price_by_table(kinds: &Kinds, prices: &[i64], enough: i64, budget: &mut Budget) -> Result<Priced, Spent> {
    let capacity = kinds.limits.capacity as usize;
    let k = kinds.limits.k.slots() as usize;
    // Each with its size. A kind is of no use if a smaller one is as dear.
    let mut useful: Vec<(usize, usize)> = Vec::new();
    for (kind, &size) in kinds.sizes.iter().enumerate().rev() {
        if prices[kind] > useful.last().map_or(0, |&(smaller, _)| prices[smaller]) {
            useful.push((kind, size as usize));
        }
    }
    // Items of size 0 take no room, so a bin is worth most with all its free places full of them.
    let per_place = useful.first().filter(|&&(_, size)| size == 0).map_or(0, |&(kind, _)| prices[kind]);
    useful.retain(|&(_, size)| size > 0);
    let gain = |kind: usize| prices[kind] - per_place;
    let counts_places = useful.first().is_some_and(|&(_, least)| capacity / least > k);

    // `gains[items][room]` is the most that so many items gain. If k cannot bind, one row is for any number of them.
    let mut gains = vec![vec![0; capacity + 1]];
    if !counts_places {
        for &(kind, size) in &useful {
            (size..=capacity)
                .for_each(|room| gains[0][room] = gains[0][room].max(gain(kind) + gains[0][room - size]));
        }
    }
    while counts_places && gains.len() < k {
        budget.spend(useful.len() * capacity / 2)?;
        let fewer = &gains[gains.len() - 1];
        let mut one_more = fewer.clone();
        for &(kind, size) in &useful {
            let gain = gain(kind);
            one_more[size..]
                .iter_mut()
                .zip(fewer)
                .for_each(|(best, others)| *best = (*best).max(gain + others));
        }
        if one_more == *fewer {
            break;
        }
        gains.push(one_more);
    }

    let step = usize::from(counts_places);
    let full_of_zeros = per_place.saturating_mul(k as i64);
    let mut priced = Priced { most: enough.max(full_of_zeros), patterns: Vec::new() };
    for &(first, size) in &useful {
        let mut items = gains.len() - 1;
        let mut room = capacity - size;
        let mut pattern = vec![(first as u32, 1)];
        let worth = full_of_zeros + gain(first) + gains[items][room];
        if worth <= enough {
            continue;
        }
        while gains[items][room] > 0 {
            let leads_there = |&&(kind, size): &&(usize, usize)| {
                size <= room && gain(kind) + gains[items - step][room - size] == gains[items][room]
            };
            let &(kind, size) = useful.iter().rev().find(leads_there).expect("some item made this entry");
            extend(&mut pattern, kind as u32, 1);
            items -= step;
            room -= size;
        }
        priced.most = priced.most.max(worth);
        priced.patterns.push(pattern);
    }
    Ok(priced)
}
