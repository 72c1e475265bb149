//! Finds the patterns that are worth most under given prices, in integers and for any capacity.
//!
//! A depth-first search is pruned by a table of the best worth for each room, and for each number of
//! places if k can bind. For a large capacity the table rounds sizes down, so that it overestimates;
//! it is made finer whenever the search finds it too loose.

mod list;

use packbench_core::runs::fitting;
use packbench_simd::Level;

use crate::budget::{Budget, Spent};
use crate::problem::{Kinds, Pattern};
pub use list::Around;

/// The price of a whole bin.
pub const ONE: i64 = 1 << 32;

const MAX_TABLE: usize = 1 << 22;
const COARSEST_ROOMS: usize = 128;
/// Beyond this k, the table leaves the places out and the search alone counts them.
const MAX_TABLE_SLOTS: u32 = 24;
const STEPS_PER_NODE: usize = 25;

struct Item {
    kind: u32,
    size: u128,
    price: i64,
    copies: u32,
}

pub struct Knapsack {
    pub level: Level,
    /// The table tells about this many rooms apart.
    resolution: usize,
    /// The most entries of the table.
    max_table: usize,
    items: Vec<Item>,
    /// `table[(item * layers + slots) * rooms + (room >> shift)]` bounds the worth of the items from `item` on.
    table: Vec<i64>,
    scratch: Vec<i64>,
    layers: usize,
    rooms: usize,
    shift: u32,
    /// The highest price from each item on.
    dearest: Vec<i64>,
}

/// The outcome of pricing.
pub struct Priced {
    /// No pattern is worth more.
    pub most: i64,
    /// Patterns that are worth more than was asked.
    pub patterns: Vec<Pattern>,
}

/// A search for patterns worth more than `threshold`. `visit` sees each, and may raise the threshold.
struct Descent<'a, V> {
    knapsack: &'a Knapsack,
    budget: &'a mut Budget,
    nodes_left: usize,
    threshold: i64,
    pattern: Pattern,
    visit: V,
}

/// Why a descent ended early.
enum Halt {
    Spent,
    TooManyNodes,
}

impl<V: FnMut(&Pattern, i64, &mut i64)> Descent<'_, V> {
    /// Tries each number of copies of item `at`, and the later items beside them.
    fn with(&mut self, at: usize, room: u128, slots: u32, worth: i64) -> Result<(), Halt> {
        let Item { kind, size, price, copies } = self.knapsack.items[at];
        let most = if copies == 1 { 1 } else { fitting(size, room, copies.min(slots)) };
        for count in (1..=most).rev() {
            self.pattern.push((kind, count));
            let deeper = self.from(
                at + 1,
                room - size * u128::from(count),
                slots - count,
                worth + price * i64::from(count),
            );
            self.pattern.pop();
            deeper?;
        }
        Ok(())
    }

    fn from(&mut self, first: usize, room: u128, slots: u32, worth: i64) -> Result<(), Halt> {
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(Halt::TooManyNodes)?;
        self.budget.spend(STEPS_PER_NODE).map_err(|Spent| Halt::Spent)?;
        if worth + self.knapsack.bound(first, room, slots) <= self.threshold {
            return Ok(());
        }
        let items = &self.knapsack.items;
        let mut at = if slots == 0 {
            items.len()
        } else {
            first + items[first..].partition_point(|item| item.size > room)
        };
        while at < items.len() && worth + self.knapsack.bound(at, room, slots) > self.threshold {
            self.with(at, room, slots, worth)?;
            at += 1;
        }
        if worth > self.threshold {
            (self.visit)(&self.pattern, worth, &mut self.threshold);
        }
        Ok(())
    }
}

