use std::collections::BTreeMap;
use std::iter::repeat_n;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use clap::Args;
use itertools::Itertools;
use packbench_core::with_sizes;
use packbench_instances::Instance;
use packbench_output::write::Provenance;
use packbench_output::{Value, row};
use packbench_sweep::values::parse_seconds;

use crate::cli::flags::{InputFlags, ItemLimits, Threads, item_limits};
use crate::cli::outputs::{OutputFile, Outputs, stdout_is_closed};
use crate::cli::rows::{OutputFlag, Rows};
use crate::cli::signals::stop_flag;
use crate::cli::{inputs, tell};
use crate::footprint::bytes_to_solve;
use crate::solve::solve_until;
use crate::{Error, ItemLimit, Limits, PackError, Solution};
use rayon::prelude::*;

const COLUMNS: [&str; 11] = [
    "instance",
    "n",
    "capacity",
    "k",
    "lower_bound",
    "bins",
    "optimal",
    "seconds",
    "file",
    "position",
    "capacity_decimal",
];

/// An instance under one k, and its solution while that waits to be printed.
const TASK_BYTES: u64 = 384;

/// How long it waits for a solution before it looks whether anybody still reads the rows.
const PATIENCE: Duration = Duration::from_millis(100);

/// Find the optimum of the instances in files
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  packbench solve instances/ --k 3,inf --time-limit 10 --assignment best.csv"
)]
pub struct Solve {
    /// Instance files. A folder means its files, and - is stdin
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Limits on the items in a bin, such as 2..5,inf
    #[arg(long, value_name = "K,…", default_value = "inf", value_parser = item_limits)]
    k: ItemLimits,
    /// The time for each instance and k. After it, the best packing and bound so far are reported
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    time_limit: Duration,
    /// Write each item's bin to this file
    #[arg(long, value_name = "OUT.csv")]
    assignment: Option<PathBuf>,
    /// Let an output replace a file that packbench did not write as such
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: OutputFlag,
    #[command(flatten)]
    input: InputFlags,
}

struct Task<'a> {
    file: &'a str,
    position: usize,
    instance: &'a Instance,
    k: ItemLimit,
}

type Solved = (Result<Solution, PackError>, Duration);

impl Task<'_> {
    fn solve(&self, time_limit: Duration, stop: &Arc<AtomicBool>) -> Solved {
        let limits = Limits { capacity: self.instance.capacity, k: self.k };
        let started = Instant::now();
        (
            with_sizes!(&self.instance.sizes, sizes => solve_until(sizes, limits.cast(), time_limit, stop)),
            started.elapsed(),
        )
    }

    fn report(
        &self,
        (solution, elapsed): Solved,
        rows: &mut Rows,
        assignment: &mut Option<OutputFile>,
    ) -> Result<(), Error> {
        let Self { file, position, instance, k } = *self;
        let solution = solution
            .map_err(|error| Error::Failed(format!("{file}, instance {}: {error}", instance.name)))?;
        let packing = solution.packing();
        let capacity = instance.units.show(instance.capacity);
        if let Some(assignment) = assignment {
            assignment.write_packing(
                std::slice::from_ref(instance),
                Provenance { file, k, algorithm: "solve" },
                packing.assignment(),
            )?;
        }
        let n = instance.sizes.len();
        let seconds = Value::Rounded(elapsed.as_secs_f64(), 6);
        let bound = solution.lower_bound();
        let bins = packing.bin_count();
        let is_optimal = solution.is_optimal();
        rows.push(row![
            &instance.name,
            n,
            capacity,
            k,
            bound,
            bins,
            is_optimal,
            seconds,
            file,
            position,
            Value::decimal(capacity)
        ])
    }
}

