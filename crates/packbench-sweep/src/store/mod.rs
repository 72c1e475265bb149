//! The files of a result folder.

mod checkpoint;
mod direct;
mod folder;
mod lock;
mod manifest;
pub mod report_files;
mod rows;
mod tables;
mod texts;
pub mod upgrade;

use std::path::Path;

pub use checkpoint::{CHECKPOINT, Unusable, load_checkpoint};
pub use folder::{Folder, FolderStatus, TableFolder, finished_state, folder_status, with_advice};
pub use manifest::{MANIFEST, describe_folder, stored_cells};
pub use rows::{ROWS, RowText, RowsReader, RowsWriter};
pub use tables::{PAIRS, SUMMARY, TIMING};

/// The version of the checkpoint's and the manifest's format. [`upgrade`] knows the earlier ones.
const FORMAT_VERSION: u32 = 4;

/// The version that a JSON file of ours declares, if that is later than this program's.
fn later_version(json: &[u8]) -> Option<u32> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format_version: u32,
    }
    serde_json::from_slice::<Versioned>(json)
        .ok()
        .map(|file| file.format_version)
        .filter(|&version| version > FORMAT_VERSION)
}

fn from_later_version(path: &Path, version: u32) -> String {
    format!(
        "{} has format version {version}, but this packbench reads up to {FORMAT_VERSION}; upgrade it",
        path.display()
    )
}
