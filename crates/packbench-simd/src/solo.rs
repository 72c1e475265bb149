//! One instance at a time, by the fastest kernel for its shape.

use packbench_core::runs::{self, Placed, Run, RunFit};
use packbench_core::{
    Algorithm, Assign, BitTree, Count, Limits, PackError, Rule, SHARED_MEMORY_FROM, Sink, Size, Sorted,
    Workspace,
};

use crate::Level;
use crate::choice::{Counter, Placer, RunKernel, counter, placer, run_kernel};
use crate::level::at_level;
use crate::single::narrow::NarrowKernels;
use crate::single::room_counts::RoomCounts;
use crate::single::{bin_by_bin, by_classes, few_bins, max_min, next_fit};
use crate::sum_of_squares::SumOfSquares;

/// Packs single instances, reusing its memory.
///
/// Its methods take the sizes as given and the same sizes sorted; the second matter only to an algorithm
/// that sorts. No size may exceed the capacity.
pub struct Solo<S: Size> {
    level: Level,
    /// The algorithm whose turn it is to hold memory, if instances are long.
    holder: Option<Algorithm>,
    workspace: Workspace<S>,
    run_fit: RunFit<S>,
    narrow: NarrowKernels,
    remaining: BitTree,
    room_counts: RoomCounts,
    sum_of_squares: SumOfSquares,
    sorted_bins: Vec<u32>,
}

