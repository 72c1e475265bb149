//! One call from Python, and the rule that only the thread which made it runs Python code.
//!
//! Other threads send it their jobs. So a user's function hears Ctrl-C and alarms as any Python code does, and no thread
//! is inside the interpreter when that exits.

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use packbench::Error;
use packbench_core::Cause;
use packbench_core::scored::ScoreFault;
use packbench_machine::STACK_BYTES;
use packbench_sweep::{Notes, Observer, keys};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// How often Python gets to look at its signals, and at the progress.
const TICK: Duration = Duration::from_millis(50);

pub fn value_error(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a user's function raised, on its way through Rust's errors. Its text is taken while the GIL is held.
#[derive(Debug, thiserror::Error)]
#[error("{text}")]
pub struct Exception {
    text: String,
    raised: PyErr,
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

type Job = Box<dyn FnOnce(Python<'_>) + Send>;

/// What shows the progress.
pub enum Ticker {
    None,
    /// A function of no arguments.
    Clock(Py<PyAny>),
    /// A function of the work that is done, and all.
    Share(Py<PyAny>),
}

pub struct Call {
    pub stop: Arc<AtomicBool>,
    caller: ThreadId,
    jobs: Sender<Job>,
    /// Until [`Call::watch`] takes it.
    inbox: Mutex<Option<Receiver<Job>>>,
    ticker: Ticker,
    last_tick: Mutex<Instant>,
    progress: Mutex<(u64, u64)>,
    /// Ctrl-C, an exit, or what a signal's handler raised. It goes before whatever else the call comes to.
    interruption: Mutex<Option<PyErr>>,
    notes: Mutex<Notes>,
}

fn stopped() -> ScoreFault {
    ScoreFault::Failed("it was stopped".to_owned())
}

impl Call {
    pub fn new(ticker: Ticker) -> Arc<Self> {
        let (jobs, inbox) = mpsc::channel();
        Arc::new(Self {
            stop: Arc::default(),
            caller: std::thread::current().id(),
            jobs,
            inbox: Mutex::new(Some(inbox)),
            ticker,
            last_tick: Mutex::new(Instant::now()),
            progress: Mutex::default(),
            interruption: Mutex::default(),
            notes: Mutex::default(),
        })
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// Keeps each note once.
    pub fn add_note(&self, note: &str) {
        let mut notes = locked(&self.notes);
        if !notes.0.iter().any(|earlier| earlier == note) {
            notes.note(note);
        }
    }

    pub fn notes(&self) -> Vec<String> {
        locked(&self.notes).for_program()
    }

    /// Does `job` on the calling thread, and waits for it.
    pub fn in_python<T: Send + 'static>(
        self: &Arc<Self>,
        job: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T, ScoreFault> {
        let call = Arc::clone(self);
        let guarded = move |py: Python<'_>| {
            if call.is_stopped() { Err(stopped()) } else { job(py).map_err(|raised| call.fault(py, raised)) }
        };
        if std::thread::current().id() == self.caller {
            return Python::attach(guarded);
        }
        let (answer, answered) = mpsc::channel();
        // If the call has ended, the job is dropped with its sender, which ends the wait.
        let _ = self.jobs.send(Box::new(move |py| drop(answer.send(guarded(py)))));
        answered.recv().unwrap_or_else(|_| Err(stopped()))
    }

    fn fault(&self, py: Python<'_>, raised: PyErr) -> ScoreFault {
        let error = raised.clone_ref(py).into_value(py);
        let asked = py
            .import("packbench._interrupts")
            .and_then(|module| module.call_method1("is_interruption", (error,)));
        match asked.and_then(|answer| answer.is_truthy()) {
            Ok(false) => {
                return ScoreFault::Raised(Cause::new(Exception { text: raised.to_string(), raised }));
            }
            Ok(true) => self.interrupt(raised),
            Err(another_signal) => self.interrupt(another_signal),
        }
        stopped()
    }

    fn interrupt(&self, interruption: PyErr) {
        locked(&self.interruption).get_or_insert(interruption);
        self.stop.store(true, Ordering::Relaxed);
    }

    /// For long work to call now and then, on any thread. It fails once the call is stopped.
    pub fn poll(&self) -> Result<(), ScoreFault> {
        if std::thread::current().id() == self.caller && locked(&self.last_tick).elapsed() >= TICK {
            *locked(&self.last_tick) = Instant::now();
            if let Err(interruption) = Python::attach(|py| self.tick(py)) {
                self.interrupt(interruption);
            }
        }
        if self.is_stopped() { Err(stopped()) } else { Ok(()) }
    }

    fn tick(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let progress = *locked(&self.progress);
        match &self.ticker {
            Ticker::None => Ok(()),
            Ticker::Clock(tick) => tick.call0(py).map(drop),
            Ticker::Share(tick) => tick.call1(py, progress).map(drop),
        }
    }

    /// Does `work` on this thread, without the GIL.
    pub fn run<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
        let result = py.detach(work);
        locked(&self.interruption).take().map_or(Ok(result), Err)
    }

    /// Does `work` on a thread of its own, while this one does the jobs and listens for Ctrl-C. `work` must end soon once
    /// the call is stopped.
    pub fn watch<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
        let inbox = locked(&self.inbox).take().expect("a call is watched once");
        let watched = self.run(py, move || {
            std::thread::scope(|scope| {
                let worker =
                    std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                        let _ending = Ending(self);
                        work()
                    })?;
                while self.poll().is_ok() {
                    if let Ok(job) = inbox.recv_timeout(TICK) {
                        Python::attach(job);
                    }
                }
                drop(inbox);
                Ok::<T, std::io::Error>(
                    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                )
            })
        });
        Ok(watched??)
    }
}

/// Stops the call when its work ends, however it ends. That also ends what is still under way after a failure.
struct Ending<'a>(&'a Call);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.stop.store(true, Ordering::Relaxed);
        // An empty job wakes the calling thread.
        let _ = self.0.jobs.send(Box::new(|_| ()));
    }
}

impl Observer for &Call {
    fn progress(&mut self, done: u64, all: u64) {
        *locked(&self.progress) = (done, all);
    }

    fn note(&mut self, message: &str) {
        self.add_note(message);
    }

    fn should_stop(&self) -> bool {
        self.is_stopped()
    }
}
