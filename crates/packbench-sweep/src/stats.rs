//! The statistics of one column, in integers, so that merging is exact in any order.

use std::cmp::Reverse;

use hdrhistogram::Histogram;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The histogram holds `ratio - 1` in units of one over this.
const EXCESS_UNITS: u64 = 1_000_000;
const SIGNIFICANT_DIGITS: u8 = 3;

/// The spread of the waste is summed in units of 2^-WASTE_BITS bins.
pub const WASTE_BITS: u32 = 16;

/// Instances of a chunk that had the same bins and the same bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub bins: u32,
    pub bound: u32,
    pub instances: u32,
    /// The first of them, counted from the start of the chunk.
    pub first: u32,
}

/// The sums that are not functions of the bins and the bound alone.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Sums {
    pub total_size: u128,
    /// The bins of the best packing that was found by any means.
    pub best_bins: u64,
    /// The instances on which that packing met the bound.
    pub proved: u64,
    /// The instances on which the solver stopped short of the bound that was asked for.
    pub cut_short: u64,
    pub waste: u128,
    pub waste_squared: u128,
}

impl Sums {
    pub fn absorb(&mut self, other: &Self) {
        self.total_size += other.total_size;
        self.best_bins += other.best_bins;
        self.proved += other.proved;
        self.cut_short += other.cut_short;
        self.waste += other.waste;
        self.waste_squared += other.waste_squared;
    }
}

/// The instance with the highest ratio; of equals, the first.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Worst {
    pub bins: u32,
    pub bound: u32,
    pub index: u64,
}

impl Worst {
    fn outdoes(self, other: Self) -> bool {
        let cross = |a: Self, b: Self| (u64::from(a.bins) * u64::from(b.bound), Reverse(a.index));
        cross(self, other) > cross(other, self)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Stats {
    pub instances: u64,
    pub bins: u64,
    pub bound: u64,
    pub bins_squared: u128,
    pub bound_squared: u128,
    pub bins_times_bound: u128,
    /// The instances on which the bins met the bound.
    pub optimal: u64,
    pub sums: Sums,
    pub worst: Option<Worst>,
    pub ratios: Ratios,
}

impl Stats {
    /// Adds an outcome of the chunk that starts at instance `start`. Its bins are at least its bound.
    pub fn record(&mut self, outcome: Outcome, start: u64) {
        let [bins, bound, instances] = [outcome.bins, outcome.bound, outcome.instances].map(u64::from);
        self.instances += instances;
        self.bins += bins * instances;
        self.bound += bound * instances;
        self.bins_squared += u128::from(bins * bins) * u128::from(instances);
        self.bound_squared += u128::from(bound * bound) * u128::from(instances);
        self.bins_times_bound += u128::from(bins * bound) * u128::from(instances);
        self.optimal += if bins == bound { instances } else { 0 };
        self.ratios.add(((bins - bound) * EXCESS_UNITS + bound / 2) / bound, instances);
        self.keep_worse(Some(Worst {
            bins: outcome.bins,
            bound: outcome.bound,
            index: start + u64::from(outcome.first),
        }));
    }

    pub fn absorb(&mut self, other: &Self) {
        self.instances += other.instances;
        self.bins += other.bins;
        self.bound += other.bound;
        self.bins_squared += other.bins_squared;
        self.bound_squared += other.bound_squared;
        self.bins_times_bound += other.bins_times_bound;
        self.optimal += other.optimal;
        self.sums.absorb(&other.sums);
        other.ratios.counts().into_iter().for_each(|(excess, instances)| self.ratios.add(excess, instances));
        self.keep_worse(other.worst);
    }

    fn keep_worse(&mut self, other: Option<Worst>) {
        if other.is_some_and(|other| self.worst.is_none_or(|worst| other.outdoes(worst))) {
            self.worst = other;
        }
    }
}

/// The distribution of the instances' ratios, stored as pairs of a value and its count.
///
/// A histogram takes up to 100 kB however little is in it. So one is made only for the columns that are
/// being added to, and the others stay as pairs.
#[derive(Clone, Debug)]
pub enum Ratios {
    Pairs(Vec<(u64, u64)>),
    Live(Histogram<u64>),
}

impl Default for Ratios {
    fn default() -> Self {
        Self::Pairs(Vec::new())
    }
}

fn record_into(histogram: &mut Histogram<u64>, excess: u64, instances: u64) {
    histogram.record_n(excess, instances).expect("the histogram grows to hold any ratio");
}

fn histogram_of(pairs: &[(u64, u64)]) -> Histogram<u64> {
    let mut histogram = Histogram::new(SIGNIFICANT_DIGITS).expect("the precision is valid");
    pairs.iter().for_each(|&(excess, instances)| record_into(&mut histogram, excess, instances));
    histogram
}

impl Ratios {
    fn add(&mut self, excess: u64, instances: u64) {
        if let Self::Pairs(pairs) = self {
            *self = Self::Live(histogram_of(pairs));
        }
        if let Self::Live(histogram) = self {
            record_into(histogram, excess, instances);
        }
    }

    fn counts(&self) -> Vec<(u64, u64)> {
        match self {
            Self::Pairs(pairs) => pairs.clone(),
            Self::Live(histogram) => histogram
                .iter_recorded()
                .map(|bucket| {
                    (histogram.lowest_equivalent(bucket.value_iterated_to()), bucket.count_at_value())
                })
                .collect(),
        }
    }

    /// Frees the histogram, when no more will be added.
    pub fn settle(&mut self) {
        *self = Self::Pairs(self.counts());
    }

    /// The ratios at these quantiles, each within 0.05% of its excess over 1.
    pub fn quantiles<const N: usize>(&self, quantiles: [f64; N]) -> [f64; N] {
        let histogram = histogram_of(&self.counts());
        let excess = |quantile: f64| histogram.median_equivalent(histogram.value_at_quantile(quantile));
        quantiles.map(|quantile| 1.0 + excess(quantile) as f64 / EXCESS_UNITS as f64)
    }
}

impl Serialize for Ratios {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.counts().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Ratios {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::Pairs)
    }
}
