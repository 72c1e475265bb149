//! One call from Python: its heuristics, the flag that stops it, and the exceptions that come up in it.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use packbench::{Error, Heuristic, Registry};
use packbench_core::scored::Sight;
use packbench_machine::STACK_BYTES;
use packbench_sweep::keys;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::scorer::PythonScorer;

/// How often Python gets to look at its signals, and at the progress.
const TICK: Duration = Duration::from_millis(50);

pub fn value_error(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

/// What a user's function raised, on its way through Rust's errors. Its text is taken while the GIL is held.
#[derive(Debug, thiserror::Error)]
#[error("{text}")]
pub struct Exception {
    text: String,
    raised: PyErr,
}

impl From<PyErr> for Exception {
    fn from(raised: PyErr) -> Self {
        Self { text: raised.to_string(), raised }
    }
}

/// The user's exception that is behind an error, if one is.
pub fn exception_behind(py: Python<'_>, error: &Error) -> Option<PyErr> {
    error.find_cause::<Exception>().map(|exception| exception.raised.clone_ref(py))
}

/// That exception, or else a `ValueError` that speaks of keywords.
pub fn raise(py: Python<'_>, error: impl Into<Error>) -> PyErr {
    let error = error.into();
    exception_behind(py, &error).unwrap_or_else(|| value_error(keys::error_for_program(error)))
}

#[derive(Clone, Default)]
pub struct Call {
    pub stop: Arc<AtomicBool>,
}

impl Call {
    /// The built-in algorithms, and these instances of the package's `Heuristic`.
    pub fn registry(&self, heuristics: &[Bound<'_, PyAny>]) -> PyResult<Registry> {
        let mut registry = Registry::new();
        for heuristic in heuristics {
            let (name, summary): (String, String) =
                (heuristic.getattr("name")?.extract()?, heuristic.getattr("summary")?.extract()?);
            let sight = if heuristic.getattr("sees_all_bins")?.is_truthy()? {
                Sight::AllBins
            } else {
                Sight::OwnRoom
            };
            let mut added = Heuristic::by_scorer(&name, Box::new(PythonScorer::new(heuristic, self)?), sight)
                .summary(&summary);
            if heuristic.getattr("pre_sorted")?.is_truthy()? {
                added = added.largest_first();
            }
            registry.register(added).map_err(value_error)?;
        }
        Ok(registry)
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// Does `work` on a thread of its own, without the GIL. Only the main thread hears Ctrl-C, so this one waits
    /// for that, and calls `tick` meanwhile. `work` must end soon once the call is stopped.
    pub fn watch<T: Send>(
        &self,
        py: Python<'_>,
        tick: impl Fn(Python<'_>) -> PyResult<()> + Sync,
        work: impl FnOnce() -> T + Send,
    ) -> PyResult<T> {
        py.detach(|| {
            std::thread::scope(|scope| {
                let (running, ended) = mpsc::channel::<()>();
                let worker =
                    std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                        let _running = running;
                        work()
                    })?;
                let mut interrupted = Ok(());
                while interrupted.is_ok() && ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    interrupted = Python::attach(|py| py.check_signals().and_then(|()| tick(py)));
                }
                // This also ends what is still under way on other threads after a failure.
                self.stop.store(true, Ordering::Relaxed);
                let result = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                interrupted.map(|()| result)
            })
        })
    }
}
