//! What each format version stored still opens. The fixtures are never regenerated: a later format gets
//! fixtures of its own beside them.

use crate::scratch::{Scratch, extends, number, rows};

fn with_fixture(name: &str) -> Scratch {
    let scratch = Scratch::new().with("plan.toml", include_str!("../fixtures/v1/plan.toml"));
    scratch.copy("crates/packbench/tests/fixtures/v1/finished", "finished");
    scratch.copy(&format!("crates/packbench/tests/fixtures/v1/{name}"), name);
    scratch
}

fn assert_extends(scratch: &Scratch, folder: &str) {
    for file in ["summary.csv", "instances.csv"] {
        let (old, new) =
            (scratch.read(&format!("finished/{file}")), scratch.read(&format!("{folder}/{file}")));
        assert_eq!(old.lines().count(), new.lines().count());
        assert!(old.lines().zip(new.lines()).all(|(old, new)| extends(new, old)), "{file}");
    }
}

#[test]
fn a_version_1_plan_gives_the_same_results() {
    let scratch = with_fixture("finished");
    scratch.run("run plan.toml --out again").ok();
    assert_extends(&scratch, "again");
}

#[test]
fn a_version_1_checkpoint_resumes() {
    let scratch = with_fixture("interrupted");
    let ran = scratch.run("run plan.toml --out interrupted").ends(0, &["resuming"]);
    assert!(!ran.stderr.contains("damaged") && !ran.stderr.contains(" 0%"), "{}", ran.stderr);
    assert_extends(&scratch, "interrupted");
    // The cells with two algorithms were finished before, so none of their instances was paired.
    let pairs = rows(&scratch.read("interrupted/pairs.csv"));
    assert_eq!(pairs.len(), 4);
    assert!(pairs.iter().all(|pair| pair["instances"] == "0" && pair["mean_difference"].is_empty()));
}

#[test]
fn a_version_1_shard_merges_with_a_new_one() {
    let scratch = with_fixture("shard-0-of-2");
    scratch.run("run plan.toml --shard 1/2 --out new").ok();
    scratch.run("merge new shard-0-of-2 --out merged").ok();
    assert_extends(&scratch, "merged");
    let pairs = scratch.read("merged/pairs.csv");
    assert_eq!(pairs, scratch.read("new/pairs.csv"));
    assert!(rows(&pairs).iter().all(|pair| (4.0..=5.0).contains(&number(pair, "instances"))));
    scratch.run("merge shard-0-of-2 new --out again").ends(0, &["0.1.0, which kept no pairs"]);
    scratch.assert_same_results("merged", "again");
    scratch.run("report merged").ok();
}

#[test]
fn a_version_1_result_folder_opens() {
    let scratch = with_fixture("finished");
    scratch.run("run plan.toml --out finished").ends(0, &["finished already"]);
    scratch.run("report finished").ends(0, &["there is no pairs.csv"]);
    assert!(scratch.read("finished/report.html").contains("Measured by packbench 0.1.0"));
}

#[test]
fn version_2_resumes_merges_and_opens() {
    assert_resumes_merges_and_opens(
        &Scratch::new().with("plan.toml", include_str!("../fixtures/v2/plan.toml")),
        "v2",
    );
}

#[test]
fn version_3_resumes_merges_and_opens() {
    let scratch = Scratch::new()
        .with("plan.toml", include_str!("../fixtures/v3/plan.toml"))
        .with("weights.txt", include_str!("../fixtures/v3/weights.txt"))
        .with("upper.json", include_str!("../fixtures/v3/upper.json"));
    assert_resumes_merges_and_opens(&scratch, "v3");
    assert!(scratch.read("merged/manifest.json").contains("\"format_version\": 3"));
    scratch.copy("crates/packbench/tests/fixtures/v3/compared", "compared");
    scratch.run("report compared").ok();
    assert!(scratch.read("compared/report.html").contains("weights.txt"));
    scratch.run("certify upper.json").ok();
}

fn assert_resumes_merges_and_opens(scratch: &Scratch, version: &str) {
    for name in ["finished", "interrupted", "shard-0-of-2"] {
        scratch.copy(&format!("crates/packbench/tests/fixtures/{version}/{name}"), name);
    }
    let ran = scratch.run("run plan.toml --out interrupted").ends(0, &["resuming"]);
    assert!(!ran.stderr.contains("damaged") && !ran.stderr.contains(" 0%"), "{}", ran.stderr);
    scratch.run("run plan.toml --shard 1/2 --out new").ok();
    scratch.run("merge new shard-0-of-2 --out merged").ok();
    scratch.assert_same_results("interrupted", "merged");
    assert_extends(scratch, "merged");
    scratch.run("run plan.toml --out finished").ends(0, &["finished already"]);
    scratch.run("report finished").ok();
}

#[test]
fn only_a_campaign_with_several_dimensions_needs_version_2() {
    let scratch = Scratch::new();
    for version in [1, 2] {
        scratch.run(&format!("sweep --dimensions 1,{version} --instances 1 --out v{version}")).ok();
        for file in ["checkpoint.json", "manifest.json"] {
            let json: serde_json::Value =
                serde_json::from_str(&scratch.read(&format!("v{version}/{file}"))).unwrap();
            assert_eq!(json["format_version"], version);
        }
    }
}

#[test]
fn a_later_format_is_refused_and_left_alone() {
    let scratch = with_fixture("interrupted");
    let later =
        scratch.read("interrupted/checkpoint.json").replace("\"format_version\":1", "\"format_version\":99");
    scratch.write("interrupted/checkpoint.json", &later);
    scratch.run("run plan.toml --out interrupted").ends(2, &["format version 99", "upgrade"]);
    assert_eq!(scratch.read("interrupted/checkpoint.json"), later);
}

#[test]
fn rows_without_their_seed_resume_and_merge() {
    assert_short_rows_resume_and_merge("v1/two-seeds", "seed", "1");
}

#[test]
fn rows_without_their_bound_resume_and_merge() {
    assert_short_rows_resume_and_merge("v2/two-bounds", "bound", "l1");
}

/// The fixture's version did not give rows this column, and this one does where its values differ.
fn assert_short_rows_resume_and_merge(fixture: &str, column: &str, first_value: &str) {
    let scratch = Scratch::new();
    scratch.copy(&format!("crates/packbench/tests/fixtures/{fixture}"), ".");
    scratch.copy(&format!("crates/packbench/tests/fixtures/{fixture}-shard-0-of-2"), "old");
    scratch.run("run plan.toml --out whole").ok();
    std::fs::remove_file(scratch.path("old/summary.csv")).unwrap();
    let short = scratch.read("old/instances.csv");
    scratch.run("run plan.toml --shard 0/2 --out old").ends(0, &["resuming"]);
    assert!(scratch.read("old/instances.csv") == short && !rows(&short)[0].contains_key(column));
    scratch.run("run plan.toml --shard 1/2 --out new").ok();
    scratch.run("merge old new --out merged").ok();
    assert_eq!(scratch.read("merged/instances.csv"), scratch.read("whole/instances.csv"));
    assert_eq!(rows(&scratch.read("merged/instances.csv"))[0][column], first_value);
}
