//! Why a distribution cannot be used.

use super::{CATALOGUE, VECTOR_CATALOGUE};
use crate::{Number, NumberError};

/// A distribution cannot be used as given.
#[derive(Debug, thiserror::Error)]
#[error("distribution '{}': {cause}", .name.escape_debug())]
pub struct DistributionError {
    name: String,
    cause: Box<Fault>,
}

/// `what` is a parameter, as the catalogue writes it.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("{}", how_to_write(.family))]
    Syntax { family: String },
    #[error("{what} '{}' {error}", .text.escape_debug())]
    BadNumber { what: &'static str, text: String, error: NumberError },
    #[error("{what} must be positive")]
    NotPositive { what: &'static str },
    #[error("{what} ({value}) is above the capacity {capacity}")]
    AboveCapacity { what: &'static str, value: Number, capacity: u64 },
    #[error("{what} ({value}) must be a whole size, or a share such as 20%")]
    NotWhole { what: &'static str, value: Number },
    #[error("LO ({low}) is above HI ({high})")]
    EmptyRange { low: u64, high: u64 },
    #[error("PIECES must be a whole number from 1 to {most}")]
    Pieces { most: u128 },
    #[error("the capacity must be a whole number from 1 to {max}, not {0}", max = u64::MAX)]
    BadCapacity(Number),
    #[error("it needs a capacity of at least {least}, not {capacity}")]
    SmallCapacity { least: u64, capacity: u64 },
    #[error("next to none of it lies in the sizes 1 to {capacity}")]
    OutOfRange { capacity: u64 },
    #[error(
        "it is too narrow to draw: near {size} its table can tell only sizes {step} apart; widen it, or lower the capacity"
    )]
    TooNarrow { size: u64, step: u64 },
    #[error("it has no meaning in one dimension; give --dimensions 2 or more")]
    NeedsDimensions,
    #[error("a partner could be {partner}, which is outside 0 to the capacity {capacity}")]
    PartnerOutOfRange { partner: i128, capacity: u64 },
    #[error("the file has no items")]
    NoItems,
    #[error("the file's instances differ in capacity; choose one with --capacity")]
    SeveralCapacities,
    #[error("its capacity does not fit 64 bits once the sizes are made whole")]
    TooFine,
}

impl Fault {
    pub(super) fn of(self, name: &str) -> DistributionError {
        DistributionError { name: name.to_owned(), cause: Box::new(self) }
    }
}

fn how_to_write(family: &str) -> String {
    let syntaxes = || CATALOGUE.iter().chain(&VECTOR_CATALOGUE).map(|&(syntax, _)| syntax);
    let of_family: Vec<&str> = syntaxes().filter(|syntax| syntax.split(':').next() == Some(family)).collect();
    if of_family.is_empty() {
        format!("unknown name; choose from {}", syntaxes().collect::<Vec<_>>().join(", "))
    } else {
        format!("write it as {}", of_family.join(" or "))
    }
}
