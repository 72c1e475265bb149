//! Measures a chunk: generates and sorts each instance once, and packs it in every way that its cell asks.

mod in_lanes;
mod in_twos;
mod one_by_one;
mod streamed;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use packbench_core::runs::Run;
use packbench_core::{Algorithm, Error, ItemLimit, Limits, Size, Sorted, bounds};
use packbench_exact::Solution;
use packbench_instances::random::{Distribution, Source};
use packbench_simd::{Generator, Level, Solo};

use super::recorder::{BatchCounts, Failure, Recorder};
use super::stopwatch::{Stage, Stopwatch};
use super::strong_bounds::StrongBounds;
use crate::campaign::Cell;

/// From this n on, idle threads help with an instance's columns.
pub const SHARED_FROM: u64 = 1 << 17;

/// The current instance, and what draws it and finds its bound. The next chunk uses it again.
pub struct InstanceSpace<S: Size> {
    generator: Generator,
    given: Vec<S>,
    /// The instance after it, if two are packed side by side.
    second: Vec<S>,
    sorted: Sorted<S>,
    /// In place of the sizes, where those are never listed.
    runs: Vec<Run<S>>,
    strong_bounds: StrongBounds<S>,
}

impl<S: Size> InstanceSpace<S> {
    pub fn new(level: Level) -> Self {
        Self {
            generator: Generator::new(level),
            given: Vec::new(),
            second: Vec::new(),
            sorted: Sorted::default(),
            runs: Vec::new(),
            strong_bounds: StrongBounds::default(),
        }
    }
}

/// The state of measuring one chunk.
pub struct Job<'a, S: Size> {
    pub level: Level,
    pub is_dismissed: &'a Arc<AtomicBool>,
    pub cell: &'a Cell,
    pub distribution: &'a Distribution,
    pub source: &'a Source,
    pub space: &'a mut InstanceSpace<S>,
    /// For each column, whether the whole batch is packed already.
    pub is_done: Vec<bool>,
    pub recorder: Recorder<'a>,
    pub counts: BatchCounts,
    pub stopwatch: Stopwatch,
    pub end: u64,
}

/// The instance at hand. Unlike its job, it can be shared among threads.
struct Current<'a, S> {
    given: &'a [S],
    sorted: &'a Sorted<S>,
    limits: Limits<S>,
    index: u64,
}

impl<S: Size> Current<'_, S> {
    fn count(&self, solo: &mut Solo<S>, (k, algorithm): (ItemLimit, &Algorithm)) -> Result<u32, Failure> {
        let bins = solo.count(algorithm, self.given, self.sorted, self.limits.with_k(k));
        bins.map(|bins| bins as u32).map_err(|cause| Failure {
            index: self.index,
            k,
            error: Error::Algorithm { message: cause.to_string(), cause },
        })
    }
}

impl<S: Size> Job<'_, S> {
    /// Begins the next batch of at most `most` instances, and returns its first index and its length.
    fn begin(&mut self, most: usize) -> Option<(u64, usize)> {
        let index = self.recorder.next_index();
        if index == self.end || self.is_dismissed.load(Ordering::Relaxed) {
            return None;
        }
        let instances = (self.end - index).min(most as u64) as usize;
        self.stopwatch.start(instances);
        self.counts.begin(instances);
        self.is_done.fill(false);
        Some((index, instances))
    }

    fn limits(&self, k: ItemLimit) -> Limits<S> {
        Limits { capacity: S::from_low_bits(self.source.capacity().into()), k }
    }

    /// Sets each k's bound for the instances from `first` on, from bounds that know only the sizes.
    fn set_bounds(&mut self, first: usize, by_sizes: &[u32]) {
        for (lineup, bounds) in self.cell.lineups.iter().zip(&mut self.counts.bounds) {
            if lineup.known_optimum.is_some() {
                continue;
            }
            let by_count = bounds::by_count(self.source.n(), lineup.k) as u32;
            for (bound, by_sizes) in bounds[first..].iter_mut().zip(by_sizes) {
                *bound = by_count.max(*by_sizes);
            }
        }
    }

    /// Raises the bounds of the sorted instance, if the cell asks for that. Its columns must be counted.
    fn raise_bounds(&mut self, instance: usize) {
        if !self.cell.spec.bound.is_strong() {
            return;
        }
        let counts = &mut self.counts;
        self.space.strong_bounds.begin();
        for &place in &self.cell.by_rising_k {
            let lineup = &self.cell.lineups[place];
            let own = &counts.bins[lineup.first_column..][..lineup.algorithms.len()];
            let bins = own.iter().map(|bins| bins[instance]).fold(u32::MAX, u32::min) as usize;
            if lineup.known_optimum.is_some() {
                continue;
            }
            let known =
                Solution { lower_bound: counts.bounds[place][instance] as usize, bins, is_cut_short: false };
            let found = self.space.strong_bounds.narrow(
                (self.cell, lineup),
                self.distribution,
                self.space.sorted.sizes(),
                known,
                self.is_dismissed,
            );
            counts.bounds[place][instance] = found.lower_bound as u32;
            counts.best[place][instance] = found.bins as u32;
            counts.cut_short[place][instance] = found.is_cut_short;
        }
        self.stopwatch.lap(Stage::Bound);
    }

    /// `instance` is its place in the batch.
    fn current(&self, instance: usize) -> Current<'_, S> {
        let index = self.recorder.next_index() + instance as u64;
        Current {
            given: &self.space.given,
            sorted: &self.space.sorted,
            limits: self.limits(ItemLimit::NONE),
            index,
        }
    }

    fn record(&mut self) -> Result<(), Failure> {
        self.level.run(
            #[inline(always)]
            || self.recorder.record(&self.counts),
        )?;
        self.stopwatch.lap(Stage::Statistics);
        Ok(())
    }
}
