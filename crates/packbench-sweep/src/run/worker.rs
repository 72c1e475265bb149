//! Measures a chunk: generates and sorts each instance once, and packs it in every way that its cell asks.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use packbench_core::{Algorithm, ItemLimit, Limits, Size, Sorted, bounds};
use packbench_exact::{Budget, Goal, Solver};
use packbench_simd::{BATCH, Batch, Counts, LaneKernel, Level, Solo, lane_kernel, suits_lanes};
use rayon::prelude::*;

use super::recorder::{Measured, Recorder, Step};
use super::schedule::Chunk;
use super::stopwatch::{Stage, Stopwatch};
use super::tally::Tally;
use crate::campaign::Cell;
use crate::{Bound, Campaign};

/// From this n on, idle threads help with an instance's columns.
const SHARED_FROM: u64 = 1 << 17;
/// Below this n, only one step in `SAMPLE_EVERY` is timed.
const ALWAYS_TIMED_FROM: u64 = 1000;
const SAMPLE_EVERY: u64 = 16;
const STEPS_PER_EFFORT: u64 = 1_000_000;

/// An instance could not be measured.
pub struct Failure {
    pub index: u64,
    pub k: ItemLimit,
    pub cause: String,
}

/// Scratch space that is lent to whichever thread needs it next.
struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// What was lent to a job that failed may be half used, so it is not taken back.
    fn lend<R>(
        &self,
        make: impl FnOnce() -> T,
        job: impl FnOnce(&mut T) -> Result<R, Failure>,
    ) -> Result<R, Failure> {
        let spares = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = spares().pop();
        let mut lent = spare.unwrap_or_else(make);
        job(&mut lent).inspect(|_| spares().push(lent))
    }
}

/// One instance, and what finds its bound.
#[derive(Default)]
struct Desk<S: Size> {
    given: Vec<S>,
    sorted: Sorted<S>,
    solver: Solver<S>,
    tallies: Vec<Tally>,
}

#[derive(Default)]
struct Tools<S: Size> {
    desks: Pool<Desk<S>>,
    solos: Pool<Solo<S>>,
}

/// What the threads of a run share.
pub struct Crew {
    pub campaign: Campaign,
    level: Level,
    is_dismissed: AtomicBool,
    batches: Pool<Batch>,
    narrow: Tools<u32>,
    wide: Tools<u64>,
}

/// The state of measuring one chunk.
struct Job<'a, S: Size> {
    crew: &'a Crew,
    cell: &'a Cell,
    given: &'a mut Vec<S>,
    sorted: &'a mut Sorted<S>,
    solver: &'a mut Solver<S>,
    recorder: Recorder<'a>,
    step: Step,
    stopwatch: Stopwatch,
    end: u64,
}

impl Crew {
    pub fn new(campaign: Campaign, level: Level) -> Self {
        let (is_dismissed, batches, narrow, wide) = Default::default();
        Self { campaign, level, is_dismissed, batches, narrow, wide }
    }

    /// Makes the chunks that are still queued end at once.
    pub fn dismiss(&self) {
        self.is_dismissed.store(true, Ordering::Relaxed);
    }

    pub fn shares_instances(&self, cell: usize) -> bool {
        self.campaign.cells[cell].spec.n >= SHARED_FROM
    }

    /// Whether a whole batch is quick enough to be the smallest chunk.
    pub fn prefers_whole_batches(&self, cell: usize) -> bool {
        let cell = &self.campaign.cells[cell];
        suits_lanes(&cell.source, BATCH as u64, self.level)
            && !cell.computed_bound().is_some_and(Bound::needs_solver)
            && cell
                .columns()
                .any(|(k, algorithm)| lane_kernel(algorithm, k, &cell.source, self.level).is_some())
    }

    pub fn measure(&self, chunk: &Chunk) -> Result<Measured, Failure> {
        let source = &self.campaign.cells[chunk.cell].source;
        if suits_lanes(source, chunk.instances.end - chunk.instances.start, self.level) {
            self.with_job(chunk, &self.narrow, |job| {
                self.batches.lend(
                    || Batch::new(self.level),
                    |batch| {
                        self.narrow.solos.lend(|| Solo::new(self.level), |solo| job.in_lanes(batch, solo))
                    },
                )
            })
        } else if source.capacity() <= u32::MAX.into() {
            self.with_job(chunk, &self.narrow, |job| job.one_by_one(&self.narrow.solos))
        } else {
            self.with_job(chunk, &self.wide, |job| job.one_by_one(&self.wide.solos))
        }
    }

