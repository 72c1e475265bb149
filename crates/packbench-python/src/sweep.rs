//! Runs a sweep, computes its limits, or runs the whole command.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use packbench::embed::{self, Host, Keyword, RunJobs};
use pyo3::prelude::*;

use crate::call::{Call, Ticker, exception_behind, raise};
use crate::compare::run_jobs;
use crate::heuristic::registry;
use crate::rows::{Rows, rows};

/// The summary, the pairs and the notes. `tick` gets the items that are done, and all.
#[pyfunction]
pub fn sweep<'py>(
    py: Python<'py>,
    keywords: Vec<Keyword>,
    heuristics: Vec<Bound<'py, PyAny>>,
    tick: Py<PyAny>,
) -> PyResult<(Rows<'py>, Rows<'py>, Vec<String>)> {
    let call = Call::new(Ticker::Share(tick));
    let registry = registry(&call, &heuristics)?;
    match call.watch(py, || embed::run_sweep(&keywords, &registry, &mut &*call))? {
        Ok([summary, pairs]) => Ok((rows(py, &summary)?, rows(py, &pairs)?, call.notes())),
        Err(error) => Err(raise(py, error)),
    }
}

/// The rows and the notes.
#[pyfunction]
pub fn limit<'py>(
    py: Python<'py>,
    keywords: Vec<Keyword>,
    tick: Py<PyAny>,
) -> PyResult<(Rows<'py>, Vec<String>)> {
    let call = Call::new(Ticker::Clock(tick));
    match call.watch(py, || embed::run_limit(&keywords, &mut &*call))? {
        Ok(table) => Ok((rows(py, &table)?, call.notes())),
        Err(error) => Err(raise(py, error)),
    }
}

/// The exit status. `launcher` is the words that start this program again, for Slurm's jobs. `run` is as for `compare`.
#[pyfunction]
pub fn main(
    py: Python<'_>,
    arguments: Vec<OsString>,
    launcher: Vec<PathBuf>,
    heuristics: Vec<Bound<'_, PyAny>>,
    run: Py<PyAny>,
) -> PyResult<u8> {
    let call = Call::new(Ticker::None);
    let run = Arc::new(run);
    let registry = registry(&call, &heuristics)?;
    embed::host_signals();
    let (status, error) = call.watch(py, || {
        let run_jobs: &RunJobs<'_> =
            &|jobs, workers, processes| run_jobs(&call, &run, jobs, workers, processes);
        embed::main_with(&registry, arguments, Host { launcher, run_jobs: Some(run_jobs) })
    })?;
    for note in call.notes() {
        // With stderr closed there is nobody to tell.
        let _ = writeln!(std::io::stderr(), "note: {note}");
    }
    // The command has named the instance, and the traceback shows the place in the user's function.
    error.and_then(|error| exception_behind(py, &error)).map_or(Ok(status), Err)
}

/// Passes Ctrl-C or SIGTERM on to the command. Returns whether it will stop by itself.
#[pyfunction]
pub fn stop_command() -> bool {
    embed::stop_command()
}
