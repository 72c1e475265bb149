//! What the benchmark suites share. It is no library, since `cargo run` would then compile criterion.

// Each suite uses a part of it.
#![allow(dead_code)]

#[path = "estimates.rs"]
mod estimates;

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput};
use packbench_instances::random::{Distribution, Source};
use packbench_sweep::{Campaign, Finished, Settings, SweepPlan};

use self::estimates::Estimates;

/// Benchmarks that are compared with one another.
pub struct Benchmarks<'a> {
    name: String,
    group: BenchmarkGroup<'a, WallTime>,
}

impl Benchmarks<'_> {
    /// Says how many items an iteration of the next benchmarks handles.
    pub fn of_items(&mut self, items: u64) -> &mut Self {
        self.group.throughput(Throughput::Elements(items));
        self
    }
}

/// Whether a benchmark has given no figure since the last table was published.
static IS_PARTIAL: AtomicBool = AtomicBool::new(false);

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Short measurements, since there are thousands. Flags can lengthen them.
pub fn criterion() -> Criterion {
    criterion_for(Duration::from_millis(400))
}

/// The same with another default for the time of a measurement. A group's own time would override the flags.
pub fn criterion_for(measurement: Duration) -> Criterion {
    let quick = Criterion::default().sample_size(10).nresamples(2000).output_directory(&estimates::home());
    quick.warm_up_time(measurement / 4).measurement_time(measurement).configure_from_args()
}

/// Whether the workloads have their real sizes, and not those of the single pass of a test.
pub fn is_measuring() -> bool {
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    has("--bench") && !has("--test")
}

/// The instances of a distribution under seed 0.
pub fn source(distribution: &str, capacity: u64, n: usize) -> Source {
    Distribution::new(distribution, Some(capacity.into())).expect("a valid distribution").source(n, 0)
}

/// Prints a table. A real run of all its benchmarks also saves it as `target/bench-results/NAME.csv`.
pub fn publish(name: &str, csv: &str) {
    let is_partial = IS_PARTIAL.swap(false, Ordering::Relaxed);
    if csv.lines().count() < 2 {
        return;
    }
    println!("\n{csv}");
    if !is_measuring() {
        return;
    }
    if is_partial {
        println!("{name}.csv is not saved, since this run has only a part of its figures\n");
        return;
    }
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).with_file_name("bench-results");
    let path = folder.join(name).with_extension("csv");
    std::fs::create_dir_all(&folder).expect("the target folder is writable");
    packbench_output::write_atomically(&path, csv.as_bytes()).expect("the target folder is writable");
    println!("saved {}\n", path.display());
}

/// Runs a benchmark whose routine times itself. Returns criterion's estimate of the seconds of an iteration,
/// or the time of a test's single pass. There is none if criterion left it out or saved nothing.
pub fn timed(group: &mut Benchmarks<'_>, id: &str, mut routine: impl FnMut(u64) -> Duration) -> Option<f64> {
    let estimates = Estimates::of(&group.name, id);
    let written_before = estimates.written();
    let mut last_pass = None;
    group.group.bench_function(id, |bencher| {
        bencher.iter_custom(|iterations| *last_pass.insert(routine(iterations)));
    });
    if !is_measuring() {
        return last_pass.map(|elapsed| elapsed.as_secs_f64());
    }
    if last_pass.is_none() || estimates.written() == written_before {
        IS_PARTIAL.store(true, Ordering::Relaxed);
        return None;
    }
    Some(estimates.seconds())
}

/// Calls `work` so many times, and returns how long that took.
pub fn repeat(times: u64, mut work: impl FnMut()) -> Duration {
    let started = Instant::now();
    (0..times).for_each(|_| work());
    started.elapsed()
}

/// A group of benchmarks with the same number of iterations in each sample, which suits long ones.
pub fn group<'a>(criterion: &'a mut Criterion, name: &str) -> Benchmarks<'a> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    Benchmarks { name: name.to_owned(), group }
}

/// Runs one sweep.
pub fn run(sweep: &SweepPlan, settings: &Settings) -> Finished {
    let campaign = Campaign::new(&sweep.clone().into(), &Default::default(), &Default::default(), &mut ())
        .expect("a valid sweep");
    campaign.run(settings, &mut ()).expect("the sweep finishes")
}
