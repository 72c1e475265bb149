//! Measures a chunk of instances that have several dimensions.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::{Itertools, iproduct};
use packbench_core::bounds::by_count;
use packbench_core::{ItemLimit, Limits, Sorted};
use packbench_exact::{Solution, bins_for_pairs, cheap_bound, narrow_under_each_k};
use packbench_instances::random::VectorSource;
use packbench_simd::{BATCH, Level};
use packbench_vector::{Bounds, Items, Packer, Ranking, VectorBatch, VectorRule, greatest_total};

use super::batch_counts::BatchCounts;
use super::recorder::{Failure, Measured, Recorder};
use super::solvers::Solvers;
use super::stopwatch::{Stage, Stopwatch};
use crate::campaign::VectorCell;

/// What draws, sorts, bounds and packs instances.
pub struct VectorSpace {
    level: Level,
    batch: VectorBatch,
    items: Items<u64>,
    /// The order of the items, if they come from the batch.
    order: Vec<u32>,
    ranking: Ranking,
    bounds: Bounds<u64>,
    packer: Packer<u64>,
    /// The sizes in one dimension.
    sorted: Sorted<u64>,
    solvers: Solvers<u64>,
}

/// The state of measuring one chunk.
struct VectorJob<'a> {
    cell: &'a VectorCell,
    source: &'a VectorSource,
    counts: BatchCounts,
    stopwatch: Stopwatch,
    is_dismissed: &'a AtomicBool,
}

/// A place among the cell's columns, with its k and rule.
type PlacedColumn = (usize, (ItemLimit, VectorRule));

impl VectorJob<'_> {
    fn columns(&self) -> Vec<PlacedColumn> {
        iproduct!(self.cell.limits.iter().copied(), self.cell.rules.iter().copied()).enumerate().collect()
    }

    fn sorts(&self) -> bool {
        self.cell.rules.iter().any(|rule| rule.sorts())
    }

    fn needs_l2(&self) -> bool {
        let is_unknown = |&k: &ItemLimit| self.source.base().known_optimum(k).is_none();
        self.cell.spec.bound.needs_l2() && self.cell.limits.iter().any(is_unknown)
    }

    /// Sets each k's bound for one instance of the batch.
    fn set_bounds(&mut self, instance: usize, greatest_total: u128, l2: Option<u32>) {
        let source = self.source.base();
        let by_volume = self.counts.set_total(instance, greatest_total, source.capacity());
        for (&k, bounds) in self.cell.limits.iter().zip(&mut self.counts.bounds) {
            if source.known_optimum(k).is_none() {
                bounds[instance] = l2.unwrap_or(by_volume).max(by_count(source.n(), k) as u32);
            }
        }
    }

    fn pack(
        &mut self,
        packer: &mut Packer<u64>,
        columns: &[PlacedColumn],
        instance: usize,
        items: &Items<u64>,
        order: &[u32],
    ) {
        for &(place, (k, rule)) in columns {
            self.counts.bins[place][instance] = packer.pack(rule, items, order, k) as u32;
            self.stopwatch.lap(Stage::Column(place));
        }
    }

    fn is_dismissed(&self) -> bool {
        self.is_dismissed.load(Ordering::Relaxed)
    }
}

impl VectorSpace {
    pub fn new(level: Level, is_dismissed: &Arc<AtomicBool>) -> Self {
        Self {
            level,
            batch: VectorBatch::new(level),
            items: Items::default(),
            order: Vec::new(),
            ranking: Ranking::new(level),
            bounds: Bounds::new(level),
            packer: Packer::new(level).until(is_dismissed),
            sorted: Sorted::default(),
            solvers: Solvers::new(level, is_dismissed),
        }
    }

    /// Measures the instances from the recorder's next one up to `end`.
    pub fn measure(
        &mut self,
        (cell, source): (&VectorCell, &VectorSource),
        end: u64,
        mut recorder: Recorder<'_>,
        stopwatch: Stopwatch,
        is_dismissed: &AtomicBool,
    ) -> Result<Measured, Failure> {
        let known_optima = cell.limits.iter().map(|&k| source.base().known_optimum(k));
        let mut job = VectorJob {
            cell,
            source,
            counts: BatchCounts::new(&cell.spec, known_optima),
            stopwatch,
            is_dismissed,
        };
        while recorder.next_index() < end {
            let first_index = recorder.next_index();
            let instances = (end - first_index).min(BATCH as u64) as usize;
            job.stopwatch.start(instances);
            job.counts.begin(instances);
            if VectorBatch::suits(source, instances, self.level) {
                self.in_lanes(&mut job, first_index);
            } else {
                self.one_by_one(&mut job, first_index);
            }
            if cell.spec.needs_pairing() {
                self.pair(&mut job, first_index);
            }
            self.solve_sample(&mut job, first_index);
            if job.is_dismissed() {
                break;
            }
            recorder.record(&mut job.counts)?;
            job.stopwatch.lap(Stage::Statistics);
        }
        Ok(recorder.finish(job.stopwatch.timing))
    }

