//! Batches of exact sizes.

use packbench_core::{Algorithm, ItemLimit, Limits, Registry, Rule, Workspace, bounds};
use packbench_instances::random::{Distribution, Source};
use packbench_simd::{BATCH, Batch, Counted, Level, bounds_by_counts, lane_kernel, suits_lanes};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::{DISTRIBUTIONS, algorithms, limits_on_items, source};

/// Where a test must not pass for want of a kernel.
pub fn must_have_kernel(algorithm: &Algorithm, k: ItemLimit, source: &Source) -> bool {
    let n = source.n();
    let Some(rule) = algorithm.rule() else { return false };
    match rule {
        Rule::MaxMin
        | Rule::NextFit(_)
        | Rule::Harmonic { .. }
        | Rule::NextKFit { .. }
        | Rule::BoundedBestFit { .. }
        | Rule::BoundedMaxMin { .. } => true,
        Rule::ConstrainedHarmonic => k.slots() <= 64,
        Rule::AnyFit(..) | Rule::UnboundedMaxMin => n <= 150,
        Rule::SumOfSquares => {
            let is_short =
                ((n * n) as u64..=10_000).contains(&source.capacity()) && !source.has_empty_items();
            is_short || !k.can_bind(n) && source.capacity() <= n.min(1000) as u64
        }
        _ => false,
    }
}

/// Checks a batch at each level against the scalar path, in every `stride`-th lane.
fn batch_agrees(source: &Source, first_index: u64, stride: usize) {
    let capacity = source.capacity() as u32;
    let n = source.n();
    let mut batches: Vec<(Level, Batch)> =
        Level::supported().into_iter().map(|l| (l, Batch::new(l))).collect();
    batches.retain(|&(level, _)| suits_lanes(source, 1000, level));
    assert!(!batches.is_empty());
    let instances: Vec<(usize, Vec<u32>, Vec<u32>)> = (0..BATCH)
        .step_by(stride)
        .map(|lane| {
            let mut given = Vec::<u32>::new();
            source.fill(first_index + lane as u64, &mut given);
            let mut sorted = given.clone();
            sorted.sort_by(|a, b| b.cmp(a));
            (lane, given, sorted)
        })
        .collect();
    for (level, batch) in &mut batches {
        batch.generate(source, first_index);
        let unsorted_bound = bounds_by_counts(n, capacity.into()).then(|| batch.martello_toth().counts);
        batch.generate(source, first_index);
        batch.sort();
        let totals = batch.totals().collect::<Vec<_>>();
        let martello_toth = batch.martello_toth();
        assert!(batch.is_exact() && martello_toth.doubtful == 0);
        assert!(unsorted_bound.is_none_or(|counts| counts == martello_toth.counts), "{level} {source:?}");
        for (lane, given, sorted) in &instances {
            assert!(batch.instance(*lane, false).eq(given.iter().copied()), "{level} {source:?}");
            assert!(batch.instance(*lane, true).eq(sorted.iter().copied()), "{level} {source:?}");
            assert_eq!(totals[*lane], given.iter().map(|&size| u128::from(size)).sum::<u128>());
            assert_eq!(
                martello_toth.counts[*lane] as usize,
                bounds::martello_toth(sorted, capacity),
                "{level} {sorted:?}"
            );
        }
    }
    let mut workspace = Workspace::default();
    for (algorithm, k) in algorithms().iter().flat_map(|a| limits_on_items(n).map(|k| (a, k))) {
        let limits = Limits { capacity, k };
        if algorithm.suits(limits.cast(), n).is_err() {
            continue;
        }
        let mut expected = None;
        for (level, batch) in &mut batches {
            let context = format!("{algorithm:?}, k = {k}, {level}, C = {capacity}, n = {n}");
            let Some(kernel) = lane_kernel(algorithm, k, source, *level) else {
                assert!(!must_have_kernel(algorithm, k, source), "no kernel for {context}");
                continue;
            };
            let count = |(_, given, sorted): &(usize, Vec<u32>, Vec<u32>)| {
                let sizes = if algorithm.class().sorts() { sorted } else { given };
                workspace.count(algorithm, sizes, limits).unwrap() as u32
            };
            let expected = expected.get_or_insert_with(|| instances.iter().map(count).collect::<Vec<_>>());
            let Counted { counts, doubtful } = batch.count(kernel);
            assert_eq!(
                (counts.into_iter().step_by(stride).collect::<Vec<_>>(), doubtful),
                (expected.clone(), 0),
                "{context}"
            );
        }
    }
}

