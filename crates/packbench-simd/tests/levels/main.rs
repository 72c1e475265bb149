//! Every kernel at every vector level agrees with the scalar path, for every registered algorithm.

mod lanes;
mod long;
mod rounded;
mod single;

use std::collections::BTreeMap;
use std::sync::Mutex;

use packbench_core::{Algorithm, Class, ItemLimit, Limits, Registry, Rule, Sorted};
use packbench_instances::random::{Distribution, Source};
use packbench_simd::{BATCH, Batch, Level, Solo, lane_kernel};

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
    // A distribution's table takes longer to make than most cases take to check.
    static MADE: Mutex<BTreeMap<(String, u64), Option<Distribution>>> = Mutex::new(BTreeMap::new());
    let mut made = MADE.lock().unwrap();
    let distribution = made
        .entry((name.to_owned(), capacity))
        .or_insert_with(|| Distribution::new(name, Some(capacity.into())).ok());
    Some(distribution.as_ref()?.source(n, 5))
}

/// Each with its default parameter, the least one, one more, and the largest that every kernel in lanes takes.
fn algorithms() -> Vec<Algorithm> {
    Registry::new().variants(&[1, 3, 32])
}

fn limits_on_items(n: usize) -> [ItemLimit; 6] {
    [1, 2, 3, 7, n.max(2) as u32 - 1, u32::MAX].map(|k| ItemLimit::new(k).unwrap())
}

#[test]
fn kernels_allocate_nothing_after_warm_up() {
    for (name, capacity, n) in [("uniform", 1_000_000, 100), ("planted:5", 150, 1000), ("zipf:1", 1000, 3000)]
    {
        let source = source(name, capacity, n).unwrap();
        let level = Level::best();
        let mut algorithms = algorithms();
        // These have no kernel, so the core's own test covers them. An offline one may grow.
        algorithms.retain(|algorithm| {
            algorithm.class() != Class::Offline
                && !matches!(algorithm.rule(), None | Some(Rule::SuperHarmonic(_)))
        });
        let mut batch = Batch::new(level);
        let mut solo = Solo::new(level);
        let mut given = Vec::<u32>::new();
        let mut sorted = Sorted::default();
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
                let limits = Limits { capacity: capacity as u32, k };
                if algorithm.name() != "ss" || capacity <= 1000 {
                    solo.count(algorithm, &given, &sorted, limits).unwrap();
                }
            }
        };
        // The choice of kernel depends on the sizes, so it takes a few instances until each has run once.
        assert!(allocation_counter::measure(|| (0..30).for_each(&mut pack)).count_total > 0);
        assert_eq!(allocation_counter::measure(|| (30..40).for_each(&mut pack)).count_total, 0, "{name}");
    }
}
