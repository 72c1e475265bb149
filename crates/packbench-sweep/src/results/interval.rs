//! 95% intervals from integer sums.

use crate::pairs::PairStats;

/// With fewer instances there is no interval, since none would earn its 95%.
pub const LEAST_INSTANCES: u64 = 30;

/// The factor for a two-sided 95% interval with this many degrees of freedom, which are at least 10.
fn student_t(freedom: u64) -> f64 {
    // Fisher's expansion about the normal quantile, in powers of 1/freedom.
    const TERMS: [f64; 5] = [1.959_964, 2.372_271, 2.822_499, 2.555_850, 1.589_534];
    TERMS.iter().rev().fold(0.0, |sum, term| sum / freedom as f64 + term)
}

/// Σ (x − x̄)(y − ȳ), with the large terms cancelled in integers.
pub fn centred(products: u128, x: u128, y: u128, count: u128) -> f64 {
    let x_mean = x / count;
    let x_rest = x % count;
    let y_mean = y / count;
    let y_rest = y % count;
    let whole = products.wrapping_sub(x_mean.wrapping_mul(y)).wrapping_sub(x_rest * y_mean) as i128;
    whole as f64 - (x_rest * y_rest) as f64 / count as f64
}

/// By how many bins a rare instance of `n` items is known to differ from all others, so that a sample may show no sign of it.
///
/// On some distributions `mmu` needs about n/70 bins fewer on one long instance in sixty.
pub fn rare_jump(algo: &str, n: u64) -> f64 {
    if algo == "mmu" && n >= 1000 { n as f64 / 50.0 } else { 0.0 }
}

/// The margin of a 95% interval for the mean of `count` numbers of bins with this variance.
///
/// Student's is too narrow where the numbers are skewed or nearly all equal. So this allows for one more instance, which is
/// three standard deviations from the mean, or one bin or the [`rare_jump`] if that is more.
pub fn margin_of_mean(variance: f64, count: u64, jump: f64) -> Option<f64> {
    if count < LEAST_INSTANCES {
        return None;
    }
    let shift = (3.0 * variance.sqrt()).max(1.0).max(jump) / count as f64;
    Some(shift + student_t(count - 1) * (variance / count as f64 + shift * shift).sqrt())
}

/// A pair's number of instances, its mean difference, and the sum of the squared deviations from that.
fn moments(stats: &PairStats) -> Option<[f64; 3]> {
    let count = stats.instances as f64;
    let sum = u128::from(stats.sum.unsigned_abs());
    (stats.instances >= LEAST_INSTANCES).then(|| {
        [count, stats.sum as f64 / count, centred(stats.squares, sum, sum, stats.instances.into()).max(0.0)]
    })
}

/// Student's interval for a pair's mean difference, on instances of `n` items. It does not hold where a few instances
/// make up the spread or may be missing from it, so there it is the [`conservative`] one.
pub fn student(stats: &PairStats, n: u64, jump: f64) -> Option<(f64, f64)> {
    /// The most extreme instance must have less than one part in so many of the squared deviations.
    const LEAST_CONTRIBUTING: f64 = 10.0;
    let [count, mean, spread] = moments(stats)?;
    let farthest = (stats.worst[0].bins as f64 - mean).max(stats.worst[1].bins as f64 + mean);
    if jump > 0.0 || spread <= LEAST_CONTRIBUTING * farthest * farthest {
        return conservative(stats, n, jump);
    }
    let margin = student_t(stats.instances - 1) * (spread / (count - 1.0) / count).sqrt();
    Some((mean - margin, mean + margin))
}

