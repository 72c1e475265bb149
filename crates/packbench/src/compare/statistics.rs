//! Wilcoxon's signed-rank test and Holm's correction. docs/guides/compare.md says what each means.

/// Up to so many differences other than 0, all their signs are counted. Beyond, the normal distribution stands in.
const EXACT_UP_TO: usize = 50;

/// Twice the rank of each value, from 2 for the least. Equal values share their mean rank, so twice that is whole.
fn doubled_ranks(values: &[u64]) -> Vec<u64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    let doubled = |value: &u64| {
        let below = sorted.partition_point(|v| v < value);
        let up_to = sorted.partition_point(|v| v <= value);
        (below + 1 + up_to) as u64
    };
    values.iter().map(doubled).collect()
}

/// The two-sided p-value for the hypothesis that each difference is as likely to have either sign. Zeros are left out.
pub fn signed_rank_test(differences: &[i64]) -> f64 {
    let differences: Vec<i64> = differences.iter().copied().filter(|&difference| difference != 0).collect();
    let ranks =
        doubled_ranks(&differences.iter().map(|difference| difference.unsigned_abs()).collect::<Vec<_>>());
    let all: u64 = ranks.iter().sum();
    let positive: u64 =
        ranks.iter().zip(&differences).filter(|(_, sign)| **sign > 0).map(|(rank, _)| rank).sum();
    let lesser = positive.min(all - positive);
    if ranks.len() > EXACT_UP_TO {
        // Each rank is in the sum with a chance of a half.
        let variance: f64 = ranks.iter().map(|&rank| (rank as f64 / 2.0).powi(2)).sum();
        return libm::erfc((all as f64 / 2.0 - lesser as f64) / (2.0 * variance).sqrt());
    }
    // The number of ways to choose signs so that the positive ranks have each sum.
    let mut ways = vec![0u64; lesser as usize + 1];
    ways[0] = 1;
    for &rank in &ranks {
        for sum in (rank as usize..ways.len()).rev() {
            ways[sum] += ways[sum - rank as usize];
        }
    }
    (2.0 * ways.iter().sum::<u64>() as f64 / (1u64 << ranks.len()) as f64).min(1.0)
}

/// The least of m p-values is multiplied by m, the next by m − 1, and so on. None may fall below the one before.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut rising: Vec<usize> = (0..p_values.len()).collect();
    rising.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut corrected = vec![0.0; p_values.len()];
    let mut highest = 0.0f64;
    for (before, &place) in rising.iter().enumerate() {
        highest = highest.max((p_values.len() - before) as f64 * p_values[place]);
        corrected[place] = highest.min(1.0);
    }
    corrected
}
