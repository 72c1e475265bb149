//! Instances, their exact numbers, and the seeded distributions that they are drawn from.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod instance;
mod number;
pub mod random;

pub use instance::{Instance, Labels, MAX_DIMENSIONS, VectorInstance};
pub use number::{Number, NumberError, Units, parse_count};
