//! Kernels that give each lane an instance of its own. Row i of a block holds item i of 16 instances.
//!
//! Lanes cannot branch apart, so a kernel computes both outcomes of a test and selects one in each lane.
//!
//! Capacities are below 2³¹ here; [`doubts`] says how larger ones get by. A bin's room is kept as
//! `room + 1`, its *cutoff*: an item fits if it is below the cutoff. So a cutoff of 0 refuses even size 0, and
//! stands for a bin that has k items or does not exist.

pub mod any_fit;
pub mod bounded_space;
pub mod bounds;
pub mod doubts;
pub mod few_bins;
pub mod generate;
pub mod generate_rounded;
pub mod harmonic;
pub mod histogram;
pub mod max_min;
pub mod network;
pub mod next_fit;
pub mod streams;
pub mod sum_of_squares;
