use std::path::PathBuf;

use clap::Args;
use packbench_report::Written;

use crate::Error;
use crate::cli::flags::MemoryFlag;
use crate::cli::signals::clean_up_on_signal;
use crate::cli::tell;

/// Make a page, plots and asymptotic estimates from a folder of results
#[derive(Args)]
#[command(after_help = "Example:\n  packbench report out/first")]
pub struct Report {
    /// The --out folder of sweep, run, merge or compare. report.html, the SVG files and a sweep's asymptotics.csv go there
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Let an output replace a file that packbench did not write as such
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    memory: MemoryFlag,
}

impl Report {
    pub fn run(self) -> Result<(), Error> {
        clean_up_on_signal()?;
        let Written { page, plots, has_asymptotics, notes } =
            packbench_report::report(&self.folder, self.force, self.memory.memory)?;
        notes.iter().for_each(|note| tell("note", note));
        let plural = if plots == 1 { "" } else { "s" };
        let estimates = if has_asymptotics { "asymptotics.csv and " } else { "" };
        tell("wrote", format_args!("{}, with {estimates}{plots} plot{plural} beside it", page.display()));
        Ok(())
    }
}
