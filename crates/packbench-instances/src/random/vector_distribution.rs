//! From a distribution's name and a number of dimensions to how its items are drawn.

use super::distribution::whole_capacity;
use super::error::{DistributionError, Fault};
use super::parameters::Amount;
use super::vector_source::Coupling;
use super::{Distribution, Recipe, VectorSource};
use crate::Number;

/// The syntax of each distribution that needs several dimensions, with a line of explanation.
pub const VECTOR_CATALOGUE: [(&str, &str); 3] = [
    ("correlated:LO:HI:W", "dimensions in pairs: a size u from LO to HI, and its partner within W of u"),
    (
        "opposed:LO:HI:SUM:W",
        "dimensions in pairs: a size u from LO to HI, and its partner within W of SUM - u",
    ),
    ("dominant:LO:HI:REST", "a size from LO to HI in one random dimension, and from 0 to REST in the others"),
];

pub(super) fn is_for_vectors(family: &str) -> bool {
    VECTOR_CATALOGUE.iter().any(|(syntax, _)| syntax.split(':').next() == Some(family))
}

/// A distribution of items in some number of dimensions, which all have the same capacity.
#[derive(Clone, Debug)]
pub struct VectorDistribution {
    /// Of the sizes that are drawn first.
    base: Distribution,
    coupling: Coupling,
    dimensions: usize,
}

impl VectorDistribution {
    /// Takes any name that [`Distribution::new`] takes, and from two dimensions on those of [`VECTOR_CATALOGUE`].
    pub fn new(name: &str, dimensions: usize, capacity: Option<Number>) -> Result<Self, DistributionError> {
        let lower = name.to_ascii_lowercase();
        let words: Vec<&str> = lower.split(':').map(str::trim).collect();
        if dimensions == 1 || !is_for_vectors(words[0]) {
            return Ok(Self::independent(Distribution::new(name, capacity)?, dimensions));
        }
        match whole_capacity(capacity).and_then(|capacity| coupled(&words, capacity)) {
            Ok((base, coupling)) => Ok(Self { base, coupling, dimensions }),
            Err(cause) => Err(cause.of(name)),
        }
    }

    /// Each size of an item is drawn from `base` on its own.
    pub fn independent(base: Distribution, dimensions: usize) -> Self {
        Self { base, coupling: Coupling::None, dimensions }
    }

    /// The distribution of one dimension that it builds on.
    pub fn base(&self) -> &Distribution {
        &self.base
    }

    /// Its instances of `n` items under `seed`.
    pub fn source(&self, n: usize, seed: u64) -> VectorSource {
        VectorSource::new(self.base.source(n, seed), self.dimensions, self.coupling)
    }
}

fn coupled(words: &[&str], capacity: u64) -> Result<(Distribution, Coupling), Fault> {
    let size = |what: &'static str, text: &str| {
        Amount::parse(what, text, capacity)?.rounded(|above, below| above / below)
    };
    let (low, high, coupling) = match *words {
        ["correlated", low, high, width] => (low, high, Coupling::Correlated { width: size("W", width)? }),
        ["opposed", low, high, sum, width] => (
            low,
            high,
            Coupling::Opposed {
                sum: Amount::parse("SUM", sum, capacity)?.sum_of_two_sizes()?,
                width: size("W", width)?,
            },
        ),
        ["dominant", low, high, rest] => (low, high, Coupling::Dominant { rest: size("REST", rest)? }),
        _ => return Err(Fault::Syntax { family: words[0].to_owned() }),
    };
    let base = Distribution::uniform(low, high, capacity)?;
    let Recipe::Uniform { low, span } = *base.source(0, 0).recipe() else {
        unreachable!("it was made uniform")
    };
    for partners in [low, low + span].into_iter().filter_map(|size| coupling.partners_of(size)) {
        if let Some(partner) = partners.into_iter().find(|partner| !(0..=capacity.into()).contains(partner)) {
            return Err(Fault::PartnerOutOfRange { partner, capacity });
        }
    }
    Ok((base, coupling))
}
