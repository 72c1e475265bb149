//! Runs a campaign. The workers measure chunks of instances in any order, but the state takes in only those up to the
//! first gap. So whatever is done is always a prefix, which is all that a checkpoint has to describe.

mod comparer;
mod estimate;
mod job;
mod measurer;
mod parts;
mod pool;
mod recorder;
mod row_queue;
mod schedule;
mod stopwatch;
mod strong_bounds;
mod supervisor;
mod tally;
mod vector_job;
mod workers;

use std::path::{Path, PathBuf};
use std::time::Duration;

use packbench_simd::Level;

use crate::state::State;
use crate::store::{Folder, finished_state};
use crate::{Bytes, Campaign, Shard, SummaryRow, SweepError, Table, results};
pub use estimate::{Estimate, estimate};
pub(crate) use job::SHARED_FROM;
use measurer::Measurer;
pub(crate) use schedule::CHUNK_ROWS_BYTES;
use supervisor::Supervisor;
pub use workers::WorkerTimes;
use workers::Workers;

/// The solver's search recurses.
pub(crate) const STACK_BYTES: usize = 16 << 20;

/// How to run a campaign. Nothing here changes its results.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The threads that pack.
    pub threads: usize,
    /// The vector level.
    pub level: Level,
    /// The part of the campaign to run.
    pub shard: Shard,
    /// The folder for checkpoints and results, if any.
    pub out: Option<PathBuf>,
    /// Whether to discard what that folder holds.
    pub force: bool,
    /// The time from one checkpoint to the next.
    pub checkpoint_every: Duration,
    /// The memory that it may take, in place of the limit that it would find.
    pub memory: Option<Bytes>,
}

impl Default for Settings {
    fn default() -> Self {
        let (threads, level, checkpoint_every) =
            (crate::default_threads(), Level::best(), Duration::from_secs(4));
        Self { threads, level, shard: Shard::WHOLE, out: None, force: false, checkpoint_every, memory: None }
    }
}

/// Hears how a run is going.
pub trait Observer {
    /// So many items of so many are done.
    fn progress(&mut self, _done: u64, _all: u64) {}

    /// Something that the user should know.
    fn note(&mut self, _message: &str) {}

    /// A line on what an empirical file held.
    fn file_was_read(&mut self, _summary: &str) {}

    /// The results in this folder are about to be discarded, so whatever was made of them should go too.
    fn discarding(&mut self, _folder: &Path) -> Result<(), SweepError> {
        Ok(())
    }

    /// Whether to save and stop.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// A finished run.
pub struct Finished {
    /// The rows of `summary.csv`.
    pub rows: Vec<SummaryRow>,
    /// The time that went into writing checkpoints along the way.
    pub checkpoint_time: Duration,
    /// The time that went into making grids, on all threads together.
    pub grid_time: Duration,
    /// The CPU time of the threads that pack, without that of the calling thread.
    pub worker_times: WorkerTimes,
    state: State,
}

impl Finished {
    /// The rows of `pairs.csv`.
    pub fn pairs(&self) -> Table {
        Table::of(&results::PAIR_FIELDS, &results::pair_rows(&self.state))
    }
}

/// A pool of threads that can run the solver.
pub fn thread_pool(threads: usize) -> Result<rayon::ThreadPool, SweepError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|error| SweepError::Refused(format!("cannot start {threads} threads: {error}")))
}

/// Runs the campaign, or what is left of it in `settings.out`.
pub fn run(
    mut campaign: Campaign,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<Finished, SweepError> {
    if let Some(path) = settings.out.as_ref().filter(|_| !settings.force)
        && let Some(state) = finished_state(path, &campaign.spec, settings.shard)
    {
        observer.note(&format!(
            "{} is finished already and is left as it is; --force runs it again",
            path.display()
        ));
        campaign.spec.doubt_on_identity().iter().for_each(|doubt| observer.note(doubt));
        let rows = results::summary_rows(&state);
        results::notes(&state, &rows).iter().for_each(|note| observer.note(note));
        let none = Duration::ZERO;
        return Ok(Finished {
            rows,
            checkpoint_time: none,
            grid_time: none,
            worker_times: WorkerTimes::default(),
            state,
        });
    }
    let fit = campaign.fit(settings)?;
    fit.note.iter().for_each(|note| observer.note(note));
    let settings = &Settings { threads: fit.threads, ..settings.clone() };
    let pool = thread_pool(settings.threads)?;
    let (mut folder, mut state) = match &settings.out {
        Some(path) => {
            let (folder, state) =
                Folder::open(path, &campaign.spec, settings, observer).map_err(SweepError::before_work)?;
            (Some(folder), state)
        }
        None => (None, State::new(&campaign.spec, settings.shard)),
    };
    // Rows that an earlier version began go on as they are.
    campaign.spec.has_long_rows = state.spec.has_long_rows;
    let rows_writer = folder.as_ref().and_then(Folder::rows_writer);
    let workers = Workers::start(&pool, Measurer::new(campaign, settings.level), &state, rows_writer);
    let mut supervisor =
        Supervisor { workers: &workers, state: &mut state, folder: folder.as_ref(), observer };
    let supervised = supervisor.supervise(settings.checkpoint_every);
    workers.dismiss();
    let checkpoint_time = supervised?;
    let rows = results::summary_rows(&state);
    if let Some(folder) = &mut folder {
        folder.finish(&state, &rows, Some(&pool))?;
    }
    results::notes(&state, &rows).iter().for_each(|note| observer.note(note));
    let grid_time = workers.measurer.campaign.grids.time_spent();
    Ok(Finished { rows, checkpoint_time, grid_time, worker_times: workers.times(), state })
}
