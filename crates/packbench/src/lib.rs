//! A harness for measuring bin packing algorithms, and the algorithms themselves.
//!
//! To pack a slice:
//!
//! ```
//! use packbench::{Limits, pack};
//!
//! let packing = pack("mm", &[7u32, 6, 5, 4, 3, 2, 1], Limits::new(10))?;
//! assert_eq!(packing.bin_count(), 3);
//! assert_eq!(packing.bins(), [vec![0, 5, 6], vec![1, 4], vec![2, 3]]);
//! # Ok::<(), packbench::Error>(())
//! ```
//!
//! - [`Packer`] does the same for many instances without allocating, and [`solve`] finds the optimum.
//! - [`pack_vectors`] packs items that have a size in each of several dimensions.
//! - A [`Plan`] measures algorithms on random instances, and a [`Comparison`] on fixed sets. [`limit`] computes what a plan's
//!   ratios tend to as n grows.
//! - To measure a heuristic of your own, give [`Heuristic::scored`] a function, or implement [`Online`] or
//!   [`MaxMin`]. Then run a [`Plan`], or hand it to `main`, which makes your program the `packbench` command
//!   with one more algorithm.
//!
//! The default feature `cli` is that command. Without it, the crate needs no C compiler and far fewer other crates.

mod bounds;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod commands;
mod compare;
mod footprint;
mod generate;
mod keywords;
mod limit;
mod packer;
mod solve;
mod vectors;

/// What the Python package needs beyond the public API. None of it is stable.
#[doc(hidden)]
pub mod embed {
    #[cfg(feature = "cli")]
    pub use crate::cli::signals::{host_signals, stop_command};
    #[cfg(feature = "cli")]
    pub use crate::commands::{Host, main_with, ranking};
    pub use crate::compare::{Job, Outcome, RunJobs, Workers, comparison_of};
    pub use crate::footprint::{bytes_to_pack_instance, bytes_to_solve};
    pub use crate::generate::InstancePlan;
    pub use crate::keywords::{Keyword, bad_value, run_limit, run_sweep};
    pub use crate::solve::solve_until;
    pub use crate::vectors::{check_dimensions, pack_instance};
}

/// How to read the file of an `empirical` distribution.
pub mod reading {
    pub use packbench_reader::{
        Column, Comments, DecimalMark, Format, Header, ReadOptions, Rows, Spaces, TextEncoding,
    };
}

/// The manual's Rust examples run as doctests. A test checks that no page with one is missing here.
#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../../../docs/guides/rust.md")]
struct Manual;

#[cfg(feature = "cli")]
pub use commands::main;
pub use compare::{Comparison, ComparisonResults, InstanceRow, InstanceSet, SetPairRow, SetRow, Status};
pub use generate::generate;
pub use limit::{LimitResults, LimitRow, limit};
pub use packbench_core::{
    Algorithm, Bins, Cause, Class, Deque, Error, Heuristic, ItemLimit, Limits, MaxMin, Move, NameError,
    Online, PackError, ParseItemLimitError, Registry, Size, Unsuitable, Violation,
};
pub use packbench_instances::Number;
pub use packbench_machine::Bytes;
pub use packbench_sweep::{
    Bound, InstanceCount, Measurements, PairRow, Plan, RowKey, Settings, Shard, SummaryRow, SweepPlan,
};
pub use packbench_vector::{Measure, UnknownMeasure};
pub use packer::{Packer, Packing, check, pack};
pub use solve::{Solution, solve};
pub use vectors::pack_vectors;
