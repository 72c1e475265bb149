//! Instances that are too long for a batch.

use packbench_core::runs::Run;
use packbench_core::{ItemLimit, Limits, Registry, Sorted, Workspace, bounds};
use packbench_instances::Instance;
use packbench_instances::random::{Distribution, Recipe, Source};
use packbench_simd::{
    BATCH, Generator, Level, Solo, StreamedBatch, packs_in_twos, stream_kernel, suits_runs,
};

use crate::{DISTRIBUTIONS, algorithms, limits_on_items, source};

fn is_wide(level: Level) -> bool {
    level.to_string().starts_with("avx")
}

fn drawn(source: &Source, index: u64) -> Vec<u32> {
    let mut sizes = Vec::new();
    source.fill(index, &mut sizes);
    sizes
}

fn descending(sizes: &[u32]) -> Vec<u32> {
    let mut sorted = sizes.to_vec();
    sorted.sort_unstable_by(|a, b| b.cmp(a));
    sorted
}

/// Each way of drawing gives the sizes of the scalar generator.
fn generator_agrees(source: &Source, index: u64) {
    let given = drawn(source, index);
    let sorted = descending(&given);
    let total = bounds::total(&given);
    let runs: Vec<Run<u32>> = sorted
        .chunk_by(|a, b| a == b)
        .map(|equal| Run { size: equal[0], count: equal.len() as u32 })
        .collect();
    for level in Level::supported() {
        let context = format!("{level}, C = {}, n = {}, index {index}", source.capacity(), source.n());
        let mut generator = Generator::new(level);
        let mut found = Vec::<u32>::new();
        assert_eq!(generator.fill(source, index, &mut found), total, "{context}");
        assert!(found == given, "{context}");

        let is_independent = matches!(source.recipe(), Recipe::Uniform { .. } | Recipe::Table(_));
        let must_count =
            is_wide(level) && is_independent && source.n() >= 4096.max(64 * source.capacity() as usize);
        let mut counted = Sorted::<u32>::default();
        match generator.fill_sorted(source, index, &mut counted) {
            Some(found_total) => assert!(found_total == total && counted.sizes() == sorted, "{context}"),
            None => assert!(!must_count, "{context}"),
        }
        if suits_runs([].into_iter(), source, level) {
            let mut found_runs = Vec::new();
            assert_eq!(generator.runs(source, index, &mut found_runs), total, "{context}");
            assert!(found_runs == runs, "{context}");
        } else {
            assert!(!must_count, "{context}");
        }
    }
}

#[test]
fn stretches_keep_the_stream() {
    // With the largest three, a word is left out once in 4,000 draws, in 14, and in 4.
    for capacity in [1, 2, 150, 4096, 5000, 1_000_000, 1_000_000_000, (1 << 30) + 1, (1 << 31) - 1] {
        for name in DISTRIBUTIONS {
            for n in [4095, 4096, 6144, 12_287, 12_288, 12_289, 40_000] {
                if let Some(source) = source(name, capacity, n) {
                    generator_agrees(&source, n as u64);
                }
            }
        }
    }
    // Here whole rounds are counted, with words left out of them.
    for capacity in [60_001, 1_000_000] {
        generator_agrees(&source("uniform", capacity, 4_000_000).unwrap(), 1);
    }
}

#[test]
fn stretches_keep_the_stream_of_a_table_that_draws_again() {
    let counts = [(7, 400_000), (20, 300_000), (33, 299_999), (0, 1)];
    let items = Instance::new("", 150, counts.into_iter().flat_map(|(size, count)| vec![size; count]));
    let source = Distribution::empirical("", &[items]).unwrap().source(100_000, 5);
    let Recipe::Table(table) = source.recipe() else { panic!("{source:?}") };
    assert!((table.redraws() * source.n() as u64) >> 32 > 10, "the instances are too tame");
    (0..20).for_each(|index| generator_agrees(&source, index));
}

