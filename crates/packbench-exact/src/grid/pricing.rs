//! Finds the dearest bins under small integer prices, exactly and for any capacity.
//!
//! The table is indexed by price and not by room: it holds the least size that is worth at least so much.
//! With sizes 4 and 7 at prices 2 and 3, it reads 0, 4, 4, 7, 8, 11, … for a worth of 0, 1, 2, 3, 4, 5, …
//! Its length thus depends on the prices alone, and no size is rounded.

use packbench_simd::Level;

use crate::budget::{Budget, Spent};
use crate::problem::{Pattern, extend};

/// No bin is worth this many times `one`, since an item costs at most its share of a bin of its own kind.
/// Those shares are the weights of Harmonic, and sum to less than 2.7 in any bin.
const MOST_WORTH: usize = 3;

/// Capacities are below this, so that it can stand for "out of reach" and still be added to.
pub const OUT_OF_REACH: i64 = 1 << 61;

/// What a bin can hold.
pub struct BinShape<'a> {
    /// Largest first.
    pub sizes: &'a [i64],
    pub capacity: i64,
    /// The limit on items, if it is counted.
    pub k: Option<u32>,
    pub level: Level,
}

pub struct Dearest {
    /// No bin is worth more. It is at least 1.
    pub worth: u32,
    /// For each kind that is dearer than the next smaller one, the dearest bin in which it is the largest.
    pub patterns: Vec<Pattern>,
}

impl BinShape<'_> {
    /// How many items of one kind it holds. Beyond a million their price is 0 anyway.
    pub fn holds(&self, kind: usize) -> u32 {
        let most = self.k.unwrap_or(1 << 20);
        self.capacity.checked_div(self.sizes[kind]).map_or(most, |count| count.min(most.into()) as u32)
    }

    /// Duals as prices, with `one` for a whole bin. No kind is cheaper than a smaller one.
    pub fn prices(&self, duals: &[f64], one: u32) -> Vec<u32> {
        let mut prices = vec![0; duals.len()];
        let mut floor = 0;
        for kind in (0..duals.len()).rev() {
            let price = (duals[kind] * f64::from(one) + 0.5) as u32;
            floor = floor.max(price.min(one / self.holds(kind)));
            prices[kind] = floor;
        }
        prices
    }

    /// The dearest bins under prices that come from [`prices`](Self::prices).
    pub fn dearest(&self, prices: &[u32], one: u32, budget: &mut Budget) -> Result<Dearest, Spent> {
        let mut table = Companions::new(MOST_WORTH * one as usize, self.k);
        budget.spend(table.layers.len() * table.layers[0].len() / 4)?;
        let mut dearest = Dearest { worth: 1, patterns: Vec::new() };
        let mut last_price = 0;
        for (kind, (&size, &price)) in self.sizes.iter().zip(prices).enumerate().rev() {
            if price == last_price {
                continue;
            }
            last_price = price;
            let room = self.capacity - size;
            let item = Item { kind: kind as u32, size, price: price as usize };
            let steps = self.level.run(
                #[inline(always)]
                || table.add(item, room),
            );
            let (worth, mut pattern) = table.dearest_within(room);
            extend(&mut pattern, kind as u32, 1);
            budget.spend(steps / 4 + 200 + 2 * pattern.len() * table.items.len())?;
            dearest.worth = dearest.worth.max(price + worth as u32);
            dearest.patterns.push(pattern);
        }
        Ok(dearest)
    }
}

#[derive(Clone, Copy)]
struct Item {
    kind: u32,
    size: i64,
    price: usize,
}

/// The companions of a bin's largest item.
struct Companions {
    /// With a limit of k, layer t is for at most t companions. Without, one layer is for any number.
    layers: Vec<Vec<i64>>,
    counts_items: bool,
    /// Smallest first.
    items: Vec<Item>,
}

/// The highest worth in a layer that takes no more than `room`.
fn most_within(layer: &[i64], room: i64) -> usize {
    layer.partition_point(|&size| size <= room) - 1
}

/// Lowers each of `targets` to its source's size and `size` together.
#[inline(always)]
fn relax(targets: &mut [i64], sources: &[i64], size: i64) {
    for (target, source) in targets.iter_mut().zip(sources) {
        *target = (*target).min(source + size);
    }
}

impl Companions {
    fn new(length: usize, k: Option<u32>) -> Self {
        let mut empty = vec![OUT_OF_REACH; length];
        empty[0] = 0;
        Self { layers: vec![empty; k.unwrap_or(1) as usize], counts_items: k.is_some(), items: Vec::new() }
    }

