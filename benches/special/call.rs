//! Times one call of `packbench::pack`, as a Rust program makes it. `from_python.py` sets Python's beside it.

#[path = "../common.rs"]
mod common;

use std::hint::black_box;

use packbench::{Limits, check, generate, pack};

use crate::common::{criterion, group, is_measuring, publish, repeat, timed};

fn main() {
    let mut criterion = criterion();
    let mut group = group(&mut criterion, "call");
    let n = if is_measuring() { 1_000_000 } else { 1000 };
    let mut table = "capacity,algo,bins,ns_per_item\n".to_owned();
    for capacity in [4096, 1_000_000] {
        let sizes = generate("uniform", n, capacity, 0, 0).expect("a valid distribution");
        let limits = Limits::new(capacity);
        for algorithm in ["ffd", "bfd"] {
            let call = || pack(algorithm, black_box(&sizes), limits).expect("the sizes fit");
            let id = format!("{algorithm}/C={capacity}");
            let routine = |iterations| repeat(iterations, || drop(black_box(call())));
            let Some(seconds) = timed(group.of_items(n as u64), &id, routine) else { continue };
            let bins = check(&sizes, limits, call().assignment()).expect("a valid packing");
            table += &format!("{capacity},{algorithm},{bins},{:.2}\n", seconds * 1e9 / n as f64);
        }
    }
    publish("call", &table);
}
