//! The rows of the result files. Columns that version 0.1.0 did not write have defaults.

use packbench_core::ItemLimit;
use packbench_instances::Number;
use packbench_sweep::Bound;
use serde::Deserialize;

use super::table::cell;

/// No real result is as large, and the plots could not draw it.
pub fn are_sane(numbers: impl IntoIterator<Item = f64>) -> bool {
    numbers.into_iter().all(|number| number.abs() < 1e12)
}

/// A row of `summary.csv`.
#[derive(Clone, Debug, Deserialize)]
pub struct SummaryRecord {
    pub dist: String,
    #[serde(deserialize_with = "cell")]
    pub capacity: Number,
    #[serde(deserialize_with = "cell")]
    pub n: u64,
    #[serde(deserialize_with = "cell")]
    pub k: ItemLimit,
    pub algo: String,
    #[serde(deserialize_with = "cell")]
    pub instances: u64,
    #[serde(deserialize_with = "cell")]
    pub seed: u64,
    pub bound: String,
    pub mean_bins: f64,
    pub ratio: f64,
    pub ratio_ci_low: Option<f64>,
    pub ratio_ci_high: Option<f64>,
    pub ratio_p50: Option<f64>,
    pub ratio_p99: Option<f64>,
    pub ratio_max: Option<f64>,
    pub mean_waste: f64,
    pub proven_ratio: Option<f64>,
    pub ratio_over_best: f64,
    pub sd_waste: Option<f64>,
    #[serde(default, deserialize_with = "cell")]
    pub effort: Option<u64>,
    #[serde(default)]
    pub column: Option<String>,
    #[serde(default)]
    pub data_fingerprint: Option<String>,
    #[serde(default, deserialize_with = "cell")]
    pub dimensions: Option<u64>,
    #[serde(default)]
    pub measure: Option<String>,
    #[serde(default, deserialize_with = "cell")]
    pub known_optima: Option<u64>,
    /// Where the effort, the column and the fingerprint are missing, how many other sweeps before this one go by the same names.
    #[serde(skip)]
    pub namesakes: usize,
    /// From `timing.csv`.
    #[serde(skip)]
    pub ns_per_item: Option<f64>,
}

/// The dimensions and the measure, if there is more than one dimension.
pub type Vectors<'a> = Option<(u64, &'a str)>;

fn vectors(dimensions: Option<u64>, measure: &Option<String>) -> Vectors<'_> {
    dimensions
        .filter(|&dimensions| dimensions > 1)
        .map(|dimensions| (dimensions, measure.as_deref().unwrap_or("")))
}

impl SummaryRecord {
    pub fn vectors(&self) -> Vectors<'_> {
        vectors(self.dimensions, &self.measure)
    }

    pub fn interval(&self) -> Option<(f64, f64)> {
        self.ratio_ci_low.zip(self.ratio_ci_high)
    }

    /// How far chance alone may have moved the ratio. The interval's lower end can include an open gap too.
    pub fn margin(&self) -> Option<f64> {
        Some(self.ratio_ci_high? - self.ratio)
    }

    /// Whether `ratio` stands for the ratio to the optimum, and not for that to a bound.
    pub fn is_estimate(&self) -> bool {
        self.bound == Bound::Estimate.to_string()
    }

    /// The median, the 99% quantile and the greatest of single instances' ratios.
    pub fn singles(&self) -> Option<[f64; 3]> {
        Some([self.ratio_p50?, self.ratio_p99?, self.ratio_max?])
    }

    pub fn is_sane(&self) -> bool {
        let optional = [self.ratio_ci_low, self.ratio_ci_high, self.proven_ratio, self.sd_waste];
        let singles = [self.ratio_p50, self.ratio_p99, self.ratio_max];
        let required = [self.ratio, self.ratio_over_best, self.mean_bins, self.mean_waste];
        let numbers = optional.into_iter().chain(singles).flatten().chain(required);
        self.n > 0 && self.instances > 0 && are_sane(numbers)
    }
}

/// A row of `pairs.csv`.
#[derive(Clone, Debug, Deserialize)]
pub struct Pair {
    pub dist: String,
    #[serde(deserialize_with = "cell")]
    pub capacity: Number,
    #[serde(deserialize_with = "cell")]
    pub n: u64,
    #[serde(deserialize_with = "cell")]
    pub k: ItemLimit,
    pub algo: String,
    pub versus: String,
    #[serde(deserialize_with = "cell")]
    pub instances: u64,
    #[serde(deserialize_with = "cell")]
    pub seed: u64,
    #[serde(deserialize_with = "cell")]
    pub wins: u64,
    #[serde(deserialize_with = "cell")]
    pub losses: u64,
    pub mean_difference: Option<f64>,
    pub difference_ci_low: Option<f64>,
    pub difference_ci_high: Option<f64>,
    pub data_fingerprint: Option<String>,
    #[serde(default, deserialize_with = "cell")]
    pub dimensions: Option<u64>,
    #[serde(default)]
    pub measure: Option<String>,
}

impl Pair {
    pub fn vectors(&self) -> Vectors<'_> {
        vectors(self.dimensions, &self.measure)
    }

    pub fn is_sane(&self) -> bool {
        let numbers = [self.mean_difference, self.difference_ci_low, self.difference_ci_high];
        self.wins.saturating_add(self.losses) <= self.instances && are_sane(numbers.into_iter().flatten())
    }
}

/// A row of `timing.csv`.
#[derive(Deserialize)]
pub struct Timing {
    pub dist: String,
    #[serde(deserialize_with = "cell")]
    pub capacity: Number,
    #[serde(deserialize_with = "cell")]
    pub n: u64,
    #[serde(deserialize_with = "cell")]
    pub k: Option<ItemLimit>,
    pub algo: String,
    pub ns_per_item: f64,
    #[serde(default, deserialize_with = "cell")]
    pub seed: Option<u64>,
    #[serde(default)]
    pub data_fingerprint: Option<String>,
    #[serde(default, deserialize_with = "cell")]
    pub dimensions: Option<u64>,
    #[serde(default)]
    pub measure: Option<String>,
    #[serde(default)]
    pub bound: Option<String>,
    #[serde(default, deserialize_with = "cell")]
    pub effort: Option<u64>,
}

impl Timing {
    pub fn vectors(&self) -> Vectors<'_> {
        vectors(self.dimensions, &self.measure)
    }

    pub fn is_sane(&self) -> bool {
        self.ns_per_item >= 0.0 && are_sane([self.ns_per_item])
    }
}
