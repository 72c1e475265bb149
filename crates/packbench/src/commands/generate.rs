use std::io;

use clap::Args;
use packbench_instances::MAX_DIMENSIONS;
use packbench_output::write;
use packbench_sweep::values::{parse_count, parse_positive, parse_up_to};

use crate::Error;
use crate::cli::flags::InputFlags;
use crate::cli::outputs::to_stdout;
use crate::cli::progress::NotePrinter;
use crate::generate::InstancePlan;

/// Print one instance of a sweep: in BPP format, or with several dimensions as .vbp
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
    #[arg(long, default_value = "100", value_parser = parse_positive)]
    n: u64,
    /// The number of dimensions
    #[arg(long, value_name = "D", default_value = "1", value_parser = parse_up_to::<{ MAX_DIMENSIONS as u32 }>)]
    dimensions: u32,
    /// The sweep's seed
    #[arg(long, value_name = "S", default_value = "0", value_parser = parse_count)]
    seed: u64,
    /// The instance's number from 0, such as a summary's worst_index
    #[arg(long, value_name = "I", default_value = "0", value_parser = parse_count)]
    index: u64,
    #[command(flatten)]
    input: InputFlags,
}

impl Generate {
    pub fn run(self) -> Result<(), Error> {
        let Self { dist, n, dimensions, seed, index, input } = self;
        let plan = InstancePlan {
            distribution: dist,
            n,
            dimensions: dimensions as usize,
            seed,
            index,
            input: input.options(),
        };
        let instance = plan.draw(&input.memory.limits(), &mut NotePrinter)?;
        to_stdout(write::instance(&instance, io::stdout().lock()))
    }
}
