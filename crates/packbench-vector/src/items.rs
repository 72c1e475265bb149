//! An instance, in a form in which its dimensions can be compared.
//!
//! To rank items and bins, a size counts as its *share* of its dimension's capacity. With capacities 4 and 6, every
//! size is scaled to a capacity of 12, so shares are whole numbers and fits are what they were.

use num_integer::Integer;
use packbench_core::{Size, with_sizes};
use packbench_instances::{MAX_DIMENSIONS, VectorInstance};

/// The type of the sizes. It also says how a share is found.
pub trait Coordinate: Size {
    /// A number in proportion to `self / capacity`.
    fn share(self, capacity: Self) -> u64;

    /// The items themselves if they are of the type that the kernels take.
    fn as_scaled(items: &Items<Self>) -> Option<&Items<u64>>;
}

/// All capacities are equal, so a size is its own share.
impl Coordinate for u64 {
    #[inline(always)]
    fn share(self, _capacity: Self) -> u64 {
        self
    }

    fn as_scaled(items: &Items<Self>) -> Option<&Items<u64>> {
        Some(items)
    }
}

/// The capacities have no common multiple that is small enough, so a share is ⌊size · 2³² / capacity⌋.
impl Coordinate for u128 {
    #[inline]
    fn share(self, capacity: Self) -> u64 {
        let excess_bits = capacity.bits().saturating_sub(96);
        (((self >> excess_bits) << 32) / (capacity >> excess_bits)) as u64
    }

    fn as_scaled(_: &Items<Self>) -> Option<&Items<u64>> {
        None
    }
}

/// Whether a sum of products of shares, which is the greatest key, fits 128 bits at this common capacity.
pub fn has_exact_keys(dimensions: usize, capacity: u128) -> bool {
    capacity.checked_pow(2).and_then(|square| square.checked_mul(dimensions as u128)).is_some()
}

/// The capacities, and the sizes item by item. No size exceeds its capacity.
#[derive(Clone, Debug, Default)]
pub struct Items<S> {
    capacities: Vec<S>,
    sizes: Vec<S>,
}

impl<S: Coordinate> Items<S> {
    /// The capacity of each dimension.
    #[inline(always)]
    pub fn capacities(&self) -> &[S] {
        &self.capacities
    }

    /// The number of dimensions.
    #[inline(always)]
    pub fn dimensions(&self) -> usize {
        self.capacities.len()
    }

    /// The number of items.
    pub fn n(&self) -> usize {
        self.sizes.len() / self.dimensions()
    }

    /// One item's sizes.
    #[inline(always)]
    pub fn get(&self, item: u32) -> &[S] {
        &self.sizes[item as usize * self.dimensions()..][..self.dimensions()]
    }

    /// Each item's sizes.
    #[inline(always)]
    pub fn iter(&self) -> std::slice::ChunksExact<'_, S> {
        self.sizes.chunks_exact(self.dimensions())
    }

    /// The shares of an item's sizes or of a bin's rooms.
    #[inline(always)]
    pub(crate) fn shares<'a>(&'a self, point: &'a [S]) -> impl Iterator<Item = u128> + 'a {
        point.iter().zip(&self.capacities).map(|(&size, &capacity)| size.share(capacity).into())
    }

    /// `scale` turns a size or a capacity of a dimension into ours.
    fn of(instance: &VectorInstance, scale: impl Fn(usize, u128) -> S) -> Self {
        let dimensions = &instance.dimensions;
        let mut sizes = vec![S::ZERO; instance.n() * dimensions.len()];
        for (dimension, line) in dimensions.iter().enumerate() {
            let places = sizes.iter_mut().skip(dimension).step_by(dimensions.len());
            with_sizes!(&line.sizes, own => places.zip(own).for_each(|(place, size)| *place = scale(dimension, size.to_u128())));
        }
        let capacities =
            dimensions.iter().enumerate().map(|(dimension, line)| scale(dimension, line.capacity));
        Self { capacities: capacities.collect(), sizes }
    }
}

impl Items<u64> {
    /// Takes another instance in the same memory. `fill` replaces the sizes. The capacity must have exact keys.
    pub fn refill(&mut self, dimensions: usize, capacity: u64, fill: impl FnOnce(&mut Vec<u64>)) {
        assert!(dimensions <= MAX_DIMENSIONS && has_exact_keys(dimensions, capacity.into()));
        self.capacities.clear();
        self.capacities.resize(dimensions, capacity);
        fill(&mut self.sizes);
    }

    /// The capacity of every dimension.
    pub(crate) fn capacity(&self) -> u64 {
        self.capacities[0]
    }
}

/// An instance in whichever form its capacities allow.
#[derive(Clone, Debug)]
pub enum AnyItems {
    /// Scaled to the least common multiple of the capacities.
    Scaled(Items<u64>),
    /// As given. Fits are exact all the same, but keys are rounded.
    Unscaled(Items<u128>),
}

impl AnyItems {
    /// The least common multiple of the capacities, if it is small enough.
    pub fn common_capacity(instance: &VectorInstance) -> Option<u128> {
        let multiple = |common: u128, next: u128| (common / common.gcd(&next)).checked_mul(next);
        let common = instance.dimensions.iter().map(|line| line.capacity).try_fold(1, multiple)?;
        has_exact_keys(instance.dimensions.len(), common).then_some(common)
    }

    /// A copy of the instance.
    pub fn new(instance: &VectorInstance) -> Self {
        let Some(common) = Self::common_capacity(instance) else {
            return Self::Unscaled(Items::of(instance, |_, size| size));
        };
        let factors: Vec<u64> =
            instance.dimensions.iter().map(|line| (common / line.capacity) as u64).collect();
        Self::Scaled(Items::of(instance, |dimension, size| size as u64 * factors[dimension]))
    }
}

/// Runs `$body` with `$items` as the [`Items`] within an [`AnyItems`].
#[macro_export]
macro_rules! with_items {
    ($any:expr, $items:ident => $body:expr) => {
        match $any {
            $crate::AnyItems::Scaled($items) => $body,
            $crate::AnyItems::Unscaled($items) => $body,
        }
    };
}