    fn draw(&mut self, source: &VectorSource, index: u64) {
        self.items.refill(source.dimensions(), source.base().capacity(), |sizes| source.fill(index, sizes));
    }

    fn sort_dimension(&mut self, dimension: usize) {
        let sizes: Vec<u64> = self.items.iter().map(|sizes| sizes[dimension]).collect();
        self.sorted.sort(&sizes, self.items.capacities()[dimension]);
    }

    /// Sets each instance's optimum with two items to a bin, in one dimension.
    fn pair(&mut self, job: &mut VectorJob<'_>, first_index: u64) {
        let Some(place) = job.cell.limits.iter().position(|k| k.slots() == 2) else { return };
        for (index, instance) in (first_index..).zip(0..job.counts.instances) {
            self.draw(job.source, index);
            self.sort_dimension(0);
            let bins = bins_for_pairs(self.sorted.sizes(), job.source.base().capacity());
            job.counts.set_solution(place, instance, Solution::exactly(bins));
        }
        job.stopwatch.lap(Stage::Bound);
    }

    /// There is no solver for several dimensions, so the sampled instances get the best cheap bound of any single one.
    fn solve_sample(&mut self, job: &mut VectorJob<'_>, first_index: u64) {
        let cell = job.cell;
        let Some(sample) = cell.sample else { return };
        let dimensions = job.source.dimensions();
        let by_rising_k: Vec<usize> =
            (0..cell.limits.len()).sorted_by_key(|&place| cell.limits[place]).collect();
        for index in sample.among(first_index..first_index + job.counts.instances as u64) {
            let instance = (index - first_index) as usize;
            let mut known = job.counts.known_of(&cell.spec, instance);
            self.draw(job.source, index);
            for dimension in 0..dimensions {
                if job.is_dismissed() {
                    return;
                }
                self.sort_dimension(dimension);
                let sorted = self.sorted.sizes();
                narrow_under_each_k(&by_rising_k, &mut known, |place, known| {
                    let limits = Limits { capacity: cell.spec.scaled_capacity, k: cell.limits[place] };
                    if dimensions == 1 {
                        return self.solvers.solve_sampled(sample, (sorted, limits), known, || None);
                    }
                    Solution { lower_bound: cheap_bound(sorted, limits).max(known.lower_bound), ..known }
                });
            }
            job.counts.sampled.push((instance, known));
        }
        job.stopwatch.lap(Stage::Bound);
    }

    fn one_by_one(&mut self, job: &mut VectorJob<'_>, first_index: u64) {
        let source = job.source;
        let columns = job.columns();
        for (index, instance) in (first_index..).zip(0..job.counts.instances) {
            if job.is_dismissed() {
                return;
            }
            self.draw(source, index);
            job.stopwatch.lap(Stage::Generate);
            let l2 = job.needs_l2().then(|| self.bounds.l2(&self.items, &mut self.ranking) as u32);
            job.set_bounds(instance, greatest_total(&self.items), l2);
            job.stopwatch.lap(Stage::Bound);
            let order = if job.sorts() { self.ranking.order(&self.items, job.cell.measure) } else { &[] };
            job.stopwatch.lap(Stage::Sort);
            job.pack(&mut self.packer, &columns, instance, &self.items, order);
        }
    }

    /// The rules that have no kernel for a batch get its instances one by one.
    fn in_lanes(&mut self, job: &mut VectorJob<'_>, first_index: u64) {
        self.batch.generate(job.source, first_index);
        job.stopwatch.lap(Stage::Generate);
        let totals = self.batch.greatest_totals();
        let l2 = job.needs_l2().then(|| self.batch.l2());
        for instance in 0..job.counts.instances {
            job.set_bounds(instance, totals[instance].into(), l2.as_ref().map(|bounds| bounds[instance]));
        }
        job.stopwatch.lap(Stage::Bound);
        if job.sorts() {
            self.batch.sort(job.cell.measure);
            job.stopwatch.lap(Stage::Sort);
        }
        let mut left = Vec::new();
        for column @ (place, (k, rule)) in job.columns() {
            match self.batch.count(rule, k) {
                Some(bins) => job.counts.bins[place] = bins,
                None => left.push(column),
            }
            job.stopwatch.lap(Stage::Column(place));
        }
        for instance in 0..job.counts.instances {
            if left.is_empty() || job.is_dismissed() {
                return;
            }
            self.batch.load(instance, &mut self.items, &mut self.order);
            job.stopwatch.lap(Stage::Generate);
            job.pack(&mut self.packer, &left, instance, &self.items, &self.order);
        }
    }
}
