//! Runs a sweep, or the whole command.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use packbench::embed::{self, Keyword};
use packbench_output::{Table, Value};
use packbench_sweep::{Notes, Observer};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, exception_behind, raise};

type Rows<'py> = Vec<Bound<'py, PyDict>>;

struct Watcher<'a> {
    call: &'a Call,
    /// The items that are done, and all.
    progress: &'a [AtomicU64; 2],
    notes: Notes,
}

impl Observer for Watcher<'_> {
    fn progress(&mut self, done: u64, all: u64) {
        self.progress[0].store(done, Ordering::Relaxed);
        self.progress[1].store(all, Ordering::Relaxed);
    }

    fn note(&mut self, message: &str) {
        self.notes.note(message);
    }

    fn should_stop(&self) -> bool {
        self.call.is_stopped()
    }
}

/// A cell as pandas would read it from the file, except that a fraction stays a number.
fn cell(py: Python<'_>, value: &Value) -> PyResult<Py<PyAny>> {
    let text = value.to_string();
    match value {
        Value::Missing => Ok(py.None()),
        Value::Text(_) => text.into_py_any(py),
        Value::Flag(flag) => flag.into_py_any(py),
        Value::Exact(_) | Value::Rounded(..) | Value::Limit(_) => {
            match (text.parse::<u128>(), text.parse::<f64>()) {
                (Ok(whole), _) => whole.into_py_any(py),
                (_, Ok(float)) => float.into_py_any(py),
                _ => Ok(py.import("fractions")?.call_method1("Fraction", (text,))?.unbind()),
            }
        }
    }
}

fn rows<'py>(py: Python<'py>, table: &Table) -> PyResult<Rows<'py>> {
    let mut rows = Vec::new();
    for values in &table.rows {
        let row = PyDict::new(py);
        for (column, value) in table.columns.iter().zip(values) {
            row.set_item(column, cell(py, value)?)?;
        }
        rows.push(row);
    }
    Ok(rows)
}

/// The summary, the pairs and the notes. `tick` gets the items that are done, and all.
#[pyfunction]
pub fn sweep<'py>(
    py: Python<'py>,
    keywords: Vec<Keyword>,
    heuristics: Vec<Bound<'py, PyAny>>,
    tick: Py<PyAny>,
) -> PyResult<(Rows<'py>, Rows<'py>, Vec<String>)> {
    let (call, progress) = (Call::default(), [AtomicU64::new(0), AtomicU64::new(0)]);
    let registry = call.registry(&heuristics)?;
    let mut watcher = Watcher { call: &call, progress: &progress, notes: Notes::default() };
    let tick = |py: Python<'_>| {
        tick.call1(py, (progress[0].load(Ordering::Relaxed), progress[1].load(Ordering::Relaxed))).map(drop)
    };
    match call.watch(py, tick, || embed::run_sweep(&keywords, &registry, &mut watcher))? {
        Ok([summary, pairs]) => Ok((rows(py, &summary)?, rows(py, &pairs)?, watcher.notes.for_program())),
        Err(error) => Err(raise(py, error)),
    }
}

/// The exit status. `launcher` is the words that start this program again, for Slurm's jobs.
#[pyfunction]
pub fn main(
    py: Python<'_>,
    arguments: Vec<OsString>,
    launcher: Vec<PathBuf>,
    heuristics: Vec<Bound<'_, PyAny>>,
) -> PyResult<u8> {
    let call = Call::default();
    let registry = call.registry(&heuristics)?;
    let (status, error) = call.watch(py, |_| Ok(()), || embed::main_with(&registry, arguments, launcher))?;
    // The command has named the instance, and the traceback shows the place in the user's function.
    error.and_then(|error| exception_behind(py, &error)).map_or(Ok(status), Err)
}
