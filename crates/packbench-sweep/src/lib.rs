//! Sweeps: from a plan to cells, from cells to integer statistics, and from those to files.
//!
//! All statistics are sums and histograms of integers, so any split of the work gives the same bytes.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod as_text;
mod campaign;
mod footprint;
mod grids;
mod identity;
mod merge;
mod pairs;
mod plan;
mod ratios;
mod results;
mod run;
mod sample;
mod shard;
mod state;
mod stats;
mod store;

pub use campaign::{Campaign, check_length, check_values};
pub use footprint::solver_bytes;
pub use merge::merge;
pub use plan::{Bound, DEFAULT_EFFORT, InstanceCount, Plan, SweepPlan, keys, values};
pub use results::{KNOWN_OPTIMUM, PAIR_FIELDS, PairRow, RowKey, SUMMARY_FIELDS, SummaryRow};
pub use run::{Estimate, Finished, Measurements, Notes, Observer, Settings, WorkerTimes};
pub use shard::Shard;
pub use state::{CellSpec, ColumnSpec, VectorSpec};
pub use store::{
    FolderStatus, MANIFEST, PAIRS, ROWS, SUMMARY, TIMING, TableFolder, check_summary_rows, describe_folder,
    folder_status, report_files,
};
