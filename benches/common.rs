//! What the benchmark suites share. It is no library, since `cargo run` would then compile criterion.

// Each suite uses a part of it.
#![allow(dead_code)]

use std::path::PathBuf;
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode};
use packbench_instances::random::{Distribution, Source};
use packbench_sweep::{Campaign, Finished, Settings, SweepPlan};

/// Benchmarks that are compared with one another.
pub type Benchmarks<'a> = BenchmarkGroup<'a, WallTime>;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Short measurements, so that all suites together take a few minutes. Flags can lengthen them.
pub fn criterion() -> Criterion {
    let quick =
        Criterion::default().sample_size(10).nresamples(2000).warm_up_time(Duration::from_millis(100));
    quick.measurement_time(Duration::from_millis(400)).configure_from_args()
}

/// Whether this is a real run, and not the single pass of `--test` or a `--list`.
pub fn is_measuring() -> bool {
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    has("--bench") && !has("--test") && !has("--list")
}

/// Whether a suite that does without criterion should run this id, given the filter on the command line.
pub fn is_selected(id: &str) -> bool {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    !std::env::args().any(|argument| argument == "--list") && filter.is_none_or(|filter| id.contains(&filter))
}

/// The instances of a distribution under seed 0.
pub fn source(distribution: &str, capacity: u64, n: usize) -> Source {
    Distribution::new(distribution, Some(capacity.into())).expect("a valid distribution").source(n, 0)
}

/// Prints a table and, in a real run, saves it as `target/bench-results/NAME.csv`.
pub fn publish(name: &str, csv: &str) {
    if csv.lines().count() < 2 {
        return;
    }
    println!("\n{csv}");
    if is_measuring() {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).with_file_name("bench-results");
        let path = folder.join(name).with_extension("csv");
        std::fs::create_dir_all(&folder).expect("the target folder is writable");
        packbench_output::write_atomically(&path, csv.as_bytes()).expect("the target folder is writable");
        println!("saved {}\n", path.display());
    }
}

/// Runs a benchmark whose routine times itself, and returns the median seconds of an iteration, unless a
/// filter left it out.
pub fn timed(group: &mut Benchmarks<'_>, id: &str, mut routine: impl FnMut(u64) -> Duration) -> Option<f64> {
    let mut samples = Vec::new();
    group.bench_function(id, |bencher| {
        bencher.iter_custom(|iterations| {
            let elapsed = routine(iterations);
            samples.push(elapsed.as_secs_f64() / iterations as f64);
            elapsed
        });
    });
    // The samples before the last ten are the warm-up.
    let mut samples = samples.split_off(samples.len().saturating_sub(10));
    samples.sort_by(f64::total_cmp);
    samples.get(samples.len() / 2).copied()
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
    group
}

/// Runs one sweep.
pub fn run(sweep: &SweepPlan, settings: &Settings) -> Finished {
    let campaign = Campaign::new(&sweep.clone().into(), &Default::default(), &Default::default(), &mut ())
        .expect("a valid sweep");
    campaign.run(settings, &mut ()).expect("the sweep finishes")
}
