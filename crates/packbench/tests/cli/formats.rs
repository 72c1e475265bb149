//! What each format version stored still opens. The fixtures are never regenerated: a later format gets
//! fixtures of its own beside them.

use crate::scratch::{Scratch, has_figures_of, number, rows};

/// Its plan, and its folders `finished`, `interrupted` and `shards/0`.
fn with_fixtures(version: &str) -> Scratch {
    let scratch = Scratch::new();
    let fixtures = format!("crates/packbench/tests/fixtures/{version}");
    scratch.copy(&fixtures, ".");
    for (name, copy) in
        [("finished", "finished"), ("interrupted", "interrupted"), ("shard-0-of-2", "shards/0")]
    {
        scratch.copy(&format!("{fixtures}/{name}"), copy);
    }
    scratch
}

fn assert_has_stored_figures(scratch: &Scratch, folder: &str) {
    for file in ["summary.csv", "instances.csv"] {
        let stored = rows(&scratch.read(&format!("finished/{file}")));
        let found = rows(&scratch.read(&format!("{folder}/{file}")));
        assert_eq!(stored.len(), found.len());
        for (row, stored) in found.iter().zip(&stored) {
            assert!(has_figures_of(row, stored), "{row:?} is not {stored:?}");
        }
    }
}

/// Runs the plan anew, with the bound that was the default up to version 3.
fn run_over_l2(scratch: &Scratch, out: &str) {
    scratch.write("l2.toml", "bound = 'l2'\n".to_owned() + &scratch.read("plan.toml"));
    scratch.run(&format!("run l2.toml --out {out}")).ok();
}

#[test]
fn each_version_resumes_merges_and_opens() {
    for version in ["v1", "v2", "v3"] {
        let scratch = with_fixtures(version);
        let ran =
            scratch.run("run plan.toml --out interrupted").ends(0, &["resuming", "the bound l2 is taken"]);
        assert!(!ran.stderr.contains("damaged") && !ran.stderr.contains(" 0%"), "{}", ran.stderr);
        scratch.run("run plan.toml --shard 1/2 --out shards/1").ok();
        scratch.run("merge shards --out merged").ok();
        run_over_l2(&scratch, "again");
        for folder in ["interrupted", "merged", "again"] {
            assert_has_stored_figures(&scratch, folder);
            assert!(scratch.read(&format!("{folder}/manifest.json")).contains("\"format_version\": 4"));
            assert_eq!(scratch.read(&format!("{folder}/instances.csv")), scratch.read("again/instances.csv"));
        }
        if version != "v1" {
            scratch.assert_same_results("again", "interrupted");
            scratch.assert_same_results("again", "merged");
        }
        let before = scratch.read("finished/instances.csv");
        scratch.run("run plan.toml --out finished").ends(0, &["finished already"]);
        assert_eq!(scratch.read("finished/instances.csv"), before);
        scratch.run("report finished").ok();
    }
}

#[test]
fn no_run_mixes_the_two_rules_of_nkf_and_bbf() {
    let scratch = with_fixtures("v3/open-bins");
    let stored = scratch.read("finished/summary.csv");
    let kept = scratch.run("run plan.toml --out finished").ends(0, &["kept a bin with k items open"]);
    assert!(rows(&kept.stdout).iter().zip(&rows(&stored)).all(|(row, stored)| has_figures_of(row, stored)));
    assert_eq!(scratch.read("finished/summary.csv"), stored);

    let anew = scratch.run("run plan.toml").ok().stdout;
    assert!(number(&rows(&anew)[2], "mean_bins") < number(&rows(&stored)[2], "mean_bins") - 0.1);
    assert_eq!(scratch.run("run plan.toml --out interrupted").ends(0, &["done again"]).stdout, anew);
    scratch.run("run plan.toml --shard 1/2 --out shards/1").ok();
    scratch.run("merge shards --out merged").ends(2, &["run that shard again"]);
    scratch.run("run plan.toml --shard 0/2 --out shards/0").ends(0, &["done again"]);
    assert_eq!(scratch.run("merge shards --out merged").ok().stdout, anew);
}

#[test]
fn slurm_goes_on_with_the_shards_of_an_earlier_version() {
    let printed = with_fixtures("v3").run("slurm plan.toml --shards 2 --out . --print").ok().stdout;
    assert!(printed.contains("--array=1 "), "{printed}");
}

#[test]
fn what_version_1_measured_is_missing_from_the_pairs() {
    let scratch = with_fixtures("v1");
    scratch.run("run plan.toml --out interrupted").ok();
    // The cells with two algorithms were finished before, so none of their instances was paired.
    let pairs = rows(&scratch.read("interrupted/pairs.csv"));
    assert_eq!(pairs.len(), 4);
    assert!(pairs.iter().all(|pair| pair["instances"] == "0" && pair["mean_difference"].is_empty()));

    scratch.run("run plan.toml --shard 1/2 --out shards/1").ok();
    scratch.run("merge shards/1 shards/0 --out merged").ok();
    let pairs = scratch.read("merged/pairs.csv");
    assert_eq!(pairs, scratch.read("shards/1/pairs.csv"));
    assert!(rows(&pairs).iter().all(|pair| (4.0..=5.0).contains(&number(pair, "instances"))));
    scratch.run("merge shards/0 shards/1 --out again").ends(0, &["0.1.0, which kept no pairs"]);
    scratch.assert_same_results("merged", "again");
    scratch.run("report merged").ok();
    scratch.run("report finished").ends(0, &["there is no pairs.csv"]);
    assert!(scratch.read("finished/report.html").contains("Measured by packbench 0.1.0"));
}

#[test]
fn a_comparison_and_a_certificate_of_version_3_open() {
    let scratch = with_fixtures("v3");
    scratch.copy("crates/packbench/tests/fixtures/v3/compared", "compared");
    scratch.run("report compared").ok();
    assert!(scratch.read("compared/report.html").contains("weights.txt"));
    scratch.run("certify upper.json").ok();
}

#[test]
fn a_later_format_is_refused_and_left_alone() {
    let scratch = with_fixtures("v1");
    let later =
        scratch.read("interrupted/checkpoint.json").replace("\"format_version\":1", "\"format_version\":99");
    scratch.write("interrupted/checkpoint.json", &later);
    scratch.run("run plan.toml --out interrupted").ends(2, &["format version 99", "upgrade"]);
    assert_eq!(scratch.read("interrupted/checkpoint.json"), later);
}

#[test]
fn rows_without_their_seed_or_their_bound_are_widened_by_a_merge_and_by_a_resumed_run() {
    for (fixture, column) in [("v1/two-seeds", "seed"), ("v2/two-bounds", "bound")] {
        let scratch = Scratch::new();
        scratch.copy(&format!("crates/packbench/tests/fixtures/{fixture}"), ".");
        scratch.copy(&format!("crates/packbench/tests/fixtures/{fixture}-shard-0-of-2"), "shards/0");
        run_over_l2(&scratch, "whole");
        scratch.run("run plan.toml --shard 1/2 --out shards/1").ok();
        for is_resumed in [false, true] {
            if is_resumed {
                std::fs::remove_file(scratch.path("shards/0/summary.csv")).unwrap();
                scratch.run("run plan.toml --shard 0/2 --out shards/0").ends(0, &["resuming"]);
            }
            assert_eq!(rows(&scratch.read("shards/0/instances.csv"))[0].contains_key(column), is_resumed);
            scratch.run("merge shards --out merged --force").ok();
            assert_eq!(scratch.read("merged/instances.csv"), scratch.read("whole/instances.csv"));
        }
    }
}
