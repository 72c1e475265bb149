use crate::scratch::{Row, Scratch, number, rows};

/// The estimates for the sweep in `out`, under names for which no exact limit is known.
fn estimates_under_other_names(scratch: &Scratch, algorithms: &[&str]) -> Vec<Row> {
    let rename =
        |summary: String, algo: &&str| summary.replace(&format!(",{algo},"), &format!(",my-{algo},"));
    scratch.write("renamed/summary.csv", algorithms.iter().fold(scratch.read("out/summary.csv"), rename));
    scratch.run("report renamed").ok();
    rows(&scratch.read("renamed/asymptotics.csv"))
}

fn assert_no_estimate(row: &Row, status: &str) {
    let cells = ["status", "limit_ratio", "limit_over_best", "waste_exponent"].map(|column| &row[column]);
    assert_eq!(cells, [status, "", "", ""], "{row:?}");
}

#[test]
fn a_ladder_finds_the_known_limits_and_exponents() {
    let scratch = Scratch::new();
    scratch
        .run("sweep --n 10,100,1e3,1e4,1e5,1e6 --algo nf,nfd,mm,ffd,ff --items 3e7 --bound l2 --out out")
        .ok();
    let nfd = 2.0 * (std::f64::consts::PI.powi(2) / 6.0 - 1.0);
    let expected = [
        (4.0 / 3.0, 0.001, 1.0),
        (nfd, 0.001, 1.0),
        (1.0, 0.002, 0.5),
        (1.0, 0.002, 0.5),
        (1.0, 0.005, 2.0 / 3.0),
    ];
    let estimates = estimates_under_other_names(&scratch, &["nf", "nfd", "mm", "ffd"]);
    assert_eq!(estimates.len(), expected.len());
    for (row, (limit, tolerance, exponent)) in estimates.iter().zip(expected) {
        assert!((number(row, "limit_ratio") - limit).abs() < tolerance, "{row:?}");
        assert!((number(row, "limit_ci_low")..=number(row, "limit_ci_high")).contains(&limit), "{row:?}");
        assert!((1.0..=number(row, "limit_ratio")).contains(&number(row, "limit_over_best")), "{row:?}");
        assert!((number(row, "waste_exponent") - exponent).abs() < 0.06, "{row:?}");
        assert!(
            (number(row, "waste_exponent_ci_low")..=number(row, "waste_exponent_ci_high"))
                .contains(&exponent),
            "{row:?}"
        );
    }
}

#[test]
fn an_exact_limit_has_no_estimate_and_a_ratio_that_still_climbs_has_none_either() {
    let scratch = Scratch::new();
    scratch
        .run("sweep --dist zipf:1 --n 100..1e5:x10 --k 3 --algo ffd --items 3e6 --bound l2 --out out")
        .ok();
    scratch.run("report out").ok();
    let row = rows(&scratch.read("out/asymptotics.csv")).remove(0);
    assert_no_estimate(&row, "exact limit");
    assert!((number(&row, "exact_ratio_high") - 1.048).abs() < 0.001, "{row:?}");
    assert!(scratch.read("out/report.html").contains("<td>exact limit</td>"));
    assert_no_estimate(&estimates_under_other_names(&scratch, &["ffd"])[0], "not settled");
    assert!(scratch.read("renamed/report.html").contains("<td>not settled</td>"));
}

#[test]
fn best_fit_on_small_uniform_sizes_gets_its_known_exponent_or_none() {
    let scratch = Scratch::new();
    // The waste is bounded, grows as the root of n, or is linear. On U{8,11} that shows only slowly.
    for (j, capacity, top, exponent) in [
        (5, 11, "1e5", Some(0.0)),
        (10, 11, "1e5", Some(0.5)),
        (10, 13, "1e6", Some(1.0)),
        (8, 11, "1e4", None),
        (8, 11, "1e6", None),
        (9, 12, "1e5", None),
    ] {
        let flags = format!("--dist uniform:1:{j} --capacity {capacity} --n 10..{top}:x10 --instances 100");
        scratch.run(&format!("sweep {flags} --algo bf --bound l1 --out out --force")).ok();
        scratch.run("report out").ok();
        let row = rows(&scratch.read("out/asymptotics.csv")).remove(0);
        let Some(exponent) = exponent else {
            assert_no_estimate(&row, "not settled");
            continue;
        };
        assert_eq!(row["status"], "ok", "{row:?}");
        assert!((number(&row, "waste_exponent") - exponent).abs() < 0.06, "{row:?}");
        assert_eq!(number(&row, "limit_ci_low") > 1.0, exponent == 1.0, "{row:?}");
    }
}

#[test]
fn a_short_ladder_says_so_and_gives_no_number() {
    let scratch = Scratch::new();
    for flags in ["--n 100 --instances 1", "--n 10,20,50,100,200", "--n 10,1000,1e5", "--n 1,10,100,1000"] {
        scratch.run(&format!("sweep --algo ff --bound l2 --out out --force {flags}")).ok();
        scratch.run("report out").ok();
        assert_no_estimate(&rows(&scratch.read("out/asymptotics.csv"))[0], "ladder too short");
        assert!(scratch.read("out/report.html").contains("too few values of n"));
    }
}

