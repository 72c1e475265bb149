use crate::scratch::{OLD_ASSIGNMENT, Ran, Scratch, rows};

#[test]
fn cases_that_trip_other_packers() {
    let cases = [
        ("0.1 0.2", "--capacity 0.3", "1"),
        ("0.1 0.1 0.1", "--capacity 0.3", "1"),
        ("1/3 1/3 1/3", "--capacity 1", "1"),
        ("0.1 0.20000000000000001", "--capacity 0.3", "2"),
        ("0 0 10", "--capacity 10", "1"),
        ("0 0", "--capacity 10", "1"),
        ("0 0", "--capacity 10 --k 1", "2"),
        ("", "--capacity 10", "0"),
        ("name,size\n", "--capacity 10", "0"),
        ("0\n10\n", "", "0"),
        ("1 1 1 1 1", "--capacity 100 --k 2", "3"),
        ("600000000 400000000 500000000", "--capacity 1e9", "2"),
        ("6e37 4e37 5e37", "--capacity 1e38", "2"),
    ];
    let scratch = Scratch::new();
    for (text, flags, bins) in cases {
        let packed = scratch
            .pipe(text, &format!("pack - --algo mm,nf,nfd,ff,ffd,bf,bfd,wf,wfd,best-max-min {flags}"))
            .rows();
        let solved = scratch.pipe(text, &format!("solve - {flags}")).rows();
        assert_eq!((packed.len(), &*solved[0]["optimal"]), (10, "true"));
        assert!(
            packed.iter().chain(&solved).all(|row| row["bins"] == bins && row["lower_bound"] == bins),
            "{text}"
        );
    }
    scratch
        .pipe("13 4", "pack - --capacity 10")
        .ends(2, &["stdin, line 1: item 0 has size 13, above the capacity 10"]);
    assert_eq!(scratch.pipe("2 8 6 4 3 3", "pack - --capacity 13 --algo ff,ffd").column("bins"), "2 3");
    let ffd = scratch.pipe("5 4 4 3 2 2", "pack - --capacity 10 --algo ffd").rows().remove(0);
    assert_eq!([&ffd["bins"], &ffd["lower_bound"]], ["3", "2"]);
    assert_eq!(scratch.pipe("5 4 4 3 2 2", "solve - --capacity 10").column("bins"), "2");
}

/// A quadratic algorithm would take hours on either.
#[test]
fn a_million_bins_are_no_trouble() {
    for (text, flags) in [
        ("1\n10\n6 1000000\n", "--k 3"),
        ("1\n1e30\n6e29 1000000\n", "--algo ff,bf,wf,ffd,bfd,nkf:500000,bbf:500000"),
    ] {
        let packed = Scratch::new().pipe(text, &format!("pack - {flags}")).rows();
        assert!(packed.len() >= 7 && packed.iter().all(|row| row["bins"] == "1000000"));
    }
}

#[test]
fn an_assignment_keeps_labels_units_and_order() {
    let scratch = Scratch::new().with("parts.csv", "bolt,0.6\n\"nut, hex\",2/5\nbolt,0.60\n=1+1,0.4\n");
    scratch.run("pack parts.csv --capacity 1 --algo ffd --assignment bins.csv").ok();
    let expected = "instance,k,algo,item,label,size,bin,file,size_decimal\n\
                    parts.csv,inf,ffd,0,bolt,0.6,0,parts.csv,0.6\n\
                    parts.csv,inf,ffd,1,\"nut, hex\",0.4,0,parts.csv,0.4\n\
                    parts.csv,inf,ffd,2,bolt,0.6,1,parts.csv,0.6\n\
                    parts.csv,inf,ffd,3,'=1+1,0.4,1,parts.csv,0.4\n";
    assert_eq!(scratch.read("bins.csv"), expected);
}

#[test]
fn whatever_is_written_passes_check() {
    let scratch = Scratch::new()
        .with("in/@many.txt", "'=A'\n2\n10\n6 3\n3 4\n'=A'\n1\n9\n2 9\n")
        .with("in/#other", "'=A'\n1\n5\n4 2\n");
    let packed = scratch.run("pack in --k 2,inf --shuffle 4 --assignment packed.csv").rows();
    assert_eq!([&packed[0]["instance"], &packed[packed.len() - 1]["instance"]], ["'=A", "'=A#2"]);
    let bins: Vec<&str> =
        packed.iter().filter(|row| row["file"].contains("many")).map(|row| &*row["bins"]).collect();
    assert_eq!(scratch.run("check in/@many.txt packed.csv").column("bins"), bins.join(" "));
    assert_eq!(scratch.run("solve in --k 2,inf --assignment solved.csv").column("bins"), "2 2 4 4 5 3");
    assert_eq!(scratch.run("check in/#other solved.csv").column("valid"), "true true");
    scratch.run("check in/@many.txt solved.csv --k 2").ends(1, &["(=A#2, solve, k = 2)", "more than k = 2"]);
}

