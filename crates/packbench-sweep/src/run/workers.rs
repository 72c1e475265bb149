//! The threads of a run. Each takes a chunk, measures it, writes its rows, and adds its statistics to its neighbours'.
//!
//! They share one lock, under which things are only moved. So next to nothing is left that one thread alone must do.

use std::collections::BTreeSet;
use std::sync::{Arc, Barrier, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use packbench_core::Error;
use packbench_machine::CpuTimer;

use super::measurer::Measurer;
use super::parts::Parts;
use super::recorder::{Failure, Measured};
use super::row_queue::{Placed, RowQueue};
use super::schedule::{Chunk, Scheduler};
use crate::state::{CellProgress, State};
use crate::store::RowsWriter;

pub struct Workers {
    pub measurer: Measurer,
    threads: usize,
    rows_writer: Option<Arc<RowsWriter>>,
    shared: Mutex<Shared>,
    /// Wakes the workers that wait because too many rows do.
    rows_have_moved: Condvar,
    /// Wakes the thread that started them.
    has_news: Condvar,
}

struct Shared {
    scheduler: Scheduler,
    /// The numbers of the chunks that are being measured.
    running: BTreeSet<u64>,
    rows: RowQueue,
    parts: Parts,
    /// The workers that have taken parts out to add them up.
    adding: usize,
    /// While this is set, no more parts are taken out.
    parts_are_wanted: bool,
    /// The workers that have not ended.
    active: usize,
    items_done: u64,
    /// The earliest chunk that is known to fail.
    failure: Option<(Chunk, Failure)>,
    write_error: Option<Error>,
    times: WorkerTimes,
}

/// The CPU time of all workers together.
#[derive(Clone, Copy, Debug, Default)]
pub struct WorkerTimes {
    /// All of it.
    pub all: Duration,
    /// The part that only one at a time can spend: under their lock, and in the system's writing of rows.
    pub serial: Duration,
}

enum Task {
    Measure(Chunk),
    Write(Placed),
}

/// How the work stands.
pub enum Status {
    Running,
    Finished,
    /// This is the first instance that fails.
    Failed {
        cell: usize,
        failure: Failure,
    },
    CannotWrite(Error),
}

impl Shared {
    /// A failure is reported only when no earlier chunk can fail too, so that each run names the same instance.
    fn has_ended(&self) -> bool {
        let is_earliest = |chunk: &Chunk| self.running.range(..chunk.number).next().is_none();
        self.active == 0
            || self.write_error.is_some()
            || self.failure.as_ref().is_some_and(|(chunk, _)| is_earliest(chunk))
    }
}

impl Workers {
    /// Sets every thread of the pool to work on what is left to do after `state`.
    pub fn start(
        pool: &rayon::ThreadPool,
        measurer: Measurer,
        state: &State,
        rows_writer: Option<Arc<RowsWriter>>,
    ) -> Arc<Self> {
        let threads = pool.current_num_threads();
        let shared = Shared {
            scheduler: Scheduler::new(state, threads),
            running: BTreeSet::new(),
            rows: RowQueue::new(state.rows_bytes()),
            parts: Parts::default(),
            adding: 0,
            parts_are_wanted: false,
            active: threads,
            items_done: state.items().0,
            failure: None,
            write_error: None,
            times: WorkerTimes::default(),
        };
        let workers = Arc::new(Self {
            measurer,
            threads,
            rows_writer,
            shared: Mutex::new(shared),
            rows_have_moved: Condvar::new(),
            has_news: Condvar::new(),
        });
        let own = Arc::clone(&workers);
        let all_have_started = Barrier::new(threads);
        pool.spawn_broadcast(move |_| {
            // An idle thread helps with the columns of a long instance. It must not begin its own work amid that.
            all_have_started.wait();
            own.work();
        });
        workers
    }

    /// Waits up to `patience` for the work to end.
    pub fn status(&self, patience: Duration) -> Status {
        let waited = self.has_news.wait_timeout_while(self.lock(), patience, |shared| !shared.has_ended());
        let (mut shared, _) = waited.unwrap_or_else(PoisonError::into_inner);
        if !shared.has_ended() {
            return Status::Running;
        }
        // Dismiss first, since taking the error away would let the workers continue.
        self.measurer.dismiss();
        if let Some(error) = shared.write_error.take() {
            return Status::CannotWrite(error);
        }
        match shared.failure.take() {
            Some((chunk, failure)) => Status::Failed { cell: chunk.cell, failure },
            None => Status::Finished,
        }
    }

    pub fn items_done(&self) -> u64 {
        self.lock().items_done
    }

    pub fn times(&self) -> WorkerTimes {
        self.lock().times
    }

    /// Adds to `state` all finished work up to the first gap, and says whether there was any.
    pub fn update(&self, state: &mut State) -> bool {
        let mut shared = self.lock();
        shared.parts_are_wanted = true;
        let waited = self.has_news.wait_while(shared, |shared| shared.adding > 0);
        shared = waited.unwrap_or_else(PoisonError::into_inner);
        shared.parts_are_wanted = false;
        let parts = shared.parts.take_following(state);
        drop(shared);
        let has_news = !parts.is_empty();
        for (cell, part) in parts {
            state.cells[cell].join(part);
        }
        has_news
    }

    /// Makes all workers end at once. The chunks that are under way are lost.
    pub fn dismiss(&self) {
        self.with_shared(|_| self.measurer.dismiss());
        self.rows_have_moved.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with_shared<R>(&self, change: impl FnOnce(&mut Shared) -> R) -> R {
        let mut shared = self.lock();
        let timer = CpuTimer::start();
        let result = change(&mut shared);
        shared.times.serial += timer.elapsed();
        if shared.has_ended() || shared.parts_are_wanted {
            self.has_news.notify_one();
        }
        result
    }

    fn work(&self) {
        let timer = CpuTimer::start();
        while let Some(task) = self.next_task() {
            match task {
                Task::Measure(chunk) => self.measure(chunk),
                Task::Write(placed) => self.write(placed),
            }
        }
        self.with_shared(|shared| {
            shared.active -= 1;
            shared.times.all += timer.elapsed();
        });
    }

    fn next_task(&self) -> Option<Task> {
        let mut shared = self.lock();
        loop {
            if self.measurer.is_dismissed() || shared.failure.is_some() || shared.write_error.is_some() {
                return None;
            }
            if let Some(placed) = shared.rows.pop() {
                self.rows_have_moved.notify_all();
                return Some(Task::Write(placed));
            }
            if !shared.rows.is_full(self.threads) {
                break;
            }
            shared = self.rows_have_moved.wait(shared).unwrap_or_else(PoisonError::into_inner);
        }
        let timer = CpuTimer::start();
        let chunk = shared.scheduler.next(&self.measurer)?;
        shared.running.insert(chunk.number);
        shared.times.serial += timer.elapsed();
        Some(Task::Measure(chunk))
    }

    fn measure(&self, chunk: Chunk) {
        let timer = CpuTimer::start();
        let outcome = self.measurer.measure(&chunk);
        let time = timer.elapsed();
        if self.measurer.is_dismissed() {
            return;
        }
        let measured = match outcome {
            Ok(measured) => measured,
            Err(failure) => return self.fail(chunk, failure),
        };
        let cell = &self.measurer.campaign.cells()[chunk.cell];
        self.with_shared(|shared| {
            shared.running.remove(&chunk.number);
            shared.scheduler.learn(&chunk, cell, time);
            shared.items_done = shared.items_done.saturating_add(chunk.items(cell));
        });
        if self.rows_writer.is_some() {
            self.with_shared(|shared| shared.rows.push(chunk.number, chunk.cell, measured));
        } else {
            self.hand_in(chunk.cell, measured.progress);
        }
    }

    fn fail(&self, chunk: Chunk, failure: Failure) {
        self.with_shared(|shared| {
            shared.running.remove(&chunk.number);
            if shared.failure.as_ref().is_none_or(|(known, _)| chunk.number < known.number) {
                shared.failure = Some((chunk, failure));
            }
        });
    }

    fn write(&self, Placed { cell, measured, offset }: Placed) {
        let Some(writer) = &self.rows_writer else { return };
        let Measured { progress, rows } = measured;
        match writer.write_at(offset, &rows) {
            Ok(time) => {
                self.lock().times.serial += time;
                self.hand_in(cell, progress);
            }
            Err(error) => self.with_shared(|shared| shared.write_error = Some(error)),
        }
    }

    fn hand_in(&self, cell: usize, mut part: CellProgress) {
        self.lock().adding += 1;
        loop {
            let taken = self.with_shared(|shared| {
                if !shared.parts_are_wanted
                    && let Some(neighbour) = shared.parts.take_neighbour(cell, &part)
                {
                    return Some((part, neighbour));
                }
                shared.parts.insert(cell, part);
                shared.adding -= 1;
                None
            });
            let Some((own, neighbour)) = taken else { return };
            part = own;
            part.join(neighbour);
        }
    }
}
