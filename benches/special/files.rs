//! What files cost: reading sizes, writing checkpoints and merging shards.

#[path = "../common.rs"]
mod common;

use std::path::Path;
use std::time::Instant;

use packbench_reader::ReadOptions;
use packbench_reader::read_bytes;
use packbench_sweep::values::parse_limits;
use packbench_sweep::{Bound, InstanceCount, Settings, Shard, SweepPlan, merge};

use crate::common::{Benchmarks, criterion, group, is_measuring, publish, repeat, run, source, timed};

/// Makes a line of a file from an item's size.
type Line = fn(u32) -> String;

const FORMS: [(&str, &str, Line, &str); 4] = [
    ("list", "", |size| format!("{size}\n"), ""),
    ("decimals", "", |size| format!("{}.{:03}\n", size / 1000, size % 1000), ""),
    ("csv", "name,size\n", |size| format!("part {},{size}\n", size % 97), ""),
    ("json", "[\n", |size| format!("{size},\n"), "1]"),
];

fn reading(group: &mut Benchmarks<'_>, table: &mut String) {
    let lengths = if is_measuring() { [1_000_000, 10_000_000] } else { [1000, 10_000] };
    for ((form, start, line, end), lines) in
        FORMS.into_iter().flat_map(|form| lengths.map(|lines| (form, lines)))
    {
        let mut text = None;
        let seconds = timed(group.of_items(lines as u64), &format!("read/{form}/{lines}"), |iterations| {
            let text: &String = text.get_or_insert_with(|| {
                let mut sizes = Vec::new();
                source("uniform", 1_000_000, lines).fill(0, &mut sizes);
                start.to_owned() + &sizes.into_iter().map(line).collect::<String>() + end
            });
            repeat(iterations, || {
                let file = read_bytes(
                    text.as_bytes(),
                    Path::new(form),
                    &ReadOptions { capacity: Some(1_000_000.into()), ..Default::default() },
                )
                .expect("it is well formed");
                assert_eq!(file.instances[0].dimensions[0].sizes.len(), lines + usize::from(!end.is_empty()));
            })
        });
        table.extend(seconds.map(|seconds| format!("seconds to read {lines} lines: {form},{seconds:.3}\n")));
    }
}

/// Every default algorithm at seven k, which makes 104 columns of statistics.
fn wide_sweep(instances: u64) -> SweepPlan {
    let limits = parse_limits("2..5,7,10,inf").expect("they are valid");
    SweepPlan { limits, instances: InstanceCount::Each(instances), bound: Bound::L2, ..SweepPlan::default() }
}

fn checkpoints(group: &mut Benchmarks<'_>, table: &mut String) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let settings = Settings { out: Some(folder.path().to_owned()), force: true, ..Settings::default() };
    let with_files = |iterations: u64| repeat(iterations, || _ = run(&wide_sweep(64), &settings));
    if timed(group.of_items(64), "checkpoints/start-and-finish", with_files).is_some() {
        // A run must last some seconds to write checkpoints at their real pace, so there is just one. The
        // time is taken inside it, because the noise between two runs is larger than the cost.
        let started = Instant::now();
        let spent =
            run(&wide_sweep(if is_measuring() { 250_000 * settings.threads as u64 } else { 100 }), &settings)
                .checkpoint_time;
        *table += &format!(
            "percent of a run spent on checkpoints,{:.3}\n",
            100.0 * spent.div_duration_f64(started.elapsed())
        );
    }
}

fn merging(group: &mut Benchmarks<'_>, table: &mut String) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let shards = if is_measuring() { 1000 } else { 10 };
    let sweep = wide_sweep(128 * u64::from(shards));
    let mut whole = None;
    let seconds = timed(group.of_items(shards.into()), "merge", |iterations| {
        let whole = whole.get_or_insert_with(|| {
            for index in 0..shards {
                let shard = Shard::new(index, shards).expect("it is one");
                let out = folder.path().join(format!("shards/{index}"));
                run(&sweep, &Settings { shard, out: Some(out), ..Settings::default() });
            }
            run(&sweep, &Settings::default()).rows
        });
        repeat(iterations, || {
            let merged =
                merge(&[folder.path().join("shards")], &folder.path().join("merged"), true, None, &mut ());
            assert!(merged.expect("the shards are whole") == *whole);
        })
    });
    table.extend(seconds.map(|seconds| format!("seconds to merge {shards} shards,{seconds:.3}\n")));
}

fn main() {
    let mut criterion = criterion();
    let mut table = "measure,value\n".to_owned();
    let mut group = group(&mut criterion, "files");
    reading(&mut group, &mut table);
    checkpoints(&mut group, &mut table);
    merging(&mut group, &mut table);
    publish("files", &table);
}