#[test]
fn check_names_what_is_wrong_with_another_tools_packing() {
    let scratch = Scratch::new().with("sizes.txt", "3\n1\n0.6\n0.5\n0.4\n");
    let check = |packing: &str, flags: &str| scratch.pipe(packing, &format!("check sizes.txt - {flags}"));
    assert_eq!(
        check("\u{FEFF}Our plan\r\nBIN;Item\r\ntruck A;2\r\n7;1\r\ntruck A;0", "").column("bins"),
        "2"
    );
    check("0 5\n1 9\n2 9\n", "").ok();
    check("item,bin\n0,A\n1,A\n2,B\n", "")
        .ends(1, &["bin A is overfull: it holds 1.1, above the capacity 1"]);
    check("item,bin\n0,4\n1,5\n2,4\n", "--k 1").ends(1, &["bin 4 holds 2 items, more than k = 1"]);
    check("item,bin\n0,0\n2,0\n", "").ends(1, &["item 1 is missing"]);
    check("item,bin\n", "").ends(1, &["item 0 is missing, and so are 2 more"]);
    check("item,bin\n0,0\n1,1\n2,0\n1,2\n", "").ends(1, &["item 1 is repeated, on lines 3 and 5"]);
    check("item,bin\n1,1\n2,2\n3,1\n", "").ends(1, &["line 4: there is no item 3", "--first-item 1"]);
    check("item,bin\n1,1\n2,2\n3,1\n", "--first-item 1").ok();
    check("item,bin\n0,0\nx,1\n", "").ends(2, &["line 3: item 'x' is not a number"]);
    check("item,bin\n0,0\n1,1\n2,NA\n", "").ends(2, &["line 4: item 2 has no bin"]);
    check("a,b,c\n", "").ends(2, &["'item' and 'bin'"]);
}

#[test]
fn check_knows_a_limit_by_its_value_and_a_file_by_its_path() {
    let scratch = Scratch::new().with("a/x.txt", "2\n10\n6\n6\n").with("b/x.txt", "3\n10\n1\n1\n1\n");
    let mixed = "item,bin,k\n0,0,INF\n1,1,inf\n";
    assert_eq!(scratch.pipe(mixed, "check a/x.txt -").column("bins"), "2");

    scratch.run("pack a/x.txt b/x.txt --algo nf --assignment both.csv").ok();
    assert_eq!(scratch.run("check ./b/x.txt both.csv").column("bins"), "1");
    let from_inside =
        scratch.command("check x.txt ../both.csv").current_dir(scratch.path("a")).output().unwrap();
    assert_eq!(Ran::from(from_inside).column("bins"), "2");
    scratch.write("c/x.txt", "1\n10\n1\n");
    scratch.run("check c/x.txt both.csv").ends(2, &["which packings are of c/x.txt", "a/x.txt, b/x.txt"]);
    scratch.run("pack a/x.txt --algo nf --assignment one.csv").ok();
    scratch.run("check b/x.txt one.csv").ends(1, &["was made for a/x.txt"]);
}

#[test]
fn one_bad_file_hides_no_other_and_replaces_no_output() {
    let scratch = Scratch::new()
        .with("in/a", "1\n9\n5\n")
        .with("in/b", "2\n9\n5\n")
        .with("in/c", "1\n9\n5\n")
        .with("bins.csv", OLD_ASSIGNMENT);
    let ran = scratch.run("pack in --algo mm --assignment bins.csv").ends(2, &["b, line 1", "1 of 3 files"]);
    assert_eq!((rows(&ran.stdout).len(), &*scratch.read("bins.csv")), (2, OLD_ASSIGNMENT));
}

#[test]
fn a_drawing_tells_heads_from_tails_and_keeps_labels_as_text() {
    let scratch = Scratch::new().with("parts.csv", "name,size\n<b>&,7\nb,6\nc,5\nd,4\ne,3\nf,2\ng,1\n");
    scratch.run("pack parts.csv --capacity 10 --algo mm,ff --svg bins.svg").ok();
    let svg = scratch.read("bins.svg");
    assert_eq!(
        ["bin", "head", "tail", "item"].map(|class| svg.matches(&format!("class=\"{class}\"")).count()),
        [6, 4, 3, 7]
    );
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>"));
}

#[test]
fn an_empirical_file_is_read_like_any_other() {
    let scratch = Scratch::new().with("parts.csv", "Teil;Maß;Preis\na;2,5;9\nb;2,5;8\n");
    let flags = "--dist empirical:parts.csv --capacity 10 --n 9";
    scratch.run(&format!("sweep {flags}")).ends(2, &["--column"]);
    let row = scratch.run(&format!("sweep {flags} --column maß --algo nf --instances 20")).rows().remove(0);
    assert_eq!([&row["capacity"], &row["mean_bins"], &row["mean_waste"]], ["10", "3.000000", "0.750000"]);
    assert!(scratch.run(&format!("generate {flags} --column 2")).ok().stdout.starts_with("9\n10\n2.5\n"));
}

