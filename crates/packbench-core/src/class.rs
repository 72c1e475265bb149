//! The classes of algorithms, as types. Each interface shows only what its class may see.

use std::fmt;

use crate::{Limits, Size};

/// What an algorithm may see of the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// One item at a time, in the given order.
    Online,
    /// One item at a time, largest first.
    PreSorted,
    /// The largest and the smallest of the items that remain.
    MaxMin,
    /// All items at once.
    Offline,
}

impl Class {
    /// Whether the items are sorted before the algorithm sees them.
    pub fn sorts(self) -> bool {
        self != Self::Online
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Online => "online",
            Self::PreSorted => "pre-sorted",
            Self::MaxMin => "max-min",
            Self::Offline => "offline",
        })
    }
}

/// An algorithm that packs each item before it sees the next: an online or a pre-sorted one.
///
/// Bins are numbered from 0 in the order in which they are opened.
///
/// ```
/// # use packbench_core::{Bins, Limits, Online};
/// #[derive(Default)]
/// struct LastFit(Bins);
///
/// impl Online for LastFit {
///     fn start(&mut self, limits: Limits) {
///         self.0.reset(limits);
///     }
///
///     fn place(&mut self, size: u128) -> usize {
///         let bin = self.0.fitting(size).next_back().unwrap_or(self.0.len());
///         self.0.add(bin, size)
///     }
/// }
///
/// let mut last_fit = LastFit::default();
/// last_fit.start(Limits::new(10));
/// assert_eq!([6, 7, 3].map(|size| last_fit.place(size)), [0, 1, 1]);
/// ```
pub trait Online<S: Size = u128>: Send {
    /// Forgets the last instance and begins a new one.
    fn start(&mut self, limits: Limits<S>);

    /// Packs an item and returns its bin.
    fn place(&mut self, size: S) -> usize;
}

/// An algorithm that sees only the largest and the smallest remaining item, and packs one of them.
///
/// Bins are numbered from 0 in the order in which they are opened.
///
/// ```
/// # use packbench_core::{Bins, Deque, Limits, MaxMin, Move};
/// /// Opens each bin with the largest item, then fills it with the smallest.
/// #[derive(Default)]
/// struct OneHead(Bins);
///
/// impl MaxMin for OneHead {
///     fn start(&mut self, limits: Limits) {
///         self.0.reset(limits);
///     }
///
///     fn step(&mut self, items: Deque<'_>) -> Move {
///         let (head, tail) = (items.head(), items.tail());
///         match self.0.len().checked_sub(1).filter(|&last| self.0.fits(last, tail)) {
///             Some(last) => items.pop_tail(self.0.add(last, tail)),
///             None => items.pop_head(self.0.add(self.0.len(), head)),
///         }
///     }
/// }
/// ```
pub trait MaxMin<S: Size = u128>: Send {
    /// Forgets the last instance and begins a new one.
    fn start(&mut self, limits: Limits<S>);

    /// Packs the head or the tail. It is called for as long as items remain.
    fn step(&mut self, items: Deque<'_, S>) -> Move;
}

/// The items that remain, largest first: two pointers into the sorted list. It is never empty.
///
/// It has no length, because a max-min algorithm may not know how many items remain:
///
/// ```compile_fail,E0599
/// fn peek(items: packbench_core::Deque<'_>) -> usize {
///     items.len()
/// }
/// ```
pub struct Deque<'a, S = u128> {
    pub(crate) remaining: &'a [S],
}

impl<S: Size> Deque<'_, S> {
    /// The largest remaining size.
    #[inline]
    pub fn head(&self) -> S {
        self.remaining[0]
    }

    /// The smallest remaining size.
    #[inline]
    pub fn tail(&self) -> S {
        self.remaining[self.remaining.len() - 1]
    }

    /// Puts the largest remaining item into `bin`.
    #[inline]
    pub fn pop_head(self, bin: usize) -> Move {
        Move { end: End::Head, bin }
    }

    /// Puts the smallest remaining item into `bin`.
    #[inline]
    pub fn pop_tail(self, bin: usize) -> Move {
        Move { end: End::Tail, bin }
    }
}

/// The proof that a [`MaxMin`] step popped one item from its [`Deque`].
#[derive(Debug)]
#[must_use]
pub struct Move {
    pub(crate) end: End,
    pub(crate) bin: usize,
}

/// The end of the list that an item was taken from. Only max-min algorithms use the tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The front: the largest remaining item of a sorted list.
    Head,
    /// The back: the smallest remaining item.
    Tail,
}