impl Solve {
    pub fn run(self) -> Result<(), Error> {
        let paths = inputs::expand(&self.files)?;
        // Solving may take hours, so every file is read before it starts.
        let mut options = self.input.options();
        let mut read = Vec::new();
        for path in &paths {
            let instances = inputs::read_one_dimension(path, &options, "solve")?;
            options.memory =
                options.memory.map(|left| left.saturating_sub(instances.iter().map(Instance::bytes).sum()));
            read.push((path.display().to_string(), instances));
        }
        let threads = self.threads_for(read.iter().flat_map(|(_, instances)| instances).collect())?;
        let mut tasks = Vec::new();
        for (file, instances) in &read {
            for (position, instance) in instances.iter().enumerate() {
                tasks.extend(self.k.0.iter().map(|&k| Task { file, position, instance, k }));
            }
        }

        let mut rows = self.output.rows(&COLUMNS).hide_in_table(&["file", "position"]);
        let stop = &stop_flag()?;
        let outputs = Outputs { inputs: &paths, force: self.force };
        let mut assignment = self.assignment.as_ref().map(|path| outputs.assignment(path)).transpose()?;
        let (sender, receiver) = mpsc::channel();
        let finished = packbench_machine::thread_pool(threads)?.in_place_scope(|scope| {
            let tasks = &tasks;
            let time_limit = self.time_limit;
            scope.spawn(move |_| {
                // A solution that a stop has cut short did not get its time.
                let send = |(number, task): (usize, &Task<'_>)| {
                    let solved = task.solve(time_limit, stop);
                    if stop.load(Ordering::Relaxed) { None } else { sender.send((number, solved)).ok() }
                };
                tasks.iter().enumerate().par_bridge().try_for_each(send);
            });
            let reported = report_in_order(tasks, receiver, &mut rows, &mut assignment);
            stop.store(true, Ordering::Relaxed);
            reported
        })?;
        rows.finish()?;
        if finished == tasks.len() || assignment.is_none() && stdout_is_closed() {
            return assignment.map_or(Ok(()), OutputFile::finish);
        }
        let kept = match assignment.filter(|_| finished > 0) {
            Some(file) => format!("; their packings are in {}", outputs.finish_part(file)?.display()),
            None => String::new(),
        };
        Err(Error::Failed(format!("stopped after {finished} of {} solutions{kept}", tasks.len())))
    }

    fn threads_for(&self, instances: Vec<&Instance>) -> Result<usize, Error> {
        let limits = self.k.0.len();
        // Any solution may have to wait for those before it.
        let held = |instance: &&Instance| {
            instance.bytes() + limits as u64 * (TASK_BYTES + 4 * instance.sizes.len() as u64)
        };
        let waiting: u64 = instances.iter().map(held).sum();
        let wanted = self.threads.count().min((instances.len() * limits).max(1));
        let each = instances.into_iter().map(bytes_to_solve).sorted().rev();
        let needs: Vec<u64> = each.flat_map(|bytes| repeat_n(bytes, limits)).take(wanted).collect();
        let allowed = self
            .input
            .memory
            .limits()
            .fit(wanted, |threads| waiting + needs.iter().take(threads).sum::<u64>());
        let allowed =
            allowed.map_err(|shortage| Error::Refused(format!("solving on one thread {shortage}")))?;
        allowed.note.iter().for_each(|note| tell("note", note));
        Ok(allowed.threads)
    }
}

/// Returns how many it has reported. It ends early if stdout is closed, unless a file still wants the solutions.
fn report_in_order(
    tasks: &[Task<'_>],
    solutions: mpsc::Receiver<(usize, Solved)>,
    rows: &mut Rows,
    assignment: &mut Option<OutputFile>,
) -> Result<usize, Error> {
    let mut waiting = BTreeMap::new();
    let mut next = 0;
    while assignment.is_some() || !stdout_is_closed() {
        match solutions.recv_timeout(PATIENCE) {
            Ok((number, solved)) => waiting.insert(number, solved),
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        while let Some(solved) = waiting.remove(&next) {
            tasks[next].report(solved, rows, assignment)?;
            next += 1;
        }
    }
    // After a stop, some wait for one that will never come.
    let finished = next + waiting.len();
    for (number, solved) in waiting {
        tasks[number].report(solved, rows, assignment)?;
    }
    Ok(finished)
}
