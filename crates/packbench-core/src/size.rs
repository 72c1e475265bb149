//! The integer types that sizes come in.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Div, Mul, Sub};

use crate::drive::{Builder, Builders};

/// An item size: `u32`, `u64` or `u128`. Narrower types pack faster.
pub trait Size:
    Copy
    + Ord
    + Default
    + Hash
    + Debug
    + Display
    + Send
    + Sync
    + From<u32>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + 'static
{
    /// The size of an item that takes no room.
    const ZERO: Self;

    /// The same number as a `u128`.
    fn to_u128(self) -> u128;

    /// The low bits of `value`.
    #[doc(hidden)]
    fn from_low_bits(value: u128) -> Self;

    /// How many bits it takes to write the number.
    #[doc(hidden)]
    fn bits(self) -> u32;

    /// The low bits of `self >> shift`.
    #[doc(hidden)]
    fn shifted(self, shift: u32) -> usize;

    /// The slice itself if `Self` is `u32`, the width of the vector kernels.
    #[doc(hidden)]
    fn as_u32s(sizes: &[Self]) -> Option<&[u32]>;

    /// Picks this width's builder. Its types are private, which also seals the trait.
    #[doc(hidden)]
    fn builder(builders: &Builders) -> &Builder<Self>;
}

macro_rules! impl_size {
    ($width:ident, $as_u32s:expr) => {
        impl Size for $width {
            const ZERO: Self = 0;

            #[inline]
            fn to_u128(self) -> u128 {
                self.into()
            }
            #[inline]
            fn from_low_bits(value: u128) -> Self {
                value as Self
            }
            #[inline]
            fn bits(self) -> u32 {
                Self::BITS - self.leading_zeros()
            }
            #[inline]
            fn shifted(self, shift: u32) -> usize {
                (self >> shift) as usize
            }
            #[inline]
            fn as_u32s(sizes: &[Self]) -> Option<&[u32]> {
                $as_u32s(sizes)
            }
            fn builder(builders: &Builders) -> &Builder<Self> {
                &builders.$width
            }
        }
    };
}

impl_size!(u32, Some);
impl_size!(u64, |_| None);
impl_size!(u128, |_| None);

/// `capacity` × `above` / `below`, rounded down, for a share of at most 1. A size is greater than that share of
/// the capacity exactly if it is greater than this.
pub(crate) fn share_of<S: Size>(capacity: S, (above, below): (u32, u32)) -> S {
    let capacity = capacity.to_u128();
    let above = u128::from(above);
    let below = u128::from(below);
    S::from_low_bits(capacity / below * above + capacity % below * above / below)
}

/// A list of sizes in the narrowest width that holds its capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sizes {
    /// Capacities below 2^32.
    U32(Vec<u32>),
    /// Capacities below 2^64.
    U64(Vec<u64>),
    /// Any larger capacity.
    U128(Vec<u128>),
}

/// Evaluates `$body` with `$list` bound to the `Vec` inside a [`Sizes`], whatever its width.
#[macro_export]
macro_rules! with_sizes {
    ($sizes:expr, $list:ident => $body:expr) => {
        match $sizes {
            $crate::Sizes::U32($list) => $body,
            $crate::Sizes::U64($list) => $body,
            $crate::Sizes::U128($list) => $body,
        }
    };
}

impl Sizes {
    /// Collects `sizes`, none of which may exceed `capacity`.
    pub fn narrowest(capacity: u128, sizes: impl IntoIterator<Item = u128>) -> Self {
        let sizes = sizes.into_iter().inspect(|&size| debug_assert!(size <= capacity));
        match capacity.bits() {
            ..=32 => Self::U32(sizes.map(Size::from_low_bits).collect()),
            33..=64 => Self::U64(sizes.map(Size::from_low_bits).collect()),
            _ => Self::U128(sizes.collect()),
        }
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        with_sizes!(self, list => list.len())
    }

    /// The bytes of one size.
    pub fn width(&self) -> u64 {
        match self {
            Self::U32(_) => 4,
            Self::U64(_) => 8,
            Self::U128(_) => 16,
        }
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The sizes in order, widened.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = u128> {
        (0..self.len()).map(move |item| with_sizes!(self, list => list[item].to_u128()))
    }
}