#[test]
fn lanes_agree_at_awkward_capacities_and_lengths() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(3);
    let lengths = [1, 2, 3, 15, 16, 17, 31, 32, 33, 47, 48, 49, 64, 65, 100, 127, 128, 129, 143, 257];
    for capacity in [
        1,
        2,
        3,
        10,
        41,
        150,
        65_535,
        65_536,
        65_537,
        1_000_000,
        (1 << 25) - 2,
        (1 << 25) - 1,
        (1 << 30) + 1,
        (1 << 31) - 1,
    ] {
        for name in DISTRIBUTIONS {
            for &n in lengths.choose_multiple(&mut rng, 2) {
                if let Some(source) = source(name, capacity, n) {
                    batch_agrees(&source, rng.random_range(0..1 << 40), 1);
                }
            }
        }
    }
}

/// Narrow distributions crowd the loads, so that the first keys to be tried lose.
#[test]
fn sum_of_squares_agrees_where_it_scans_bins() {
    let ss = Registry::new().find("ss").unwrap();
    let crowded = ["uniform:1:4", "uniform:33%:34%", "uniform:49%:51%", "weibull:45%:3"];
    for level in Level::supported().into_iter().filter(|level| level.token.is_some()) {
        let mut batch = Batch::new(level);
        let mut workspace = Workspace::default();
        let mut tried = 0;
        for (capacity, n) in
            [(4, 4), (16, 8), (16, 36), (100, 20), (100, 70), (1000, 60), (1000, 215), (10_000, 200)]
        {
            for source in DISTRIBUTIONS.iter().chain(&crowded).filter_map(|name| source(name, capacity, n)) {
                batch.generate(&source, 0);
                for k in limits_on_items(n) {
                    let Some(kernel) = lane_kernel(&ss, k, &source, level) else { continue };
                    for (lane, bins) in batch.count(kernel).counts.into_iter().enumerate() {
                        let given: Vec<u32> = batch.instance(lane, false).collect();
                        let expected = workspace.count(&ss, &given, Limits { capacity: capacity as u32, k });
                        assert_eq!(
                            Ok(bins as usize),
                            expected,
                            "{level}, C = {capacity}, k = {k}: {given:?}"
                        );
                    }
                    tried += usize::from(k.can_bind(n));
                }
            }
        }
        assert!(tried > 200, "{level}: {tried}");
    }
}

#[test]
fn lanes_are_sorted_at_every_length() {
    let cases = (1..=600).chain([4095, 4096, 4097, 9000]).flat_map(|n| [(n, 65_535), (n, 65_536)]);
    for ((n, capacity), level) in
        cases.flat_map(|case| Level::supported().into_iter().map(move |l| (case, l)))
    {
        let mut batch = Batch::new(level);
        batch.generate(&source("uniform:0:100%", capacity, n).unwrap(), 0);
        batch.sort();
        for lane in 0..BATCH {
            let mut expected: Vec<u32> = batch.instance(lane, false).collect();
            expected.sort_by(|a, b| b.cmp(a));
            assert!(batch.instance(lane, true).eq(expected), "n = {n}, {level}");
        }
    }
}

/// The values of `range` on both sides of each change in `choice`.
fn around_changes<T: PartialEq>(range: std::ops::Range<usize>, choice: impl Fn(usize) -> T) -> Vec<usize> {
    range.filter(|&value| choice(value) != choice(value + 1)).flat_map(|value| [value, value + 1]).collect()
}

#[test]
fn lanes_agree_on_both_sides_of_each_threshold() {
    let algorithms = algorithms();
    let levels = Level::supported();
    for capacity in [150, 1_000_000] {
        let uniform = Distribution::new("uniform", Some(capacity.into())).unwrap();
        let lengths = around_changes(1..40_000, |n| {
            let source = uniform.source(n, 5);
            let kernels = |&level: &Level| {
                let kernels: Vec<_> =
                    algorithms.iter().map(|a| lane_kernel(a, ItemLimit::NONE, &source, level)).collect();
                suits_lanes(&source, 1000, level).then_some(kernels)
            };
            levels.iter().map(kernels).collect::<Vec<_>>()
        });
        assert!(lengths.len() >= 4);
        let sources = lengths.into_iter().map(|n| uniform.source(n, 5));
        sources
            .filter(|source| suits_lanes(source, 1000, levels[0]))
            .for_each(|source| batch_agrees(&source, 0, 21));
    }
}
