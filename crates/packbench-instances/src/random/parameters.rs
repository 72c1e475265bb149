//! The numbers in a distribution's name.

use super::error::Fault;
use crate::{Number, NumberError, Units};

/// A parameter that is a size: absolute, or a share of the capacity.
pub struct Amount {
    what: &'static str,
    pub value: Number,
    is_share: bool,
    capacity: u64,
}

impl Amount {
    pub fn parse(what: &'static str, text: &str, capacity: u64) -> Result<Self, Fault> {
        let Some(percent) = text.strip_suffix('%') else {
            return Ok(Self { what, value: number(what, text)?, is_share: false, capacity });
        };
        let percent = number(what, percent)?;
        let terms = percent.numerator.checked_mul(capacity.into()).zip(percent.denominator.checked_mul(100));
        let Some((above, below)) = terms else {
            return Err(Fault::BadNumber { what, text: text.to_owned(), error: NumberError::TooManyDigits });
        };
        Ok(Self { what, value: Units { scale: below }.show(above), is_share: true, capacity })
    }

    pub fn within_capacity(&self) -> Result<Number, Fault> {
        let Self { what, value, capacity, .. } = *self;
        if value.numerator.div_ceil(value.denominator) > capacity.into() {
            return Err(Fault::AboveCapacity { what, value, capacity });
        }
        Ok(value)
    }

    /// Rounded down. It may be up to twice the capacity.
    pub fn sum_of_two_sizes(self) -> Result<u64, Fault> {
        Self { capacity: self.capacity.saturating_mul(2), ..self }.rounded(|above, below| above / below)
    }

    pub fn rounded(&self, round: fn(u128, u128) -> u128) -> Result<u64, Fault> {
        let value = self.within_capacity()?;
        if !self.is_share && value.as_whole().is_none() {
            return Err(Fault::NotWhole { what: self.what, value });
        }
        Ok(round(value.numerator, value.denominator) as u64)
    }
}

pub fn number(what: &'static str, text: &str) -> Result<Number, Fault> {
    text.parse().map_err(|error| Fault::BadNumber { what, text: text.to_owned(), error })
}

pub fn positive(what: &'static str, value: Number) -> Result<f64, Fault> {
    if value.is_zero() { Err(Fault::NotPositive { what }) } else { Ok(value.approximately()) }
}
