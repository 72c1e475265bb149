//! Every kernel at every vector level agrees with the scalar path.

use std::path::Path;

use packbench_core::{Algorithm, ItemLimit, Limits, Registry, Sorted, Workspace, bounds};
use packbench_instances::Number;
use packbench_instances::random::{Distribution, Source};
use packbench_instances::read::ReadOptions;
use packbench_simd::{BATCH, Batch, Level, Solo, lane_kernel, suits_lanes};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

const DISTRIBUTIONS: [&str; 14] = [
    "uniform",
    "uniform:0:100%",
    "uniform:0:0",
    "uniform:0:10%",
    "uniform:14%:67%",
    "uniform:100%:100%",
    "normal:50%:20%",
    "exponential:20%",
    "zipf:1.2",
    "triplets",
    "planted:1",
    "planted:4",
    "planted:13",
    "planted:40",
];

fn source(name: &str, capacity: u64, n: usize) -> Option<Source> {
    let options = ReadOptions { capacity: Some(Number::whole(capacity.into())), ..ReadOptions::default() };
    Some(Distribution::new(name, Path::new(""), &options).ok()?.source(n, 5))
}

fn algorithms() -> Vec<Algorithm> {
    let names =
        "mm nf nfd ff ffd bf bfd wf wfd harmonic harmonic:1 harmonic:64 cch nkf:1 nkf:3 bbf:1 bbf:3 bbf:32";
    let registry = Registry::new();
    names.split(' ').map(|name| registry.find(name).unwrap()).collect()
}

fn limits_on_items(n: usize) -> [ItemLimit; 6] {
    [1, 2, 3, 7, n.max(2) as u32 - 1, u32::MAX].map(|k| ItemLimit::new(k).unwrap())
}

