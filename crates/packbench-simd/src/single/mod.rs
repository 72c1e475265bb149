//! Fast paths for one instance at a time.

pub mod bin_by_bin;
pub mod by_classes;
pub mod room_counts;
pub mod scan;
pub mod wide_tree;
