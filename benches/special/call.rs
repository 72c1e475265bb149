//! Times one call of `packbench::pack`, as a Rust program makes it. `from_python.py` sets Python's beside it.

#[path = "../common.rs"]
mod common;

use std::hint::black_box;
use std::time::Instant;

use packbench::{Limits, check, generate, pack};

const ROUNDS: usize = 5;

fn main() {
    let n = if std::env::args().any(|argument| argument == "--test") { 1000 } else { 1_000_000 };
    println!("capacity,algo,bins,ns_per_item");
    for capacity in [4096, 1_000_000] {
        let sizes = generate("uniform", n, capacity, 0, 0).expect("a valid distribution");
        let limits = Limits::new(capacity);
        for algorithm in ["ffd", "bfd"] {
            let call = || pack(algorithm, black_box(&sizes), limits).expect("the sizes fit");
            let timed = |_| {
                let started = Instant::now();
                black_box(call());
                started.elapsed()
            };
            let least = (0..ROUNDS).map(timed).min().unwrap_or_default();
            let bins = check(&sizes, limits, call().assignment()).expect("a valid packing");
            println!("{capacity},{algorithm},{bins},{:.2}", least.as_secs_f64() * 1e9 / n as f64);
        }
    }
}
