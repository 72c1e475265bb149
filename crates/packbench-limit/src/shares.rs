//! A distribution as its sizes, each with a fixed share of the items.

use num_integer::Integer;
use num_rational::Ratio;
use num_traits::CheckedDiv;
use packbench_core::runs::fitting;
use packbench_core::{ItemLimit, Limits};
use packbench_instances::random::Distribution;

use crate::fractions::{Sorted, Stock};
use crate::{Count, MAX_SIZES, NoLimit};

/// An instance with this many times the counts stands for the limit. It is off by a few bins for each size.
pub const REPEATS: u128 = 1 << 70;

/// With more sizes, fractions have 64 bits and not 128. Those are quicker, and give up sooner where the result is long.
const FEW_SIZES: usize = 50_000;

/// Of every `total` items, `counts[i]` have `sizes[i]`. The largest size comes first.
#[derive(Clone, Copy)]
pub struct Shares<'a> {
    pub sizes: &'a [u64],
    pub counts: &'a [u64],
    pub total: u64,
    pub limits: Limits<u64>,
}

/// All sizes of a distribution.
pub struct Sizes {
    sizes: Vec<u64>,
    counts: Vec<u64>,
    capacity: u64,
}

impl Sizes {
    /// How many the distribution has, if its limits can be computed.
    pub fn count(distribution: &Distribution) -> Result<u64, NoLimit> {
        let ranges = distribution.weighted_ranges().ok_or(NoLimit::Dependent)?;
        let sizes: u128 = ranges.iter().map(|(range, _)| u128::from(range.end() - range.start()) + 1).sum();
        if sizes > MAX_SIZES.into() { Err(NoLimit::TooManySizes(sizes)) } else { Ok(sizes as u64) }
    }

    /// The most that a bin's load can be, in the greatest unit that divides all sizes.
    pub fn greatest_load(distribution: &Distribution) -> u64 {
        let ranges = distribution.weighted_ranges().unwrap_or_default();
        let units =
            ranges.iter().map(|(range, _)| if range.start() == range.end() { *range.start() } else { 1 });
        distribution.source(1, 0).capacity() / units.fold(0, num_integer::gcd).max(1)
    }

    pub fn of(distribution: &Distribution) -> Result<Self, NoLimit> {
        let count = Self::count(distribution)? as usize;
        let ranges = distribution.weighted_ranges().ok_or(NoLimit::Dependent)?;
        // Where there are several ranges, their widths are powers of two. So each divides the widest.
        let widest = ranges.iter().map(|(range, _)| range.end() - range.start() + 1).max().unwrap_or(1);
        let mut sizes = Vec::with_capacity(count);
        let mut counts = Vec::with_capacity(count);
        for (range, weight) in ranges.into_iter().rev() {
            let each = u64::from(weight) * (widest / (range.end() - range.start() + 1));
            sizes.extend(range.rev());
            counts.resize(sizes.len(), each);
        }
        Ok(Self { sizes, counts, capacity: distribution.source(1, 0).capacity() })
    }

    /// Without k, items of size 0 never open a bin, and so count only in the total.
    pub fn under(&self, k: ItemLimit) -> Shares<'_> {
        let end = self.sizes.len() - usize::from(k == ItemLimit::NONE && self.sizes.last() == Some(&0));
        Shares {
            sizes: &self.sizes[..end],
            counts: &self.counts[..end],
            total: self.counts.iter().sum(),
            limits: Limits { capacity: self.capacity, k },
        }
    }
}

impl Shares<'_> {
    /// Those above `size`, and the others.
    pub fn split(self, size: u64) -> [Self; 2] {
        let place = self.sizes.partition_point(|&other| other > size);
        let sizes = self.sizes.split_at(place);
        let counts = self.counts.split_at(place);
        [Self { sizes: sizes.0, counts: counts.0, ..self }, Self { sizes: sizes.1, counts: counts.1, ..self }]
    }

    /// How many items of one size a bin holds.
    pub fn alone(self, size: u64) -> u32 {
        fitting(size, self.limits.capacity, self.limits.k.slots())
    }

    /// No k is packed as one of 2³² − 1. If a size fits a bin that often, this many bins per item may be too many.
    pub fn overcount(self) -> f64 {
        let is_capped = self.sizes.last().is_some_and(|&least| self.alone(least) == u32::MAX);
        if is_capped { 1.0 / f64::from(u32::MAX) } else { 0.0 }
    }

    pub fn bins_per_item(self, algorithm: Sorted) -> f64 {
        let counts: Vec<u128> = self.counts.iter().map(|&count| u128::from(count) * REPEATS).collect();
        let bins = Stock { sizes: self.sizes, counts: &counts, limits: self.limits }.pack(algorithm, None);
        self.per_item(bins.expect("the counts add up to less than 2^56"))
    }

    /// From the bins for [`REPEATS`] times the counts.
    pub fn per_item(self, bins: u128) -> f64 {
        bins as f64 / REPEATS as f64 / self.total as f64
    }

    /// The same as a fraction, unless some step needs too many digits.
    pub fn exact_bins_per_item(self, algorithm: Sorted) -> Option<Ratio<i128>> {
        if self.overcount() > 0.0 {
            return None;
        }
        let bins = if self.sizes.len() <= FEW_SIZES {
            self.exact_bins::<i128>(algorithm)
        } else {
            self.exact_bins::<i64>(algorithm)
        };
        bins?.checked_div(&i128::from(self.total).into())
    }

    fn exact_bins<T: Clone + Integer + From<i64> + Into<i128>>(self, algorithm: Sorted) -> Option<Ratio<i128>>
    where
        Ratio<T>: Count,
    {
        let counts: Vec<Ratio<T>> =
            self.counts.iter().map(|&count| Ratio::from_integer(T::from(count as i64))).collect();
        let bins = Stock { sizes: self.sizes, counts: &counts, limits: self.limits }.pack(algorithm, None)?;
        let (above, below) = bins.into_raw();
        Some(Ratio::new(above.into(), below.into()))
    }
}
