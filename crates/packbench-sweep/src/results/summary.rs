//! The rows of `summary.csv`.

use packbench_output::{Field, Value};

use super::interval::{centred, rare_jump};
use super::ratio::Ratio;
use super::{RowKey, denominator};
use crate::sample::SampleStats;
use crate::state::State;
use crate::stats::{Stats, WASTE_BITS};
use crate::{Bound, CellSpec, ColumnSpec};

/// A row of `summary.csv`: an algorithm's results on some instances under one k. docs/reference/output.md explains the fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct SummaryRow {
    pub key: RowKey,
    pub instances: u64,
    /// `None` where every instance's optimum is the denominator.
    pub bound: Option<Bound>,
    pub mean_bins: f64,
    pub sd_bins: Option<f64>,
    pub mean_lower_bound: f64,
    pub ratio: f64,
    /// Its 95% interval. `None` with fewer than 30 instances.
    pub ratio_ci: Option<(f64, f64)>,
    /// How far that reaches from `ratio`, on its longer side.
    pub margin: Option<f64>,
    /// Under [`Bound::Estimate`], this, `ratio_p99`, `ratio_max`, `worst_index` and `optimal_share` are of the
    /// `known_optima` alone. If there are none, the floats are NaN.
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
    pub known_optima: u64,
    pub solved_instances: u64,
}

/// The columns of `summary.csv`. They may be added to at the end, and never change.
pub const SUMMARY_FIELDS: [Field<SummaryRow>; 34] = [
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
    ("ratio_ci_low", |row| Value::rounded(row.ratio_ci.map(|(low, _)| low), 9)),
    ("ratio_ci_high", |row| Value::rounded(row.ratio_ci.map(|(_, high)| high), 9)),
    ("ratio_p50", |row| Value::rounded(row.if_known(row.ratio_p50), 9)),
    ("ratio_p99", |row| Value::rounded(row.if_known(row.ratio_p99), 9)),
    ("ratio_max", |row| Value::rounded(row.if_known(row.ratio_max), 9)),
    ("worst_index", |row| row.if_known(row.worst_index).into()),
    ("mean_waste", |row| Value::rounded(row.mean_waste, 6)),
    ("proven_ratio", |row| Value::rounded(row.proven_ratio, 6)),
    ("proved_share", |row| Value::rounded(row.proved_share, 9)),
    ("optimal_share", |row| Value::rounded(row.if_known(row.optimal_share), 9)),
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
    ("known_optima", |row| row.known_optima.into()),
    ("solved_instances", |row| row.solved_instances.into()),
];

impl SummaryRow {
    /// The name of what the ratio is over.
    pub fn denominator(&self) -> String {
        denominator(self.bound)
    }

    /// A figure of single instances, unless no instance has one.
    fn if_known<T>(&self, figure: T) -> Option<T> {
        (!self.ratio_max.is_nan()).then_some(figure)
    }

    fn new(cell: &CellSpec, column: &ColumnSpec, stats: &Stats, sample: &SampleStats) -> Self {
        let sums = stats.sums;
        let count = u128::from(stats.instances);
        let bins = u128::from(stats.bins);
        // One instance has no spread.
        let deviation = |squares: f64| (count > 1).then(|| (squares.max(0.0) / (count - 1) as f64).sqrt());
        let capacity = u128::from(cell.scaled_capacity);
        let waste_spread = deviation(centred(sums.waste_squared, sums.waste, sums.waste, count));

        let (bound, effort) = cell.bound_of(column);
        // Where some algorithm meets the cheap bound on every instance, nothing is left to estimate.
        let is_estimated = bound == Some(Bound::Estimate) && sums.proved < stats.instances;
        let jump = rare_jump(&column.algo, cell.n);
        let ratio = if is_estimated {
            Ratio::over_optimum(stats, &sample.moments, jump)
        } else {
            Ratio::over_bound(stats, jump)
        };
        let singles = if is_estimated { &sample.proved } else { stats };
        let [solved_instances, known_optima, cut_short] = if is_estimated {
            [sample.moments.instances, sample.proved.instances, sample.cut_short]
        } else {
            [stats.instances, sums.proved, sums.cut_short]
        };
        let share_of_solved = |instances: u64| instances as f64 / solved_instances.max(1) as f64;
        let ratio_max =
            singles.worst.map_or(f64::NAN, |worst| f64::from(worst.bins) / f64::from(worst.bound));
        let quantile =
            |share: f64| singles.worst.map_or(f64::NAN, |_| singles.ratios.quantile(share).min(ratio_max));
        Self {
            key: RowKey::of(cell, column),
            instances: stats.instances,
            bound,
            mean_bins: bins as f64 / count as f64,
            sd_bins: deviation(centred(stats.bins_squared, bins, bins, count)),
            mean_lower_bound: ratio.mean_bound,
            ratio: ratio.over_bound,
            ratio_ci: ratio.interval,
            margin: ratio.interval.map(|(low, high)| (ratio.over_bound - low).max(high - ratio.over_bound)),
            ratio_p50: quantile(0.5),
            ratio_p99: quantile(0.99),
            ratio_max,
            worst_index: singles.worst.map_or(0, |worst| worst.index),
            mean_waste: (bins * capacity).saturating_sub(sums.total_size) as f64
                / capacity as f64
                / count as f64,
            proven_ratio: column.proven_ratio,
            proved_share: share_of_solved(known_optima),
            optimal_share: singles.optimal as f64 / singles.instances as f64,
            mean_best_bins: ratio.mean_best,
            ratio_over_best: ratio.over_best,
            sd_waste: waste_spread.map(|sd| sd / f64::from(1 << WASTE_BITS)),
            cut_short_share: share_of_solved(cut_short),
            effort,
            column: cell.column.clone(),
            known_optima,
            solved_instances,
        }
    }
}

/// A row for each column that has any instance.
pub fn summary_rows(state: &State) -> Vec<SummaryRow> {
    let no_sample = SampleStats::default();
    let mut rows = Vec::new();
    for (cell, progress) in state.spec.cells.iter().zip(&state.cells) {
        for (place, (column, stats)) in cell.columns.iter().zip(&progress.stats).enumerate() {
            if stats.instances > 0 {
                rows.push(SummaryRow::new(
                    cell,
                    column,
                    stats,
                    progress.sample.get(place).unwrap_or(&no_sample),
                ));
            }
        }
    }
    rows
}
