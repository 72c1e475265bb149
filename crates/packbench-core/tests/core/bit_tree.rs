//! The set of small numbers.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};

use packbench_core::BitTree;

#[test]
fn agrees_with_an_ordered_set_at_every_level() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for len in [1, 63, 64, 65, 4095, 4096, 4097, 262_143, 262_144, 1_000_000] {
        let mut tree = BitTree::default();
        let mut set = BTreeSet::new();
        tree.reset(len);
        for _ in 0..5000 {
            let start = if rng.random_ratio(1, 20) { len } else { rng.random_range(0..len) };
            let next = set.range(start..).next().copied();
            assert_eq!(tree.next_from(start), next);
            if let Some(member) = next {
                tree.remove(member);
                set.remove(&member);
            } else if start < len {
                tree.insert(start);
                set.insert(start);
            }
        }
    }
}
