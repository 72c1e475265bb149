//! The statistics of one column, in integers, so that merging is exact in any order.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use crate::ratios::{self, Ratios};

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
    /// From the outcomes of the chunk that starts at instance `start`. Their bins are at least their bounds.
    pub fn of(outcomes: &[Outcome], sums: Sums, start: u64) -> Self {
        let bucket = |outcome: &Outcome| {
            (ratios::excess(outcome.bins.into(), outcome.bound.into()), u64::from(outcome.instances))
        };
        let ratios = outcomes.iter().map(bucket).collect::<Vec<_>>().into();
        let mut stats = Self { sums, ratios, ..Self::default() };
        for &outcome in outcomes {
            stats.record(outcome, start);
        }
        stats
    }

    fn record(&mut self, outcome: Outcome, start: u64) {
        let [bins, bound, instances] = [outcome.bins, outcome.bound, outcome.instances].map(u64::from);
        self.instances += instances;
        self.bins += bins * instances;
        self.bound += bound * instances;
        self.bins_squared += u128::from(bins * bins) * u128::from(instances);
        self.bound_squared += u128::from(bound * bound) * u128::from(instances);
        self.bins_times_bound += u128::from(bins * bound) * u128::from(instances);
        self.optimal += if bins == bound { instances } else { 0 };
        self.keep_worse(Some(Worst {
            bins: outcome.bins,
            bound: outcome.bound,
            index: start + u64::from(outcome.first),
        }));
    }

    pub fn absorb(&mut self, other: Self) {
        self.instances += other.instances;
        self.bins += other.bins;
        self.bound += other.bound;
        self.bins_squared += other.bins_squared;
        self.bound_squared += other.bound_squared;
        self.bins_times_bound += other.bins_times_bound;
        self.optimal += other.optimal;
        self.sums.absorb(&other.sums);
        self.ratios.absorb(other.ratios);
        self.keep_worse(other.worst);
    }

    fn keep_worse(&mut self, other: Option<Worst>) {
        if other.is_some_and(|other| self.worst.is_none_or(|worst| other.outdoes(worst))) {
            self.worst = other;
        }
    }
}