    fn with_job<S: Size>(
        &self,
        chunk: &Chunk,
        tools: &Tools<S>,
        work: impl FnOnce(&mut Job<'_, S>) -> Result<(), Failure>,
    ) -> Result<Measured, Failure> {
        let cell = &self.campaign.cells[chunk.cell];
        let is_slow = cell.spec.n >= ALWAYS_TIMED_FROM || cell.spec.bound.needs_solver();
        tools.desks.lend(Desk::default, |Desk { given, sorted, solver, tallies }| {
            let recorder =
                Recorder::new(cell, chunk.instances.start, self.campaign.spec.per_instance, tallies);
            let stopwatch = Stopwatch::new(cell.spec.columns.len(), if is_slow { 1 } else { SAMPLE_EVERY });
            let (step, end) = (Step::new(cell), chunk.instances.end);
            let mut job = Job { crew: self, cell, given, sorted, solver, recorder, step, stopwatch, end };
            work(&mut job)?;
            Ok(job.recorder.finish(job.stopwatch.timing))
        })
    }
}

impl<S: Size> Job<'_, S> {
    /// Begins the next step of at most `most` instances, and returns its first index and its length.
    fn begin(&mut self, most: usize) -> Option<(u64, usize)> {
        let index = self.recorder.next_index();
        if index == self.end || self.crew.is_dismissed.load(Ordering::Relaxed) {
            return None;
        }
        let instances = (self.end - index).min(most as u64) as usize;
        self.stopwatch.start(instances);
        Some((index, instances))
    }

    fn limits(&self, k: ItemLimit) -> Limits<S> {
        Limits { capacity: S::truncate(self.cell.source.capacity().into()), k }
    }

    /// Sets each k's bound from a bound that knows only the sizes.
    fn set_bounds(&mut self, by_sizes: &Counts) {
        for (group, bounds) in self
            .cell
            .groups
            .iter()
            .zip(&mut self.step.bounds)
            .filter(|(group, _)| group.known_optimum.is_none())
        {
            let by_count = bounds::by_count(self.cell.source.n(), group.k) as u32;
            *bounds = by_sizes.map(|bound| bound.max(by_count));
        }
    }

    /// Sets the bounds of the sorted instance by the solver, if the cell asks for that.
    fn solve(&mut self, instance: usize) {
        let Some(effort) = self.cell.spec.effort else { return };
        let goal = if self.cell.spec.bound == Bound::Lp { Goal::LpBound } else { Goal::Optimum };
        for (place, group) in
            self.cell.groups.iter().enumerate().filter(|(_, group)| group.known_optimum.is_none())
        {
            let budget = Budget::steps(effort.saturating_mul(STEPS_PER_EFFORT));
            let solution = self.solver.solve(self.sorted.sizes(), self.limits(group.k), goal, budget);
            self.step.bounds[place][instance] = solution.lower_bound as u32;
            self.step.best[place][instance] = solution.bins as u32;
        }
        self.stopwatch.lap(Stage::Bound);
    }

    fn count(
        &self,
        solo: &mut Solo<S>,
        (k, algorithm): (ItemLimit, &Algorithm),
        index: u64,
    ) -> Result<u32, Failure> {
        let bins = solo.count(algorithm, self.given, self.sorted, self.limits(k));
        bins.map(|bins| bins as u32).map_err(|error| Failure { index, k, cause: error.to_string() })
    }

    fn record(&mut self) -> Result<(), Failure> {
        self.recorder.record(&self.step)?;
        self.stopwatch.lap(Stage::Statistics);
        Ok(())
    }

    fn one_by_one(&mut self, solos: &Pool<Solo<S>>) -> Result<(), Failure> {
        let (cell, level) = (self.cell, self.crew.level);
        let (columns, sorts): (Vec<_>, _) = (cell.columns().collect(), cell.needs_sorting());
        let uses_l2 = cell.computed_bound() == Some(Bound::L2);
        let capacity = self.limits(ItemLimit::NONE).capacity;
        while let Some((index, _)) = self.begin(1) {
            cell.source.fill(index, self.given);
            self.stopwatch.lap(Stage::Generate);
            if sorts {
                self.sorted.sort(self.given, capacity);
                self.stopwatch.lap(Stage::Sort);
            }
            let mut by_sizes = self.step.set_totals([total(self.given)].into_iter(), cell.source.capacity());
            if uses_l2 {
                by_sizes[0] = bounds::martello_toth(self.sorted.sizes(), capacity) as u32;
            }
            self.set_bounds(&by_sizes);
            self.stopwatch.lap(Stage::Bound);
            self.solve(0);
            if cell.spec.n >= SHARED_FROM {
                self.count_with_help(solos, &columns, index)?;
            } else {
                solos.lend(
                    || Solo::new(level),
                    |solo| {
                        for (place, &column) in columns.iter().enumerate() {
                            self.step.bins[place][0] = self.count(solo, column, index)?;
                            self.stopwatch.lap(Stage::Column(place));
                        }
                        Ok(())
                    },
                )?;
            }
            self.record()?;
        }
        Ok(())
    }

