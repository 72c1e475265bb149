//! Replaces a folder's results, without a moment in which there are neither the old nor the new.
//!
//! A forced run works in a folder inside, where it can be stopped and resumed like any other. Only when it is finished do its
//! files move up.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use packbench_core::Error;
use packbench_output::{refuse_input, remove_if_present, sync_folder_of};

use super::checkpoint::PREVIOUS;
use super::manifest::Manifest;
use super::report_files::remove_report;
use super::rows::PARTIAL_ROWS;
use super::{CHECKPOINT, FAILED_INSTANCE, MANIFEST, OURS, PAIRS, ROWS, SUMMARY, TIMING};

pub const REPLACEMENT: &str = "replacement.partial";

/// Refuses a folder in which a run would replace or remove one of its own `inputs`.
pub fn refuse_inputs(folder: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    OURS.iter().try_for_each(|name| refuse_input(&folder.join(name), inputs))
}

/// Removes all that runs and reports have written into a folder.
pub fn discard(folder: &Path) -> Result<(), Error> {
    let replacement = folder.join(REPLACEMENT);
    if replacement.is_dir() {
        discard(&replacement)?;
        let _ = fs::remove_dir(replacement);
    }
    remove_report(folder)?;
    OURS.iter().try_for_each(|name| remove_if_present(&folder.join(name)))
}

/// Moves up the replacement, if there is one and it is finished. After a crash midway, this does the rest.
pub fn move_up(folder: &Path) -> Result<(), Error> {
    let replacement = folder.join(REPLACEMENT);
    let Some(manifest) = Manifest::load(&replacement)?.filter(|manifest| manifest.finished) else {
        return Ok(());
    };
    remove_report(folder)?;
    let mut outdated = vec![PARTIAL_ROWS, PREVIOUS, FAILED_INSTANCE];
    outdated.extend((!manifest.spec.per_instance).then_some(ROWS));
    // Where the summary is, all beside it is of the same run.
    outdated.extend(replacement.join(SUMMARY).exists().then_some(SUMMARY));
    outdated.iter().try_for_each(|name| remove_if_present(&folder.join(name)))?;
    for name in [ROWS, TIMING, PAIRS, CHECKPOINT, SUMMARY, MANIFEST] {
        match fs::rename(replacement.join(name), folder.join(name)) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                return Err(Error::cannot("replace", &folder.join(name), error));
            }
            _ => {}
        }
    }
    remove_if_present(&replacement.join(PREVIOUS))?;
    let _ = fs::remove_dir(&replacement);
    sync_folder_of(&replacement).map_err(|error| Error::cannot("write to", folder, error))
}
