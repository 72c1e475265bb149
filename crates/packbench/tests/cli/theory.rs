use crate::scratch::{Scratch, number, repository, rows};

#[test]
fn pack_and_check_read_every_adversary() {
    let scratch = Scratch::new();
    let adversaries: Vec<_> =
        scratch.run("list").rows().into_iter().filter(|row| row["kind"] == "adversary").collect();
    assert_eq!(adversaries.len(), packbench_theory::ADVERSARIES.len());
    for name in adversaries.iter().map(|row| &row["name"]) {
        scratch.write(
            "instance.txt",
            scratch.run(&format!("adversary {name} --assignment optimal.csv")).ok().stdout,
        );
        let optimum = scratch.run("check instance.txt optimal.csv").column("bins");
        let bound = number(&scratch.run("pack instance.txt --algo mm").rows()[0], "lower_bound");
        let is_optimal = scratch.read("optimal.csv").contains(",optimal,");
        let planted: f64 = optimum.parse().unwrap();
        assert!(bound == planted || !is_optimal && bound < planted, "{name}");
    }
    let widest = scratch.run("adversary thm2 --m 118").ok().stdout;
    assert_eq!(
        scratch.pipe(&widest, "pack - --k inf,3 --algo best-max-min,mm").column("bins"),
        "148 157 157 157"
    );
}

