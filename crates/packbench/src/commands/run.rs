use std::path::PathBuf;

use clap::Args;
use packbench_sweep::Plan;

use crate::cli::campaign::RunFlags;
use crate::{Error, Registry};

/// Run the sweeps of a plan file, or resume them
#[derive(Args)]
#[command(after_help = "Example:\n  packbench run plan.toml --out out/campaign")]
pub struct RunPlan {
    /// A TOML file with a `[[sweep]]` section for each sweep. Its keys are the flags of `packbench sweep`
    #[arg(value_name = "PLAN.toml")]
    plan: PathBuf,
    #[command(flatten)]
    run: RunFlags,
}

impl RunPlan {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        self.run.run(Plan::read(&self.plan)?, registry)
    }
}
