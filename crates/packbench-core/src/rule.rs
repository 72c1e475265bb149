//! The algorithms for which other crates have code of their own, such as kernels and proofs, as types to match on.

use crate::{Harmonics, HeadRule};

/// The order in which an algorithm gets the items one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// As they are given.
    Given,
    /// Largest first.
    Decreasing,
}

/// Which of the bins that fit an item gets it. Of equal bins, the earliest does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    /// The earliest.
    First,
    /// The fullest.
    Best,
    /// The emptiest that is in use.
    Worst,
}

/// An algorithm of one dimension with its parameters. docs/reference/algorithms.md has the rules in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Rule {
    MaxMin,
    NextFit(Order),
    AnyFit(Pick, Order),
    Harmonic { classes: u32 },
    ConstrainedHarmonic,
    NextKFit { open_bins: u32 },
    BoundedBestFit { open_bins: u32 },
    SumOfSquares,
    BoundedMaxMin { open_bins: u32 },
    UnboundedMaxMin,
    BestMaxMin,
    ChoosyMaxMin(HeadRule),
    SuperHarmonic(Harmonics),
}

/// An algorithm of several dimensions with its parameter. docs/guides/vectors.md has the rules in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum VectorRule {
    NextFit(Order),
    AnyFit(Pick, Order),
    MaxMin,
    BoundedMaxMin { open_bins: u32 },
    BestMaxMin,
    WindowMaxMin { width: u32 },
    MaxMinByDimension,
    BinByBin(Match),
}

/// How an item is matched with what is left of the open bin. x and r are their shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Match {
    /// The greatest Σ x·r.
    Dot,
    /// The least Σ (r − x)².
    Distance,
}

impl VectorRule {
    /// Whether it reads the items in the order of a measure.
    pub fn sorts(self) -> bool {
        !matches!(self, Self::NextFit(Order::Given) | Self::AnyFit(_, Order::Given) | Self::BinByBin(_))
    }

    /// Whether its time grows with the square of n.
    pub fn is_quadratic(self) -> bool {
        matches!(self, Self::AnyFit(..) | Self::BinByBin(_) | Self::BestMaxMin)
    }
}
