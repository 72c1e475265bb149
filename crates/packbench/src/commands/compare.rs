use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use itertools::Itertools;
use packbench_output::{Value, row};
use packbench_sweep::values::{parse_count, parse_positive, parse_seconds};

use crate::cli::flags::{InputFlags, ItemLimits, Threads, item_limits};
use crate::cli::outputs::to_stdout;
use crate::cli::progress::{NotePrinter, Progress};
use crate::cli::rows::OutputFlag;
use crate::cli::table;
use crate::compare::{RunJobs, Workers};
use crate::{Bound, Comparison, Error, InstanceSet, Measure, Registry, SetRow, Settings, Status};

/// Rank algorithms on fixed sets of instances
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  packbench compare orlib/ scholl/ hard28 --algo mm,ffd,bfd --bound exact --out out/public"
)]
pub struct Compare {
    /// Each file or folder is a set, and - is stdin
    #[arg(value_name = "SET", required = true)]
    sets: Vec<PathBuf>,
    /// Algorithms [default: the main algorithms that support the instances and k]
    #[arg(long, value_name = "A,…", value_delimiter = ',')]
    algo: Vec<String>,
    /// Limits on the items in a bin, such as 2..5,inf
    #[arg(long, value_name = "K,…", default_value = "inf", value_parser = item_limits)]
    k: ItemLimits,
    /// What the excess is over: l1, l2, lp or exact [default: the optimum, or the range that it lies in]
    #[arg(long)]
    bound: Option<Bound>,
    /// The solver's limit for each instance and k, in millions of steps
    #[arg(long, value_name = "E", default_value = "1000", value_parser = parse_positive)]
    effort: u64,
    /// What orders the items in several dimensions: sum, max or l2
    #[arg(long, value_name = "M", default_value = "sum")]
    measure: Measure,
    /// Shuffle every instance [default: by the seed 0, those that are sorted, expanded from counts or listed bin by bin]
    #[arg(long, value_name = "SEED", value_parser = parse_count)]
    shuffle: Option<u64>,
    /// Shuffle no instance, though online algorithms may then gain from its order
    #[arg(long, conflicts_with = "shuffle")]
    keep_order: bool,
    /// The folder for summary.csv, instances.csv and pairs.csv
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace what --out holds
    #[arg(long, requires = "out")]
    force: bool,
    /// The time that a function in Python gets for each set and k
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = parse_seconds)]
    timeout: Duration,
    /// The seed of such a function's random numbers
    #[arg(long, value_name = "S", default_value = "0", value_parser = parse_count)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: OutputFlag,
    #[command(flatten)]
    input: InputFlags,
}

impl Compare {
    pub fn run(self, registry: &Registry, run_jobs: Option<&RunJobs<'_>>) -> Result<(), Error> {
        let real_out = self.out.as_ref().and_then(|out| out.canonicalize().ok());
        if let Some(set) =
            self.sets.iter().find(|set| real_out.is_some() && set.canonicalize().ok() == real_out)
        {
            return Err(Error::Refused(format!("{} is a set too; choose another --out", set.display())));
        }
        let sets = self.read_sets()?;
        let threads = self.threads.count();
        let memory = self.input.memory.memory;
        let Self { algo: algorithms, bound, effort, measure, shuffle, keep_order, out, force, seed, .. } =
            self;
        let bound = bound.unwrap_or(Bound::Unset);
        let comparison =
            Comparison { sets, algorithms, limits: self.k.0, bound, effort, measure, shuffle, keep_order };
        let settings = Settings { threads, out, force, memory, ..Settings::default() };
        let workers =
            run_jobs.map(|run_jobs| Workers { run_jobs, timeout: self.timeout.as_secs_f64(), seed });
        let results = comparison.run_telling(registry, &settings, workers.as_ref(), &mut Progress::new()?)?;

        if self.output.is_table() {
            to_stdout(
                io::stdout()
                    .write_all(ranking(&results.summary, registry, table::terminal_width()).as_bytes()),
            )?;
        } else {
            self.output.print(results.summary_table())?;
        }
        let mut failed = results.summary.iter().filter(|row| row.status != Status::Ok);
        let Some(SetRow { algo, cause, .. }) = failed.next() else { return Ok(()) };
        let others = match failed.count() {
            0 => String::new(),
            more => format!("; so did {more} more of the rows"),
        };
        Err(Error::Failed(format!("{algo} failed ({}){others}", cause.as_deref().unwrap_or_default())))
    }

