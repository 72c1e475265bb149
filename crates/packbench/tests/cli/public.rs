//! Published figures on public instances. `PACKBENCH_PUBLIC` names the folder; docs/development.md lists it.

use std::collections::HashMap;

use crate::scratch::{Row, Scratch, number, rows};

fn folder() -> String {
    let folder = std::env::var("PACKBENCH_PUBLIC").expect("PACKBENCH_PUBLIC names the public instances");
    std::path::absolute(folder).unwrap().display().to_string()
}

fn run(command: &str, files: &[&str], flags: &str) -> Vec<Row> {
    let paths: Vec<String> =
        files.iter().map(|file| format!("{}/{file}", folder()).replace(' ', "~")).collect();
    Scratch::new().run(&format!("{command} {} {flags}", paths.join(" "))).rows()
}

/// Pairs each row with its instance's row of `optima.csv`.
fn with_optima(found: Vec<Row>) -> Vec<(Row, Row)> {
    let optima = rows(&std::fs::read_to_string(format!("{}/optima.csv", folder())).unwrap());
    let key = |row: &Row| {
        (row["file"].trim_start_matches(&format!("{}/", folder())).to_owned(), row["position"].clone())
    };
    let optima: HashMap<_, Row> = optima.into_iter().map(|row| (key(&row), row)).collect();
    found.into_iter().map(|row| (optima[&key(&row)].clone(), row)).collect()
}

#[test]
#[ignore = "needs the public instances"]
fn totals_match_the_published_table() {
    let table = [
        ("orlib/binpack1.txt", 981, "ff=1044 bf=1038 mm=1138 nfd=1372 ffd=995 funsearch-or=1033"),
        ("orlib/binpack2.txt", 2031, "ff=2162 bf=2154 mm=2379 nfd=2851 ffd=2062 funsearch-or=2116"),
        ("orlib/binpack3.txt", 4024, "ff=4255 bf=4240 mm=4718 nfd=5647 ffd=4078"),
        ("orlib/binpack4.txt", 8011, "ff=8430 bf=8407 mm=9419 nfd=11253 ffd=8108 funsearch-or=8209"),
        ("weibull5k", 9939, "ff=10359 bf=10335"),
        (
            "orlib/binpack3.txt",
            4024,
            "funsearch-or=4149 funsearch-weibull=4538 ab-ff=4145 ab-bf=4157 ab-wf=4367",
        ),
        ("weibull5k", 9939, "funsearch-or=10240 funsearch-weibull=10007 ab-ff=10155 ab-bf=10151 ab-wf=10007"),
    ];
    for (file, volume, totals) in table {
        for (algo, total) in totals.split(' ').filter_map(|total| total.split_once('=')) {
            let packed = run("pack", &[file], &format!("--algo {algo}"));
            assert_eq!(
                packed.iter().map(|row| number(row, "bins")).sum::<f64>().to_string(),
                total,
                "{algo} on {file}"
            );
        }
        let mut files: Vec<String> =
            run("pack", &[file], "--algo nf").into_iter().map(|row| row["file"].clone()).collect();
        files.dedup();
        let instances = files.iter().flat_map(|file| {
            packbench_reader::read_file(file.as_ref(), &Default::default()).unwrap().instances
        });
        assert_eq!(
            instances
                .flat_map(|instance| instance.dimensions)
                .map(|instance| instance.sizes.iter().sum::<u128>().div_ceil(instance.capacity))
                .sum::<u128>(),
            volume
        );
    }
    let bins = |file: &str, flags: &str| {
        run("pack", &[file], flags).iter().map(|row| number(row, "bins") as u32).collect::<Vec<_>>()
    };
    assert_eq!(bins("packedbert/wikipedia.txt", "--algo mm,bfd"), [8_417_957, 8_138_483]);
    assert_eq!(bins("packedbert/wikipedia.txt", "--algo mm --k 2"), [10_099_081]);
    assert_eq!(bins("packedbert/squad_1_1.txt", "--algo mm,bfd"), [45_335, 40_631]);
}

#[test]
#[ignore = "needs the public instances"]
fn compare_shuffles_the_triplets_and_keeps_funsearchs_figures() {
    let triplets = run("compare", &["orlib/binpack8.txt"], "--algo nf,ffd --bound l1");
    assert!(number(&triplets[0], "excess") > 0.2 && number(&triplets[1], "excess") < 0.15);
    let files = ["orlib/binpack1.txt", "orlib/binpack2.txt", "orlib/binpack3.txt", "orlib/binpack4.txt"];
    let summary = run("compare", &files, "--algo funsearch-or --bound l1");
    let percent: Vec<_> = summary.iter().map(|row| format!("{:.2}", 100.0 * number(row, "excess"))).collect();
    assert_eq!(percent, ["5.30", "4.19", "3.11", "2.47"]);
}

