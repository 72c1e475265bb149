//! The command line: its entry point, and a file for each subcommand.

mod adversary;
mod certify;
mod check;
mod compare;
mod completions;
mod generate;
mod hunt;
mod limit;
mod list;
mod merge;
mod pack;
mod report;
mod run;
mod slurm;
mod solve;
mod sweep;
mod verify;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Parser, Subcommand};

use crate::cli::tell;
use crate::compare::RunJobs;
use crate::{Error, Heuristic, Registry};
pub use compare::ranking;

/// Measures bin packing algorithms, with and without a limit of k items per bin.
///
/// Rows go to stdout, as a table on a terminal and as CSV in a pipe. The exit status is 0 when done, 1 when
/// a check failed or the run could not finish, and 2 for bad usage or input.
#[derive(Parser)]
#[command(name = "packbench", version, max_term_width = 100)]
#[command(after_help = "Example:\n  packbench sweep --algo mm,nfd,ffd --k 2..5,inf")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Sweep(sweep::SweepFlags),
    Limit(limit::LimitFlags),
    Generate(generate::Generate),
    Pack(pack::Pack),
    Compare(compare::Compare),
    Solve(solve::Solve),
    Check(check::Check),
    Adversary(adversary::AdversaryFlags),
    Verify(verify::Verify),
    Hunt(hunt::HuntFlags),
    Certify(certify::Certify),
    Run(run::RunPlan),
    Merge(merge::Merge),
    Slurm(slurm::Slurm),
    Report(report::Report),
    List(list::List),
    Completions(completions::Completions),
}

impl Command {
    fn run(self, registry: &Registry, host: Host<'_>) -> Result<(), Error> {
        match self {
            Self::Sweep(command) => command.run(registry),
            Self::Limit(command) => command.run(registry),
            Self::Generate(command) => command.run(),
            Self::Pack(command) => command.run(registry),
            Self::Compare(command) => command.run(registry, host.run_jobs),
            Self::Solve(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Adversary(command) => command.run(registry),
            Self::Verify(command) => command.run(registry),
            Self::Hunt(command) => command.run(registry),
            Self::Certify(command) => command.run(),
            Self::Run(command) => command.run(registry),
            Self::Merge(command) => command.run(registry),
            Self::Slurm(command) => command.run(registry, host.launcher),
            Self::Report(command) => command.run(),
            Self::List(command) => command.run(registry),
            Self::Completions(command) => command.run(),
        }
    }
}

/// Runs the `packbench` command line, with these heuristics beside the built-in algorithms.
///
/// ```no_run
/// use packbench::{Bins, Heuristic, Limits, Online};
///
/// #[derive(Default)]
/// struct OneEach(Bins);
///
/// impl Online for OneEach {
///     fn start(&mut self, limits: Limits) {
///         self.0.reset(limits);
///     }
///
///     fn place(&mut self, size: u128) -> usize {
///         self.0.add(self.0.len(), size)
///     }
/// }
///
/// fn main() -> std::process::ExitCode {
///     packbench::main([Heuristic::online("one-each", OneEach::default)])
/// }
/// ```
pub fn main(heuristics: impl IntoIterator<Item = Heuristic>) -> ExitCode {
    let mut registry = Registry::new();
    let (status, _) = match heuristics.into_iter().try_for_each(|heuristic| registry.register(heuristic)) {
        Ok(()) => main_with(&registry, std::env::args_os().collect(), Host::default()),
        Err(error) => conclude(Err(error.into())),
    };
    ExitCode::from(status)
}

/// What a program in another language does for the command.
#[derive(Default)]
pub struct Host<'a> {
    /// The words that start that program.
    pub launcher: Vec<PathBuf>,
    /// Runs its heuristics for `compare`.
    pub run_jobs: Option<&'a RunJobs<'a>>,
}

/// Runs the command line `arguments`, of which the first is the program's name. Returns the exit status and the
/// error that it printed.
pub fn main_with(registry: &Registry, arguments: Vec<OsString>, host: Host<'_>) -> (u8, Option<Error>) {
    match Cli::try_parse_from(arguments) {
        Ok(cli) => conclude(cli.command.run(registry, host)),
        Err(error)
            if error.use_stderr() && error.kind() != ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            conclude(Err(Error::Refused(one_line(&error.render().to_string()))))
        }
        Err(help) => {
            // A reader that has seen enough of the help and closed the pipe is no error.
            let _ = help.print().and_then(|()| std::io::stdout().flush());
            (if help.use_stderr() { 2 } else { 0 }, None)
        }
    }
}

fn conclude(outcome: Result<(), Error>) -> (u8, Option<Error>) {
    // A host in another language does not flush it for us.
    let _ = std::io::stdout().flush();
    let Err(error) = outcome else { return (0, None) };
    tell("error", &error);
    (if error.is_bad_input() { 2 } else { 1 }, Some(error))
}

/// The cause and the tips of clap's message, without its usage block.
fn one_line(message: &str) -> String {
    let is_cause = |paragraph: &&str| !paragraph.starts_with("Usage:") && !paragraph.starts_with("For more");
    let paragraphs = message.trim_start_matches("error: ").split("\n\n").filter(is_cause);
    paragraphs
        .map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join("; ")
}
