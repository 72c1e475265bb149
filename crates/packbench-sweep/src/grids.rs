//! The grids of a campaign: one for each distribution and k, made when an instance first needs it.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use packbench_core::{ItemLimit, Limits};
use packbench_exact::{Grid, SAMPLE_ITEMS, counted_limit};
use packbench_instances::random::Distribution;
use packbench_simd::Level;

/// A grid comes from a sample that no seed, n or shard changes.
pub struct LazyGrid {
    k: ItemLimit,
    made: OnceLock<(Grid, Duration)>,
}

impl LazyGrid {
    /// `distribution` is the one that it was asked for with.
    pub fn get(&self, distribution: &Distribution, level: Level) -> &Grid {
        let make = || {
            let started = Instant::now();
            let sample = distribution.source(SAMPLE_ITEMS, 0);
            let mut sizes = Vec::<u64>::new();
            sample.fill(u64::MAX, &mut sizes);
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            let grid = Grid::new(&sizes, Limits { capacity: sample.capacity(), k: self.k }, level);
            (grid, started.elapsed())
        };
        &self.made.get_or_init(make).0
    }
}

#[derive(Default)]
pub struct Grids(HashMap<(u128, ItemLimit), Arc<LazyGrid>>);

impl Grids {
    pub fn of(&mut self, distribution: &Distribution, k: ItemLimit) -> Arc<LazyGrid> {
        let k = counted_limit(k);
        let entry = self.0.entry((distribution.source(SAMPLE_ITEMS, 0).fingerprint(), k));
        Arc::clone(entry.or_insert_with(|| Arc::new(LazyGrid { k, made: OnceLock::new() })))
    }

    /// Of those made so far.
    pub fn mean_time(&self) -> Duration {
        let made = self.0.values().filter(|grid| grid.made.get().is_some()).count();
        self.time_spent() / made.max(1) as u32
    }

    /// The time that went into those made so far.
    pub fn time_spent(&self) -> Duration {
        self.0.values().filter_map(|grid| Some(grid.made.get()?.1)).sum()
    }
}
