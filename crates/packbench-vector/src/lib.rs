//! Packing in several dimensions: an item has a size in each, and fits a bin if it fits in all.
//!
//! [`Items`] holds an instance, a [`Ranking`] orders it by a [`Measure`], and a [`Packer`] runs a [`VectorRule`] on both.
//! `algorithms` has each rule in plain code, and `lanes` the kernels of those that search all bins or all items.
//! A [`VectorBatch`] takes many short instances at once.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod algorithms;
mod batch;
mod bounds;
mod footprint;
mod items;
mod lanes;
mod packer;
mod ranking;

pub use batch::{VectorBatch, batch_bytes};
pub use bounds::{Bounds, greatest_total};
pub use footprint::bytes_to_pack;
pub use items::{AnyItems, Coordinate, Items, has_exact_keys};
pub use packbench_core::{Match, VectorRule};
pub use packer::Packer;
pub use ranking::{Measure, Ranking, UnknownMeasure};
