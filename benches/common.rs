//! What the benchmark suites share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use criterion::Criterion;
use packbench_instances::Number;
use packbench_instances::random::{Distribution, Source};
use packbench_instances::read::ReadOptions;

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

/// Options that set only the capacity.
pub fn with_capacity(capacity: u64) -> ReadOptions {
    ReadOptions { capacity: Some(Number::whole(capacity.into())), ..ReadOptions::default() }
}

/// The instances of a distribution under seed 0.
pub fn source(distribution: &str, capacity: u64, n: usize) -> Source {
    Distribution::new(distribution, Path::new(""), &with_capacity(capacity))
        .expect("a valid distribution")
        .source(n, 0)
}

/// Prints a table and, in a real run, saves it as `target/bench-results/NAME.csv`.
pub fn publish(name: &str, csv: &str) {
    if csv.lines().count() < 2 {
        return;
    }
    println!("\n{csv}");
    if is_measuring() {
        let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).with_file_name("target/bench-results");
        let path = folder.join(name).with_extension("csv");
        std::fs::create_dir_all(&folder).expect("the target folder is writable");
        packbench_sweep::write_atomically(&path, csv.as_bytes()).expect("the target folder is writable");
        println!("saved {}\n", path.display());
    }
}

/// The middle one of some measurements, if there are any.
pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
