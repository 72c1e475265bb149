//! The rows of `summary.csv`. Floats enter only here, after all sums are final.

use packbench_instances::write::inert;

use crate::state::State;
use crate::stats::{Stats, WASTE_BITS};
use crate::{CellSpec, ColumnSpec};

/// The header of `summary.csv`. Columns may be added at the end, and never change.
pub const SUMMARY_COLUMNS: [&str; 26] = [
    "dist",
    "capacity",
    "n",
    "k",
    "algo",
    "instances",
    "seed",
    "bound",
    "mean_bins",
    "sd_bins",
    "mean_lower_bound",
    "ratio",
    "ratio_ci_low",
    "ratio_ci_high",
    "ratio_p50",
    "ratio_p99",
    "ratio_max",
    "worst_index",
    "mean_waste",
    "proven_ratio",
    "proved_share",
    "optimal_share",
    "mean_best_bins",
    "ratio_over_best",
    "sd_waste",
    "cut_short_share",
];

/// The `bound` of rows whose distribution has a known optimum.
pub const KNOWN_OPTIMUM: &str = "optimum";

/// A cell for each of [`SUMMARY_COLUMNS`].
pub type SummaryRow = [String; SUMMARY_COLUMNS.len()];

/// The factor for a two-sided 95% interval with this many degrees of freedom, which is at least 1.
fn student_t(freedom: u64) -> f64 {
    const FIRST: [f64; 6] = [12.706_205, 4.302_653, 3.182_446, 2.776_445, 2.570_582, 2.446_912];
    // Fisher's expansion about the normal quantile, in powers of 1/freedom.
    const TERMS: [f64; 5] = [1.959_964, 2.372_271, 2.822_499, 2.555_850, 1.589_534];
    let expansion = || TERMS.iter().rev().fold(0.0, |sum, term| sum / freedom as f64 + term);
    FIRST.get(freedom.max(1) as usize - 1).copied().unwrap_or_else(expansion)
}

/// Σ (x − x̄)(y − ȳ), with the large terms cancelled in integers.
fn centred(products: u128, x: u128, y: u128, count: u128) -> f64 {
    let ((x_mean, x_rest), (y_mean, y_rest)) = ((x / count, x % count), (y / count, y % count));
    let whole = products.wrapping_sub(x_mean.wrapping_mul(y)).wrapping_sub(x_rest * y_mean) as i128;
    whole as f64 - (x_rest * y_rest) as f64 / count as f64
}

fn row(cell: &CellSpec, column: &ColumnSpec, stats: &Stats) -> Option<SummaryRow> {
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
    let margin = error.map(|error| error * student_t(stats.instances - 1));
    let ratio_max = f64::from(worst.bins) / f64::from(worst.bound);
    let [median, p99] = stats.ratios.quantiles([0.5, 0.99]).map(|quantile| quantile.min(ratio_max));
    let capacity = u128::from(cell.scaled_capacity);
    let waste = (bins * capacity).saturating_sub(sums.total_size) as f64 / capacity as f64 / count as f64;
    let waste_spread = deviation(centred(sums.waste_squared, sums.waste, sums.waste, count));

    let six = |value: f64| format!("{value:.6}");
    let nine = |value: f64| format!("{value:.9}");
    Some([
        inert(&cell.dist).into_owned(),
        cell.capacity.clone(),
        cell.n.to_string(),
        column.k.clone(),
        column.algo.clone(),
        stats.instances.to_string(),
        cell.seed.to_string(),
        if column.optimum_is_known { KNOWN_OPTIMUM.to_owned() } else { cell.bound.to_string() },
        six(mean(stats.bins)),
        deviation(bins_spread).map(six).unwrap_or_default(),
        six(mean(stats.bound)),
        nine(ratio),
        margin.map(|margin| nine(ratio - margin)).unwrap_or_default(),
        margin.map(|margin| nine(ratio + margin)).unwrap_or_default(),
        nine(median),
        nine(p99),
        nine(ratio_max),
        worst.index.to_string(),
        six(waste),
        column.proven_ratio.clone().unwrap_or_default(),
        nine(mean(sums.proved)),
        nine(mean(stats.optimal)),
        six(mean(sums.best_bins)),
        nine(bins as f64 / sums.best_bins as f64),
        waste_spread.map(|sd| six(sd / f64::from(1 << WASTE_BITS))).unwrap_or_default(),
        nine(mean(sums.cut_short)),
    ])
}

/// A row for each column that has any instance.
pub fn rows(state: &State) -> Vec<SummaryRow> {
    let cells = state.spec.cells.iter().zip(&state.cells);
    cells
        .flat_map(|(cell, progress)| {
            cell.columns.iter().zip(&progress.stats).filter_map(|(column, stats)| row(cell, column, stats))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn student_t_matches_the_tables() {
        for (freedom, expected) in
            [(1, 12.7062), (6, 2.4469), (7, 2.3646), (10, 2.2281), (30, 2.0423), (1 << 40, 1.96)]
        {
            assert!((student_t(freedom) - expected).abs() < 1e-4, "{freedom}");
        }
    }

    #[test]
    fn a_small_spread_survives_a_huge_mean() {
        let values = [0, 1, 1].map(|step| (1u128 << 40) + step);
        let (sum, squares) = (values.iter().sum(), values.iter().map(|value| value * value).sum());
        assert!((centred(squares, sum, sum, 3) - 2.0 / 3.0).abs() < 1e-12);
    }
}
