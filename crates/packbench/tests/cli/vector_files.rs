//! `pack` and `check` in several dimensions.

use crate::scratch::{Scratch, rows};

const VBP: &str = "2\n128 768\n4\n96 128 1\n64 512 1\n32 640 1\n64 256 1\n";
const TABLE: &str = "job,cpu,memory,copies,price\na,96,128,1,7\nb,64,512,1,3\nc,32,640,1,2\nd,64,256,1,9\n";
const COLUMNS: &str = "--column cpu,memory --capacity 128,768";

fn scratch() -> Scratch {
    Scratch::new().with("jobs.vbp", VBP).with("jobs.csv", TABLE)
}

#[test]
fn a_vbp_file_and_a_table_give_the_same_packings() {
    let scratch = scratch();
    for source in [
        "jobs.vbp".to_owned(),
        format!("jobs.csv {COLUMNS}"),
        "jobs.csv --column 3,2 --capacity 768,128".into(),
    ] {
        let flags = "--algo nf,dot --k 1,inf --assignment bins.csv";
        assert_eq!(scratch.run(&format!("pack {source} {flags}")).column("bins"), "4 4 4 2");
        assert_eq!(
            scratch.run(&format!("check {} bins.csv {}", &source[..8], &source[8..])).column("valid"),
            "true true true true"
        );
    }
    let last = rows(&scratch.read("bins.csv")).pop().unwrap();
    assert_eq!([&last["label"], &last["size"], &last["bin"]], ["d", "256 64", "0"]);
    let row = scratch.pipe(VBP, "pack - --algo mm --measure max").rows().remove(0);
    let cells = ["n", "capacity", "lower_bound", "dimensions", "measure"].map(|column| row[column].as_str());
    assert_eq!(cells, ["4", "128 768", "2", "2", "max"]);
}

#[test]
fn only_the_columns_that_no_dimension_uses_are_noted() {
    let ran = scratch().run(&format!("pack jobs.csv {COLUMNS}")).ok();
    assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
    assert!(
        ran.stderr.contains("columns 2 ('cpu'), 3 ('memory'), and the numbers in column 5 ('price') are not")
    );
}

#[test]
fn any_white_space_counts_and_decimals_are_read() {
    let scratch = Scratch::new()
        .with("flat.vbp", "2 1000 1000 3 100 250 2 0 0 0 900 750 1")
        .with("fine.csv", "x;y\n0,1;1,5\n0,2;1\n")
        .with("odd.csv", "\"Length, mm\",qty\n4,3\n");
    let row = scratch.run("pack flat.vbp --algo ffd").rows().remove(0);
    assert_eq!([&row["n"], &row["bins"]], ["3", "2"]);
    assert_eq!(scratch.run("pack fine.csv --column x,y --capacity 0.3,2.5 --algo nf").column("bins"), "1");
    // With one capacity, a comma is part of the column's name.
    assert_eq!(scratch.run("pack odd.csv --column Length,~mm --capacity 10 --algo nf").column("bins"), "2");
}

#[test]
fn a_bad_coordinate_is_named_by_its_line_and_dimension() {
    let scratch = scratch();
    for (size, cause) in [("769", "above the capacity 768"), ("-2", "negative"), ("x", "not a number")] {
        scratch.write("bad.vbp", VBP.replace("512", size));
        scratch.run("pack bad.vbp").ends(2, &["line 5", "dimension 2", cause]);
        scratch.write("bad.csv", TABLE.replace("512", size));
        scratch.run(&format!("pack bad.csv {COLUMNS}")).ends(2, &["line 3", "dimension 2", cause]);
    }
    for (text, words) in [
        (VBP.replace("512 ", ""), ["line 5", "2 sizes and a count"]),
        (VBP.replace("\n4\n", "\n5\n"), ["line 3", "says 5 sizes, but 4 follow"]),
        (VBP.replace("768", "0"), ["dimension 2", "must be positive"]),
        ("65\n".to_owned(), ["line 1", "from 1 to 64"]),
    ] {
        scratch.write("bad.vbp", text);
        scratch.run("pack bad.vbp").ends(2, &words);
    }
}

