//! Σ bins / Σ denominator, and its 95% interval. docs/reference/statistics.md has the formulas.

use super::interval::{LEAST_INSTANCES, centred, margin_of_mean};
use crate::sample::{Count, Moments};
use crate::stats::Stats;

/// A column's ratio. The one to the optimum lies from `over_best` to `over_bound`.
pub struct Ratio {
    pub mean_bound: f64,
    pub mean_best: f64,
    pub over_bound: f64,
    pub over_best: f64,
    pub interval: Option<(f64, f64)>,
}

impl Ratio {
    /// Over the bound that every instance has. The interval is for that ratio.
    pub fn over_bound(stats: &Stats, jump: f64) -> Self {
        let mut ratio = Self::between(stats, stats.bound as f64, stats.sums.best_bins as f64);
        let variance = residual_variance(stats, ratio.over_bound);
        ratio.interval = margin_of_mean(variance, stats.instances, jump).map(|bins| {
            let margin = bins / ratio.mean_bound;
            ((ratio.over_bound - margin).max(1.0), ratio.over_bound + margin)
        });
        ratio
    }

    /// Over the optimum, of which `sample` tells. The interval covers both ends of what the solver left open.
    pub fn over_optimum(stats: &Stats, sample: &Moments, jump: f64) -> Self {
        let lower = BracketEnd::new(stats, sample, Count::LowerBound, Count::CheapBound);
        let upper = BracketEnd::new(stats, sample, Count::BestPacking, Count::BestAlgorithm);
        let mut ratio = Self::between(stats, lower.total(), upper.total());
        if let (Some(above), Some(below)) = (lower.margin(jump), upper.margin(jump)) {
            ratio.interval = Some(((ratio.over_best - below).max(1.0), ratio.over_bound + above));
        }
        ratio
    }

    fn between(stats: &Stats, bound: f64, best: f64) -> Self {
        Self {
            mean_bound: bound / stats.instances as f64,
            mean_best: best / stats.instances as f64,
            over_bound: stats.bins as f64 / bound,
            over_best: stats.bins as f64 / best,
            interval: None,
        }
    }
}

/// The variance of bins − `ratio` × bound over all instances. By the delta method, a ratio of means has its error from that.
fn residual_variance(stats: &Stats, ratio: f64) -> f64 {
    let [count, bins, bound] = [stats.instances, stats.bins, stats.bound].map(u128::from);
    let squares = centred(stats.bins_squared, bins, bins, count)
        - 2.0 * ratio * centred(stats.bins_times_bound, bins, bound, count)
        + ratio * ratio * centred(stats.bound_squared, bound, bound, count);
    squares.max(0.0) / (count - 1).max(1) as f64
}

/// The variance in the sample of a weighted sum of its counts.
fn variance_in(sample: &Moments, terms: &[(f64, Count)]) -> f64 {
    let count = u128::from(sample.instances.max(1));
    let mut squares = 0.0;
    for &(first_weight, first) in terms {
        for &(second_weight, second) in terms {
            let products = sample.sum_of_products(first, second);
            let covariation = centred(products, sample.sum(first).into(), sample.sum(second).into(), count);
            squares += first_weight * second_weight * covariation;
        }
    }
    squares.max(0.0) / (count - 1).max(1) as f64
}

/// One end of the solver's bracket, as it would be if every instance were solved.
///
/// Each instance's optimum lies in the gap from its cheap bound to its best algorithm. The sample tells how far into
/// that gap the end lies, and the gap itself is known for all instances. So no algorithm can be below the estimate.
struct BracketEnd<'a> {
    stats: &'a Stats,
    sample: &'a Moments,
    end: Count,
    share_of_gap: f64,
}

impl<'a> BracketEnd<'a> {
    /// The end stays at `unsolved` if the sample tells too little, as that of a shard can.
    fn new(stats: &'a Stats, sample: &'a Moments, end: Count, unsolved: Count) -> Self {
        let above_bound =
            |count: Count| sample.sum(count).saturating_sub(sample.sum(Count::CheapBound)) as f64;
        let gap = above_bound(Count::BestAlgorithm);
        let share_of_gap = if gap > 0.0 && sample.instances >= LEAST_INSTANCES.min(stats.instances) {
            above_bound(end) / gap
        } else {
            f64::from(matches!(unsolved, Count::BestAlgorithm))
        };
        Self { stats, sample, end, share_of_gap }
    }

    fn gap(&self) -> u64 {
        self.stats.sums.best_bins.saturating_sub(self.stats.bound)
    }

    /// Its sum over all instances.
    fn total(&self) -> f64 {
        self.stats.bound as f64 + self.share_of_gap * self.gap() as f64
    }

    /// How far the ratio over it may be off: through the choice of the instances, and of the sample among them.
    fn margin(&self, jump: f64) -> Option<f64> {
        let Self { stats, sample, end, share_of_gap } = *self;
        let ratio = stats.bins as f64 / self.total();
        let over_cheap = stats.bins as f64 / stats.bound as f64;
        // A rare kind of instance that the sample missed still shows in the spread over the cheap bound.
        let missed = residual_variance(stats, over_cheap)
            - variance_in(sample, &[(1.0, Count::Bins), (-over_cheap, Count::CheapBound)]);
        let variance = variance_in(sample, &[(1.0, Count::Bins), (-ratio, end)]) + missed.max(0.0);
        let of_instances = margin_of_mean(variance, stats.instances, jump)?;

        let error =
            [(1.0, end), (share_of_gap - 1.0, Count::CheapBound), (-share_of_gap, Count::BestAlgorithm)];
        let unsolved_share = 1.0 - sample.instances as f64 / stats.instances as f64;
        let of_sample = margin_of_mean(variance_in(sample, &error), sample.instances, 0.0).unwrap_or(0.0);
        // The end cannot leave the gap.
        let of_sample = (of_sample * unsolved_share.sqrt()).min(self.gap() as f64 / stats.instances as f64);

        let bins = (of_instances * of_instances + (ratio * of_sample) * (ratio * of_sample)).sqrt();
        Some(bins * stats.instances as f64 / self.total())
    }
}
