//! Gives each contest its outcomes: from threads, and for a host's heuristics from its worker processes.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use packbench_instances::VectorInstance;
use packbench_machine::{MemoryLimits, thread_pool};
use packbench_sweep::Observer;
use rayon::prelude::*;

use super::contest::{Contest, Outcome};
use super::measure::{Measured, Task};
use super::{Comparison, InstanceRow};
use crate::{Algorithm, Error, ItemLimit, Packer, Settings};

/// How often the observer is asked whether to stop.
const PATIENCE: Duration = Duration::from_millis(50);
/// A row's texts, and its line of CSV.
const ROW_TEXT_BYTES: usize = 600;

/// One of a host's heuristics on a set under one k.
#[allow(missing_docs)]
pub struct Job<'a> {
    pub algorithm: Algorithm,
    pub k: ItemLimit,
    /// Each has one dimension.
    pub instances: Vec<Cow<'a, VectorInstance>>,
}

/// Runs jobs as the workers say, in up to so many processes, and returns their outcomes and any notes.
pub type RunJobs<'a> =
    dyn Fn(&[Job<'_>], &Workers<'_>, usize) -> Result<(Vec<Outcome>, Vec<String>), Error> + Sync + 'a;

/// A host's worker processes.
pub struct Workers<'a> {
    /// What starts them.
    pub run_jobs: &'a RunJobs<'a>,
    /// The seconds that a job may take.
    pub timeout: f64,
    /// For the random numbers of each instance.
    pub seed: u64,
}

impl Comparison {
    /// Runs the scored heuristics that have no outcome yet.
    pub(super) fn run_on_workers(
        &self,
        contests: &mut [Contest<'_>],
        workers: &Workers<'_>,
        processes: usize,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        let mut jobs = Vec::new();
        let mut slots = Vec::new();
        for Contest { set, k, entries, .. } in contests {
            for (algorithm, outcome) in entries {
                if algorithm.is_scored() && outcome.is_none() {
                    let instances = set.members.iter().map(|member| self.in_order(member)).collect();
                    jobs.push(Job { algorithm: algorithm.clone(), k: *k, instances });
                    slots.push(outcome);
                }
            }
        }
        if jobs.is_empty() {
            return Ok(());
        }
        let (outcomes, notes) = (workers.run_jobs)(&jobs, workers, processes)?;
        notes.iter().for_each(|note| observer.note(note));
        for (slot, outcome) in slots.into_iter().zip(outcomes) {
            *slot = Some(outcome);
        }
        Ok(())
    }

    /// Runs all that have no outcome yet, and finds the bounds.
    pub(super) fn run_on_threads(
        &self,
        contests: &mut [Contest<'_>],
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        let waiting = |contest: &Contest<'_>| {
            let entries = contest.entries.iter().filter(|(_, outcome)| outcome.is_none());
            (contest.k, entries.map(|(algorithm, _)| algorithm.clone()).collect())
        };
        let limits = contests.len() / self.sets.len();
        let lineups: Vec<(ItemLimit, Vec<Algorithm>)> = contests.iter().map(waiting).collect();
        let mut tasks = Vec::new();
        for (set, lineups) in self.sets.iter().zip(lineups.chunks(limits)) {
            let bound = self.bound_for(set);
            tasks.extend(set.members.iter().map(|member| Task { comparison: self, member, bound, lineups }));
        }
        // Each algorithm has a row for each instance, and one for each other algorithm.
        let rows_of =
            |Contest { set, entries, .. }: &Contest<'_>| entries.len() * (set.members.len() + entries.len());
        let rows: usize = contests.iter().map(rows_of).sum();
        let threads = threads_for(&tasks, rows, settings, observer)?;
        let mut measured = measure_all(&tasks, threads, observer)?.into_iter();

        for of_set in contests.chunks_mut(limits) {
            let instances: Vec<Vec<Measured>> = measured.by_ref().take(of_set[0].set.members.len()).collect();
            for (limit, contest) in of_set.iter_mut().enumerate() {
                contest.optima = instances.iter().map(|measured| measured[limit].optimum).collect();
                let slots = contest
                    .entries
                    .iter_mut()
                    .map(|(_, outcome)| outcome)
                    .filter(|outcome| outcome.is_none());
                for (place, slot) in slots.enumerate() {
                    *slot = Some(outcome_of(instances.iter().map(|measured| &measured[limit].bins[place])));
                }
            }
        }
        Ok(())
    }
}

fn outcome_of<'a>(each_instance: impl Iterator<Item = &'a Result<usize, String>>) -> Outcome {
    let mut all = Vec::new();
    for (position, bins) in each_instance.enumerate() {
        match bins {
            Ok(bins) => all.push(*bins),
            Err(cause) => return Outcome::Error { position, cause: cause.clone() },
        }
    }
    Outcome::Bins(all)
}

fn threads_for(
    tasks: &[Task<'_>],
    rows: usize,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<usize, Error> {
    // A thread keeps the memory of the largest instance that it has packed.
    let each = tasks.iter().map(Task::bytes).max().unwrap_or(0);
    let for_rows = (rows * (size_of::<InstanceRow>() + ROW_TEXT_BYTES)) as u64;
    let wanted = settings.threads.min(tasks.len());
    let allowed = MemoryLimits::find(settings.memory).fit(wanted, |threads| for_rows + threads as u64 * each);
    let allowed =
        allowed.map_err(|shortage| Error::Refused(format!("comparing on one thread {shortage}")))?;
    allowed.note.iter().for_each(|note| observer.note(note));
    Ok(allowed.threads)
}

fn measure_all(
    tasks: &[Task<'_>],
    threads: usize,
    observer: &mut dyn Observer,
) -> Result<Vec<Vec<Measured>>, Error> {
    let stop = &Arc::<AtomicBool>::default();
    let (sender, receiver) = mpsc::channel();
    let mut measured = vec![Vec::new(); tasks.len()];
    let mut done = 0;
    let all = tasks.iter().map(|task| task.member.instance.n() as u64).sum();
    thread_pool(threads)?.in_place_scope(|scope| {
        scope.spawn(move |_| {
            let wanted = tasks.iter().enumerate().take_while(|_| !stop.load(Ordering::Relaxed));
            wanted.par_bridge().for_each_init(Packer::new, |packer, (number, task)| {
                // Nobody listens after a stop.
                let _ = sender.send((number, task.measure(packer, stop)));
            });
        });
        while !observer.should_stop() {
            match receiver.recv_timeout(PATIENCE) {
                Ok((number, one)) => {
                    measured[number] = one;
                    done += tasks[number].member.instance.n() as u64;
                }
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => return Ok(measured),
            }
            observer.progress(done, all);
        }
        stop.store(true, Ordering::Relaxed);
        Err(Error::Failed("it was stopped, and nothing is kept".to_owned()))
    })
}
