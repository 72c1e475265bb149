use crate::scratch::{Scratch, number, rows};

#[test]
fn a_ladder_finds_the_known_limits_and_exponents() {
    let scratch = Scratch::new();
    scratch.run("sweep --n 10,100,1e3,1e4,1e5,1e6 --algo nf,nfd,mm,ffd,ff --items 2e7 --out out").ok();
    scratch.run("report out").ok();
    let nfd = 2.0 * (std::f64::consts::PI.powi(2) / 6.0 - 1.0);
    let expected = [
        (4.0 / 3.0, 0.001, 1.0),
        (nfd, 0.001, 1.0),
        (1.0, 0.002, 0.5),
        (1.0, 0.002, 0.5),
        (1.0, 0.005, 2.0 / 3.0),
    ];
    let estimates = rows(&scratch.read("out/asymptotics.csv"));
    assert_eq!(estimates.len(), expected.len());
    for (row, (limit, tolerance, exponent)) in estimates.iter().zip(expected) {
        assert!((number(row, "limit_ratio") - limit).abs() < tolerance, "{row:?}");
        assert!((number(row, "limit_ci_low")..=number(row, "limit_ci_high")).contains(&limit), "{row:?}");
        assert!((number(row, "waste_exponent") - exponent).abs() < 0.06, "{row:?}");
        assert!(
            (number(row, "waste_exponent_ci_low")..=number(row, "waste_exponent_ci_high"))
                .contains(&exponent),
            "{row:?}"
        );
    }
}

#[test]
fn a_short_ladder_says_so_and_gives_no_number() {
    let scratch = Scratch::new();
    for flags in ["--n 100 --instances 1", "--n 10,20,50,100,200", "--n 10,1000,1e5"] {
        scratch.run(&format!("sweep --algo mm --out out --force {flags}")).ok();
        scratch.run("report out").ok();
        let row = rows(&scratch.read("out/asymptotics.csv")).remove(0);
        assert_eq!(
            [&row["status"], &row["limit_ratio"], &row["waste_exponent"]],
            ["ladder too short", "", ""]
        );
        assert!(scratch.read("out/report.html").contains("too short to tell"));
    }
}

#[test]
fn the_page_stands_alone_and_names_stay_text() {
    let scratch = Scratch::new().with("<script>&.txt", "5 4 3 1");
    scratch.run("sweep --dist uniform,empirical:<script>&.txt --capacity 9 --n 10,50 --k 2,inf --instances 99 --out out").ok();
    scratch.write("out/summary.csv", scratch.read("out/summary.csv").replace(",wfd,", ",=<i>wfd,"));
    scratch.run("report out").ends(0, &["10 plots"]);
    let page = scratch.read("out/report.html");
    assert_eq!([page.matches("<svg").count(), page.matches("<h3>Winners").count()], [10, 2]);
    assert!(page.contains("&lt;script&gt;&amp;.txt") && page.contains("=&lt;i&gt;wfd"));
    assert!(
        ["<script", "<i>", " src=", "<link", "href=\"http", "NaN"]
            .iter()
            .all(|foreign| !page.contains(foreign))
    );
    assert!(scratch.read("out/asymptotics.csv").contains(",'=<i>wfd,"));
    for plot in ["ratio-by-n-k2", "ratio-by-n-kinf", "ratio-by-k", "spread", "speed"] {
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
