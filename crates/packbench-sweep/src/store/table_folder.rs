//! A folder for tables that are written all at once, and have no checkpoint.

use std::io::Write;
use std::path::{Path, PathBuf};

use packbench_core::Error;
use packbench_output::Draft;

use super::lock::Lock;
use super::recovery::occupied;
use super::replacement::{discard, refuse_inputs};
use super::{OURS, PAIRS, ROWS, SUMMARY};
use crate::Observer;

/// The folder of a comparison, which one process holds.
pub struct TableFolder {
    path: PathBuf,
    _lock: Lock,
}

impl TableFolder {
    /// Takes a folder that has no results. With `force` it may have, and keeps them until the new ones are whole.
    pub fn open(
        path: &Path,
        inputs: &[PathBuf],
        force: bool,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        refuse_inputs(path, inputs)?;
        let lock = Lock::take(path, observer).map_err(Error::input)?;
        match OURS.iter().find(|name| path.join(name).exists()) {
            Some(name) if !force => Err(occupied(path, &format!("results already ({name})"))),
            _ => Ok(Self { path: path.to_owned(), _lock: lock }),
        }
    }

    /// The summary comes last, so where it is, all is there.
    pub fn write(self, summary: &[u8], instances: &[u8], pairs: &[u8]) -> Result<(), Error> {
        let mut drafts = Vec::new();
        for (name, csv) in [(ROWS, instances), (PAIRS, pairs), (SUMMARY, summary)] {
            let path = self.path.join(name);
            let write = || {
                let mut draft = Draft::create(&path)?;
                draft.write_all(csv)?;
                draft.sync().map(|()| draft)
            };
            drafts.push((write().map_err(|error| Error::cannot("write", &path, error))?, path));
        }
        discard(&self.path)?;
        for (draft, path) in drafts {
            draft.finish().map_err(|error| Error::cannot("write", &path, error))?;
        }
        Ok(())
    }
}
