//! Items per second by algorithm, k, n and distribution, on one thread and on fresh instances.
//!
//! Only the stage that is named is on the clock. Ids read `throughput/ALGORITHM/k=K/DISTRIBUTION/C=C/n=N`.

mod common;

use std::hint::black_box;
use std::time::{Duration, Instant};

use packbench_core::{Algorithm, ItemLimit, Limits, Registry, Sorted, Workspace};
use packbench_instances::random::Source;
use packbench_simd::{BATCH, Batch, LaneKernel, Level, Solo, lane_kernel, suits_lanes};

use crate::common::{criterion_for, group, publish, source, timed};

/// The distribution, capacity and n of each workload, and whether every algorithm runs on it.
const WORKLOADS: [(&str, u64, usize, bool); 8] = [
    ("uniform", 1_000_000, 100, true),
    ("uniform", 1_000_000, 1000, false),
    ("uniform", 1_000_000, 1_000_000, false),
    ("uniform:20:100", 150, 1000, true),
    ("normal:35%:15%", 1_000_000, 100, false),
    ("zipf:1", 1_000_000, 100, false),
    ("triplets", 1_000_000, 100, false),
    ("uniform", 1_000_000_000, 100, false),
];
const MAIN_ALGORITHMS: [&str; 7] = ["mm", "nf", "nfd", "ff", "ffd", "bf", "bfd"];

struct Bench {
    source: Source,
    next_index: u64,
    batch: Batch,
    solo: Solo<u32>,
    given: Vec<u32>,
    sorted: Sorted<u32>,
}

fn time<T>(elapsed: &mut Duration, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = black_box(work());
    *elapsed += started.elapsed();
    result
}

impl Bench {
    fn limits(&self, k: ItemLimit) -> Limits<u32> {
        Limits { capacity: self.source.capacity() as u32, k }
    }

    /// Makes the next instances, and adds the time to generate them and to sort them to `elapsed`.
    fn advance(&mut self, in_lanes: bool, [generating, sorting]: &mut [Duration; 2]) {
        self.next_index += BATCH as u64;
        if in_lanes {
            time(generating, || self.batch.generate(&self.source, self.next_index));
            time(sorting, || self.batch.sort());
        } else {
            time(generating, || self.source.fill(self.next_index, &mut self.given));
            time(sorting, || self.sorted.sort(&self.given, self.source.capacity() as u32));
        }
    }

    /// Packs fresh instances, and checks the last count against the scalar algorithm off the clock.
    fn pack(
        &mut self,
        algorithm: &Algorithm,
        k: ItemLimit,
        kernel: Option<LaneKernel>,
        iterations: u64,
    ) -> Duration {
        let mut elapsed = Duration::ZERO;
        let mut bins = 0;
        let limits = self.limits(k);
        for _ in 0..iterations {
            self.advance(kernel.is_some(), &mut Default::default());
            bins = time(&mut elapsed, || match kernel {
                Some(kernel) => self.batch.count(kernel).counts[0] as usize,
                None => self.solo.count(algorithm, &self.given, &self.sorted, limits).expect("it suits"),
            });
        }
        self.source.fill(self.next_index, &mut self.given);
        self.sorted.sort(&self.given, limits.capacity);
        let sizes = if algorithm.class().sorts() { self.sorted.sizes() } else { &self.given };
        assert_eq!(Workspace::default().count(algorithm, sizes, limits), Ok(bins));
        elapsed
    }
}

fn main() {
    let mut criterion = criterion_for(Duration::from_millis(200));
    let level = Level::best();
    let mut group = group(&mut criterion, "throughput");
    let mut table = "dist,capacity,n,k,stage,million_items_per_second\n".to_owned();
    for (distribution, capacity, n, runs_all) in WORKLOADS {
        let source = source(distribution, capacity, n);
        let has_lanes = suits_lanes(&source, u64::MAX, level);
        let mut bench = Bench {
            source,
            next_index: 0,
            batch: Batch::new(level),
            solo: Solo::new(level),
            given: Default::default(),
            sorted: Default::default(),
        };
        let mut measure =
            |stage: &str, k: ItemLimit, in_lanes: bool, routine: &mut dyn FnMut(u64) -> Duration| {
                let items = if in_lanes { BATCH * n } else { n };
                let id = format!("{stage}/k={k}/{distribution}/C={capacity}/n={n}");
                let seconds = timed(group.of_items(items as u64), &id, routine);
                table.extend(seconds.map(|seconds| {
                    format!("{distribution},{capacity},{n},{k},{stage},{:.1}\n", items as f64 / seconds / 1e6)
                }));
            };
        for (place, stage) in ["generate", "sort"].into_iter().enumerate() {
            measure(stage, ItemLimit::NONE, has_lanes, &mut |iterations| {
                let mut elapsed = Default::default();
                (0..iterations).for_each(|_| bench.advance(has_lanes, &mut elapsed));
                elapsed[place]
            });
        }
        for algorithm in Registry::new()
            .defaults()
            .filter(|algorithm| runs_all || MAIN_ALGORITHMS.contains(&algorithm.name()))
        {
            for k in [ItemLimit::new(3).unwrap_or_default(), ItemLimit::NONE] {
                if algorithm.suits(bench.limits(k).cast(), n).is_ok() {
                    let kernel = lane_kernel(&algorithm, k, &bench.source, level).filter(|_| has_lanes);
                    measure(algorithm.name(), k, kernel.is_some(), &mut |iterations| {
                        bench.pack(&algorithm, k, kernel, iterations)
                    });
                }
            }
        }
    }
    publish("throughput", &table);
}
