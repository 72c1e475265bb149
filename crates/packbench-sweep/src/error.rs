//! Why a sweep did not finish.

use std::path::Path;

/// The kinds differ in whose fault it is, and so in the exit status.
#[derive(Debug, thiserror::Error)]
pub enum SweepError {
    /// The plan, a flag or a folder is wrong. No work was started.
    #[error("{0}")]
    Refused(String),
    /// The work could not be finished.
    #[error("{0}")]
    Failed(String),
}

impl SweepError {
    pub(crate) fn refused(cause: impl ToString) -> Self {
        Self::Refused(cause.to_string())
    }

    pub(crate) fn cannot(action: &str, path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::Failed(format!("cannot {action} {}: {cause}", path.display()))
    }

    /// The same cause, met before any work was done.
    pub(crate) fn before_work(self) -> Self {
        Self::refused(self)
    }
}