#[test]
fn plots_that_outgrow_the_memory_are_refused_with_the_amount_that_will_do() {
    let scratch = Scratch::new();
    scratch.run("sweep --capacity 101..400 --algo mm,nf --instances 20 --bound l1 --out out").ok();
    let refusal = scratch.run("report out --memory 50M").ends(2, &["memory"]).stderr;
    assert!(!scratch.path("out/report.html").exists());
    let (_, from_amount) = refusal.split_once("needs up to ").unwrap();
    let megabytes: u64 = from_amount.split_once(" MB").unwrap().0.parse().unwrap();
    scratch.run(&format!("report out --memory {}M", megabytes + 1)).ends(0, &["1500 plots"]);
}

#[test]
fn the_page_stands_alone_and_names_stay_text() {
    let scratch = Scratch::new().with("<script>&.txt", "5 4 3 1");
    scratch.run("sweep --dist uniform,empirical:<script>&.txt --capacity 9 --n 10,50 --k 2,inf --instances 99 --out out").ok();
    for file in ["out/summary.csv", "out/pairs.csv"] {
        scratch.write(file, scratch.read(file).replace(",wfd,", ",=<i>wfd,"));
    }
    scratch.run("report out").ends(0, &["18 plots"]);
    let page = scratch.read("out/report.html");
    assert_eq!([page.matches("<svg").count(), page.matches("<h3>Winners").count()], [18, 2]);
    assert!(page.contains("&lt;script&gt;&amp;.txt") && page.contains("=&lt;i&gt;wfd"));
    assert!(
        ["<script", "<i>", " src=", "<link", "href=\"http", "NaN"]
            .iter()
            .all(|foreign| !page.contains(foreign))
    );
    assert!(scratch.read("out/asymptotics.csv").contains(",'=<i>wfd,"));
    for plot in
        ["overview", "ratio-by-n-k2", "excess-by-n-kinf", "ratio-by-k", "excess-by-k", "spread", "speed"]
    {
        let svg = scratch.read(&format!("out/packbench-uniform-{plot}.svg"));
        assert!(
            svg.contains("#D55E00") && page.contains(&svg),
            "{plot} has Max-Min's colour, and is on the page"
        );
    }
}

#[test]
fn a_damaged_summary_is_named_by_line() {
    let scratch = Scratch::new();
    scratch.run("sweep --algo mm,nf --instances 9 --out out").ok();
    let summary = scratch.read("out/summary.csv");
    scratch.write("out/summary.csv", summary.replace("100,inf,nf", "many,inf,nf"));
    scratch.run("report out").ends(2, &["summary.csv, line 3: n 'many'"]);
    scratch.write("out/summary.csv", &summary[..summary.len() - 40]);
    scratch.run("report out").ends(2, &["summary.csv, line 3", "cells"]);
}

/// The text of each cell in each row of the page's first table of winners.
fn winners(page: &str) -> Vec<Vec<String>> {
    let table = page.split("<h3>Winners").nth(1).unwrap().split("</table>").next().unwrap();
    let text = |cell: &str| {
        let outside_tags = cell.split('<').map(|part| part.rsplit('>').next().unwrap());
        outside_tags.collect::<String>().replace("● ", "").trim().to_owned()
    };
    table.split("<tr>").skip(2).map(|row| row.split("<td>").skip(1).map(text).collect()).collect()
}

#[test]
fn pairs_tell_apart_algorithms_whose_intervals_overlap() {
    let scratch = Scratch::new();
    let summary =
        scratch.run("sweep --dist weibull:45%:3 --algo ffd,bfd,mm,mmb:1 --instances 1e5 --out out").rows();
    assert!(number(&summary[0], "ratio_ci_low") < number(&summary[1], "ratio_ci_high"));
    scratch.run("report out").ok();
    let page = scratch.read("out/report.html");
    let row = winners(&page).remove(0);
    assert!(
        row[3] == "Best Fit Decreasing (bfd)" && row[5].is_empty() && row[6].contains("(ffd) +0.00"),
        "{row:?}"
    );
    // The rows of the matrix go from the best: bfd beats all, and mm ties with mmb:1.
    assert!(page.contains("<tr><th class=algo>bfd<td><td class=a>0."));
    assert!(page.contains("<td class=b>0<td><td>0\n"));

    assert!(!scratch.run("report out").ok().stderr.contains("lacks"));
    scratch.write("out/pairs.csv", scratch.read("out/pairs.csv").replace(",bfd,", ",BFD,"));
    scratch.run("report out").ends(0, &["pairs.csv lacks"]);
    std::fs::remove_file(scratch.path("out/pairs.csv")).unwrap();
    scratch.run("report out").ends(0, &["no pairs.csv"]);
    assert_eq!(winners(&scratch.read("out/report.html"))[0][5], "First Fit Decreasing (ffd)");
}

