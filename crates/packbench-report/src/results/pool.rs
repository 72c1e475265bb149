//! Pools the rows of sweeps that differ only in their seed.

use itertools::Itertools;

use super::SummaryRecord;

/// One row for each n, k and algorithm. Only its instances, means, ratios and their interval are of all seeds.
pub fn pooled<'a>(rows: impl Iterator<Item = &'a SummaryRecord>) -> Vec<SummaryRecord> {
    let rows: Vec<&SummaryRecord> = rows.collect();
    let key = |row: &&'a SummaryRecord| (row.n, row.k, &row.algo);
    let by_key = rows.iter().copied().into_group_map_by(key);
    rows.iter().map(key).unique().map(|key| of_all_seeds(&by_key[&key])).collect()
}

fn of_all_seeds(rows: &[&SummaryRecord]) -> SummaryRecord {
    let sum = |of: &dyn Fn(&SummaryRecord) -> f64| rows.iter().map(|row| of(row)).sum::<f64>();
    let bins = |row: &SummaryRecord| row.mean_bins * row.instances as f64;
    let all_bins = sum(&bins);
    let all_bounds = sum(&|row| bins(row) / row.ratio);
    let ratio = all_bins / all_bounds;
    let ratio_over_best = all_bins / sum(&|row| bins(row) / row.ratio_over_best);
    if rows.len() == 1 || !(ratio + ratio_over_best).is_finite() {
        return rows[0].clone();
    }
    // The seeds are independent, so their errors add in squares.
    let squared_margin =
        |row: &&SummaryRecord| Some((row.margin()? * bins(row) / row.ratio / all_bounds).powi(2));
    let margin = rows.iter().map(squared_margin).sum::<Option<f64>>().map(f64::sqrt);
    let instances = rows.iter().fold(0u64, |instances, row| instances.saturating_add(row.instances));
    let least = if rows[0].is_estimate() { ratio_over_best } else { ratio };
    SummaryRecord {
        instances,
        mean_bins: all_bins / instances as f64,
        ratio,
        ratio_over_best,
        ratio_ci_low: margin.map(|margin| (least - margin).max(1.0)),
        ratio_ci_high: margin.map(|margin| ratio + margin),
        ..rows[0].clone()
    }
}