    /// Offers the columns of one huge instance to the threads that have nothing else to do.
    fn count_with_help(
        &mut self,
        solos: &Pool<Solo<S>>,
        columns: &[(ItemLimit, &Algorithm)],
        index: u64,
    ) -> Result<(), Failure> {
        let (given, sorted, level, limits) =
            (&*self.given, &*self.sorted, self.crew.level, self.limits(ItemLimit::NONE));
        let count = |&(k, algorithm): &(ItemLimit, &Algorithm)| {
            let started = Instant::now();
            let bins = solos.lend(
                || Solo::new(level),
                |solo| {
                    solo.count(algorithm, given, sorted, limits.with_k(k)).map_err(|error| Failure {
                        index,
                        k,
                        cause: error.to_string(),
                    })
                },
            );
            (bins, started.elapsed())
        };
        let counted: Vec<_> = columns.par_iter().with_max_len(1).map(count).collect();
        for (place, (bins, elapsed)) in counted.into_iter().enumerate() {
            self.step.bins[place][0] = bins? as u32;
            self.stopwatch.add(Stage::Column(place), elapsed.as_nanos() as u64);
        }
        Ok(())
    }
}

impl Job<'_, u32> {
    fn in_lanes(&mut self, batch: &mut Batch, solo: &mut Solo<u32>) -> Result<(), Failure> {
        let (cell, sorts) = (self.cell, self.cell.needs_sorting());
        let kernels: Vec<Option<LaneKernel>> = cell
            .columns()
            .map(|(k, algorithm)| lane_kernel(algorithm, k, &cell.source, self.crew.level))
            .collect();
        let others: Vec<_> =
            cell.columns().enumerate().filter(|&(place, _)| kernels[place].is_none()).collect();
        let (uses_l2, solves) =
            cell.computed_bound().map_or((false, false), |bound| (bound == Bound::L2, bound.needs_solver()));
        let reads =
            |sorted: bool| others.iter().any(|(_, (_, algorithm))| algorithm.class().sorts() == sorted);
        let (reads_given, reads_sorted) = (reads(false), reads(true) || solves);

        while let Some((first_index, instances)) = self.begin(BATCH) {
            batch.generate(&cell.source, first_index);
            self.stopwatch.lap(Stage::Generate);
            if sorts {
                batch.sort();
                self.stopwatch.lap(Stage::Sort);
            }
            let by_volume = self.step.set_totals(
                batch.totals()[..instances].iter().map(|&total| total.into()),
                cell.source.capacity(),
            );
            self.set_bounds(&if uses_l2 { batch.martello_toth() } else { by_volume });
            self.stopwatch.lap(Stage::Bound);
            for (place, kernel) in kernels.iter().enumerate() {
                if let Some(kernel) = *kernel {
                    self.step.bins[place] = batch.count(kernel);
                    self.stopwatch.lap(Stage::Column(place));
                }
            }
            for instance in (0..instances).take_while(|_| reads_given || reads_sorted) {
                if reads_given {
                    self.given.clear();
                    self.given.extend(batch.instance(instance, false));
                    self.stopwatch.lap(Stage::Generate);
                }
                if reads_sorted {
                    self.sorted.adopt(batch.instance(instance, true));
                    self.stopwatch.lap(Stage::Sort);
                }
                self.solve(instance);
                for &(place, column) in &others {
                    self.step.bins[place][instance] =
                        self.count(solo, column, first_index + instance as u64)?;
                    self.stopwatch.lap(Stage::Column(place));
                }
            }
            self.record()?;
        }
        Ok(())
    }
}

fn total<S: Size>(sizes: &[S]) -> u128 {
    match S::as_u32s(sizes) {
        Some(narrow) => narrow.iter().copied().map(u64::from).sum::<u64>().into(),
        None => sizes.iter().map(|size| size.widen()).sum(),
    }
}
