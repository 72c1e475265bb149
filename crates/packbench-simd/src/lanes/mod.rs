//! Kernels that give each lane an instance of its own. Row i of a block holds item i of 16 instances.
//!
//! Capacities are below 2^31 here, and a bin's room is kept as `room + 1`, its *reach*: an item fits if
//! it is below the reach, and a reach of 0 refuses even size 0.

pub mod any_fit;
pub mod bounded;
pub mod bounds;

pub mod generate;
pub mod harmonic;
pub mod histogram;
pub mod max_min;
pub mod network;
pub mod next_fit;
mod streams;
