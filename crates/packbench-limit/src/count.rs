//! Numbers of items and of bins that need not be whole.

use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, Zero};

/// Each operation gives `None` if it overflows.
#[allow(missing_docs)]
pub trait Count: Clone + Ord + Zero {
    fn plus(&self, other: &Self) -> Option<Self>;
    fn minus(&self, other: &Self) -> Option<Self>;
    fn times(&self, factor: u32) -> Option<Self>;
    fn over(&self, divisor: u32) -> Option<Self>;
}

impl<T: Clone + Integer + From<u32> + CheckedAdd + CheckedSub + CheckedMul> Count for Ratio<T> {
    fn plus(&self, other: &Self) -> Option<Self> {
        self.checked_add(other)
    }

    fn minus(&self, other: &Self) -> Option<Self> {
        self.checked_sub(other)
    }

    // Most bins have one item of a size, and reducing a fraction is slow.
    fn times(&self, factor: u32) -> Option<Self> {
        if factor == 1 { Some(self.clone()) } else { self.checked_mul(&T::from(factor).into()) }
    }

    fn over(&self, divisor: u32) -> Option<Self> {
        if divisor == 1 { Some(self.clone()) } else { self.checked_div(&T::from(divisor).into()) }
    }
}

/// Whole numbers, for an instance so large that a few bins do not show. Bins are rounded up, so the packing is a real one.
impl Count for u128 {
    fn plus(&self, other: &Self) -> Option<Self> {
        self.checked_add(other)
    }

    fn minus(&self, other: &Self) -> Option<Self> {
        Some(self.saturating_sub(*other))
    }

    fn times(&self, factor: u32) -> Option<Self> {
        self.checked_mul(&factor.into())
    }

    fn over(&self, divisor: u32) -> Option<Self> {
        Some(Self::div_ceil(*self, divisor.into()))
    }
}
