//! What the user asks for. Every front end ends in these types.

mod file;
pub mod keys;
pub mod values;

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use packbench_core::ItemLimit;
use packbench_instances::Number;
use packbench_reader::ReadOptions;
use packbench_vector::Measure;
use serde::{Deserialize, Serialize};

use values::ValueError;

/// Sweeps that run as one campaign.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// The sweeps, in the order of their rows.
    pub sweeps: Vec<SweepPlan>,
    /// Whether to write a row for each instance as well.
    pub per_instance: bool,
    /// Where the files of empirical distributions are looked for.
    pub folder: PathBuf,
}

/// Every combination of some distributions, capacities, dimensions, measures, seeds, n, k and algorithms.
///
/// The default is the sweep that the command runs without flags. Name what you need, and end with `..Default::default()`.
#[derive(Clone, Debug)]
pub struct SweepPlan {
    /// The distributions' names, such as `uniform:20:100`.
    pub distributions: Vec<String>,
    /// The numbers of items in an instance, n.
    pub lengths: Vec<u64>,
    /// The numbers of dimensions.
    pub dimensions: Vec<usize>,
    /// The orders of items that have several.
    pub measures: Vec<Measure>,
    /// The limits on the items in a bin, k.
    pub limits: Vec<ItemLimit>,
    /// The algorithms' names; none means every default one that suits.
    pub algorithms: Vec<String>,
    /// How many instances there are of each distribution and n.
    pub instances: InstanceCount,
    /// The capacities. With none, a file has its own and a formula the default.
    pub capacities: Vec<Number>,
    /// How to read empirical files.
    pub input: ReadOptions,
    /// The seeds of the instances.
    pub seeds: Vec<u64>,
    /// The denominator of the ratios.
    pub bound: Bound,
    /// The solver's limit for each instance and k, in millions of steps.
    pub effort: u64,
    /// Where it was asked for, to start its errors with.
    #[doc(hidden)]
    pub place: String,
}

impl From<SweepPlan> for Plan {
    fn from(sweep: SweepPlan) -> Self {
        Self { sweeps: vec![sweep], ..Self::default() }
    }
}

impl Default for SweepPlan {
    fn default() -> Self {
        Self {
            distributions: vec!["uniform".to_owned()],
            lengths: vec![100],
            dimensions: vec![1],
            measures: vec![Measure::Sum],
            limits: vec![ItemLimit::NONE],
            algorithms: Vec::new(),
            instances: InstanceCount::Items(10_000_000),
            input: ReadOptions::default(),
            seeds: vec![0],
            capacities: Vec::new(),
            bound: Bound::L2,
            effort: 1000,
            place: String::new(),
        }
    }
}

/// How many instances a sweep has at each n.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum InstanceCount {
    /// The same at every n.
    Each(u64),
    /// Enough for this many items at every n.
    Items(u64),
    /// As listed for each n.
    ByLength(BTreeMap<u64, u64>),
}

impl InstanceCount {
    pub(crate) fn at(&self, n: u64) -> Option<u64> {
        match self {
            Self::Each(instances) => Some(*instances),
            Self::Items(items) => Some(items.div_ceil(n)),
            Self::ByLength(instances) => instances.get(&n).copied(),
        }
    }
}

/// What the numbers of bins are divided by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Bound {
    /// max(⌈total/C⌉, ⌈n/k⌉).
    L1,
    /// `L1`, and Martello and Toth's bound.
    L2,
    /// `L2`, and the bound by the prices of the distribution's grid.
    Grid,
    /// The Gilmore–Gomory LP bound.
    Lp,
    /// The optimum, or the best bound reached within the effort.
    Exact,
}

impl Bound {
    /// Whether it takes the solver, and so an effort.
    #[doc(hidden)]
    pub fn needs_solver(self) -> bool {
        matches!(self, Self::Lp | Self::Exact)
    }

    /// Whether it starts from Martello and Toth's bound. The solver computes that by itself.
    pub(crate) fn needs_l2(self) -> bool {
        matches!(self, Self::L2 | Self::Grid)
    }

    /// Whether it takes a look of its own at each sorted instance and k.
    pub(crate) fn is_strong(self) -> bool {
        !matches!(self, Self::L1 | Self::L2)
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Bound {
    type Err = ValueError;

    fn from_str(name: &str) -> Result<Self, ValueError> {
        let named = [Self::L1, Self::L2, Self::Grid, Self::Lp, Self::Exact]
            .into_iter()
            .find(|bound| bound.to_string().eq_ignore_ascii_case(name));
        named.ok_or(ValueError::UnknownBound)
    }
}
