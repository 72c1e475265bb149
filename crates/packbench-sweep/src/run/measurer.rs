//! What the threads of a run share, and the choice of path for a chunk.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use packbench_core::{Algorithm, ItemLimit, Size};
use packbench_instances::random::Source;
use packbench_simd::{
    BATCH, Batch, Level, STREAMED_FROM_INSTANCES, Solo, lane_kernel, suits_lanes, suits_lanes_without_kernels,
};

use super::batch_counts::BatchCounts;
use super::grid_bound::make_grids;
use super::job::{InstanceSpace, Job};
use super::pool::Pool;
use super::recorder::{Failure, Measured, Recorder, RecorderSpace};
use super::schedule::{CHUNK_ROWS_BYTES, Chunk};
use super::stopwatch::Stopwatch;
use super::vector_job::VectorSpace;
use crate::campaign::{AnyCell, Cell};
use crate::sample::LEAST_SAMPLE;
use crate::{Bound, Campaign, CellSpec};

/// Below this n, only one batch in `SAMPLE_EVERY` is timed. That is a prime, so that the sample does not fall
/// in step with the comparing of pairs.
const ALWAYS_TIMED_FROM: u64 = 1000;
const SAMPLE_EVERY: u64 = 17;

/// Beyond this n a batch can take a minute, all of which a stop would lose.
const WHOLE_BATCHES_UP_TO: u64 = 1 << 25;

fn stopwatch_for(cell: &CellSpec) -> Stopwatch {
    let is_slow = cell.n >= ALWAYS_TIMED_FROM || cell.bound.needs_solver();
    Stopwatch::new(cell.columns.len(), if is_slow { 1 } else { SAMPLE_EVERY })
}

#[derive(Default)]
struct Pools<S: Size> {
    spaces: Pool<(InstanceSpace<S>, RecorderSpace)>,
    solos: Pool<Solo<S>>,
}

/// Measures chunks, on any number of threads at once.
pub struct Measurer {
    pub campaign: Campaign,
    level: Level,
    is_dismissed: Arc<AtomicBool>,
    batches: Pool<Batch>,
    narrow: Pools<u32>,
    wide: Pools<u64>,
    vector_spaces: Pool<(VectorSpace, RecorderSpace)>,
}

impl Measurer {
    pub fn new(campaign: Campaign, level: Level) -> Self {
        Self {
            campaign,
            level,
            is_dismissed: Arc::default(),
            batches: Pool::default(),
            narrow: Pools::default(),
            wide: Pools::default(),
            vector_spaces: Pool::default(),
        }
    }

    /// Makes the chunks that are under way end at once.
    pub fn dismiss(&self) {
        self.is_dismissed.store(true, Ordering::Relaxed);
    }

    pub fn is_dismissed(&self) -> bool {
        self.is_dismissed.load(Ordering::Relaxed)
    }

    /// The most instances in a chunk. Its rows must not be too many to hold. And since a sampled instance can take
    /// longer than thousands of others, the threads must share those out.
    pub fn longest_chunk(&self, place: usize) -> u64 {
        let cell = &self.campaign.cells[place];
        let mut longest = cell.sample().map_or(u64::MAX, |sample| sample.out_of / LEAST_SAMPLE);
        if self.campaign.spec.per_instance {
            longest = longest.min(CHUNK_ROWS_BYTES / cell.spec().row_bytes().max(1));
        }
        longest.max(1)
    }

    /// How many instances are best measured together, if no thread should get much more than `fair_share` of them.
    pub fn best_group(&self, place: usize, fair_share: u64) -> u64 {
        let AnyCell::OneDimension(cell) = &self.campaign.cells[place] else { return 1 };
        let batch = BATCH as u64;
        if cell.computed_bound().is_some_and(Bound::needs_solver) {
            return 1;
        }
        let source = self.campaign.distribution_of(place).base().source(cell.spec.n as usize, cell.spec.seed);
        let streamed = cell.stream_kernels(&source, self.level).flatten().count();
        let is_all_in_lanes = if suits_lanes(&source, batch, self.level) {
            self.has_lane_kernel(cell, &source)
        } else {
            streamed == cell.spec.columns.len() && !cell.needs_sorting()
        };
        // Beside an algorithm that searches all its bins, streaming saves little, and a batch would take long.
        let has_few_bins = |(k, algorithm): (ItemLimit, &Algorithm)| {
            algorithm.rule().is_some() && algorithm.open_bins(k).is_some()
        };
        let gains_by_streaming = streamed > 0 && cell.columns().all(has_few_bins);
        if cell.spec.n > WHOLE_BATCHES_UP_TO {
            1
        } else if is_all_in_lanes && fair_share >= batch / 8 {
            batch
        } else if gains_by_streaming && fair_share >= STREAMED_FROM_INSTANCES as u64 {
            fair_share.min(batch)
        } else if fair_share >= 2 && cell.columns_in_twos(self.level).next().is_some() {
            2
        } else {
            1
        }
    }

