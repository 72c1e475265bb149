//! The limit of an algorithm's bins over m, when each item of an instance is repeated m times and m grows.
//!
//! All but a constant number of bins then repeat a few patterns, so items can be packed in fractions of those.
//! docs/theory/lower-bounds.md has the argument.

mod convex;
pub(crate) mod staircase;

use num_rational::BigRational;
use packbench_core::runs::Fit;
use packbench_core::{Algorithm, Order, Pick, Rule};
use packbench_limit::Sorted;
pub(crate) use packbench_limit::{Pattern, Stock};

/// An algorithm whose limit can be computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Subject {
    MaxMin,
    NextFitDecreasing,
    FitDecreasing(Fit),
    /// `best-max-min`, which stands for every max-min algorithm with one open bin.
    Class,
}

impl Subject {
    /// The names that have one.
    pub const NAMES: &str = "mm, nfd, ffd, bfd and best-max-min";

    /// `None` if the algorithm has no such limit on record.
    pub fn of(algorithm: &Algorithm) -> Option<Self> {
        match algorithm.rule()? {
            Rule::MaxMin => Some(Self::MaxMin),
            Rule::NextFit(Order::Decreasing) => Some(Self::NextFitDecreasing),
            Rule::AnyFit(Pick::First, Order::Decreasing) => Some(Self::FitDecreasing(Fit::First)),
            Rule::AnyFit(Pick::Best, Order::Decreasing) => Some(Self::FitDecreasing(Fit::Best)),
            Rule::BestMaxMin => Some(Self::Class),
            _ => None,
        }
    }

    /// Its algorithm's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::MaxMin => "mm",
            Self::NextFitDecreasing => "nfd",
            Self::FitDecreasing(Fit::First) => "ffd",
            Self::FitDecreasing(Fit::Best) => "bfd",
            Self::Class => "best-max-min",
        }
    }

    /// Its bins for one repetition, in the limit, and the patterns that this rests on. `None` if there are too many
    /// staircases to compare.
    pub(crate) fn pack(self, stock: &Stock<'_, u128, BigRational>) -> Option<(BigRational, Vec<Pattern>)> {
        let algorithm = match self {
            Self::MaxMin => Sorted::MaxMin,
            Self::NextFitDecreasing => Sorted::NextFit,
            Self::FitDecreasing(fit) => Sorted::AnyFit(fit),
            Self::Class => {
                let cells = staircase::Cells::new(stock.sizes, stock.limits);
                return Some((cells.cheapest::<BigRational>(stock.counts)?.0, cells.patterns()));
            }
        };
        let mut patterns = Vec::new();
        Some((stock.pack(algorithm, Some(&mut patterns))?, patterns))
    }
}
