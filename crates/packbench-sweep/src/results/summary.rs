//! The rows of `summary.csv`.

use packbench_output::{Field, Value};

use super::RowKey;
use super::interval::{centred, student_t};
use crate::state::State;
use crate::stats::{Stats, WASTE_BITS};
use crate::{Bound, CellSpec, ColumnSpec};

/// The `bound` of rows whose distribution has a known optimum.
pub const KNOWN_OPTIMUM: &str = "optimum";

/// A row of `summary.csv`: an algorithm's results on some instances under one k. docs/reference/output.md explains the fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct SummaryRow {
    pub key: RowKey,
    pub instances: u64,
    /// `None` where the distribution's own optimum is the denominator.
    pub bound: Option<Bound>,
    pub mean_bins: f64,
    pub sd_bins: Option<f64>,
    pub mean_lower_bound: f64,
    pub ratio: f64,
    /// Half the width of the ratio's 95% interval.
    pub margin: Option<f64>,
    pub ratio_p50: f64,
    pub ratio_p99: f64,
    pub ratio_max: f64,
    pub worst_index: u64,
    pub mean_waste: f64,
    pub proven_ratio: Option<f64>,
    pub proved_share: f64,
    pub optimal_share: f64,
    pub mean_best_bins: f64,
    pub ratio_over_best: f64,
    pub sd_waste: Option<f64>,
    pub cut_short_share: f64,
    pub effort: Option<u64>,
    pub column: Option<String>,
}

/// The columns of `summary.csv`. They may be added to at the end, and never change.
pub const SUMMARY_FIELDS: [Field<SummaryRow>; 32] = [
    ("dist", |row| (&row.key.dist).into()),
    ("capacity", |row| row.key.capacity.into()),
    ("n", |row| row.key.n.into()),
    ("k", |row| row.key.k.into()),
    ("algo", |row| (&row.key.algo).into()),
    ("instances", |row| row.instances.into()),
    ("seed", |row| row.key.seed.into()),
    ("bound", |row| row.denominator().into()),
    ("mean_bins", |row| Value::rounded(row.mean_bins, 6)),
    ("sd_bins", |row| Value::rounded(row.sd_bins, 6)),
    ("mean_lower_bound", |row| Value::rounded(row.mean_lower_bound, 6)),
    ("ratio", |row| Value::rounded(row.ratio, 9)),
    ("ratio_ci_low", |row| Value::rounded(row.margin.map(|margin| row.ratio - margin), 9)),
    ("ratio_ci_high", |row| Value::rounded(row.margin.map(|margin| row.ratio + margin), 9)),
    ("ratio_p50", |row| Value::rounded(row.ratio_p50, 9)),
    ("ratio_p99", |row| Value::rounded(row.ratio_p99, 9)),
    ("ratio_max", |row| Value::rounded(row.ratio_max, 9)),
    ("worst_index", |row| row.worst_index.into()),
    ("mean_waste", |row| Value::rounded(row.mean_waste, 6)),
    ("proven_ratio", |row| Value::rounded(row.proven_ratio, 6)),
    ("proved_share", |row| Value::rounded(row.proved_share, 9)),
    ("optimal_share", |row| Value::rounded(row.optimal_share, 9)),
    ("mean_best_bins", |row| Value::rounded(row.mean_best_bins, 6)),
    ("ratio_over_best", |row| Value::rounded(row.ratio_over_best, 9)),
    ("sd_waste", |row| Value::rounded(row.sd_waste, 6)),
    ("cut_short_share", |row| Value::rounded(row.cut_short_share, 9)),
    ("effort", |row| row.effort.into()),
    ("column", |row| row.column.clone().into()),
    ("data_fingerprint", |row| row.key.data_fingerprint.clone().into()),
    ("capacity_decimal", |row| Value::decimal(row.key.capacity)),
    ("dimensions", |row| row.key.dimensions.into()),
    ("measure", |row| row.key.measure.map(|measure| measure.to_string()).into()),
];

impl SummaryRow {
    /// The name of what the ratio is over.
    pub fn denominator(&self) -> String {
        self.bound.map_or(KNOWN_OPTIMUM.to_owned(), |bound| bound.to_string())
    }

    fn new(cell: &CellSpec, column: &ColumnSpec, stats: &Stats) -> Option<Self> {
        let (worst, sums) = (stats.worst?, stats.sums);
        let [count, bins, bound] = [stats.instances, stats.bins, stats.bound].map(u128::from);
        let mean = |sum: u64| sum as f64 / count as f64;
        // One instance has no spread.
        let deviation = |squares: f64| (count > 1).then(|| (squares.max(0.0) / (count - 1) as f64).sqrt());

        let ratio = bins as f64 / bound as f64;
        let bins_spread = centred(stats.bins_squared, bins, bins, count);
        // The delta method: the error of a ratio of means comes from the residuals bins − ratio × bound.
        let residuals = bins_spread - 2.0 * ratio * centred(stats.bins_times_bound, bins, bound, count)
            + ratio * ratio * centred(stats.bound_squared, bound, bound, count);
        let error = deviation(residuals).map(|sd| sd / (count as f64).sqrt() / mean(stats.bound));
        let ratio_max = f64::from(worst.bins) / f64::from(worst.bound);
        let [ratio_p50, ratio_p99] =
            [0.5, 0.99].map(|quantile| stats.ratios.quantile(quantile).min(ratio_max));
        let capacity = u128::from(cell.scaled_capacity);
        let waste_spread = deviation(centred(sums.waste_squared, sums.waste, sums.waste, count));
        Some(Self {
            key: RowKey::of(cell, column),
            instances: stats.instances,
            bound: (!column.optimum_is_known).then_some(cell.bound),
            mean_bins: mean(stats.bins),
            sd_bins: deviation(bins_spread),
            mean_lower_bound: mean(stats.bound),
            ratio,
            margin: error.map(|error| error * student_t(stats.instances - 1)),
            ratio_p50,
            ratio_p99,
            ratio_max,
            worst_index: worst.index,
            mean_waste: (bins * capacity).saturating_sub(sums.total_size) as f64
                / capacity as f64
                / count as f64,
            proven_ratio: column.proven_ratio,
            proved_share: mean(sums.proved),
            optimal_share: mean(stats.optimal),
            mean_best_bins: mean(sums.best_bins),
            ratio_over_best: bins as f64 / sums.best_bins as f64,
            sd_waste: waste_spread.map(|sd| sd / f64::from(1 << WASTE_BITS)),
            cut_short_share: mean(sums.cut_short),
            effort: cell.effort.filter(|_| !column.optimum_is_known),
            column: cell.column.clone(),
        })
    }
}

/// A row for each column that has any instance.
pub fn summary_rows(state: &State) -> Vec<SummaryRow> {
    let mut rows = Vec::new();
    for (cell, progress) in state.spec.cells.iter().zip(&state.cells) {
        let columns = cell.columns.iter().zip(&progress.stats);
        rows.extend(columns.filter_map(|(column, stats)| SummaryRow::new(cell, column, stats)));
    }
    rows
}
