//! Sweeps: from a plan to cells, from cells to integer statistics, and from those to files.
//!
//! All statistics are sums and histograms of integers, so any split of the work gives the same bytes.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod as_text;
mod campaign;
mod error;
mod grids;
mod identity;
mod machine;
mod memory;
mod merge;
mod pairs;
mod plan;
mod ratios;
mod results;
mod run;
mod shard;
mod state;
mod stats;
mod store;
mod value;

pub use campaign::{Campaign, check_length};
pub use error::{PlanError, SweepError};
pub use machine::{CpuTimer, default_threads};
pub use memory::{Bytes, Fit, Room, Shortage, solver_bytes};
pub use merge::merge;
pub use plan::{
    Bound, InstanceCount, Plan, Sweep, ValueError, parse_capacities, parse_dimensions, parse_lengths,
    parse_limits, parse_seeds,
};
pub use results::{KNOWN_OPTIMUM, SUMMARY_FIELDS, Subject, SummaryRow};
pub use run::{Estimate, Finished, Observer, Settings, WorkerTimes, estimate, run, thread_pool};
pub use shard::Shard;
pub use state::{CellSpec, ColumnSpec, VectorSpec};
pub use store::{
    Draft, FolderStatus, PAIRS, SUMMARY, TIMING, describe_folder, folder_status, remove_if_present,
    write_atomically,
};
pub use value::{Field, Table, Value, table_to_csv};
