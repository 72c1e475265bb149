//! Keeps other processes out of a result folder.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use packbench_core::Error;

use crate::Observer;

const LOCK: &str = ".lock";

/// The system releases it when the process ends, however it ends.
pub struct Lock(File);

impl Lock {
    /// Makes the folder if there is none.
    pub fn take(folder: &Path, observer: &mut dyn Observer) -> Result<Self, Error> {
        let file = fs::create_dir_all(folder).and_then(|()| File::create(folder.join(LOCK)));
        let file = file.map_err(|error| Error::cannot("write to", folder, error))?;
        let shown = folder.display();
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                return Err(Error::Refused(format!("{shown} is in use by another packbench process")));
            }
            Err(TryLockError::Error(error)) => {
                observer.note(&format!("cannot lock {shown} ({error}); do not run two processes on it"));
            }
        }
        Ok(Self(file))
    }
}

impl Drop for Lock {
    /// Closing the file is not enough: a process that was forked meanwhile has it open too.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}