#[test]
fn streamed_batches_agree() {
    let mut workspace = Workspace::default();
    let cases = [(1, 300), (10, 1), (150, 256), (150, 70_000), (1_000_000, 257), ((1 << 31) - 1, 1500)];
    for ((capacity, n), name) in
        cases.into_iter().flat_map(|case| DISTRIBUTIONS[..9].iter().map(move |name| (case, name)))
    {
        let Some(source) = source(name, capacity, n) else { continue };
        let algorithms = algorithms();
        let columns: Vec<_> = algorithms
            .iter()
            .flat_map(|algorithm| limits_on_items(n).map(|k| (algorithm, k)))
            .filter(|&(algorithm, k)| algorithm.suits(Limits { capacity: capacity.into(), k }, n).is_ok())
            .filter(|&(algorithm, k)| stream_kernel(algorithm, k, &source, Level::best()).is_some())
            .step_by(if n > 10_000 { 7 } else { 1 })
            .collect();
        for name in ["nf", "harmonic", "nkf:3", "bbf:32"].into_iter().filter(|_| n <= 10_000) {
            assert!(columns.iter().any(|(algorithm, _)| algorithm.name().starts_with(name)), "{name}");
        }
        let lanes: Vec<(usize, Vec<u32>)> =
            (0..BATCH).step_by(21).map(|lane| (lane, drawn(&source, 9 + lane as u64))).collect();
        for level in Level::supported().into_iter().filter(|level| level.token.is_some()) {
            let kernels: Vec<_> = columns
                .iter()
                .map(|&(algorithm, k)| stream_kernel(algorithm, k, &source, level).unwrap())
                .collect();
            let mut batch = StreamedBatch::new(level, &source, 9, &kernels);
            let mut bins = Vec::new();
            while batch.advance() {
                bins = (0..kernels.len()).map(|number| batch.pack(number)).collect();
            }
            for (lane, given) in &lanes {
                assert_eq!(u128::from(batch.totals()[*lane]), bounds::total(given));
                for (&(algorithm, k), bins) in columns.iter().zip(&bins) {
                    let expected = workspace.count(algorithm, given, Limits { capacity: capacity as u32, k });
                    assert_eq!(
                        Ok(bins[*lane] as usize),
                        expected,
                        "{algorithm:?}, k = {k}, {level}, {name}, n = {n}"
                    );
                }
            }
        }
    }
}

#[test]
fn two_instances_side_by_side_agree() {
    let mut workspace = Workspace::default();
    let mut tried = 0;
    let mut solos: Vec<_> = Level::supported().into_iter().map(|level| (level, Solo::new(level))).collect();
    for (capacity, n) in
        [(3, 1024), (150, 3000), (1_000_000, 1100), (1_000_000, 40_000), ((1 << 32) - 2, 2500)]
    {
        for source in DISTRIBUTIONS.iter().filter_map(|name| source(name, capacity, n)) {
            let instances = [drawn(&source, 0), drawn(&source, 1)];
            for (algorithm, k) in
                algorithms().iter().flat_map(|algorithm| limits_on_items(n).map(|k| (algorithm, k)))
            {
                let limits = Limits { capacity: capacity as u32, k };
                for (level, solo) in
                    solos.iter_mut().filter(|(level, _)| packs_in_twos(algorithm, n, limits.cast(), *level))
                {
                    let expected =
                        instances.each_ref().map(|sizes| workspace.count(algorithm, sizes, limits).unwrap());
                    let found = solo.count_two(algorithm, [&instances[0], &instances[1]], limits);
                    assert_eq!(found, expected, "{algorithm:?}, {limits:?}, {level}, n = {n}");
                    tried += 1;
                }
            }
        }
    }
    assert!(tried > 300 || !is_wide(Level::best()), "{tried}");
}

/// Max-Min skips bins of one pattern, and the others here need no list at all.
#[test]
fn long_sorted_lists_agree() {
    let registry = Registry::new();
    let mut workspace = Workspace::default();
    let narrow = ["normal:33.3%:0.1%", "uniform:1:50%", "weibull:45%:3", "bimodal:51%:12%:2%"];
    for (name, capacity) in
        DISTRIBUTIONS.iter().chain(&narrow).flat_map(|name| [(name, 300), (name, 1_000_000)])
    {
        let Some(source) = source(name, capacity, 30_000) else { continue };
        let mut sorted = Sorted::default();
        sorted.sort(&drawn(&source, 0), capacity as u32);
        for algorithm in ["mm", "nfd", "ffd", "bfd"].map(|name| registry.find(name).unwrap()) {
            for k in [1, 2, 3, 5, 40, u32::MAX].map(|k| ItemLimit::new(k).unwrap()) {
                let limits = Limits { capacity: capacity as u32, k };
                let expected = workspace.count(&algorithm, sorted.sizes(), limits).unwrap();
                for mut solo in Level::supported().into_iter().map(Solo::new) {
                    assert_eq!(
                        solo.count(&algorithm, &[], &sorted, limits),
                        Ok(expected),
                        "{algorithm:?}, {name}, {limits:?}"
                    );
                    if !sorted.runs().is_empty() {
                        assert_eq!(solo.count_runs(&algorithm, sorted.runs(), limits), Some(expected));
                    }
                }
            }
        }
    }
}