impl<S: Size> Solo<S> {
    /// Holds no memory until it packs.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            holder: None,
            workspace: Workspace::default(),
            run_fit: RunFit::default(),
            narrow: NarrowKernels::default(),
            remaining: BitTree::default(),
            room_counts: RoomCounts::default(),
            sum_of_squares: SumOfSquares::default(),
            sorted_bins: Vec::new(),
        }
    }

    /// The number of bins that `algorithm` uses.
    pub fn count(
        &mut self,
        algorithm: &Algorithm,
        given: &[S],
        sorted: &Sorted<S>,
        limits: Limits<S>,
    ) -> Result<usize, PackError> {
        let (sizes, runs) =
            if algorithm.class().sorts() { (sorted.sizes(), sorted.runs()) } else { (given, &[][..]) };
        self.take_turn(algorithm, sizes.len());
        let Some(counter) = self.counter(algorithm, sizes.len(), runs.len(), limits) else {
            return match self.placer(algorithm, sizes.len(), limits) {
                Some(Placer::BinByBin) => Ok(self.bin_by_bin(sizes, limits, Count(0)).0),
                Some(placer) => Ok(self.narrow.count(placer, self.level, as_narrow(sizes), limits.cast())),
                None => self.workspace.count(algorithm, sizes, limits),
            };
        };
        Ok(match counter {
            Counter::MaxMin => max_min::count(sizes, limits),
            Counter::MaxMinByRuns => runs::max_min(runs, limits),
            Counter::NextFit => next_fit::count(sizes, limits),
            Counter::NextFitByClasses => by_classes::next_fit_decreasing(sizes, limits),
            Counter::FitByRuns(fit) => self.run_fit.pack(fit, runs, limits, |_| {}),
            Counter::BestFitByRooms => self.room_counts.best_fit(sizes, limits.capacity),
            Counter::FewBins(rule, open_bins) => few_bins::count(rule, open_bins, sizes, limits),
            Counter::SumOfSquares => {
                let items = sizes.iter().map(|size| [size.shifted(0)]);
                let capacity = limits.capacity.shifted(0);
                match at_level!(self.level, simd => self.sum_of_squares.count(simd, items, capacity)) {
                    Some([bins]) => bins,
                    None => self.workspace.count(algorithm, sizes, limits)?,
                }
            }
        })
    }

    /// The bins of two instances of one length, for which [`packs_in_twos`](crate::packs_in_twos) holds.
    pub fn count_two(
        &mut self,
        algorithm: &Algorithm,
        instances: [&[S]; 2],
        limits: Limits<S>,
    ) -> [usize; 2] {
        let n = instances[0].len();
        self.take_turn(algorithm, n);
        let placer = self.placer(algorithm, n, limits).expect("what packs in twos has a kernel");
        self.narrow.count_two(placer, self.level, instances.map(as_narrow), limits.cast())
    }

    /// The bins of a sorted instance that is known only by its runs, if the algorithm can do with those.
    pub fn count_runs(&mut self, algorithm: &Algorithm, runs: &[Run<S>], limits: Limits<S>) -> Option<usize> {
        Some(match run_kernel(algorithm)? {
            RunKernel::MaxMin => runs::max_min(runs, limits),
            RunKernel::NextFit => runs::next_fit(runs, limits),
            RunKernel::Fit(fit) => self.run_fit.pack(fit, runs, limits, |_| {}),
        })
    }

    /// With long instances, one algorithm's memory is given up before the next takes its own.
    #[inline]
    fn take_turn(&mut self, algorithm: &Algorithm, n: usize) {
        if n >= SHARED_MEMORY_FROM && self.holder.as_ref() != Some(algorithm) {
            *self = Self { holder: Some(algorithm.clone()), ..Self::new(self.level) };
        }
    }

    /// The name of the kernel that [`count`](Self::count) would use, so that tests can tell that they try it.
    pub fn kernel_name(
        &self,
        algorithm: &Algorithm,
        sorted: &Sorted<S>,
        limits: Limits<S>,
    ) -> Option<String> {
        let n = sorted.sizes().len();
        let runs = if algorithm.class().sorts() { sorted.runs().len() } else { 0 };
        let counter = self.counter(algorithm, n, runs, limits).map(|counter| format!("{counter:?}"));
        counter.or(self.placer(algorithm, n, limits).map(|placer| format!("{placer:?}")))
    }

    /// A user's heuristic has no kernel, and at the level `off` nothing has.
    fn rule(&self, algorithm: &Algorithm) -> Option<Rule> {
        self.level.token.and(algorithm.rule())
    }

    fn counter(&self, algorithm: &Algorithm, n: usize, runs: usize, limits: Limits<S>) -> Option<Counter> {
        counter(self.rule(algorithm)?, n, runs, limits)
    }

    fn placer(&self, algorithm: &Algorithm, n: usize, limits: Limits<S>) -> Option<Placer> {
        placer(self.rule(algorithm)?, n, limits, self.level)
    }

    /// Writes each given item's bin into `bins`, and returns the number of bins. `sorted` is sorted stably.
    pub fn assign(
        &mut self,
        algorithm: &Algorithm,
        given: &[S],
        sorted: &Sorted<S>,
        limits: Limits<S>,
        bins: &mut [u32],
    ) -> Result<usize, PackError> {
        self.take_turn(algorithm, given.len());
        if !algorithm.class().sorts() {
            return self.assign_in_order(algorithm, given, limits, bins);
        }
        if let Some(Counter::FitByRuns(fit)) =
            self.counter(algorithm, given.len(), sorted.runs().len(), limits)
        {
            let mut origins = sorted.origins().iter();
            return Ok(self.run_fit.pack(
                fit,
                sorted.runs(),
                limits,
                |Placed { first_bin, bins: count, per_bin }| {
                    for bin in first_bin..first_bin + count {
                        origins.by_ref().take(per_bin as usize).for_each(|&item| bins[item as usize] = bin);
                    }
                },
            ));
        }
        let mut sorted_bins = std::mem::take(&mut self.sorted_bins);
        sorted_bins.resize(given.len(), 0);
        let count = self.assign_in_order(algorithm, sorted.sizes(), limits, &mut sorted_bins);
        for (&item, &bin) in sorted.origins().iter().zip(&sorted_bins) {
            bins[item as usize] = bin;
        }
        self.sorted_bins = sorted_bins;
        count
    }

    fn assign_in_order(
        &mut self,
        algorithm: &Algorithm,
        sizes: &[S],
        limits: Limits<S>,
        bins: &mut [u32],
    ) -> Result<usize, PackError> {
        match self.placer(algorithm, sizes.len(), limits) {
            Some(Placer::BinByBin) => Ok(self.bin_by_bin(sizes, limits, Assign::new(bins)).count()),
            Some(placer) => Ok(self.narrow.assign(placer, self.level, as_narrow(sizes), limits.cast(), bins)),
            None => self.workspace.assign(algorithm, sizes, limits, bins),
        }
    }

    /// The sink goes in and out by value, so that it can live in registers meanwhile.
    fn bin_by_bin<K: Sink>(&mut self, sizes: &[S], limits: Limits<S>, mut sink: K) -> K {
        bin_by_bin::first_fit_decreasing(sizes, limits, &mut self.remaining, &mut sink);
        sink
    }
}

fn as_narrow<S: Size>(sizes: &[S]) -> &[u32] {
    S::as_u32s(sizes).expect("these kernels are chosen for u32 alone")
}
