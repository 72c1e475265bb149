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

/// The solver's limit unless one is given, in millions of steps.
pub const DEFAULT_EFFORT: u64 = 1000;
const DEFAULT_ITEMS: u64 = 10_000_000;
/// With fewer, an interval often misses a rare kind of instance.
const LEAST_DEFAULT_INSTANCES: u64 = 100;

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
    /// The file that it was read from, which no result may replace.
    pub(crate) file: Option<PathBuf>,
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
    /// The solver's limit for each instance and k, in millions of steps. It scales the work of [`Bound::Estimate`] too.
    /// 0 leaves it unset: what the result folder has, or else 1,000.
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
            instances: InstanceCount::Unset,
            input: ReadOptions::default(),
            seeds: vec![0],
            capacities: Vec::new(),
            bound: Bound::Unset,
            effort: 0,
            place: String::new(),
        }
    }
}

/// How many instances a sweep has at each n.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum InstanceCount {
    /// What the result folder has, or else enough for 10⁷ items, and at least 100.
    Unset,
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
            Self::Unset => Some(DEFAULT_ITEMS.div_ceil(n).max(LEAST_DEFAULT_INSTANCES)),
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
    /// What the result folder has, or else the optimum: `Estimate` in a sweep, and `Exact` on fixed sets.
    Unset,
    /// The optimum, as estimated from `L2` on every instance and from the solver on a sample of them.
    Estimate,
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
    /// Whether it takes the solver for every instance.
    #[doc(hidden)]
    pub fn needs_solver(self) -> bool {
        matches!(self, Self::Lp | Self::Exact)
    }

    pub(crate) fn has_effort(self) -> bool {
        self.needs_solver() || self == Self::Estimate
    }

    /// Whether it starts from Martello and Toth's bound.
    pub(crate) fn needs_l2(self) -> bool {
        self != Self::L1
    }

    /// Whether it takes a look of its own at each sorted instance and k.
    pub(crate) fn is_strong(self) -> bool {
        matches!(self, Self::Grid | Self::Lp | Self::Exact)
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
        let named = [Self::Estimate, Self::L1, Self::L2, Self::Grid, Self::Lp, Self::Exact]
            .into_iter()
            .find(|bound| bound.to_string().eq_ignore_ascii_case(name));
        named.ok_or(ValueError::UnknownBound)
    }
}
