//! Vector kernels, and the choice among them. Every kernel gives exactly the scalar algorithm's result.
//!
//! [`Batch`] packs many small instances at once, one in each lane. [`Solo`] packs one instance of any
//! size. Of long instances, a [`Generator`] draws one, and a [`StreamedBatch`] packs many online. `choice` says which kernel runs when.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod batch;
mod choice;
mod compare;
mod footprint;
mod lanes;
mod level;
mod long;
mod single;
mod solo;
mod sum_of_squares;
mod vector;

pub use batch::{BATCH, BLOCKS, Batch, Counted, Counts};
pub use choice::{
    LaneKernel, STREAMED_FROM_INSTANCES, StreamKernel, bounds_by_counts, lane_kernel, packs_in_twos,
    stream_kernel, suits_lanes, suits_lanes_without_kernels, suits_runs,
};
pub use compare::{COMPARED_BINS, COMPARED_INSTANCES, Differences, compare};
pub use footprint::{batch_bytes, long_bytes, solo_bytes};
pub use level::{Level, UnknownLevel, portable};
pub use long::{Generator, StreamedBatch};
pub use solo::Solo;

/// What the kernels of another crate need to work on the rows of a [`Batch`].
pub mod rows {
    pub use crate::vector::{LANES, LaneRow, Mask, Vector, count_where, gather, places, scatter, splat};
}
