//! A scored heuristic packs as a plain loop over the bins does, from its table and without one.

use packbench_core::scored::MAX_TABULATED_CAPACITY;
use packbench_core::{Algorithm, Bins, Heuristic, ItemLimit, Limits, PackError, Registry, Workspace};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn scored(score: impl Fn(u128, u128) -> f64 + Send + Sync + 'static) -> Algorithm {
    let mut registry = Registry::new();
    registry.register(Heuristic::scored("mine", score)).unwrap();
    registry.find("mine").unwrap()
}

/// A random table with `levels` different scores. Few of them make many ties.
fn random_score(seed: u64, levels: usize) -> impl Fn(u128, u128) -> f64 + Copy {
    move |size, room| {
        let level = Xoshiro256PlusPlus::seed_from_u64(seed << 40 ^ (size << 20 ^ room) as u64)
            .random_range(0..levels);
        [0.0, -0.0, f64::NEG_INFINITY, f64::INFINITY].get(level).copied().unwrap_or(level as f64 - 6.5)
    }
}

fn plain_loop(score: impl Fn(u128, u128) -> f64, sizes: &[u128], limits: Limits) -> Vec<u32> {
    let mut bins = Bins::default();
    let mut assignment = Vec::new();
    bins.reset(limits);
    for &size in sizes {
        let is_better = |bin: usize, than: usize| score(size, bins.room(bin)) > score(size, bins.room(than));
        let candidates = bins.fitting(size).chain([bins.len()]);
        let best = candidates.reduce(|best, bin| if is_better(bin, best) { bin } else { best }).unwrap();
        assignment.push(bins.add(best, size) as u32);
    }
    assignment
}

#[test]
fn random_tables_pack_as_the_plain_loop() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    let capacities = [1, 2, 9, 63, 64, 65, 150, MAX_TABULATED_CAPACITY, MAX_TABULATED_CAPACITY + 1, 1 << 100];
    for seed in 0..60 {
        let score = random_score(seed, [2, 4, 9, 1000][seed as usize % 4]);
        // One workspace for all capacities shows that no table outlives its own.
        let algorithm = scored(score);
        let mut workspace = Workspace::default();
        for capacity in capacities {
            let k = ItemLimit::new([1, 2, 5, u32::MAX, u32::MAX][rng.random_range(0..5)]).unwrap();
            let largest = capacity / rng.random_range(1..5);
            let sizes: Vec<u128> =
                (0..rng.random_range(0..120)).map(|_| rng.random_range(0..=largest)).collect();
            let limits = Limits { capacity, k };
            let mut bins = vec![0; sizes.len()];
            workspace.assign(&algorithm, &sizes, limits, &mut bins).unwrap();
            assert_eq!(bins, plain_loop(score, &sizes, limits), "seed {seed}, {limits:?}");
        }
    }
}

#[test]
fn not_a_number_is_an_error_exactly_when_its_bin_is_a_candidate() {
    for capacity in [10, 10_000] {
        let algorithm =
            scored(move |size, room| if (size, room) == (2, capacity - 7) { f64::NAN } else { 1.0 });
        let count = |sizes: &[u128]| Workspace::default().count(&algorithm, sizes, Limits::new(capacity));
        assert_eq!(count(&[6, 2]), Ok(1));
        assert_eq!(
            count(&[7, 2]),
            Err(PackError::NotANumber { algorithm: "mine".into(), size: 2, room: capacity - 7 })
        );
    }
}

#[test]
fn a_fingerprint_changes_with_the_order_of_the_scores_and_with_nothing_else() {
    let fingerprint = |score: fn(u128, u128) -> f64| scored(score).table_fingerprint(150).unwrap();
    let original = fingerprint(|_, room| room as f64);
    assert_eq!(original, fingerprint(|size, room| 2.0 * (room - size) as f64));
    assert_ne!(original, fingerprint(|size, room| if (size, room) == (77, 99) { 98.0 } else { room as f64 }));
}