#[test]
fn each_dimension_has_its_own_column_of_units_and_all_must_make_a_total() {
    let pack =
        |text: &str| Scratch::new().pipe(text, "pack - --column weight,volume --capacity 128,768 --algo nf");
    pack("weight,weight_unit,volume,volume_unit\n9,kg,2,l\n4,kg,512,ml\n")
        .ends(2, &["line 3", "dimension 2", "in ml"]);
    pack("weight,volume,volume_unit\n9,2,l\n4,512,ml\n").ends(2, &["line 3", "dimension 2", "in ml"]);
    assert_eq!(pack("item,weight,volume\na,1,100\nb,3,100\n,4,50\n").column("n"), "3");
    pack("item,weight,volume\na,1,100\nb,3,100\n,4,200\n").ends(2, &["line 4", "sum of the rows above"]);
}

#[test]
fn check_names_the_dimension_that_is_overfull() {
    let scratch = scratch().with("bins.csv", "item,bin\n0,x\n1,y\n2,y\n3,z\n");
    scratch.run("check jobs.vbp bins.csv").ends(1, &["in dimension 2, bin y is overfull: it holds 1152"]);
}

#[test]
fn a_shuffled_packing_names_the_files_items() {
    let scratch = Scratch::new();
    scratch.write("many.vbp", scratch.run("generate --dimensions 3 --n 60 --dist uniform:1:50%").ok().stdout);
    scratch.run("pack many.vbp --algo nf --assignment plain.csv").ok();
    scratch.run("pack many.vbp --algo nf --shuffle 1 --assignment bins.csv").ok();
    assert_ne!(scratch.read("plain.csv"), scratch.read("bins.csv"));
    scratch.run("check many.vbp bins.csv").ok();
}

#[test]
fn unrelated_capacities_round_the_keys_but_not_the_fits() {
    let text = "3\n1000000007 998244353 1000000009\n3\n1000000006 0 0 1\n1 0 0 1\n2 0 0 1\n";
    let ran = Scratch::new()
        .with("primes.vbp", text)
        .run("pack primes.vbp --algo nf,ffd,dot --assignment bins.csv");
    assert_eq!(ran.ends(0, &["shares of 32 bits"]).column("bins"), "2 2 2");
}

#[test]
fn what_has_no_meaning_in_several_dimensions_says_so() {
    let scratch = scratch().with("line.txt", "3 4 5");
    for (command, words) in [
        ("solve jobs.vbp", "2 dimensions, but solve works in one only"),
        ("pack jobs.vbp --algo harmonic", "harmonic has no meaning in several dimensions"),
        ("pack jobs.vbp --svg bins.svg", "--svg has no meaning"),
        ("pack jobs.vbp --capacity 900", "--capacity needs as many numbers, not 1"),
        ("pack jobs.vbp --algo mmw:0", "W must be"),
        ("pack jobs.csv --column cpu,memory --capacity 900", "--capacity needs a number for each"),
        ("pack jobs.csv --column cpu,2 --capacity 900,900", "twice"),
        ("pack jobs.csv --column cpu --capacity 900,900", "as many columns"),
        ("pack line.txt --format list --column 1,2 --capacity 9,9", "only in a table"),
        ("pack line.txt --capacity 7,5", "without a comma"),
        ("pack jobs.csv --column cpu,memory,price --capacity 900,900", "3 columns, but --capacity has 2"),
        (
            "pack jobs.csv --column cpu,memory --capacity 900,900 --count-column memory",
            "both sizes and counts",
        ),
        ("pack line.txt --capacity 1e20 --algo ffd,dot", "a capacity below 2^64"),
        ("pack line.txt --capacity 9 --algo ss,dot", "cannot run beside dot"),
        ("sweep --dimensions 2 --bound exact", "exact has no meaning"),
        ("sweep --dimensions 2 --algo ss", "ss has no meaning"),
        ("sweep --dimensions 65", "from 1 to 64"),
        ("sweep --dimensions 2 --capacity 18e18", "too large"),
        ("sweep --dist correlated:20:99:10", "--dimensions 2 or more"),
        ("sweep --dist correlated:5:99:10 --dimensions 2", "could be -5"),
        ("sweep --dist empirical:jobs.vbp", "2 dimensions"),
        ("generate --dimensions 2 --capacity 5,6", "one capacity"),
        ("hunt --algo dot", "only in pack and sweep"),
        ("adversary yao --algo mmd", "only in pack and sweep"),
    ] {
        scratch.run(command).ends(2, &[words]);
    }
}
