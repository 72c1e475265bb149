use std::io::{self, Write};

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Cli;
use crate::Error;
use crate::cli::outputs::to_stdout;

/// Print a script of completions for a shell
#[derive(Args)]
#[command(after_help = "Example:\n  source <(packbench completions bash)")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<(), Error> {
        // clap_complete panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "packbench", &mut script);
        to_stdout(io::stdout().write_all(&script))
    }
}
