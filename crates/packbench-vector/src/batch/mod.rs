//! Sixty-four short instances at once, one in each lane, as in one dimension.
//!
//! A block has a row for each size of each item: with d = 3, rows 6, 7 and 8 are the third item of its 16 instances.

mod kernels;

use packbench_core::{ItemLimit, Order};
use packbench_instances::random::VectorSource;
use packbench_simd::rows::{LANES, LaneRow};
use packbench_simd::{BATCH, BLOCKS, Batch, Counts, Level, at_level};

use crate::{Items, Measure, Ranking, VectorRule};
use kernels::Block;

/// The clique takes quadratic time, and from here on its kernel for one instance is faster.
const ITEMS_UP_TO: usize = 2048;
/// With more sizes in an instance, a batch leaves the cache.
const SIZES_UP_TO: usize = 16_384;
/// With fewer instances, too many lanes are empty.
const INSTANCES_FROM: usize = 16;

/// What a [`VectorBatch`] holds, if it takes such instances.
pub fn batch_bytes(n: u64, dimensions: u64) -> u64 {
    let sizes = n.saturating_mul(dimensions);
    if n <= ITEMS_UP_TO as u64 && sizes <= SIZES_UP_TO as u64 { 650 * sizes + 1300 * (n + 16) } else { 0 }
}

/// The bits below an item's measure in its key. They hold its number, so that equal items keep their order.
fn number_bits(n: usize) -> u32 {
    n.next_power_of_two().ilog2()
}

/// The greatest key, if it suits a lane.
fn greatest_key(n: usize, dimensions: usize, capacity: u32, measure: Measure) -> Option<u32> {
    let capacity = u128::from(capacity);
    let greatest = match measure {
        Measure::Sum => dimensions as u128 * capacity,
        Measure::Max => capacity,
        Measure::L2 => dimensions as u128 * capacity * capacity,
    };
    i32::try_from(((greatest + 1) << number_bits(n)) - 1).ok().map(i32::cast_unsigned)
}

/// Consecutive instances of one source.
pub struct VectorBatch {
    level: Level,
    n: usize,
    dimensions: usize,
    capacity: u32,
    given: Batch,
    /// One dimension at a time, and then the keys.
    projected: Batch,
    sorted: [Vec<LaneRow>; BLOCKS],
    /// The number of the item at each place of `sorted`.
    orders: [Vec<LaneRow>; BLOCKS],
    sorted_by: Option<Measure>,
    scratch: Vec<LaneRow>,
    /// For what is done one instance at a time.
    one_instance: Items<u64>,
    ranking: Ranking,
}

impl VectorBatch {
    /// Whether so many instances of `source` should go through a batch.
    pub fn suits(source: &VectorSource, instances: usize, level: Level) -> bool {
        let n = source.base().n();
        level.token.is_some()
            && instances >= INSTANCES_FROM
            && n <= ITEMS_UP_TO
            && n * source.dimensions() <= SIZES_UP_TO
            && source.base().capacity() < 1 << 31
    }

