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

use std::path::Path;

use crate::state::CampaignSpec;
pub use checkpoint::{CHECKPOINT, Unusable, load_checkpoint};
pub use folder::{Folder, FolderStatus, TableFolder, finished_state, folder_status, with_advice};
pub use manifest::{MANIFEST, describe_folder};
pub use rows::{ROWS, RowsReader, RowsWriter, row_end, row_prefixes};
pub use tables::{PAIRS, SUMMARY, TIMING};

/// The latest version of the checkpoint's and the manifest's format.
const FORMAT_VERSION: u32 = 3;

/// A campaign has the least version that it needs, so that earlier programs can read it if they can read it right. Version 2
/// adds cells of several dimensions, and version 3 the bound in each row of `instances.csv`.
fn format_version(spec: &CampaignSpec) -> u32 {
    if spec.row_ends.has_bounds_in_rows {
        3
    } else if spec.has_vectors() {
        2
    } else {
        1
    }
}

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