#[test]
fn verify_passes_and_leaves_nothing_behind() {
    let scratch = Scratch::new();
    let findings = scratch.run("verify --quick").rows();
    assert!(findings.len() > 80 && findings.iter().all(|row| row["verdict"] == "holds"));
    assert_eq!(scratch.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn an_adversary_prints_the_ending_on_which_an_algorithm_does_worst() {
    let scratch = Scratch::new();
    let played =
        scratch.run("adversary to-two --algo thin-fat").ends(0, &["270/150, 600/360, 510/300", "--k 3"]);
    assert_eq!(scratch.pipe(&played.stdout, "pack - --k 3 --algo thin-fat").column("bins"), "270");
    scratch.run("adversary pairs --algo ffd").ends(2, &["plays only online algorithms"]);
    scratch.run("adversary yao --algo epstein").ends(2, &["a k from 3 to 6"]);
    scratch.run("adversary pairs").ends(0, &["this is for ff"]);
}

#[test]
fn every_cell_of_the_tables_is_measured_within_its_bounds() {
    let cells = Scratch::new().run("verify --quick --table").rows();
    assert_eq!(cells.iter().filter(|cell| cell["table"] == "1" && cell["class"] != "offline").count(), 9);
    assert!(cells.iter().any(|cell| cell["note"].contains("stand-in for Advanced Harmonic")));
    for cell in &cells {
        let lower = number(cell, "lower");
        let upper = number(cell, "upper");
        // Additive constants move a ratio a little.
        assert!(lower <= upper && (1.0..upper + 0.02).contains(&number(cell, "reached")), "{cell:?}");
        assert!(lower == 1.0 || number(cell, "forced") > lower - 0.01, "{cell:?}");
    }
}

#[test]
fn a_hunt_by_time_is_certified_and_can_be_repeated_by_iterations() {
    let scratch = Scratch::new();
    let found = scratch.run("hunt --algo mm --k 4 --seconds 0.5 --seed 3 --out timed").rows().remove(0);
    assert_eq!(
        scratch.run("check timed/instance.txt timed/packing.csv --k 4").column("bins"),
        found["planted_bins"]
    );
    assert_eq!(scratch.run("pack timed/instance.txt --algo mm --k 4").column("bins"), found["bins"]);
    scratch.run("hunt --out timed").ends(2, &["--force"]);
    scratch
        .run(&format!("hunt --algo mm --k 4 --iterations {} --seed 3 --out counted", found["iterations"]))
        .ok();
    assert_eq!(scratch.read("timed/instance.txt"), scratch.read("counted/instance.txt"));
}

#[test]
fn the_published_records_check_out() {
    let scratch = Scratch::new();
    let records = std::fs::read_to_string(repository().join("datasets/records/records.csv")).unwrap();
    scratch.copy("datasets/records", "records");
    assert_eq!(rows(&records).len(), 10);
    for record in rows(&records) {
        let k = &record["k"];
        let name = format!("records/mm-k{k}");
        assert_eq!(
            scratch.run(&format!("check {name}.txt {name}.csv --k {k}")).column("bins"),
            record["planted_bins"]
        );
        assert_eq!(scratch.run(&format!("pack {name}.txt --algo mm --k {k}")).column("bins"), record["bins"]);
        assert!(number(&record, "ratio") <= number(&record, "bins") / number(&record, "planted_bins"));
    }
}

#[test]
fn a_hunt_writes_a_certificate_that_holds_and_can_be_shrunk() {
    let scratch = Scratch::new();
    for algorithm in ["mm", "nfd", "ffd", "bfd", "best-max-min"] {
        let found = scratch
            .run(&format!("hunt --algo {algorithm} --k 4 --iterations 3000 --out out --force"))
            .rows()
            .remove(0);
        let certified = scratch.run("certify out/certificate.json").rows().remove(0);
        assert!((number(&certified, "ratio") - number(&found, "repeated_ratio")).abs() < 1e-4, "{found:?}");
    }
    scratch.run("certify out/certificate.json --shrink small.json").ends(0, &["the shrunk one has"]);
    assert!(number(&scratch.run("certify small.json").rows()[0], "capacity") < 1000.0);
    scratch.run("hunt --algo ff --iterations 10 --out out --force").ok();
    assert!(!scratch.path("out/certificate.json").exists());
}

#[test]
fn a_wrong_certificate_exits_with_1_and_a_malformed_one_with_2() {
    let scratch = Scratch::new();
    let sound = r#"{"algo": "mm", "k": 7, "capacity": 168, "bins": [{"count": 2, "sizes": [84, 56, 24, 1, 1, 1, 1]}], "limit": "65/42"}"#;
    assert_eq!(scratch.pipe(sound, "certify -").column("ratio"), "1.547619");
    let table = [
        ("65/42", "130/84", 0, ""),
        ("65/42", "3/2", 1, "the limit is 65/42, and not 3/2"),
        ("84,", "85,", 1, "bins[0] add up to more than the capacity"),
        ("7,", "6,", 1, "more than k = 6 items"),
        ("65/42", "1.5", 2, "a fraction of whole numbers"),
        ("65/42", "1/0", 2, "a fraction of whole numbers"),
        ("7,", "0,", 2, "k must be"),
        ("\"mm\"", "\"ff\"", 2, "mm, nfd, ffd, bfd and best-max-min"),
        ("\"count\": 2", "\"count\": 0", 2, "positive count"),
        ("24,", "-24,", 2, "line 1 column"),
        ("24,", "2.5,", 2, "must be whole"),
        ("\"limit\"", "\"limits\"", 2, "unknown field"),
    ];
    for (old, new, status, message) in table {
        scratch.write("changed.json", sound.replace(old, new));
        scratch.run("certify changed.json").ends(status, &[message]);
    }
}

#[test]
fn an_upper_bound_that_is_too_low_or_has_a_damaged_tree_exits_with_1() {
    let scratch = Scratch::new();
    let published = |k: u32| {
        std::fs::read_to_string(repository().join(format!("datasets/certificates/upper/mm-k{k}.json")))
            .unwrap()
    };
    let row = scratch.pipe(&published(5), "certify -").rows().remove(0);
    assert_eq!(
        ["limit", "ratio", "verdict", "bound"].map(|column| &row[column]),
        ["35/24", "1.458334", "holds", "upper"]
    );
    let table = [
        (6, "3/2", "8/5", 0, ""),
        (6, "3/2", "1499/1000", 1, "times the lightest regular bin, which is above 1499/1000"),
        (6, "\"k\": 6", "\"k\": 7", 1, "a pattern weighs"),
        (6, "\"k\": 6", "\"k\": \"inf\"", 1, "tree.then[0]"),
        (6, "\"heads_above\": 6", "\"heads_above\": 10", 1, "with smaller heads, the lemmas give only 11/6"),
        (6, "\"heads_above\": 6", "\"heads_above\": 60", 1, "no lemma covers"),
        (6, "\"heads_above\": 6", "\"heads_above\": 61", 1, "must be on the grid"),
        (6, "[1,2,3,", "[2,1,3,", 1, "grid: it must rise"),
        (6, "\"weights\":[", "\"weights\":[1,", 1, "61 weights for 60 bands"),
        (6, "\"weights\":[", "\"weights\":[-1,", 1, "whole numbers from 0"),
        (6, "\"split\":[", "\"split\":[99", 1, "tree: the bands are numbered from 0 to 59"),
        (6, "\"then\":[", "\"then\":[{},", 1, "two nodes"),
        (6, "\"split\"", "\"cut\"", 1, "tree: a cut needs"),
        (6, "\"split\"", "\"fork\"", 1, "a node must have"),
        (5, "\"cut\"", "\"split\"", 1, "tree.then["),
        (6, "\"k\": 6", "\"k\": 43", 2, "too large to check"),
        (6, "\"mm\"", "\"ffd\"", 2, "only mm has"),
        (6, "3,4,", "3,,", 2, "expected value at line 6"),
        (6, "3/2", "1.5", 2, "ratio must be a fraction"),
    ];
    for (k, old, new, status, message) in table {
        scratch.write("changed.json", published(k).replacen(old, new, 1));
        scratch.run("certify changed.json").ends(status, &[message]);
    }
    scratch.pipe(&published(6), "certify - --shrink small.json").ends(2, &["of a lower bound"]);
}

#[test]
fn a_shrunk_certificate_keeps_its_sizes_of_0() {
    let zeros = r#"{"algo": "mm", "k": "inf", "capacity": 10, "bins": [{"count": 2, "sizes": [0, 0]}], "limit": "0/1"}"#;
    let scratch = Scratch::new().with("zeros.json", zeros);
    scratch.run("certify zeros.json --shrink small.json").ok();
    assert_eq!(scratch.run("certify small.json").column("verdict"), "holds");
}

#[test]
fn a_hunt_without_time_to_search_gives_no_ratio() {
    let ran = Scratch::new().run("hunt --algo ff --seconds 1e-9").ends(1, &["time for only 0 candidates"]);
    assert_eq!(ran.stdout, "");
}

#[test]
fn a_tree_that_is_too_deep_is_refused() {
    let tree = r#"{"split":[0,0],"then":["#.repeat(100_000) + "{}" + &",{}]}".repeat(100_000);
    let head = r#""algo": "mm", "k": 5, "ratio": "3/2", "denominator": 2, "grid": [1, 2], "heads_above": 1"#;
    let scratch = Scratch::new().with("deep.json", format!(r#"{{{head}, "tree": {tree}}}"#));
    scratch.run("certify deep.json").ends(2, &["more than 256 nodes deep"]);
}