    /// An empty batch.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            n: 0,
            dimensions: 0,
            capacity: 0,
            given: Batch::new(level),
            projected: Batch::new(level),
            sorted: Default::default(),
            orders: Default::default(),
            sorted_by: None,
            scratch: Vec::new(),
            one_instance: Items::default(),
            ranking: Ranking::new(level),
        }
    }

    /// Becomes the instances from `first_index` on. It must [suit](Self::suits) them.
    pub fn generate(&mut self, source: &VectorSource, first_index: u64) {
        self.n = source.base().n();
        self.dimensions = source.dimensions();
        self.capacity = source.base().capacity() as u32;
        self.sorted_by = None;
        if let Some(flat) = source.flattened() {
            return self.given.generate(&flat, first_index);
        }
        self.given.refill(self.n * self.dimensions, self.capacity, |block, rows| {
            for lane in 0..LANES {
                let index = first_index.wrapping_add((block * LANES + lane) as u64);
                self.one_instance
                    .refill(self.dimensions, self.capacity.into(), |sizes| source.fill(index, sizes));
                rows.iter_mut()
                    .zip(self.one_instance.iter().flatten())
                    .for_each(|(row, &size)| row.0[lane] = size as u32);
            }
        });
    }

    fn project(&mut self, dimension: usize) {
        self.projected.refill(self.n, self.capacity, |block, rows| {
            let items = self.given.rows(block, false).chunks_exact(self.dimensions);
            rows.iter_mut().zip(items).for_each(|(row, sizes)| *row = sizes[dimension]);
        });
    }

    /// For each instance, its total size in the dimension that has the most.
    pub fn greatest_totals(&mut self) -> [u64; BATCH] {
        let mut greatest = [0; BATCH];
        for dimension in 0..self.dimensions {
            self.project(dimension);
            raise(&mut greatest, self.projected.totals().map(|total| total as u64));
        }
        greatest
    }

    /// [`Bounds::l2`](crate::Bounds::l2) of each instance.
    pub fn l2(&mut self) -> Counts {
        let mut bounds = [0; BATCH];
        for dimension in 0..self.dimensions {
            self.project(dimension);
            self.projected.sort();
            raise(&mut bounds, self.projected.martello_toth().counts);
        }
        self.sort(Measure::Sum);
        let level = self.level;
        let cliques =
            self.in_each_block(true, |block, scratch| at_level!(level, simd => block.clique(simd, scratch)));
        raise(&mut bounds, cliques);
        bounds
    }

    /// Sorts a copy of each instance, as [`Ranking::order`](crate::Ranking::order) does.
    pub fn sort(&mut self, measure: Measure) {
        if self.sorted_by.replace(measure) == Some(measure) {
            return;
        }
        self.orders.iter_mut().for_each(|order| order.resize(self.n, LaneRow::default()));
        match greatest_key(self.n, self.dimensions, self.capacity, measure) {
            Some(greatest) => self.order_in_lanes(measure, greatest),
            None => self.order_one_by_one(measure),
        }
        for (block, sorted) in self.sorted.iter_mut().enumerate() {
            sorted.resize(self.n * self.dimensions, LaneRow::default());
            let given = Block {
                sizes: self.given.rows(block, false),
                dimensions: self.dimensions,
                capacity: self.capacity,
            };
            at_level!(self.level, simd => given.arrange(simd, &self.orders[block], sorted));
        }
    }

    fn order_in_lanes(&mut self, measure: Measure, greatest_key: u32) {
        let bits = number_bits(self.n);
        self.projected.refill(self.n, greatest_key, |block, keys| {
            let given = Block {
                sizes: self.given.rows(block, false),
                dimensions: self.dimensions,
                capacity: self.capacity,
            };
            at_level!(self.level, simd => given.write_keys(simd, measure, bits, keys));
        });
        self.projected.sort();
        for (block, order) in self.orders.iter_mut().enumerate() {
            for (numbers, keys) in order.iter_mut().zip(self.projected.rows(block, true)) {
                numbers.0 = keys.0.map(|key| !key & ((1 << bits) - 1));
            }
        }
    }

    fn order_one_by_one(&mut self, measure: Measure) {
        let mut items = std::mem::take(&mut self.one_instance);
        for instance in 0..BATCH {
            self.load_items(instance, &mut items);
            let rows = &mut self.orders[instance / LANES];
            for (row, &number) in rows.iter_mut().zip(self.ranking.order(&items, measure)) {
                row.0[instance % LANES] = number;
            }
        }
        self.one_instance = items;
    }

    /// The bins of each instance, if the rule has a kernel. If it sorts, the batch must be sorted.
    pub fn count(&mut self, rule: VectorRule, k: ItemLimit) -> Option<Counts> {
        let level = self.level;
        match rule {
            VectorRule::NextFit(order) => Some(self.in_each_block(
                order == Order::Decreasing,
                |block, scratch| at_level!(level, simd => block.next_fit(simd, k, scratch)),
            )),
            VectorRule::MaxMin => Some(self.in_each_block(
                true,
                |block, scratch| at_level!(level, simd => block.max_min(simd, k, scratch)),
            )),
            VectorRule::AnyFit(..)
            | VectorRule::BoundedMaxMin { .. }
            | VectorRule::BestMaxMin
            | VectorRule::WindowMaxMin { .. }
            | VectorRule::MaxMinByDimension
            | VectorRule::BinByBin(_) => None,
        }
    }

    fn in_each_block(
        &mut self,
        sorted: bool,
        kernel: impl Fn(Block<'_>, &mut Vec<LaneRow>) -> LaneRow,
    ) -> Counts {
        let counts: [LaneRow; BLOCKS] = std::array::from_fn(|block| {
            let sizes = if sorted { &self.sorted[block] } else { self.given.rows(block, false) };
            kernel(Block { sizes, dimensions: self.dimensions, capacity: self.capacity }, &mut self.scratch)
        });
        bytemuck::cast(counts)
    }

    /// Takes one instance out, with the order of its items if the batch is sorted.
    pub fn load(&self, instance: usize, items: &mut Items<u64>, order: &mut Vec<u32>) {
        self.load_items(instance, items);
        order.clear();
        if self.sorted_by.is_some() {
            order.extend(self.orders[instance / LANES].iter().map(|row| row.0[instance % LANES]));
        }
    }

    fn load_items(&self, instance: usize, items: &mut Items<u64>) {
        items.refill(self.dimensions, self.capacity.into(), |sizes| {
            sizes.clear();
            sizes.extend(self.given.instance(instance, false).map(u64::from));
        });
    }
}

fn raise<T: Ord + Copy>(greatest: &mut [T], values: impl IntoIterator<Item = T>) {
    for (greatest, value) in greatest.iter_mut().zip(values) {
        *greatest = value.max(*greatest);
    }
}
