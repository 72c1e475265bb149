//! Why a sweep cannot be run.

use packbench_core::{Error, MAX_ITEMS};
use packbench_instances::MAX_DIMENSIONS;

use crate::Bound;

/// A sweep asks for something that cannot be run.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum PlanError {
    #[error("{0} is empty")]
    Empty(&'static str),
    #[error("dimensions must be from 1 to {MAX_DIMENSIONS}, not {0}")]
    Dimensions(usize),
    #[error("the capacity must be positive")]
    NoCapacity,
    #[error(
        "it has {cells} combinations of distribution, capacity, dimensions, measure, seed and n, more than the limit of {most}"
    )]
    TooManyCells { cells: u128, most: usize },
    #[error(
        "the bound {0} has no meaning in several dimensions, or beside an algorithm that is made for them; choose from estimate, l1, l2"
    )]
    BoundOfOneDimension(Bound),
    #[error("the capacity {capacity} is too large for {dimensions} dimensions; up to 2^60 always works")]
    CapacityTooLarge { capacity: u64, dimensions: usize },
    #[error("n must be at least 1")]
    NoItems,
    #[error("there must be at least 1 instance")]
    NoInstances,
    #[error("n = {n} cannot be held in memory: an instance has at most {MAX_ITEMS} items")]
    TooLong { n: u64 },
    #[error("instances gives no count for n = {n}")]
    NoCount { n: u64 },
    #[error("{instances} instances of n = {n} are more than the limit of 2^60 items")]
    TooManyItems { instances: u64, n: u64 },
}

impl From<PlanError> for Error {
    fn from(error: PlanError) -> Self {
        Self::input(error)
    }
}