#[test]
fn rows_come_as_json_or_as_a_table() {
    let scratch = Scratch::new().with("17", "1\n1e30\n5\n");
    let json = scratch.run("pack 17 --algo mm --output json").ok().stdout;
    assert!(
        json.contains(r#""instance": "17", "n": 1, "capacity": 1000000000000000000000000000000, "k": "inf""#)
    );
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()[0]["bins"], 1);
    let table = scratch.run("pack 17 --algo mm --capacity 9 --format bpp --output table").ok().stdout;
    assert_eq!(
        table,
        "instance  n  capacity    k  algo  bins  lower_bound\n17        1         9  inf  mm       1            1\n"
    );
}

#[test]
fn a_solver_out_of_time_does_not_claim_the_optimum() {
    let scratch = Scratch::new();
    scratch.write("hard.txt", scratch.run("generate --dist triplets --n 3000 --capacity 1e9").ok().stdout);
    let row = scratch.run("solve hard.txt --time-limit 0.000001 --assignment best.csv").rows().remove(0);
    assert_eq!([&row["optimal"], &row["lower_bound"]], ["false", "1000"]);
    assert_eq!(scratch.run("check hard.txt best.csv").column("bins"), row["bins"]);
}

#[test]
fn a_fraction_comes_with_its_decimal() {
    const DECIMAL: &str = "1.3333333333333333";
    let scratch = Scratch::new().with("thirds.txt", "1/3\n2/3\n");
    for command in
        ["pack thirds.txt --algo mm --assignment a.csv", "solve thirds.txt", "check thirds.txt a.csv"]
    {
        let row = scratch.run(&format!("{command} --capacity 4/3")).rows().remove(0);
        assert_eq!([&row["capacity"], &row["capacity_decimal"]], ["4/3", DECIMAL]);
    }
    assert_eq!(rows(&scratch.read("a.csv"))[0]["size_decimal"], "0.3333333333333333");
    scratch.run("sweep --dist empirical:thirds.txt --capacity 4/3 --algo mm,nf --instances 9 --per-instance --out out").ok();
    scratch.run("report out").ok();
    for file in ["summary", "pairs", "timing", "instances", "asymptotics"] {
        assert_eq!(rows(&scratch.read(&format!("out/{file}.csv")))[0]["capacity_decimal"], DECIMAL);
    }
}

#[test]
fn check_holds_an_assignments_sizes_against_the_instance() {
    let scratch = Scratch::new().with("sizes.txt", "1/3\n0.5\n2\n");
    let check = |sizes: [&str; 3]| {
        let [first, second, third] = sizes;
        scratch.write("bins.csv", format!("item,size,bin\n0,{first},a\n1,{second},a\n2,{third},b\n"));
        scratch.run("check sizes.txt bins.csv --capacity 2")
    };
    assert!(!check(["1/3", "0.5", "2"]).ok().stderr.contains("not compared"));
    check(["0.33", "0.50", "2.0"]).ok();
    check(["0.33", "2", "0.5"]).ends(1, &["line 3: item 1 has the size 2 here, but 0.5 in the instance"]);
    check(["0.34", "0.5", "2"]).ends(1, &["line 2"]);
    check(["0", "0.5", "2"]).ends(1, &["line 2"]);
    check(["1/3", "small", ""]).ends(0, &["line 3", "not compared"]);
}

#[test]
fn check_fails_if_an_instance_has_no_packing() {
    let one = "{\"capacity\": 10, \"sizes\": [6, 4, 3]}\n";
    let scratch = Scratch::new().with("set.jsonl", one.repeat(3));
    scratch.run("pack set.jsonl --algo ffd --assignment all.csv").ok();
    scratch.run("check set.jsonl all.csv").ok();
    scratch.write("first.csv", scratch.read("all.csv").split_inclusive('\n').take(4).collect::<String>());
    scratch.run("check set.jsonl first.csv").ends(1, &["no packing for 2 of the 3 instances"]);
}

#[test]
fn a_name_that_pandas_would_read_as_missing_stays_text() {
    let scratch = Scratch::new().with("NA", "name,size\nNone,7\nNAB,6\n");
    assert_eq!(scratch.run("pack NA --capacity 10 --algo mm --assignment bins.csv").column("file"), "'NA");
    let labels: Vec<String> =
        rows(&scratch.read("bins.csv")).iter().map(|row| row["label"].clone()).collect();
    assert_eq!(labels, ["'None", "NAB"]);
    scratch.run("check NA bins.csv --capacity 10").ok();
}
