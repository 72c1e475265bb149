//! The rows of a comparison. Their columns may be added to at the end, and never change.

use std::fmt;

use packbench_output::{Field, Table, Value};

use crate::{Bound, ItemLimit, Number};

/// What a [`Comparison`](crate::Comparison) found. docs/guides/compare.md explains the fields of its rows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ComparisonResults {
    /// A row for each set, k and algorithm.
    pub summary: Vec<SetRow>,
    /// A row for each instance, k and algorithm whose status is `Ok`.
    pub instances: Vec<InstanceRow>,
    /// A row for each set, k and two such algorithms.
    pub pairs: Vec<SetPairRow>,
    /// What was decided for you, and any reason to read a result with care.
    pub notes: Vec<String>,
}

impl ComparisonResults {
    #[doc(hidden)]
    pub fn summary_table(&self) -> Table {
        Table::of(&SET_FIELDS, &self.summary)
    }

    /// The instances and the pairs.
    #[doc(hidden)]
    pub fn other_tables(&self) -> [Table; 2] {
        [Table::of(&INSTANCE_FIELDS, &self.instances), Table::of(&PAIR_FIELDS, &self.pairs)]
    }
}

/// Whether an algorithm packed every instance of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It did.
    Ok,
    /// It failed on one, or has no meaning for it.
    Error,
    /// A function in Python took too long.
    Timeout,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// An algorithm on a set under one k. The numbers that it lacks are those of an algorithm that failed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct SetRow {
    pub set: String,
    pub k: ItemLimit,
    pub algo: String,
    pub status: Status,
    pub instances: u64,
    pub mean_bins: Option<f64>,
    /// Σ bins / Σ bound − 1.
    pub excess: Option<f64>,
    /// The instances on which no other algorithm has fewer bins.
    pub wins: Option<u64>,
    pub mean_rank: Option<f64>,
    /// Why the status is not `Ok`.
    pub cause: Option<String>,
    pub bound: Bound,
    /// The instances on which every other algorithm has more bins.
    pub sole_wins: Option<u64>,
    /// Σ bins / Σ best packing − 1. The excess over the optimum lies from this to `excess`.
    pub excess_over_best: Option<f64>,
    /// The instances on which some packing meets the bound.
    pub known_optima: u64,
    /// The instances that were shuffled.
    pub shuffled: u64,
}

pub const SET_FIELDS: [Field<SetRow>; 15] = [
    ("set", |row| (&row.set).into()),
    ("k", |row| row.k.into()),
    ("algo", |row| (&row.algo).into()),
    ("status", |row| row.status.to_string().into()),
    ("instances", |row| row.instances.into()),
    ("mean_bins", |row| Value::rounded(row.mean_bins, 6)),
    ("excess", |row| Value::rounded(row.excess, 9)),
    ("wins", |row| row.wins.into()),
    ("mean_rank", |row| Value::rounded(row.mean_rank, 6)),
    ("cause", |row| row.cause.clone().into()),
    ("bound", |row| row.bound.to_string().into()),
    ("sole_wins", |row| row.sole_wins.into()),
    ("excess_over_best", |row| Value::rounded(row.excess_over_best, 9)),
    ("known_optima", |row| row.known_optima.into()),
    ("shuffled", |row| row.shuffled.into()),
];

/// An algorithm on one instance under one k.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct InstanceRow {
    pub set: String,
    pub k: ItemLimit,
    pub algo: String,
    /// The instance's place in its set, from 0.
    pub position: usize,
    pub instance: String,
    pub n: usize,
    /// One for each dimension.
    pub capacities: Vec<Number>,
    pub bins: usize,
    pub lower_bound: usize,
    /// The fewest of any algorithm, or of the solver.
    pub best_bins: usize,
    pub file: Option<String>,
    /// `None` if it was packed in its given order.
    pub shuffle_seed: Option<u64>,
}

pub const INSTANCE_FIELDS: [Field<InstanceRow>; 14] = [
    ("set", |row| (&row.set).into()),
    ("k", |row| row.k.into()),
    ("algo", |row| (&row.algo).into()),
    ("position", |row| row.position.into()),
    ("instance", |row| (&row.instance).into()),
    ("n", |row| row.n.into()),
    ("capacity", |row| Value::of_capacities(row.capacities.clone())[0].clone()),
    ("bins", |row| row.bins.into()),
    ("lower_bound", |row| row.lower_bound.into()),
    ("best_bins", |row| row.best_bins.into()),
    ("file", |row| row.file.clone().into()),
    ("capacity_decimal", |row| Value::of_capacities(row.capacities.clone())[1].clone()),
    ("dimensions", |row| row.capacities.len().into()),
    ("shuffle_seed", |row| row.shuffle_seed.into()),
];

/// Two algorithms on a set under one k. A difference is the bins of `algo` less those of `versus`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct SetPairRow {
    pub set: String,
    pub k: ItemLimit,
    pub algo: String,
    pub versus: String,
    pub instances: u64,
    /// The instances on which `algo` has fewer bins.
    pub wins: u64,
    pub ties: u64,
    pub losses: u64,
    pub mean_difference: f64,
    /// Of Wilcoxon's signed-rank test, two-sided.
    pub p_value: f64,
    /// With Holm's correction for all pairs of this set and k.
    pub p_holm: f64,
}

/// Six digits of a probability, however small, down to 10⁻³⁰.
fn probability(p: f64) -> Value {
    let p = p.max(1e-30);
    Value::Rounded(p, 5 + -p.log10().floor() as usize)
}

pub const PAIR_FIELDS: [Field<SetPairRow>; 11] = [
    ("set", |row| (&row.set).into()),
    ("k", |row| row.k.into()),
    ("algo", |row| (&row.algo).into()),
    ("versus", |row| (&row.versus).into()),
    ("instances", |row| row.instances.into()),
    ("wins", |row| row.wins.into()),
    ("ties", |row| row.ties.into()),
    ("losses", |row| row.losses.into()),
    ("mean_difference", |row| Value::rounded(row.mean_difference, 6)),
    ("p_value", |row| probability(row.p_value)),
    ("p_holm", |row| probability(row.p_holm)),
];
