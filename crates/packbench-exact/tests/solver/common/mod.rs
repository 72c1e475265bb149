//! Small instances, and their optimum by trying every packing.

use packbench_core::{ItemLimit, Limits};
use packbench_instances::random::Distribution;
use rand::Rng;

/// The fewest bins for each subset of the items, from the subsets that make one bin.
pub fn optimum(sizes: &[u128], limits: Limits) -> usize {
    let subsets = 1usize << sizes.len();
    let load = |subset: usize| {
        (0..sizes.len())
            .filter(|item| subset >> item & 1 == 1)
            .try_fold(0u128, |sum, i| sum.checked_add(sizes[i]))
    };
    let is_bin: Vec<bool> = (0..subsets)
        .map(|bin| {
            bin.count_ones() <= limits.k.slots() && load(bin).is_some_and(|load| load <= limits.capacity)
        })
        .collect();
    let mut fewest = vec![0; subsets];
    for subset in 1..subsets {
        let first = subset & subset.wrapping_neg();
        let others = std::iter::successors(Some(subset ^ first), |&part| {
            (part > 0).then(|| (part - 1) & (subset ^ first))
        });
        fewest[subset] = 1 + others
            .filter(|part| is_bin[part | first])
            .map(|part| fewest[subset ^ first ^ part])
            .min()
            .unwrap();
    }
    fewest[subsets - 1]
}

/// Mostly sizes from a fifth to a half, or bins cut up and then disturbed: those are the hard ones.
pub fn random_instance(rng: &mut impl Rng, n: usize) -> (Vec<u128>, u128) {
    let capacity = [7, 20, 100, 1000, 1_000_000_000, u128::from(u64::MAX), u128::MAX][rng.random_range(0..7)];
    let (low, high) = [(0, 1), (5, 2), (8, 2), (4, 1), (0, 4), (0, 0)][rng.random_range(0..6)];
    let mut sizes = Vec::new();
    while sizes.len() < n {
        if let Some(largest) = capacity.checked_div(high) {
            sizes.push(rng.random_range(capacity.checked_div(low).unwrap_or(0)..=largest));
        } else {
            let [a, b] = [(); 2].map(|()| rng.random_range(capacity / 5..=capacity / 5 * 2));
            sizes.extend([a, b, capacity - a - b + rng.random_range(0..2) - rng.random_range(0..2)]);
        }
    }
    sizes.truncate(n);
    sizes.sort_by(|a, b| b.cmp(a));
    (sizes, capacity)
}

pub fn limit(k: u32) -> ItemLimit {
    ItemLimit::new(k).unwrap()
}

pub fn drawn(distribution: &str, capacity: u64, n: usize, index: u64) -> Vec<u64> {
    let mut sizes = Vec::<u64>::new();
    Distribution::new(distribution, Some(capacity.into())).unwrap().source(n, 1).fill(index, &mut sizes);
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes
}
