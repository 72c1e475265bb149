//! Counts that are not whole, for an empirical distribution. A first reading sees them all, and a second scales them.

use num_integer::Integer;
use packbench_instances::NumberError;

use crate::error::Fault;
use crate::{DecimalMark, MAX_FILE_ITEMS};

/// The weights are scaled to at most this many items.
const MOST_ITEMS: f64 = 1e7;

pub struct Weight {
    value: f64,
    denominator: u128,
}

impl Weight {
    pub fn read(text: &str, mark: DecimalMark) -> Option<Self> {
        match mark.read(text) {
            Ok(number) => Some(Self { value: number.approximately(), denominator: number.denominator() }),
            // The tail of a computed distribution, such as 1.2345678901234567e-25.
            Err(NumberError::TooManyDigits) => {
                let value = text.parse().ok().filter(|value: &f64| (0.0..1e300).contains(value))?;
                Some(Self { value, denominator: u128::MAX })
            }
            Err(_) => None,
        }
    }
}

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
    /// The items that a weight stands for, or `None` while the weights can serve as counts.
    pub fn items(&mut self, weight: Weight) -> Option<u64> {
        match self {
            Self::Scaled(scale) => Some((weight.value * *scale).round() as u64),
            Self::Seen { denominator, sum } => {
                *denominator =
                    (*denominator / denominator.gcd(&weight.denominator)).saturating_mul(weight.denominator);
                *sum += weight.value;
                self.are_no_counts().then_some(1)
            }
        }
    }

    fn are_no_counts(&self) -> bool {
        matches!(*self, Self::Seen { denominator, sum } if denominator > 1 || sum > MAX_FILE_ITEMS as f64)
    }

    /// The factor for the second reading if one is needed, and a note if that rounds.
    pub fn scale(&self) -> Option<(f64, Option<Fault>)> {
        let Self::Seen { denominator, sum } = *self else { return None };
        if !self.are_no_counts() {
            None
        } else if denominator as f64 * sum <= MOST_ITEMS {
            Some((denominator as f64, None))
        } else {
            Some((MOST_ITEMS / sum, Some(Fault::new("each weight's share is rounded to seven places"))))
        }
    }
}