#[test]
fn only_algorithms_on_the_same_instances_are_compared() {
    let plan =
        "[[sweep]]\nalgo = \"mm,nf\"\ninstances = 20000\n[[sweep]]\nalgo = \"ffd,nf\"\ninstances = 3\n";
    let scratch = Scratch::new().with("plan.toml", plan);
    scratch.run("run plan.toml --out out").ok();
    scratch.run("report out").ok();
    let rows = winners(&scratch.read("out/report.html"));
    assert_eq!(
        rows.iter().map(|row| &row[2..4]).collect::<Vec<_>>(),
        [["20,000", "Max-Min (mm)"], ["3", "First Fit Decreasing (ffd)"]]
    );
}

#[test]
fn sweeps_that_differ_only_in_column_or_effort_are_all_reported() {
    let plan = "algo = \"mm,ffd\"\ninstances = 100\ncapacity = 100\n\
                [[sweep]]\ndist = \"empirical:t.csv\"\ncolumn = \"a\"\n\
                [[sweep]]\ndist = \"empirical:t.csv\"\ncolumn = \"b\"\n\
                [[sweep]]\ndist = \"normal:30%:9%\"\nbound = \"exact\"\neffort = 1\n\
                [[sweep]]\ndist = \"normal:30%:9%\"\nbound = \"exact\"\neffort = 30\ninstances = 99\n";
    let scratch = Scratch::new().with("plan.toml", plan).with("t.csv", "a,b\n10,60\n25,45\n31,70\n");
    scratch.run("run plan.toml --out out").ok();
    let reports = |titles: [&str; 4]| {
        scratch.run("report out").ends(0, &["20 plots"]);
        assert_eq!(rows(&scratch.read("out/asymptotics.csv")).len(), 8);
        assert!(titles.iter().all(|title| scratch.read("out/report.html").contains(title)));
    };
    reports(["column a", "column b", "effort 1<", "effort 30<"]);

    // Version 0.1.0 wrote no column that tells them apart.
    for (file, columns) in [("out/summary.csv", 26), ("out/timing.csv", 9)] {
        let cut = |line: &str| line.split(',').take(columns).collect::<Vec<_>>().join(",") + "\n";
        scratch.write(file, scratch.read(file).lines().map(cut).collect::<String>());
    }
    reports([
        "csv, C = 100, sweep 1",
        "csv, C = 100, sweep 2",
        "9%, C = 100, sweep 1",
        "9%, C = 100, sweep 2",
    ]);
}

#[test]
fn files_that_pandas_or_r_saved_again_give_the_same_page() {
    let scratch = Scratch::new();
    scratch.run("sweep --algo mm,nf --k 3 --capacity 1e5 --instances 200 --out out").ok();
    scratch.run("report out").ends(0, &["5 plots"]);
    let page = scratch.read("out/report.html");
    let timing = scratch.read("out/timing.csv");
    for again in
        [timing.replace(",3,", ",3.0,"), timing.replace(",100000,", ",1e+05,").replace(",,,", ",NA,,")]
    {
        scratch.write("out/timing.csv", again);
        scratch.run("report out").ok();
        assert!(scratch.read("out/report.html") == page);
    }
    scratch.write("out/timing.csv", timing.replace(",3,", ",4,"));
    scratch.run("report out").ends(0, &["2 of the 2 rows of summary.csv have no time", "4 plots"]);
}

#[test]
fn a_report_removes_only_its_own_files() {
    let scratch = Scratch::new().with("out/packbench-mine.svg", "<svg/>");
    let sweep = "sweep --instances 10 --out out --force";
    scratch.run(sweep).ok();
    let before = scratch.names_in("out");
    scratch.run("report out").ok();
    scratch.run("report out").ok();
    assert!(scratch.names_in("out").len() > before.len() + 2);
    scratch.run(sweep).ok();
    assert_eq!(scratch.names_in("out"), before);
    scratch.write("out/report.html", "mine");
    scratch.run(sweep).ok();
    scratch.run("report out").ends(2, &["is not a report of packbench"]);
    assert_eq!(scratch.read("out/report.html"), "mine");
}

#[test]
fn the_page_opens_with_one_table_and_one_plot_of_all_seeds() {
    let scratch = Scratch::new();
    let summary = scratch.run("sweep --algo nf,mm --k 3,inf --seed 0..29 --instances 20 --out out").rows();
    scratch.run("report out").ends(0, &["with asymptotics.csv and 5 plots"]);
    assert_eq!(rows(&scratch.read("out/asymptotics.csv")).len(), summary.len());
    let page = scratch.read("out/report.html");
    let opening = page.split("<details").next().unwrap();
    assert_eq!([opening.matches("<table").count(), opening.matches("<svg").count()], [1, 1]);
    assert!(opening.contains("from 600 instances of 30 seeds"));

    let own = || summary.iter().filter(|row| row["algo"] == "mm" && row["k"] == "inf");
    let bins: f64 = own().map(|row| number(row, "mean_bins")).sum();
    let bounds: f64 = own().map(|row| number(row, "mean_bins") / number(row, "ratio")).sum();
    let first_row = opening.split("<tr>").nth(2).unwrap();
    assert!(
        first_row.contains(" Max-Min (mm)<")
            && first_row.contains(&format!("<b>{:.4}</b></td></tr>", bins / bounds)),
        "{first_row}"
    );
}