    /// Allows any number of `item`, and returns the steps that this took. Items arrive by rising size, so
    /// no entry above `room` is asked for again, and those are left stale.
    #[inline(always)]
    fn add(&mut self, item: Item, room: i64) -> usize {
        let Item { size, price, .. } = item;
        let is_beaten_by_smaller_ones = !self.counts_items && self.layers[0][price] <= size;
        if size > room || is_beaten_by_smaller_ones {
            return 0;
        }
        self.items.push(item);
        let mut steps = 0;
        for layer in &mut self.layers[usize::from(self.counts_items)..] {
            for least in &mut layer[1..price] {
                *least = size.min(*least);
            }
        }
        if self.counts_items {
            for items in 1..self.layers.len() {
                let (fewer, more) = self.layers.split_at_mut(items);
                let sources = &fewer[items - 1][..=most_within(&fewer[items - 1], room - size)];
                relax(&mut more[0][price..], sources, size);
                steps += price + sources.len();
            }
            return steps;
        }
        // Each stretch builds on the one before it, which may hold the item already.
        let layer = &mut self.layers[0];
        while steps + price < layer.len() && layer[steps] <= room - size {
            let (sources, targets) = layer[steps..].split_at_mut(price);
            relax(targets, sources, size);
            steps += price;
        }
        steps + price
    }

    fn dearest_within(&self, mut room: i64) -> (usize, Pattern) {
        let mut layer = self.layers.len() - 1;
        let worth = most_within(&self.layers[layer], room);
        let mut wanted = worth;
        let mut pattern = Pattern::new();
        while wanted > 0 {
            layer -= usize::from(self.counts_items);
            let leads_there =
                |item: &&Item| item.size + self.layers[layer][wanted.saturating_sub(item.price)] <= room;
            let item = self.items.iter().rev().find(leads_there).expect("some item made this entry");
            extend(&mut pattern, item.kind, 1);
            room -= item.size;
            wanted = wanted.saturating_sub(item.price);
        }
        (worth, pattern)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// The plain twin: a table by room, which needs a small capacity.
    fn dearest_by_room(bin: &BinShape<'_>, prices: &[u32]) -> u32 {
        let mut best = vec![0; bin.capacity as usize + 1];
        for _ in 0..bin.k.unwrap_or(bin.capacity as u32) {
            let with_one_more = |room: usize| {
                let fitting = bin.sizes.iter().zip(prices).filter(|&(&size, _)| size as usize <= room);
                fitting.map(|(&size, price)| price + best[room - size as usize]).fold(0, u32::max)
            };
            best = (0..best.len()).map(with_one_more).collect();
        }
        best[bin.capacity as usize].max(1)
    }

    #[test]
    fn the_dearest_bin_is_that_of_a_table_by_room() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(11);
        let levels = Level::supported();
        for round in 0..4000 {
            let capacity = rng.random_range(1..60);
            let one = [7, 100, 8192][round % 3];
            let largest = capacity / rng.random_range(1..4);
            let mut sizes: Vec<i64> =
                (0..rng.random_range(1..9)).map(|_| rng.random_range(0..=largest)).collect();
            sizes.sort_by(|a, b| b.cmp(a));
            let k = rng.random_bool(0.6).then(|| rng.random_range(1..9));
            let bin = BinShape { sizes: &sizes, capacity, k, level: levels[round / 3 % levels.len()] };
            let near_share = |&size: &i64| size as f64 / capacity as f64 + rng.random_range(-0.2..0.3);
            let prices = bin.prices(&sizes.iter().map(near_share).collect::<Vec<_>>(), one);
            let dearest = bin.dearest(&prices, one, &mut Budget::steps(u64::MAX)).unwrap();
            let context = format!("{sizes:?} at {prices:?} in {capacity}, k = {:?}", bin.k);
            assert_eq!(dearest.worth, dearest_by_room(&bin, &prices), "{context}");
            let total = |pattern: &Pattern, of: &dyn Fn(usize) -> i64| -> i64 {
                pattern.iter().map(|&(kind, count)| of(kind as usize) * i64::from(count)).sum()
            };
            for pattern in &dearest.patterns {
                assert!(total(pattern, &|kind| sizes[kind]) <= capacity, "{context}");
                assert!(total(pattern, &|_| 1) <= bin.k.unwrap_or(u32::MAX).into(), "{context}");
            }
            let worths = dearest.patterns.iter().map(|pattern| total(pattern, &|kind| prices[kind].into()));
            assert_eq!(worths.fold(1, i64::max), dearest.worth.into(), "{context}");
        }
    }
}
