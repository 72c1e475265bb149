//! Sizes, algorithms, cheap bounds, the packing checker, and the error type.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

// This crate alone is tested with `debug_assert` on.
#![allow(clippy::disallowed_macros)]

mod algorithm;
mod algorithms;
mod bins;
pub mod bounds;
mod check;
mod class;
mod description;
mod drive;
mod error;
mod fingerprint;
pub mod guarantees;
mod heuristic;
mod index;
mod limits;
mod registry;
mod rule;
pub mod runs;
pub mod scored;
mod sink;
mod size;
mod sort;
mod workspace;

pub use algorithm::{Algorithm, Unsuitable};
pub use algorithms::super_harmonic::{Harmonics, table as harmonic_table};
pub use algorithms::{best_max_min, choosy_max_min::HeadRule};
pub use bins::Bins;
pub use check::{Checker, Violation};
pub use class::{Class, Deque, End, MaxMin, Move, Online};
pub use error::{Cause, Error};
pub use fingerprint::Fingerprint;
pub use heuristic::{Code, Heuristic};
pub use index::BitTree;
pub use limits::{ItemLimit, Limits, MAX_ITEMS, ParseItemLimitError};
pub use registry::{NameError, Registry};
pub use rule::{Match, Order, Pick, Rule, VectorRule};
pub use sink::{Assign, Count, Sink, Step, bins_of};
pub use size::{Size, Sizes};
pub use sort::{SizeCounts, Sorted, sorted_bytes};
pub use workspace::{PackError, SHARED_MEMORY_FROM, Workspace, workspace_bytes};
