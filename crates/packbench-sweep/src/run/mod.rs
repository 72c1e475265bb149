//! Runs a campaign. The workers measure chunks of instances in any order, but the state takes in only those up to the
//! first gap. So whatever is done is always a prefix, which is all that a checkpoint has to describe.

mod batch_counts;
mod comparer;
mod estimate;
mod grid_bound;
mod job;
mod measurer;
mod parts;
mod pool;
mod recorder;
mod row_queue;
mod schedule;
mod settings;
mod solvers;
mod stopwatch;
mod supervisor;
mod tally;
mod vector_job;
mod workers;

use std::time::Duration;

use packbench_core::{Error, Registry};
use packbench_machine::thread_pool;

use crate::state::State;
use crate::store::{Folder, finished_state};
use crate::{Campaign, PairRow, Plan, SummaryRow, keys, results};
pub use estimate::Estimate;
pub(crate) use job::SHARED_FROM;
use measurer::Measurer;
pub(crate) use schedule::CHUNK_ROWS_BYTES;
pub use settings::Settings;
use supervisor::Supervisor;
pub use workers::WorkerTimes;
use workers::Workers;

/// Hears how a run is going.
pub trait Observer {
    /// So many items of so many are done.
    fn progress(&mut self, _done: u64, _all: u64) {}

    /// Something that the user should know.
    fn note(&mut self, _message: &str) {}

    /// A line on what an empirical file held.
    fn file_was_read(&mut self, _summary: &str) {}
    /// Whether to save and stop.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// Keeps the notes.
#[derive(Default)]
pub struct Notes(pub Vec<String>);

impl Notes {
    /// In the words of a program, which has keywords and no flags.
    pub fn for_program(&self) -> Vec<String> {
        self.0.iter().map(|note| keys::as_keywords(note)).collect()
    }
}

impl Observer for Notes {
    fn note(&mut self, message: &str) {
        self.0.push(message.to_owned());
    }
}

/// What a [`Plan`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurements {
    /// A row for each distribution, capacity, seed, n, k and algorithm.
    pub summary: Vec<SummaryRow>,
    /// A row for each two algorithms that packed the same instances under the same k.
    pub pairs: Vec<PairRow>,
    /// What was decided for you, and any reason to read a result with care.
    pub notes: Vec<String>,
}

impl Plan {
    /// Runs it with the algorithms of `registry`, or resumes it in `settings.out`.
    pub fn run(&self, registry: &Registry, settings: &Settings) -> Result<Measurements, Error> {
        let mut notes = Notes::default();
        let finished = Campaign::new(self, registry, settings, &mut notes)
            .and_then(|campaign| campaign.run(settings, &mut notes))
            .map_err(keys::error_for_program)?;
        Ok(Measurements { pairs: finished.pairs(), summary: finished.rows, notes: notes.for_program() })
    }
}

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
    /// Its times are 0.
    fn new(state: State, observer: &mut dyn Observer) -> Self {
        let rows = results::summary_rows(&state);
        results::notes(&state, &rows).iter().for_each(|note| observer.note(note));
        let none = Duration::ZERO;
        Self { rows, checkpoint_time: none, grid_time: none, worker_times: WorkerTimes::default(), state }
    }

    /// The rows of `pairs.csv`.
    pub fn pairs(&self) -> Vec<PairRow> {
        results::pair_rows(&self.state)
    }
}

impl Campaign {
    /// Runs it, or what is left of it in `settings.out`.
    pub fn run(self, settings: &Settings, observer: &mut dyn Observer) -> Result<Finished, Error> {
        settings.check(self.spec.per_instance)?;
        if let Some(path) = settings.out.as_ref().filter(|_| !settings.force)
            && let Some(state) = finished_state(path, &self.spec, settings.shard)
        {
            observer.note(&format!(
                "{} is finished already and is left as it is; --force runs it again",
                path.display()
            ));
            return Ok(Finished::new(state, observer));
        }
        let allowed = self.fit(settings)?;
        allowed.note.iter().for_each(|note| observer.note(note));
        let settings = &Settings { threads: allowed.threads, ..settings.clone() };
        let pool = thread_pool(settings.threads)?;
        let (mut folder, mut state) = match &settings.out {
            Some(path) => {
                let (folder, state) = Folder::open(path, &self, settings, observer).map_err(Error::input)?;
                (Some(folder), state)
            }
            None => (None, State::new(&self.spec, settings.shard)),
        };
        let rows_writer = folder.as_ref().and_then(Folder::rows_writer);
        let workers = Workers::start(&pool, Measurer::new(self, settings.level), &state, rows_writer);
        let mut supervisor =
            Supervisor { workers: &workers, state: &mut state, folder: folder.as_ref(), observer };
        let supervised = supervisor.supervise(settings.checkpoint_every);
        workers.dismiss();
        let checkpoint_time = supervised?;
        let finished = Finished::new(state, observer);
        if let Some(folder) = &mut folder {
            folder.finish(&finished.state, &finished.rows, Some(&pool))?;
        }
        let grid_time = workers.measurer.campaign.grids.time_spent();
        Ok(Finished { checkpoint_time, grid_time, worker_times: workers.times(), ..finished })
    }
}