#[test]
#[ignore = "needs the public instances"]
fn all_published_ffd_counts_match_and_no_bound_is_above_an_optimum() {
    let packed = with_optima(run("pack", &["esicup", "orlib", "scholl"], "--algo ffd"));
    assert_eq!(packed.len(), 1615);
    for (known, row) in &packed {
        assert!(
            row["n"] == known["n"]
                && (number(row, "lower_bound")..=number(row, "bins")).contains(&number(known, "optimum")),
            "{row:?}"
        );
    }
    let published: Vec<_> = packed.iter().filter(|(known, _)| !known["published_ffd"].is_empty()).collect();
    assert_eq!(published.len(), 217);
    assert!(published.iter().all(|(known, row)| row["bins"] == known["published_ffd"]));
}

fn proved(files: &[&str], seconds: f64) -> usize {
    let solved = with_optima(run("solve", files, &format!("--time-limit {seconds}")));
    for (known, row) in &solved {
        assert!(
            (number(row, "lower_bound")..=number(row, "bins")).contains(&number(known, "optimum")),
            "{row:?}"
        );
        assert_eq!(row["optimal"] == "true", row["lower_bound"] == row["bins"]);
    }
    solved.iter().filter(|(_, row)| row["optimal"] == "true").count()
}

#[test]
#[ignore = "needs the public instances"]
fn the_solver_proves_the_known_optima() {
    assert_eq!(proved(&["orlib", "esicup/SCH_WAE1.BPP", "esicup/SCH_WAE2.BPP"], 600.0), 360);
    assert_eq!(proved(&["esicup/hard28", "esicup/WAE_GAU1.BPP"], 600.0), 45);
    // Under so short a limit many stay open, which tries the bounds that are reported then.
    assert!(proved(&["scholl", "esicup/hard28", "esicup/WAE_GAU1.BPP"], 0.2) > 0);
}

#[test]
#[ignore = "needs the public instances"]
fn vector_counts_match_the_reference_and_no_bound_passes_an_optimum() {
    let table = |name: &str| -> HashMap<String, Row> {
        let text = std::fs::read_to_string(format!("{}/vector/{name}", folder())).unwrap();
        rows(&text).into_iter().map(|row| (format!("{}/vector/{}", folder(), row["file"]), row)).collect()
    };
    let reference = table("reference_bins.csv");
    let published = table("instances.csv");
    let files: Vec<String> = reference.values().map(|row| format!("vector/{}", row["file"])).collect();
    let files: Vec<&str> = files.iter().map(String::as_str).collect();
    let mut compared = 0;
    for (measure, suffix, algorithms) in [
        ("sum", "", "nfd,mm,best-max-min,mmb:2,mmb:8,mmw:8,mmd,ffd,bfd,wfd,dot,l2norm"),
        ("max", "@max", "nfd,mm,ffd"),
        ("l2", "@l2", "nfd,mm,ffd"),
    ] {
        for row in run("pack", &files, &format!("--algo {algorithms} --measure {measure}")) {
            let counts = &reference[&row["file"]];
            let facts = &published[&row["file"]];
            let expected = &counts[&format!("{}{suffix}", row["algo"])];
            assert!(expected.is_empty() || row["bins"] == *expected, "{row:?} should have {expected} bins");
            compared += usize::from(!expected.is_empty());
            let most =
                if facts["optimum"].is_empty() { number(&row, "bins") } else { number(facts, "optimum") };
            assert!(
                (number(counts, "volume_bound")..=most).contains(&number(&row, "lower_bound")),
                "{row:?}"
            );
            assert_eq!([&row["n"], &row["dimensions"]], [&facts["n"], &facts["d"]]);
        }
    }
    // Two columns of the reference are no counts.
    let counts_in = |row: &Row| row.values().filter(|cell| !cell.is_empty()).count() - 2;
    assert_eq!((files.len(), compared), (865, reference.values().map(counts_in).sum()));
    let invalid = format!("pack {}/vector/invalid/classC_60_3_0.vbp", folder().replace(' ', "~"));
    Scratch::new().run(&invalid).ends(2, &["line 27", "dimension", "negative"]);
}
