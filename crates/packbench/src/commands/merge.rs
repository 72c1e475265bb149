use std::path::PathBuf;

use clap::Args;

use crate::cli::flags::MemoryFlag;
use crate::cli::progress::NotePrinter;
use crate::cli::rows::OutputFlag;
use crate::cli::signals::clean_up_on_signal;
use crate::cli::summary;
use crate::{Error, Registry};

/// Combine the shards of a campaign into the files that one run would have written
#[derive(Args)]
#[command(after_help = "Example:\n  packbench merge out/shards --out out/campaign")]
pub struct Merge {
    /// The shards' folders in any order, or a folder that holds them
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The folder for the merged results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Discard what --out holds
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    memory: MemoryFlag,
    #[command(flatten)]
    output: OutputFlag,
}

impl Merge {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        clean_up_on_signal()?;
        let rows = packbench_sweep::merge(
            &self.shards,
            &self.out,
            self.force,
            self.memory.memory,
            &mut NotePrinter,
        )?;
        summary::print(&rows, registry, Some(&self.out), &self.output)
    }
}
