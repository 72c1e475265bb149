use std::io;

use clap::Args;
use packbench_instances::write;
use packbench_sweep::{InstanceCount, Plan, Sweep};

use crate::Registry;
use crate::cli::Outcome;
use crate::cli::campaign::resolve;
use crate::cli::files::to_stdout;
use crate::cli::flags::{InputFlags, count, positive_count};

/// Print one instance of a sweep in BPP format
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  packbench generate --dist uniform:20:100 --capacity 150 --n 100 --index 42 | packbench pack -"
)]
pub struct Generate {
    /// The distribution of sizes
    #[arg(long, value_name = "D", default_value = "uniform")]
    dist: String,
    /// The number of items
    #[arg(long, default_value = "100", value_parser = positive_count)]
    n: u64,
    /// The sweep's seed
    #[arg(long, value_name = "S", default_value = "0", value_parser = count)]
    seed: u64,
    /// The instance's number from 0, such as a summary's worst_index
    #[arg(long, value_name = "I", default_value = "0", value_parser = count)]
    index: u64,
    #[command(flatten)]
    input: InputFlags,
}

impl Generate {
    /// It goes through a plan, so that its instance is a sweep's by construction.
    pub fn run(self) -> Outcome {
        let sweep = Sweep {
            distributions: vec![self.dist.trim().to_owned()],
            lengths: vec![self.n],
            algorithms: vec!["nf".to_owned()],
            instances: InstanceCount::Each(1),
            input: self.input.options(),
            seed: self.seed,
            ..Sweep::default()
        };
        let campaign = resolve(&Plan { sweeps: vec![sweep], ..Plan::default() }, &Registry::new())?;
        to_stdout(write::bpp(&campaign.instance(0, self.index)?, io::stdout().lock()))
    }
}
