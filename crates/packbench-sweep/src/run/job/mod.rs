//! Measures a chunk: generates and sorts each instance once, and packs it in every way that its cell asks.

mod in_lanes;
mod in_twos;
mod one_by_one;
mod streamed;
mod strong_bounds;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use packbench_core::runs::Run;
use packbench_core::scored::SWEPT_INSTANCE;
use packbench_core::{Algorithm, Error, ItemLimit, Limits, Size, Sorted, bounds};
use packbench_exact::Solution;
use packbench_instances::random::{Distribution, Source};
use packbench_simd::{Generator, Level, Solo};

use super::batch_counts::BatchCounts;
use super::recorder::{Failure, Recorder};
use super::solvers::Solvers;
use super::stopwatch::{Stage, Stopwatch};
use crate::campaign::Cell;

const TWO_ITEMS: ItemLimit = ItemLimit::new(2).unwrap();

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
    solvers: Solvers<S>,
}

impl<S: Size> InstanceSpace<S> {
    pub fn new(level: Level, is_dismissed: &Arc<AtomicBool>) -> Self {
        Self {
            generator: Generator::new(level),
            given: Vec::new(),
            second: Vec::new(),
            sorted: Sorted::default(),
            runs: Vec::new(),
            solvers: Solvers::new(level, is_dismissed),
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
    stream: u128,
    index: u64,
}

impl<S: Size> Current<'_, S> {
    fn count(&self, solo: &mut Solo<S>, (k, algorithm): (ItemLimit, &Algorithm)) -> Result<u32, Failure> {
        if algorithm.is_scored() {
            SWEPT_INSTANCE.set(Some((self.stream, self.index)));
        }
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
        if index == self.end || self.is_dismissed() {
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

    /// Takes an instance's optimum with two items to a bin.
    fn set_pairing(&mut self, instance: usize, bins: usize) {
        if let Some(place) = self.cell.lineups.iter().position(|lineup| lineup.k.slots() == 2) {
            self.counts.set_solution(place, instance, Solution::exactly(bins));
        }
    }

    fn is_dismissed(&self) -> bool {
        self.is_dismissed.load(Ordering::Relaxed)
    }

    /// `instance` is its place in the batch.
    fn current(&self, instance: usize) -> Current<'_, S> {
        let index = self.recorder.next_index() + instance as u64;
        Current {
            given: &self.space.given,
            sorted: &self.space.sorted,
            limits: self.limits(ItemLimit::NONE),
            stream: self.source.fingerprint(),
            index,
        }
    }

    fn record(&mut self) -> Result<(), Failure> {
        self.solve_sample();
        self.level.run(
            #[inline(always)]
            || self.recorder.record(&mut self.counts),
        )?;
        self.stopwatch.lap(Stage::Statistics);
        Ok(())
    }
}