/// A conservative interval for the same, on instances of `n` items.
///
/// Close algorithms tie on nearly every instance and differ much on a few, so a sample often shows no spread at all. So each
/// end is Student's for the sample with one more instance, which lies beyond the most extreme one on that side. It does so by a
/// standard deviation, or by √n / 2 bins if that is more: about what an instance's own bins vary by. It is at
/// least the [`rare_jump`] of either algorithm.
pub fn conservative(stats: &PairStats, n: u64, jump: f64) -> Option<(f64, f64)> {
    let [count, mean, spread] = moments(stats)?;
    let beyond = (spread / (count - 1.0)).sqrt().max((n as f64).sqrt() / 2.0).max(1.0).max(jump);
    let upper_end = |mean: f64, extreme: i64| {
        let distance = extreme as f64 + beyond - mean;
        let spread = spread + distance * distance * count / (count + 1.0);
        let error = (spread / count / (count + 1.0)).sqrt();
        mean + distance / (count + 1.0) + student_t(stats.instances) * error
    };
    Some((-upper_end(-mean, stats.worst[1].bins), upper_end(mean, stats.worst[0].bins)))
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn student_t_matches_the_tables() {
        for (freedom, expected) in [(10, 2.2281), (29, 2.0452), (30, 2.0423), (1 << 40, 1.96)] {
            assert!((student_t(freedom) - expected).abs() < 1e-4, "{freedom}");
        }
    }

    #[test]
    fn a_small_spread_survives_a_huge_mean() {
        let values = [0, 1, 1].map(|step| (1u128 << 40) + step);
        let sum = values.iter().sum();
        let squares = values.iter().map(|value| value * value).sum();
        assert!((centred(squares, sum, sum, 3) - 2.0 / 3.0).abs() < 1e-12);
    }

    fn stats_of(differences: impl IntoIterator<Item = i64>) -> PairStats {
        let mut stats = PairStats::default();
        differences.into_iter().zip(0..).for_each(|(difference, index)| stats.record(difference, index));
        stats
    }

    #[test]
    fn each_interval_has_the_width_of_its_formula() {
        let is_near = |found: Option<(f64, f64)>, (low, high): (f64, f64)| {
            found.is_some_and(|found| (found.0 - low).abs() < 1e-3 && (found.1 - high).abs() < 1e-3)
        };
        // These ends are SciPy's, for the sample itself and for the sample with -7 or 11 added.
        let sample = stats_of([-2, 0, 1, 1, 3, 6].repeat(10));
        assert!(is_near(student(&sample, 100, 0.0), (0.8487, 2.1513)));
        assert!(is_near(conservative(&sample, 100, 0.0), (0.6623, 2.3678)));
        let ties = stats_of([0; 100]);
        assert!(is_near(conservative(&ties, 100, 0.0), (-0.1477, 0.1477)));
        assert_eq!(student(&ties, 100, 0.0), conservative(&ties, 100, 0.0));
        assert!((margin_of_mean(4.0, 100, 0.0).unwrap() - 0.4743).abs() < 1e-4);
        assert!((margin_of_mean(0.0, 100, 0.0).unwrap() - 0.0298).abs() < 1e-4);
    }

    #[test]
    fn there_is_no_interval_below_30_instances() {
        for (instances, has_interval) in [(0, false), (29, false), (30, true)] {
            let stats = stats_of(0..instances);
            assert_eq!(student(&stats, 100, 0.0).is_some(), has_interval);
            assert_eq!(conservative(&stats, 100, 0.0).is_some(), has_interval);
            assert_eq!(margin_of_mean(1.0, instances as u64, 0.0).is_some(), has_interval);
        }
    }

    /// The differences are sums of 100 steps of -1, 0 or 1, so their mean is 0 and their standard deviation 8.165.
    #[test]
    fn on_a_bell_curve_students_interval_covers_95_percent_and_the_other_is_not_much_wider() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
        for (instances, most_times_as_wide) in [(100, 1.25), (1000, 1.08)] {
            let samples = 1000;
            let mut covered = 0;
            let mut widths = [0.0; 2];
            for _ in 0..samples {
                let stats =
                    stats_of((0..instances).map(|_| (0..100).map(|_| rng.random_range(-1..=1)).sum::<i64>()));
                let plain = student(&stats, 100, 0.0).unwrap();
                let wide = conservative(&stats, 100, 0.0).unwrap();
                assert!(wide.0 <= plain.0 && plain.1 <= wide.1);
                covered += usize::from(plain.0 <= 0.0 && 0.0 <= plain.1);
                widths = [widths[0] + plain.1 - plain.0, widths[1] + wide.1 - wide.0];
            }
            assert!((930..=970).contains(&covered), "{covered} with {instances} instances");
            let expected = 2.0 * student_t(instances - 1) * 8.165 / (instances as f64).sqrt();
            assert!((widths[0] / f64::from(samples) / expected - 1.0).abs() < 0.05, "{widths:?}");
            assert!(widths[1] < most_times_as_wide * widths[0], "{widths:?} with {instances} instances");
        }
    }

    /// Where an algorithm loses one bin with some chance and otherwise ties, the coverage is a binomial sum.
    #[test]
    fn the_conservative_interval_covers_rare_and_common_losses() {
        for instances in [30, 100, 1000] {
            let interval = |losses: u64| {
                conservative(&stats_of((0..instances).map(|index| i64::from(index < losses))), 1, 0.0)
                    .unwrap()
            };
            let intervals: Vec<(f64, f64)> = (0..=instances).map(interval).collect();
            for chance in (0..700).map(|step| 0.5 * 0.99f64.powi(step)) {
                let mut likelihood = (1.0 - chance).powi(instances as i32);
                let mut coverage = 0.0;
                for (losses, (low, high)) in (0..).zip(&intervals) {
                    coverage += if (low..=high).contains(&&chance) { likelihood } else { 0.0 };
                    likelihood *= (instances - losses) as f64 / (losses + 1) as f64 * chance / (1.0 - chance);
                }
                assert!(coverage >= 0.94, "{coverage} of {instances} instances at {chance}");
            }
        }
    }
}
