//! What packbench writes: tables, instances and assignments, each file whole or not at all.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod draft;
mod guard;
mod value;
pub mod write;

pub use draft::{Draft, remove_if_present, sync_folder_of, synced, write_atomically};
pub use guard::{refuse_foreign, refuse_input};
pub use value::{Field, Table, Value, csv_header, csv_rows, table_to_csv, to_csv};
