//! From a ladder of n, estimates each algorithm's limiting ratio and how fast its waste grows.

use packbench_limit::{Bracket, Limit};
use packbench_output::{Field, Value, table_to_csv};

use crate::exact::ExactLimits;
use crate::fit::{Fit, Observation, fit};
use crate::ladder::{MARKS, Marks, Z_95, log_waste_error, ratio_error};
use crate::results::{Study, SummaryRecord};

pub const TOO_SHORT: &str = "ladder too short";
/// Only the top of a ladder is fitted: the rungs within this factor of the highest, or else the least number.
const FITTED_SPAN: u64 = 1000;
/// The ratio is taken to approach its limit like n^-β for some β in this range, in hundredths.
const DECAY_PERCENT: std::ops::RangeInclusive<u32> = 25..=90;
/// No simple model is exact, so this share of the way from the top rung to the limit is added to the interval.
const DISTRUST: f64 = 0.75;

#[derive(Clone, Copy)]
pub struct Interval {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// The estimates for one algorithm and k.
pub struct Extrapolation<'a> {
    /// By rising n, and only those that have a spread if the ladder was judged. There is at least one.
    pub ladder: Vec<&'a SummaryRecord>,
    /// Over the bound, and over the best packing. The limit of the true ratio lies between them.
    pub limit: Option<Interval>,
    pub limit_over_best: Option<Interval>,
    pub waste_exponent: Option<Interval>,
    pub status: &'static str,
    pub exact: Option<Limit>,
}

impl Extrapolation<'_> {
    pub fn top(&self) -> &SummaryRecord {
        self.ladder[self.ladder.len() - 1]
    }

    fn exact_ratio(&self) -> Option<Bracket> {
        self.exact?.ratio().map(|ratio| ratio.rounded(9))
    }
}

pub fn estimate<'a>(study: &'a Study, exact: &ExactLimits) -> Vec<Extrapolation<'a>> {
    study
        .limits()
        .into_iter()
        .flat_map(|k| study.by_algorithm(move |row| row.k == k))
        .map(|rows| estimate_one(exact.of(rows[0]).copied(), rows))
        .collect()
}

fn estimate_one(exact: Option<Limit>, rows: Vec<&SummaryRecord>) -> Extrapolation<'_> {
    let without_estimate = |ladder, status| Extrapolation {
        ladder,
        limit: None,
        limit_over_best: None,
        waste_exponent: None,
        status,
        exact,
    };
    if exact.is_some() {
        return without_estimate(rows, "exact limit");
    }
    let ladder: Vec<&SummaryRecord> = rows.iter().copied().filter(|row| row.interval().is_some()).collect();
    let Some(marks) = Marks::of(&ladder) else { return without_estimate(rows, TOO_SHORT) };
    let top = ladder[ladder.len() - 1].n;
    let from = |least: u64| ladder.partition_point(|row| row.n < least);
    let fitted = &ladder[from(top / FITTED_SPAN).min(ladder.len() - MARKS)..];
    let has_waste = ladder[from(marks.least_n())..].iter().all(|row| row.mean_waste > 0.0);
    let steady_from = has_waste.then(|| marks.steady_waste_from()).flatten();
    let slows_down = marks.slows_down(|row| row.ratio) && marks.slows_down(|row| row.ratio_over_best);
    if !slows_down || has_waste && steady_from.is_none() {
        return without_estimate(ladder, "not settled");
    }
    let limit = limiting_ratio(fitted, |row| row.ratio);
    let waste_exponent = steady_from.map(|least| waste_exponent(&ladder[from(least)..]));
    // The two are fitted apart, and could cross where the bracket is narrow.
    let Interval { value, low, high } = limiting_ratio(fitted, |row| row.ratio_over_best);
    let over_best =
        Interval { value: value.min(limit.value), low: low.min(limit.low), high: high.min(limit.high) };
    Extrapolation {
        limit: Some(limit),
        limit_over_best: Some(over_best),
        waste_exponent,
        status: if waste_exponent.is_some() { "ok" } else { "no waste" },
        ladder,
        exact,
    }
}

