//! Shows a run's progress on a terminal, and tells it when a signal asks it to stop.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use packbench_sweep::Observer;

use super::inputs::tell_what_was_read;
use super::signals::stop_flag;
use super::tell;
use crate::Error;

/// Watches work that has no progress to show.
pub struct NotePrinter;

impl Observer for NotePrinter {
    fn note(&mut self, message: &str) {
        tell("note", message);
    }

    fn file_was_read(&mut self, summary: &str) {
        tell_what_was_read(summary);
    }
}

pub struct Progress {
    /// It draws nothing unless stderr is a terminal.
    bar: Option<ProgressBar>,
    stop: Arc<AtomicBool>,
}

impl Progress {
    pub fn new() -> Result<Self, Error> {
        Ok(Self { bar: None, stop: stop_flag()? })
    }
}

fn bar(done: u64, all: u64) -> ProgressBar {
    let rate = |state: &ProgressState, out: &mut dyn Write| {
        let _ = write!(out, "{:.1}M", state.per_sec() / 1e6);
    };
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {rate} items/s  ETA {eta}");
    let bar = ProgressBar::new(all)
        .with_style(style.expect("the template is valid").with_key("rate", rate))
        .with_position(done);
    // What an earlier run did must not count towards the rate.
    bar.reset_eta();
    bar
}

impl Observer for Progress {
    fn progress(&mut self, done: u64, all: u64) {
        self.bar.get_or_insert_with(|| bar(done, all)).set_position(done);
    }

    fn note(&mut self, message: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| NotePrinter.note(message)),
            None => NotePrinter.note(message),
        }
    }

    fn should_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