impl Knapsack {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            resolution: COARSEST_ROOMS,
            max_table: MAX_TABLE,
            items: Default::default(),
            table: Default::default(),
            scratch: Default::default(),
            layers: 1,
            rooms: 1,
            shift: 0,
            dearest: Default::default(),
        }
    }

    /// One whose table prunes so little that it soon meets its limit on nodes.
    #[cfg(test)]
    pub fn short_sighted() -> Self {
        Self { max_table: 0, ..Self::new(Level::OFF) }
    }

    /// Forgets what earlier problems taught it, so that they cannot change a result.
    pub fn reset(&mut self) {
        self.resolution = COARSEST_ROOMS;
    }

    #[inline]
    fn bound(&self, first: usize, room: u128, slots: u32) -> i64 {
        let layer = if self.layers == 1 { 0 } else { slots as usize };
        let by_table = self.table[(first * self.layers + layer) * self.rooms + (room >> self.shift) as usize];
        by_table.min(self.dearest[first].saturating_mul(slots.into()))
    }

    fn load(&mut self, kinds: &Kinds, demand: &[u32], prices: &[i64], least_price: i64) {
        let capacity = kinds.limits.capacity;
        let k = kinds.limits.k.slots();
        let counted: Vec<u32> =
            demand.iter().zip(prices).map(|(&n, &price)| if price >= least_price { n } else { 0 }).collect();
        self.layers =
            if k <= MAX_TABLE_SLOTS && kinds.most_in_a_bin(&counted) > k { k as usize + 1 } else { 1 };
        self.items.clear();
        for (kind, &wanted) in counted.iter().enumerate().filter(|&(_, &wanted)| wanted > 0) {
            let size = kinds.sizes[kind];
            let copies = if wanted == 1 { 1 } else { fitting(size, capacity, wanted.min(k)) };
            self.items.push(Item { kind: kind as u32, size, price: prices[kind], copies });
        }
        self.dearest.clear();
        self.dearest.resize(self.items.len() + 1, 0);
        for (at, item) in self.items.iter().enumerate().rev() {
            self.dearest[at] = self.dearest[at + 1].max(item.price);
        }
    }

    /// Fills the table, and says whether a finer one would be possible.
    fn tabulate(&mut self, capacity: u128, budget: &mut Budget) -> Result<bool, Spent> {
        self.level.run(
            #[inline(always)]
            || self.fill_table(capacity, budget),
        )
    }

    #[inline(always)]
    fn fill_table(&mut self, capacity: u128, budget: &mut Budget) -> Result<bool, Spent> {
        let finest = (self.max_table / ((self.items.len() + 1) * self.layers)).max(2);
        self.shift =
            (capacity / self.resolution.min(finest) as u128).checked_ilog2().map_or(0, |bits| bits + 1);
        self.rooms = (capacity >> self.shift) as usize + 1;
        let rooms = self.rooms;
        let stride = self.layers * self.rooms;
        self.table.resize(self.table.len().max((self.items.len() + 1) * stride), 0);
        self.table[self.items.len() * stride..][..stride].fill(0);
        for (at, item) in self.items.iter().enumerate().rev() {
            let (best, later) = self.table[at * stride..][..2 * stride].split_at_mut(stride);
            best.copy_from_slice(later);
            // Bundles of 1, 2, 4, … copies make up every number of them.
            let mut left = item.copies;
            let mut bundle = 1;
            while left > 0 {
                budget.spend(stride)?;
                let count = bundle.min(left);
                if bundle > 1 {
                    self.scratch.clear();
                    self.scratch.extend_from_slice(best);
                }
                let without = if bundle > 1 { &self.scratch } else { &*later };
                let width = ((item.size * u128::from(count)) >> self.shift) as usize;
                let worth = item.price * i64::from(count);
                let places = if self.layers == 1 { 0 } else { count as usize };
                for (best, without) in
                    best.chunks_exact_mut(rooms).skip(places).zip(without.chunks_exact(rooms))
                {
                    for (best, without) in best[width..].iter_mut().zip(without) {
                        *best = (*best).max(without + worth);
                    }
                }
                left -= count;
                bundle = bundle.saturating_mul(2);
            }
        }
        Ok(self.shift > 0 && self.resolution < finest)
    }

    /// Looks for patterns worth more than `enough`: a good one for each largest kind.
    pub fn price(
        &mut self,
        kinds: &Kinds,
        demand: &[u32],
        prices: &[i64],
        enough: i64,
        budget: &mut Budget,
    ) -> Result<Priced, Spent> {
        let capacity = kinds.limits.capacity;
        let k = kinds.limits.k.slots();
        self.load(kinds, demand, prices, 1);
        loop {
            let can_refine = self.tabulate(capacity, budget)?;
            let nodes = self.items.len() * self.layers * self.rooms / 8 + 500;
            let mut most = enough;
            let mut patterns = Vec::new();
            let mut nodes_left = nodes;
            let mut is_cut_short = false;
            for at in 0..self.items.len() {
                let mut best = Pattern::new();
                // A pattern that gains less than half as much as the best so far is not worth the search.
                let threshold = enough + (most - enough) / 2;
                let must_finish = !can_refine && patterns.is_empty();
                let visit = |pattern: &Pattern, worth: i64, threshold: &mut i64| {
                    best.clone_from(pattern);
                    *threshold = worth;
                    most = most.max(worth);
                };
                let allowed = if must_finish { nodes_left.max(nodes * 64) } else { nodes_left };
                let mut descent = Descent {
                    knapsack: self,
                    budget,
                    nodes_left: allowed,
                    threshold,
                    pattern: Vec::new(),
                    visit,
                };
                let outcome = descent.with(at, capacity, k, 0);
                nodes_left = nodes_left.saturating_sub(allowed - descent.nodes_left);
                if !best.is_empty() {
                    patterns.push(best);
                }
                match outcome {
                    Ok(()) => {}
                    Err(Halt::Spent) => return Err(Spent),
                    Err(Halt::TooManyNodes) => {
                        most = most.max(self.bound(at, capacity, k));
                        is_cut_short = true;
                        break;
                    }
                }
            }
            if is_cut_short && can_refine {
                self.resolution *= 2;
            }
            if !(is_cut_short && can_refine && patterns.is_empty()) {
                return Ok(Priced { most, patterns });
            }
        }
    }
}
