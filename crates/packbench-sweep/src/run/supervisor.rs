//! What the calling thread does while the workers run: it shows progress, writes checkpoints, and stops when told to.

use std::time::{Duration, Instant};

use packbench_core::Error;

use super::Observer;
use super::recorder::Failure;
use super::workers::{Status, Workers};
use crate::state::State;
use crate::store::{Folder, with_advice};

/// How often it looks at the clock and at the observer.
const PATIENCE: Duration = Duration::from_millis(100);

pub struct Supervisor<'a> {
    pub workers: &'a Workers,
    pub state: &'a mut State,
    pub folder: Option<&'a Folder>,
    pub observer: &'a mut dyn Observer,
}

impl Supervisor<'_> {
    /// Waits until the state is finished, and returns the time that went into checkpoints.
    pub fn supervise(&mut self, checkpoint_every: Duration) -> Result<Duration, Error> {
        let (_, all_items) = self.state.items();
        let patience = checkpoint_every.clamp(Duration::from_millis(1), PATIENCE);
        let mut last_saved = Instant::now();
        let mut checkpoint_time = Duration::ZERO;
        loop {
            self.observer.progress(self.workers.items_done(), all_items);
            match self.workers.status(patience) {
                Status::Finished => {
                    self.workers.update(self.state);
                    assert!(self.state.is_finished(), "the workers end only when every chunk is handed in");
                    return Ok(checkpoint_time);
                }
                Status::CannotWrite(error) => return Err(with_advice(error)),
                // The stop itself makes a heuristic in Python fail.
                _ if self.observer.should_stop() => return self.stop().map(|()| checkpoint_time),
                Status::Failed { cell, failure } => return Err(self.explain(cell, failure)),
                Status::Running => {}
            }
            if let Some(folder) = self.folder
                && last_saved.elapsed() >= checkpoint_every
                && self.workers.update(self.state)
            {
                last_saved = Instant::now();
                folder.save(self.state)?;
                checkpoint_time += last_saved.elapsed();
            }
        }
    }

    /// Saves what is done. That is an error, unless it turns out to be all.
    fn stop(&mut self) -> Result<(), Error> {
        self.workers.update(self.state);
        if self.state.is_finished() {
            return Ok(());
        }
        let kept = match self.folder {
            Some(folder) => {
                folder.save(self.state)?;
                folder.how_to_resume()
            }
            None => "nothing is kept without --out",
        };
        Err(Error::Failed(format!("stopped at {}; {kept}", self.state.percent_done())))
    }

    /// Names the instance on which a heuristic failed, and how to get it back.
    fn explain(&self, cell: usize, Failure { index, k, error }: Failure) -> Error {
        let campaign = &self.workers.measurer.campaign;
        let spec = &campaign.cells()[cell];
        let instance = campaign.instance(cell, index);
        let saved = self.folder.and_then(|folder| folder.save_failed_instance(&instance).ok());
        error.reworded(|cause| format!(
            "{cause}, at k = {k}; {}this command prints the instance: generate --dist {} --n {} --capacity {} --seed {} --index {index}{}",
            saved.map(|path| format!("see {}; ", path.display())).unwrap_or_default(),
            shlex::try_quote(&spec.dist).unwrap_or_default(),
            spec.n,
            spec.capacity,
            spec.seed,
            spec.vectors.map(|vectors| format!(" --dimensions {}", vectors.dimensions)).unwrap_or_default(),
        ))
    }
}