/// Checks a batch at each level against the scalar path, in every `stride`-th lane.
fn batch_agrees(source: &Source, first_index: u64, stride: usize) {
    let (capacity, n) = (source.capacity() as u32, source.n());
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
        batch.sort();
        let (totals, martello_toth) = (batch.totals(), batch.martello_toth());
        for (lane, given, sorted) in &instances {
            assert!(batch.instance(*lane, false).eq(given.iter().copied()), "{level} {source:?}");
            assert!(batch.instance(*lane, true).eq(sorted.iter().copied()), "{level} {source:?}");
            assert_eq!(totals[*lane], given.iter().map(|&size| u64::from(size)).sum::<u64>());
            assert_eq!(
                martello_toth[*lane] as usize,
                bounds::martello_toth(sorted, capacity),
                "{level} {sorted:?}"
            );
        }
    }
    let mut workspace = Workspace::default();
    for (algorithm, k) in algorithms().iter().flat_map(|a| limits_on_items(n).map(|k| (a, k))) {
        let count = |(_, given, sorted): &(usize, Vec<u32>, Vec<u32>)| {
            workspace.count(
                algorithm,
                if algorithm.class().sorts() { sorted } else { given },
                Limits { capacity, k },
            )
        };
        let Ok(expected) = instances.iter().map(count).collect::<Result<Vec<usize>, _>>() else { continue };
        for (level, batch) in &mut batches {
            if let Some(kernel) = lane_kernel(algorithm, k, source, *level) {
                let counts: Vec<usize> =
                    batch.count(kernel).iter().step_by(stride).map(|&c| c as usize).collect();
                assert_eq!(counts, expected, "{algorithm:?}, k = {k}, {level}, C = {capacity}, n = {n}");
            }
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
            for &n in lengths.choose_multiple(&mut rng, 3) {
                if let Some(source) = source(name, capacity, n) {
                    batch_agrees(&source, rng.random_range(0..1 << 40), 1);
                }
            }
        }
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
    let (algorithms, levels) = (algorithms(), Level::supported());
    for capacity in [150, 1_000_000] {
        let options = ReadOptions { capacity: Some(Number::whole(capacity)), ..ReadOptions::default() };
        let uniform = Distribution::new("uniform", Path::new(""), &options).unwrap();
        let lengths = around_changes(1..20_000, |n| {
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

fn solo_agrees(source: &Source, solos: &mut [(Level, Solo<u32>)]) {
    let (capacity, n) = (source.capacity() as u32, source.n());
    let (mut given, mut sorted, mut workspace) = (Vec::new(), Sorted::default(), Workspace::default());
    source.fill(0, &mut given);
    sorted.sort_stably(&given, capacity);
    for (algorithm, k) in algorithms()[..7].iter().flat_map(|a| limits_on_items(n).map(|k| (a, k))) {
        let (limits, sorts, mut in_order) = (Limits { capacity, k }, algorithm.class().sorts(), vec![0; n]);
        let count =
            workspace.assign(algorithm, if sorts { sorted.sizes() } else { &given }, limits, &mut in_order);
        let mut expected = in_order.clone();
        if sorts {
            sorted.origins().iter().zip(in_order).for_each(|(&item, bin)| expected[item as usize] = bin);
        }
        for (level, solo) in solos.iter_mut() {
            let mut bins = vec![0; n];
            assert_eq!(solo.count(algorithm, &given, &sorted, limits), count);
            assert_eq!(solo.assign(algorithm, &given, &sorted, limits, &mut bins), count);
            assert!(bins == expected, "{algorithm:?}, k = {k}, {level}, C = {capacity}, n = {n}");
        }
    }
}

#[test]
fn single_instances_agree_bin_for_bin() {
    let mut solos: Vec<_> = Level::supported().into_iter().map(|level| (level, Solo::new(level))).collect();
    // Both sides of each threshold in the choice of kernel, of the tree's heights, and of a key's 32 bits.
    let scan_limits = [128, 187, 256, 750, 999, 1500].into_iter().flat_map(|limit| [limit, limit + 1]);
    let lengths: Vec<usize> = [1, 2, 16, 17, 37, 38, 64, 65, 112, 113, 1024, 1025, 4799, 9000]
        .into_iter()
        .chain(scan_limits)
        .collect();
    for capacity in
        [1, 10, 150, 65_536, 1_000_000, (1 << 25) - 2, (1 << 25) - 1, 1 << 31, (1 << 32) - 2, (1 << 32) - 1]
    {
        for name in &DISTRIBUTIONS[..9] {
            lengths
                .iter()
                .filter_map(|&n| source(name, capacity, n))
                .for_each(|source| solo_agrees(&source, &mut solos));
        }
    }
    solo_agrees(&source("uniform:40%:100%", 1_000_000_000, 320_000).unwrap(), &mut solos);
}

#[test]
fn kernels_allocate_nothing_after_warm_up() {
    for (name, capacity, n) in [("uniform", 1_000_000, 100), ("planted:5", 150, 1000), ("zipf:1", 1000, 3000)]
    {
        let (source, level, algorithms) = (source(name, capacity, n).unwrap(), Level::best(), algorithms());
        let (mut batch, mut solo) = (Batch::new(level), Solo::new(level));
        let (mut given, mut sorted) = (Vec::<u32>::new(), Sorted::default());
        let mut pack = |index: u64| {
            batch.generate(&source, index * BATCH as u64);
            batch.sort();
            batch.martello_toth();
            source.fill(index, &mut given);
            sorted.sort(&given, capacity as u32);
            for (algorithm, k) in
                algorithms.iter().flat_map(|a| [3, 1000].map(|k| (a, ItemLimit::new(k).unwrap())))
            {
                lane_kernel(algorithm, k, &source, level).map(|kernel| batch.count(kernel));
                solo.count(algorithm, &given, &sorted, Limits { capacity: capacity as u32, k }).unwrap();
            }
        };
        // The choice of kernel depends on the sizes, so it takes a few instances until each has run once.
        assert!(allocation_counter::measure(|| (0..30).for_each(&mut pack)).count_total > 0);
        assert_eq!(allocation_counter::measure(|| (30..60).for_each(&mut pack)).count_total, 0, "{name}");
    }
}
