//! How to run a plan.

use std::path::PathBuf;
use std::time::Duration;

use packbench_core::Error;
use packbench_machine::{Bytes, default_threads};
use packbench_simd::Level;

use crate::Shard;
use crate::values::MAX_THREADS;

/// How to run a plan. Nothing here changes its results. Name what you need, and end with `..Default::default()`.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The threads that pack. The default is one for each core.
    pub threads: usize,
    /// The vector level.
    #[doc(hidden)]
    pub level: Level,
    /// The part of the plan to run.
    pub shard: Shard,
    /// The folder for checkpoints and results, if any.
    pub out: Option<PathBuf>,
    /// Whether to discard what that folder holds.
    pub force: bool,
    /// The time from one checkpoint to the next.
    pub checkpoint_every: Duration,
    /// The memory that it may take, in place of the limit that it would find.
    pub memory: Option<Bytes>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            threads: default_threads(),
            level: Level::best(),
            shard: Shard::WHOLE,
            out: None,
            force: false,
            checkpoint_every: Duration::from_secs(4),
            memory: None,
        }
    }
}

impl Settings {
    /// Refuses settings that contradict one another.
    #[doc(hidden)]
    pub fn check(&self, per_instance: bool) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::Refused(cause.to_owned()));
        match &self.out {
            _ if !(1..=MAX_THREADS as usize).contains(&self.threads) => {
                refuse(&format!("threads must be from 1 to {MAX_THREADS}, not {}", self.threads))
            }
            Some(out) if out.as_os_str().is_empty() => refuse("--out is empty; name a folder"),
            None if per_instance => refuse("rows for each instance need a folder to go into; give --out"),
            None if self.shard != Shard::WHOLE => refuse("a shard needs a folder to go into; give --out"),
            None if self.force => refuse("--force discards what a folder holds, so it needs --out"),
            _ => Ok(()),
        }
    }
}
