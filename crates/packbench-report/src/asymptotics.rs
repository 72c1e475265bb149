//! From a ladder of n, estimates each algorithm's limiting ratio and how fast its waste grows.

use packbench_instances::write::inert;

use crate::fit::{Fit, Observation, fit};
use crate::results::{Row, Study};

const Z_95: f64 = 1.96;
/// A ladder tells something only with this many rungs, over this span, up to this n.
const LEAST_RUNGS: usize = 4;
const LEAST_SPAN: u64 = 100;
const LEAST_TOP: u64 = 1000;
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
pub struct Estimate<'a> {
    /// The rungs that have a spread, by rising n. There is at least one.
    pub ladder: Vec<&'a Row>,
    pub limit: Option<Interval>,
    pub waste_exponent: Option<Interval>,
    pub status: &'static str,
}

impl Estimate<'_> {
    pub fn top(&self) -> &Row {
        self.ladder[self.ladder.len() - 1]
    }
}

pub fn estimate(study: &Study) -> Vec<Estimate<'_>> {
    study
        .limits()
        .into_iter()
        .flat_map(|k| study.by_algorithm(move |row| row.k == k))
        .map(estimate_one)
        .collect()
}

fn estimate_one(rows: Vec<&Row>) -> Estimate<'_> {
    let ladder: Vec<&Row> = rows.iter().copied().filter(|row| row.interval().is_some()).collect();
    let top = ladder.last().map_or(0, |row| row.n);
    if ladder.len() < LEAST_RUNGS || top < LEAST_TOP || top / ladder[0].n < LEAST_SPAN {
        return Estimate { ladder: rows, limit: None, waste_exponent: None, status: "ladder too short" };
    }
    let fitted =
        &ladder[ladder.partition_point(|row| row.n < top / FITTED_SPAN).min(ladder.len() - LEAST_RUNGS)..];
    let (limit, waste_exponent) = (Some(limiting_ratio(fitted)), waste_exponent(fitted));
    Estimate {
        limit,
        waste_exponent,
        status: if waste_exponent.is_some() { "ok" } else { "no waste" },
        ladder,
    }
}

/// Fits ratio = limit + a·n^-β + b/n for each β. The interval covers every β that the data allow.
fn limiting_ratio(rungs: &[&Row]) -> Interval {
    let top = rungs[rungs.len() - 1];
    let fit_with = |percent: u32| {
        let observe = |row: &&Row| {
            let (scale, (low, high)) = (top.n as f64 / row.n as f64, row.interval().unwrap_or_default());
            // Instances that all agree show no spread, but one more might have differed by a bin.
            let error =
                ((high - low) / (2.0 * Z_95)).max(1.0 / (row.n as f64 * row.instances as f64)).max(1e-9);
            Observation {
                terms: [scale, scale.powf(f64::from(percent) / 100.0), 1.0],
                value: row.ratio,
                error,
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
    let (mut low, mut high) = (value, value);
    for fit in &fits {
        let slack = Z_95 * Z_95 * misfit - (fit.chi_squared - least);
        if slack >= 0.0 {
            let reach = fit.standard_error * slack.sqrt();
            (low, high) = (low.min(fit.coefficient - reach), high.max(fit.coefficient + reach));
        }
    }
    let doubt = DISTRUST * (value - top.ratio).abs();
    // No ratio to a lower bound is below 1.
    Interval { value: value.max(1.0), low: (low - doubt).max(1.0), high: (high + doubt).max(1.0) }
}

/// The slope of log waste against log n. The interval adds how much it differs between the ladder's halves,
/// and the slope that a factor of log n would add, which no ladder can tell from a power.
fn waste_exponent(rungs: &[&Row]) -> Option<Interval> {
    // A floor under the errors keeps the small n, which have the most instances, from deciding alone.
    const LEAST_ERROR: f64 = 0.01;
    let observe = |row: &&Row| {
        let error = row.sd_waste.unwrap_or(row.mean_waste) / (row.instances as f64).sqrt() / row.mean_waste;
        let (terms, value) = ([1.0, (row.n as f64).ln()], row.mean_waste.ln());
        (row.mean_waste > 0.0).then_some(Observation { terms, value, error: error.hypot(LEAST_ERROR) })
    };
    let observations: Vec<_> = rungs.iter().map(observe).collect::<Option<_>>()?;
    let (whole, middle) = (fit(&observations), observations.len() / 2);
    let drift =
        (fit(&observations[..=middle]).coefficient - fit(&observations[middle - 1..]).coefficient).abs();
    let slow_factor = 1.0 / (rungs[rungs.len() - 1].n as f64).ln();
    let margin = Z_95 * whole.standard_error + drift + slow_factor;
    Some(Interval {
        value: whole.coefficient,
        low: whole.coefficient - margin,
        high: whole.coefficient + margin,
    })
}

pub fn to_csv<'a>(estimates: impl Iterator<Item = &'a Estimate<'a>>) -> Vec<u8> {
    const COLUMNS: [&str; 17] = [
        "dist",
        "capacity",
        "k",
        "algo",
        "seed",
        "bound",
        "rungs",
        "n_min",
        "n_max",
        "ratio_at_n_max",
        "limit_ratio",
        "limit_ci_low",
        "limit_ci_high",
        "waste_exponent",
        "waste_exponent_ci_low",
        "waste_exponent_ci_high",
        "status",
    ];
    let cells = |interval: Option<Interval>, places: usize| {
        interval.map_or_else(Default::default, |i| {
            [i.value, i.low, i.high].map(|number| format!("{number:.places$}"))
        })
    };
    let row = |estimate: &Estimate<'_>| {
        let (top, text) = (estimate.top(), |text: &str| inert(text).into_owned());
        let ([limit, low, high], [exponent, least, most]) =
            (cells(estimate.limit, 6), cells(estimate.waste_exponent, 3));
        [
            text(&top.dist),
            text(&top.capacity),
            top.k.to_string(),
            text(&top.algo),
            top.seed.to_string(),
            text(&top.bound),
            estimate.ladder.len().to_string(),
            estimate.ladder[0].n.to_string(),
            top.n.to_string(),
            format!("{:.6}", top.ratio),
            limit,
            low,
            high,
            exponent,
            least,
            most,
            estimate.status.to_owned(),
        ]
    };
    packbench_sweep::to_csv([COLUMNS.map(str::to_owned)].into_iter().chain(estimates.map(row)))
}
