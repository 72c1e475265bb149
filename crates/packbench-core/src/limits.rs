//! What one bin may hold.

use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;

use crate::Size;

/// The most items in one instance. Items and bins are numbered in 32 bits.
pub const MAX_ITEMS: usize = 2_000_000_000;

/// The limit k on the number of items in a bin, or none. Its text form is a number or `inf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemLimit(NonZeroU32);

impl ItemLimit {
    /// The classic problem: a bin takes any number of items.
    pub const NONE: Self = Self(NonZeroU32::MAX);

    /// At most `k` items to a bin, or `None` if `k` is 0. `u32::MAX` means no limit.
    pub const fn new(k: u32) -> Option<Self> {
        match NonZeroU32::new(k) {
            Some(k) => Some(Self(k)),
            None => None,
        }
    }

    /// The limit, if there is one.
    pub fn get(self) -> Option<u32> {
        (self != Self::NONE).then_some(self.0.get())
    }

    /// The places in an empty bin. Without a limit, more than any instance can use.
    #[inline]
    pub fn slots(self) -> u32 {
        self.0.get()
    }

    /// Whether it could keep one of `n` items out of a bin.
    #[doc(hidden)]
    #[inline]
    pub fn can_bind(self, n: usize) -> bool {
        (self.slots() as usize) < n
    }
}

impl Default for ItemLimit {
    fn default() -> Self {
        Self::NONE
    }
}

impl fmt::Display for ItemLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.get() {
            Some(k) => k.fmt(f),
            None => f.pad("inf"),
        }
    }
}

/// The text is not a limit on the items in a bin.
#[derive(Debug, thiserror::Error)]
#[error("k must be a whole number from 1 to {}, or inf, not '{}'", u32::MAX - 1, .0.escape_debug())]
pub struct ParseItemLimitError(String);

impl FromStr for ItemLimit {
    type Err = ParseItemLimitError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("inf") {
            return Ok(Self::NONE);
        }
        let limit = text.parse().ok().and_then(Self::new);
        limit.filter(|&k| k != Self::NONE).ok_or_else(|| ParseItemLimitError(text.to_owned()))
    }
}

/// A bin's capacity and its limit on items.
///
/// ```
/// # use packbench_core::{ItemLimit, Limits};
/// let three_to_a_bin = Limits::new(150u32).with_k(ItemLimit::new(3).unwrap());
/// assert_eq!(three_to_a_bin.k.get(), Some(3));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits<S = u128> {
    /// The most that the sizes in a bin may sum to.
    pub capacity: S,
    /// The most items that a bin may hold.
    pub k: ItemLimit,
}

impl<S: Size> Limits<S> {
    /// Bins of this capacity that take any number of items.
    pub fn new(capacity: S) -> Self {
        Self { capacity, k: ItemLimit::NONE }
    }

    /// The same bins with a limit on items.
    pub fn with_k(self, k: ItemLimit) -> Self {
        Self { k, ..self }
    }

    /// The same limits in another width, which must hold the capacity.
    #[doc(hidden)]
    pub fn cast<T: Size>(self) -> Limits<T> {
        Limits { capacity: T::from_low_bits(self.capacity.to_u128()), k: self.k }
    }
}