    fn has_lane_kernel(&self, cell: &Cell, source: &Source) -> bool {
        cell.columns().any(|(k, algorithm)| lane_kernel(algorithm, k, source, self.level).is_some())
    }

    pub fn measure(&self, chunk: &Chunk) -> Result<Measured, Failure> {
        let level = self.level;
        match &self.campaign.cells[chunk.cell] {
            AnyCell::OneDimension(cell) if cell.spec.scaled_capacity <= u32::MAX.into() => {
                self.measure_with(cell, chunk, &self.narrow)
            }
            AnyCell::OneDimension(cell) => self.measure_with(cell, chunk, &self.wide),
            AnyCell::Vector(cell) => self.vector_spaces.lend(
                || (VectorSpace::new(level, &self.is_dismissed), RecorderSpace::default()),
                |(space, recorder_space)| {
                    let instances = chunk.instances.clone();
                    let campaign = &self.campaign.spec;
                    let recorder =
                        Recorder::new((&cell.spec, &cell.pairs), instances, campaign, level, recorder_space);
                    space.measure(
                        (
                            cell,
                            &self
                                .campaign
                                .distribution_of(chunk.cell)
                                .source(cell.spec.n as usize, cell.spec.seed),
                        ),
                        chunk.instances.end,
                        recorder,
                        stopwatch_for(&cell.spec),
                        &self.is_dismissed,
                    )
                },
            ),
        }
    }

    fn measure_with<S: Size>(
        &self,
        cell: &Cell,
        chunk: &Chunk,
        pools: &Pools<S>,
    ) -> Result<Measured, Failure> {
        let level = self.level;
        self.with_job(cell, chunk, pools, |job| {
            let in_lanes = suits_lanes(job.source, chunk.instances.end - chunk.instances.start, level)
                && (self.has_lane_kernel(cell, job.source)
                    || suits_lanes_without_kernels(job.source, cell.sorts_in_lanes()));
            if !in_lanes {
                return job.one_by_one(&pools.solos);
            }
            self.batches.lend(
                || Batch::new(level),
                |batch| pools.solos.lend(|| Solo::new(level), |solo| job.in_lanes(batch, solo)),
            )
        })
    }

    fn with_job<S: Size>(
        &self,
        cell: &Cell,
        chunk: &Chunk,
        pools: &Pools<S>,
        work: impl FnOnce(&mut Job<'_, S>) -> Result<(), Failure>,
    ) -> Result<Measured, Failure> {
        let distribution = self.campaign.distribution_of(chunk.cell);
        let distribution = distribution.base();
        let source = &distribution.source(cell.spec.n as usize, cell.spec.seed);
        make_grids(cell, distribution, self.level);
        pools.spaces.lend(
            || (InstanceSpace::new(self.level, &self.is_dismissed), RecorderSpace::default()),
            |(space, recorder_space)| {
                let recorder = Recorder::new(
                    (&cell.spec, &cell.pairs),
                    chunk.instances.clone(),
                    &self.campaign.spec,
                    self.level,
                    recorder_space,
                );
                let counts =
                    BatchCounts::new(&cell.spec, cell.lineups.iter().map(|lineup| lineup.known_optimum));
                let stopwatch = stopwatch_for(&cell.spec);
                let end = chunk.instances.end;
                let mut job = Job {
                    level: self.level,
                    is_dismissed: &self.is_dismissed,
                    cell,
                    distribution,
                    source,
                    space,
                    is_done: vec![false; cell.spec.columns.len()],
                    recorder,
                    counts,
                    stopwatch,
                    end,
                };
                work(&mut job)?;
                Ok(job.recorder.finish(job.stopwatch.timing))
            },
        )
    }
}
