use clap::Args;
use packbench_output::Table;

use super::sweep::{List, joined, trimmed};
use crate::cli::flags::{ItemLimits, MemoryFlag, ReadingFlags, Threads, item_limits};
use crate::cli::progress::NotePrinter;
use crate::cli::rows::OutputFlag;
use crate::limit::{LIMIT_FIELDS, limit_rows};
use crate::{Error, Number, Registry, Settings, SweepPlan};

/// Compute what each algorithm's ratio on random instances tends to as n grows
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  packbench limit --dist uniform:20:100 --capacity 150 --k 3,inf --algo mm,nfd,ffd,nf"
)]
pub struct LimitFlags {
    /// Distributions of independent sizes; `packbench list` explains them
    #[arg(long, value_name = "D,…", value_delimiter = ',', default_value = "uniform")]
    dist: Vec<String>,
    /// Capacities of a bin: 100,150, or a range such as 100..1e6:x10 [default: 1000000, or an empirical file's own]
    #[arg(long, value_name = "C,…", value_parser = |text: &str| packbench_sweep::values::parse_capacities(text).map(List))]
    capacity: Vec<List<Number>>,
    /// Limits on the items in a bin, such as 2..5,inf
    #[arg(long, value_name = "K,…", default_value = "inf", value_parser = item_limits)]
    k: ItemLimits,
    /// Algorithms [default: mm, mm-tails, mm-weighted, nfd, ffd, bfd, nf, harmonic, and cch if k is finite]
    #[arg(long, value_name = "A,…", value_delimiter = ',')]
    algo: Vec<String>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    memory: MemoryFlag,
    #[command(flatten)]
    output: OutputFlag,
    #[command(flatten)]
    input: ReadingFlags,
}

impl LimitFlags {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        let sweep = SweepPlan {
            distributions: trimmed(self.dist),
            capacities: joined(self.capacity),
            limits: self.k.0,
            algorithms: trimmed(self.algo),
            input: self.input.options(),
            ..SweepPlan::default()
        };
        let settings =
            Settings { threads: self.threads.count(), memory: self.memory.memory, ..Settings::default() };
        self.output
            .print(Table::of(&LIMIT_FIELDS, &limit_rows(&sweep, registry, &settings, &mut NotePrinter)?))
    }
}
