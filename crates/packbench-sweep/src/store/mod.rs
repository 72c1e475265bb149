//! The files of a result folder.

mod checkpoint;
mod folder;
mod lock;
mod manifest;
mod recovery;
mod replacement;
pub mod report_files;
mod rows;
mod table_folder;
mod tables;
mod texts;
pub mod upgrade;

use std::path::Path;

pub use checkpoint::{CHECKPOINT, Unusable, load_checkpoint};
pub use folder::{Folder, with_advice};
pub use manifest::{MANIFEST, check_summary_rows, describe_folder, stored_cells};
pub use recovery::{FolderStatus, finished_state, folder_status};
pub use replacement::REPLACEMENT;
pub use rows::{ROWS, RowText, RowsReader, RowsWriter};
pub use table_folder::TableFolder;
pub use tables::{PAIRS, SUMMARY, TIMING};

const FAILED_INSTANCE: &str = "failed-instance.txt";
/// All that a run writes, with the files that say whose they are at the end.
const OURS: [&str; 9] = [
    SUMMARY,
    PAIRS,
    TIMING,
    ROWS,
    rows::PARTIAL_ROWS,
    FAILED_INSTANCE,
    checkpoint::PREVIOUS,
    CHECKPOINT,
    MANIFEST,
];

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