    fn read_sets(&self) -> Result<Vec<InstanceSet>, Error> {
        let mut options = self.input.options();
        let mut sets = Vec::new();
        for (path, name) in self.sets.iter().zip(self.names()) {
            let set = InstanceSet::read_telling(&name, path, &options, &mut NotePrinter)?;
            options.memory = options.memory.map(|left| left.saturating_sub(set.bytes()));
            sets.push(set);
        }
        Ok(sets)
    }

    /// The last part of each path, unless another ends alike.
    fn names(&self) -> Vec<String> {
        let last_part = |path: &PathBuf| Some(std::path::absolute(path).ok()?.file_name()?.to_owned());
        let counts = self.sets.iter().map(last_part).counts();
        let name = |path: &PathBuf| match last_part(path).filter(|_| counts[&last_part(path)] == 1) {
            Some(name) => name.display().to_string(),
            None => path.display().to_string(),
        };
        self.sets.iter().map(name).collect()
    }
}

/// A table for each set and k, with the least excess first and the failures last.
pub fn ranking(summary: &[SetRow], registry: &Registry, width: Option<u16>) -> String {
    let block = |rows: &[SetRow]| {
        let SetRow { set, k, instances, bound, known_optima, shuffled, .. } = &rows[0];
        let plural = if *instances == 1 { "" } else { "s" };
        let is_over_optimum = matches!(bound, Bound::Exact | Bound::Estimate);
        let shows_ranges = is_over_optimum && known_optima < instances;
        let over = match (is_over_optimum, shows_ranges) {
            (false, _) => format!("the lower bound {bound}"),
            (true, false) => "the optimum".to_owned(),
            (true, true) => format!("the optimum, which is known for {known_optima}"),
        };
        let shuffled = if *shuffled > 0 { format!(", {shuffled} shuffled") } else { String::new() };
        let heading = format!("{set}, k = {k}, {instances} instance{plural}{shuffled}, over {over}");
        let (mut finished, failed): (Vec<&SetRow>, Vec<&SetRow>) =
            rows.iter().partition(|row| row.status == Status::Ok);
        finished.sort_by(|a, b| a.excess.unwrap_or(0.0).total_cmp(&b.excess.unwrap_or(0.0)));
        let cells = |row: &&SetRow| {
            let percent = |excess: Option<f64>| Value::rounded(excess.map(|excess| 100.0 * excess), 3);
            let percent = if shows_ranges {
                format!("{}–{}", percent(row.excess_over_best), percent(row.excess)).into()
            } else {
                percent(row.excess)
            };
            row![
                registry.full_name(&row.algo),
                Value::rounded(row.mean_bins, 2),
                percent,
                row.wins,
                Value::rounded(row.mean_rank, 2)
            ]
        };
        let header = ["algorithm", "bins", "excess %", "wins", "mean rank"];
        let mut text = table::paragraph(&heading, width);
        text += &table::render(&header, &finished.iter().map(cells).collect::<Vec<_>>(), width);
        for SetRow { algo, status, cause, .. } in failed {
            let line = format!("{algo}: {status}: {}", cause.as_deref().unwrap_or_default());
            text += &table::paragraph(&line, width);
        }
        text
    };
    summary.chunk_by(|a, b| (&a.set, a.k) == (&b.set, b.k)).map(block).join("\n")
}