/// Fits ratio = limit + a·n^-β + b/n for each β. The interval covers every β that the data allow.
fn limiting_ratio(rungs: &[&SummaryRecord], ratio: fn(&SummaryRecord) -> f64) -> Interval {
    let top = rungs[rungs.len() - 1];
    let fit_with = |percent: u32| {
        let observe = |row: &&SummaryRecord| {
            let scale = top.n as f64 / row.n as f64;
            Observation {
                terms: [scale, scale.powf(f64::from(percent) / 100.0), 1.0],
                value: ratio(row),
                error: ratio_error(row),
            }
        };
        fit(&rungs.iter().map(observe).collect::<Vec<_>>())
    };
    let fits: Vec<Fit> = DECAY_PERCENT.map(fit_with).collect();
    let least = fits.iter().map(|fit| fit.chi_squared).fold(f64::MAX, f64::min);
    // A model that misses the data by more than their noise is trusted that much less.
    let misfit = (least / rungs.len().saturating_sub(4).max(1) as f64).max(1.0);
    let likelihood = |fit: &Fit| (-(fit.chi_squared - least) / misfit / 2.0).exp();
    let value = fits.iter().map(|fit| fit.coefficient * likelihood(fit)).sum::<f64>()
        / fits.iter().map(likelihood).sum::<f64>();
    let mut low = value;
    let mut high = value;
    for fit in &fits {
        let slack = Z_95 * Z_95 * misfit - (fit.chi_squared - least);
        if slack >= 0.0 {
            let margin = fit.standard_error * slack.sqrt();
            low = low.min(fit.coefficient - margin);
            high = high.max(fit.coefficient + margin);
        }
    }
    let doubt = DISTRUST * (value - ratio(top)).abs();
    // No algorithm beats a bound, or the best packing.
    Interval { value: value.max(1.0), low: (low - doubt).max(1.0), high: (high + doubt).max(1.0) }
}

/// The slope of log waste against log n. The interval adds how much it differs between the ladder's halves,
/// and the slope that a factor of log n would add, which no ladder can tell from a power.
fn waste_exponent(rungs: &[&SummaryRecord]) -> Interval {
    // A floor under the errors keeps the small n, which have the most instances, from deciding alone.
    const LEAST_ERROR: f64 = 0.01;
    let observe = |row: &&SummaryRecord| Observation {
        terms: [1.0, (row.n as f64).ln()],
        value: row.mean_waste.ln(),
        error: log_waste_error(row).hypot(LEAST_ERROR),
    };
    let observations: Vec<_> = rungs.iter().map(observe).collect();
    let whole = fit(&observations);
    let middle = observations.len() / 2;
    let drift =
        (fit(&observations[..=middle]).coefficient - fit(&observations[middle - 1..]).coefficient).abs();
    let slow_factor = 1.0 / (rungs[rungs.len() - 1].n as f64).ln();
    let margin = Z_95 * whole.standard_error + drift + slow_factor;
    Interval { value: whole.coefficient, low: whole.coefficient - margin, high: whole.coefficient + margin }
}

pub fn to_csv(estimates: &[&Extrapolation<'_>]) -> Vec<u8> {
    let fields: [Field<&Extrapolation<'_>>; 30] = [
        ("dist", |e| (&e.top().dist).into()),
        ("capacity", |e| e.top().capacity.into()),
        ("k", |e| e.top().k.into()),
        ("algo", |e| (&e.top().algo).into()),
        ("seed", |e| e.top().seed.into()),
        ("bound", |e| (&e.top().bound).into()),
        ("rungs", |e| e.ladder.len().into()),
        ("n_min", |e| e.ladder[0].n.into()),
        ("n_max", |e| e.top().n.into()),
        ("ratio_at_n_max", |e| Value::rounded(e.top().ratio, 6)),
        ("limit_ratio", |e| Value::rounded(e.limit.map(|i| i.value), 6)),
        ("limit_ci_low", |e| Value::rounded(e.limit.map(|i| i.low), 6)),
        ("limit_ci_high", |e| Value::rounded(e.limit.map(|i| i.high), 6)),
        ("waste_exponent", |e| Value::rounded(e.waste_exponent.map(|i| i.value), 3)),
        ("waste_exponent_ci_low", |e| Value::rounded(e.waste_exponent.map(|i| i.low), 3)),
        ("waste_exponent_ci_high", |e| Value::rounded(e.waste_exponent.map(|i| i.high), 3)),
        ("status", |e| e.status.into()),
        ("ratio_over_best_at_n_max", |e| Value::rounded(e.top().ratio_over_best, 6)),
        ("limit_over_best", |e| Value::rounded(e.limit_over_best.map(|i| i.value), 6)),
        ("limit_over_best_ci_low", |e| Value::rounded(e.limit_over_best.map(|i| i.low), 6)),
        ("limit_over_best_ci_high", |e| Value::rounded(e.limit_over_best.map(|i| i.high), 6)),
        ("effort", |e| e.top().effort.into()),
        ("column", |e| e.top().column.clone().into()),
        ("data_fingerprint", |e| e.top().data_fingerprint.clone().into()),
        ("capacity_decimal", |e| Value::decimal(e.top().capacity)),
        ("dimensions", |e| e.top().dimensions.unwrap_or(1).into()),
        ("measure", |e| e.top().measure.clone().into()),
        ("exact_bins_per_item", |e| Value::rounded(e.exact.map(|limit| limit.bins_per_item), 9)),
        ("exact_ratio_low", |e| Value::rounded(e.exact_ratio().map(|ratio| ratio.low), 9)),
        ("exact_ratio_high", |e| Value::rounded(e.exact_ratio().map(|ratio| ratio.high), 9)),
    ];
    table_to_csv(&fields, estimates)
}
