//! After one instance, no algorithm allocates for the next.

use packbench_core::{ItemLimit, Limits, Registry, Size, Sorted, Workspace, bounds};
use rand::{Rng, SeedableRng};

fn allocates_nothing<S: Size>(capacity: u32, n: usize, k: ItemLimit) {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
    let limits = Limits { capacity: S::from(capacity), k };
    for algorithm in
        Registry::new().algorithms().filter(|algorithm| algorithm.suits(limits.cast(), n).is_ok())
    {
        let mut workspace = Workspace::default();
        let mut sorted = Sorted::default();
        let mut bins = vec![0; n];
        let mut sizes = vec![S::ZERO; n];
        // The first instance needs few bins, so later ones would outgrow memory taken on demand.
        let mut pack = |largest: u32| {
            sizes.fill_with(|| S::from(rng.random_range(largest / 8..=largest)));
            sorted.sort(&sizes, limits.capacity);
            sorted.sort_stably(&sizes, limits.capacity);
            let read = if algorithm.class().sorts() { sorted.sizes() } else { &sizes };
            let count = workspace.count(&algorithm, read, limits).unwrap();
            assert_eq!(workspace.assign(&algorithm, read, limits, &mut bins), Ok(count));
            assert!(count >= bounds::l2(sorted.sizes(), limits));
        };
        assert!(allocation_counter::measure(|| pack(capacity / 20)).count_total > 0);
        let later = allocation_counter::measure(|| (0..30).for_each(|_| pack(capacity)));
        assert_eq!(later.count_total, 0, "{algorithm:?} at C = {capacity}, n = {n}, k = {k}");
    }
}

#[test]
fn packing_allocates_nothing_after_warm_up() {
    for k in [2, 5, 1000, u32::MAX].map(|k| ItemLimit::new(k).unwrap()) {
        for (capacity, n) in [(150, 100), (1_000_000, 100), (1_000_000, 500)] {
            allocates_nothing::<u32>(capacity, n, k);
            allocates_nothing::<u64>(capacity, n, k);
            allocates_nothing::<u128>(capacity, n, k);
        }
    }
}
