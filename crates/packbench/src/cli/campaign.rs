//! What `sweep` and `run` share: how a plan is run.

use std::path::PathBuf;

use clap::Args;
use packbench_simd::Level;
use packbench_sweep::values::parse_seconds;
use packbench_sweep::{Campaign, Plan, Settings, Shard};

use super::flags::{MemoryFlag, Threads};
use super::progress::{NotePrinter, Progress};
use super::rows::OutputFlag;
use super::{summary, tell};
use crate::{Error, Registry};

#[derive(Args)]
pub struct RunFlags {
    /// The folder for results and checkpoints. The same command resumes what it finds there
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Discard what --out holds
    #[arg(long, requires = "out")]
    force: bool,
    /// Run only part I of N, with I from 0; `merge` combines the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write instances.csv too, with a row for each instance, algorithm and k
    #[arg(long)]
    per_instance: bool,
    /// Print what would run, with an estimate of the time and memory, and run nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    memory: MemoryFlag,
    /// The SIMD instructions to use: auto, avx512, avx2, portable or off. The results are the same with each
    #[arg(long, value_name = "LEVEL", default_value = "auto")]
    simd: Level,
    /// Seconds from one checkpoint to the next
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = parse_seconds)]
    checkpoint_every: std::time::Duration,
    #[command(flatten)]
    output: OutputFlag,
}

impl RunFlags {
    pub fn run(self, mut plan: Plan, registry: &Registry) -> Result<(), Error> {
        plan.per_instance |= self.per_instance;
        let settings = Settings {
            threads: self.threads.count(),
            level: self.simd,
            shard: self.shard.unwrap_or(Shard::WHOLE),
            out: self.out,
            force: self.force,
            checkpoint_every: self.checkpoint_every,
            memory: self.memory.memory,
        };
        let campaign = Campaign::new(&plan, registry, &settings, &mut NotePrinter)?;
        if self.dry_run {
            let estimate = campaign.estimate(&settings, &mut NotePrinter)?;
            self.output.print(estimate.cells)?;
            tell("estimate", estimate.total);
            return Ok(());
        }
        let finished = campaign.run(&settings, &mut Progress::new()?)?;
        summary::print(&finished.rows, registry, settings.out.as_deref(), &self.output)
    }
}
