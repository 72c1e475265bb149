//! Pictures and pages: the report of a result folder, and drawings of packings.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod bins;
mod markup;

pub use bins::BinDrawing;
