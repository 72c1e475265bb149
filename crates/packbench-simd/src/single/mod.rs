//! Kernels that spread one instance's bins across the lanes.

pub mod scan;
pub mod wide_rows;
