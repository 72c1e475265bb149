//! Kernels for one instance at a time.

pub mod bin_by_bin;
pub mod by_classes;
pub mod by_keys;
pub mod few_bins;
mod lazy_queue;
pub mod max_min;
pub mod narrow;
pub mod next_fit;
pub mod room_counts;
pub mod scan;
pub mod wide_tree;
pub mod worst_fit;
