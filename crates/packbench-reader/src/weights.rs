//! Counts that are not whole, for an empirical distribution. A first reading sees them all, and a second scales them.

use num_integer::Integer;
use packbench_instances::Number;

use crate::error::Fault;

/// The weights are scaled to at most this many items.
const MOST_ITEMS: f64 = 1e7;

pub enum Weights {
    /// The least common denominator of those so far, and their sum.
    Seen {
        denominator: u128,
        sum: f64,
    },
    Scaled(f64),
}

impl Default for Weights {
    fn default() -> Self {
        Self::Seen { denominator: 1, sum: 0.0 }
    }
}

impl Weights {
    /// The items that a weight stands for, if it is scaled or is not whole.
    pub fn items(&mut self, weight: Number) -> Option<u64> {
        match self {
            Self::Scaled(scale) => Some((weight.approximately() * *scale).round() as u64),
            Self::Seen { denominator, sum } => {
                *denominator = (*denominator / denominator.gcd(&weight.denominator()))
                    .saturating_mul(weight.denominator());
                *sum += weight.approximately();
                weight.as_whole().is_none().then_some(1)
            }
        }
    }

    /// The factor for the second reading if one is needed, and a note if that rounds.
    pub fn scale(&self) -> Option<(f64, Option<Fault>)> {
        match *self {
            Self::Seen { denominator: 1, .. } | Self::Scaled(_) => None,
            Self::Seen { denominator, sum } if denominator as f64 * sum <= MOST_ITEMS => {
                Some((denominator as f64, None))
            }
            Self::Seen { sum, .. } => {
                Some((MOST_ITEMS / sum, Some(Fault::new("each weight's share is rounded to seven places"))))
            }
        }
    }
}
