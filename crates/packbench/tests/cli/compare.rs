//! `compare`, and its report. The Python tests hold its statistics against SciPy's.

use crate::scratch::{Row, Scratch, number, rows};

/// A folder of random instances, and a file of one on which First Fit Decreasing is not optimal.
fn with_sets() -> Scratch {
    let scratch = Scratch::new().with("hard.txt", "6\n10\n5\n4\n4\n3\n2\n2\n");
    for index in 0..7 {
        let generate = format!("generate --dist uniform:20:100 --capacity 150 --n 120 --index {index}");
        scratch.write(&format!("random/{index}.txt"), scratch.run(&generate).ok().stdout);
    }
    scratch
}

#[test]
fn its_rows_are_those_of_pack_and_solve() {
    let scratch = with_sets();
    let flags = "--algo nf,bf,ffd --k 3,inf --shuffle 5";
    let printed =
        scratch.run(&format!("compare random hard.txt {flags} --bound exact --out out")).ok().stdout;
    assert_eq!(printed, scratch.read("out/summary.csv"));
    assert!(printed.starts_with("set,k,algo,status,instances,mean_bins,excess,wins,mean_rank,"));

    let packed = scratch.run(&format!("pack random hard.txt {flags}")).ok().rows();
    let solved = scratch.run("solve random hard.txt --k 3,inf").ok().rows();
    let instances = rows(&scratch.read("out/instances.csv"));
    assert_eq!(instances.len(), 8 * 2 * 3);
    for row in &instances {
        let agrees =
            |other: &Row, columns: &[&str]| columns.iter().all(|&column| other[column] == row[column]);
        assert!(packed.iter().any(|other| agrees(other, &["file", "k", "algo", "bins"])), "{row:?}");
        assert!(solved.iter().any(|other| agrees(other, &["file", "k", "lower_bound"])), "{row:?}");
    }
    for row in rows(&printed) {
        let own =
            || instances.iter().filter(|one| ["set", "k", "algo"].iter().all(|&key| one[key] == row[key]));
        let [bins, bounds] =
            ["bins", "lower_bound"].map(|column| own().map(|one| number(one, column)).sum::<f64>());
        assert!((number(&row, "excess") - (bins / bounds - 1.0)).abs() < 1e-9, "{row:?}");
    }

    scratch.run(&format!("compare random hard.txt {flags} --bound exact --out other --threads 1")).ok();
    scratch.assert_same_results("out", "other");
}

#[test]
fn by_default_the_excess_is_over_the_optimum_or_a_range() {
    let scratch = with_sets().with("thirds.txt", "5\n100\n34\n34\n34\n34\n34\n");
    let row = scratch.run("compare thirds.txt --algo ffd").rows().remove(0);
    assert_eq!(
        [number(&row, "excess"), number(&row, "excess_over_best"), number(&row, "known_optima")],
        [0.0, 0.0, 1.0]
    );
    assert_eq!(scratch.run("compare thirds.txt --algo ffd --bound l1").column("excess"), "0.500000000");
    assert_eq!(scratch.run("pack thirds.txt --algo ffd").column("lower_bound"), "3");

    scratch
        .write("jobs.vbp", scratch.run("generate --dist uniform:25%:50% --dimensions 3 --n 90").ok().stdout);
    let table = scratch.run("compare jobs.vbp --algo ffd --out out --output table").ok().stdout;
    assert!(table.contains("known for 0") && table.contains(" 0.000–"), "{table}");
    scratch.run("report out").ok();
    assert!(scratch.read("out/report.html").contains("<b>0.00–"));
}

#[test]
fn ties_share_their_rank_and_a_clean_sweep_is_significant() {
    let scratch = with_sets();
    let summary = scratch.run("compare random --algo nf,ffd,nkf:1 --out out").ok().rows();
    let cells = |column: &str| summary.iter().map(|row| number(row, column)).collect::<Vec<_>>();
    assert_eq!(
        [cells("mean_rank"), cells("wins"), cells("sole_wins")],
        [[2.5, 1.0, 2.5], [0.0, 7.0, 0.0], [0.0, 7.0, 0.0]]
    );
    // Of the 2⁷ ways to choose seven signs, two are this one-sided. Holm multiplies that by the three pairs.
    let pairs = rows(&scratch.read("out/pairs.csv"));
    let p_values: Vec<_> = pairs.iter().map(|row| (number(row, "p_value"), number(row, "p_holm"))).collect();
    assert_eq!(p_values, [(2.0 / 128.0, 6.0 / 128.0), (1.0, 1.0), (2.0 / 128.0, 6.0 / 128.0)]);
}

#[test]
fn an_algorithm_without_meaning_on_a_set_costs_only_its_row() {
    let scratch = with_sets().with("jobs.vbp", "2\n10 10\n3\n6 2 1\n2 6 1\n6 6 1\n");
    let ran = scratch
        .run("compare hard.txt jobs.vbp --algo ss,ffd --bound l2 --out out")
        .ends(1, &["ss failed", "jobs.vbp"]);
    assert_eq!(
        rows(&ran.stdout).iter().map(|row| &row["status"]).collect::<Vec<_>>(),
        ["ok", "ok", "error", "ok"]
    );
    scratch.run("report out").ok();
    assert!(scratch.read("out/report.html").contains("no meaning in several dimensions"));
    assert!(!scratch.run("compare hard.txt jobs.vbp").ok().stdout.contains("error"));
}

#[test]
fn it_refuses_what_it_cannot_do_and_keeps_what_is_there() {
    let scratch = with_sets().with("jobs.vbp", "2\n10 10\n1\n6 2 1\n").with("bad.txt", "2\n10\n5\n11\n");
    scratch.run("compare hard.txt --bound grid").ends(2, &["needs a distribution"]);
    scratch.run("compare jobs.vbp --bound exact").ends(2, &["jobs.vbp", "several dimensions"]);
    scratch.run("compare hard.txt hard.txt").ends(2, &["two sets"]);
    scratch.run("compare random --out random/. --force").ends(2, &["a set too"]);
    scratch.run("compare random --memory 1M").ends(2, &["--memory"]);
    scratch.run("sweep --algo nf --instances 1 --out out").ok();
    let before = scratch.read("out/summary.csv");
    scratch.run("compare hard.txt --out out").ends(2, &["holds results already", "--force"]);
    scratch.run("compare bad.txt --format bpp --out out --force").ends(2, &["bad.txt"]);
    assert_eq!(scratch.read("out/summary.csv"), before);
    scratch.run("compare hard.txt --out out --force").ok();
    assert_eq!(scratch.names_in("out"), [".lock", "instances.csv", "pairs.csv", "summary.csv"]);
    scratch.run("sweep --algo nf --instances 1 --out out").ends(2, &["holds results already"]);
}

#[test]
fn the_report_draws_the_excess_and_a_profile_and_keeps_names_as_text() {
    let scratch = with_sets();
    scratch.write("=a&b", scratch.read("hard.txt"));
    scratch.run("compare random =a&b --algo nf,ffd,bfd --k 3,inf --out out").ok();
    assert!(scratch.read("out/summary.csv").contains("\n'=a&b,3,nf,"));
    scratch.run("report out").ok();
    let page = scratch.read("out/report.html");
    assert!(page.contains("=a&amp;b") && !page.contains("=a&b") && page.contains("<b>50.00</b>"));
    for plot in ["excess-by-set-k3", "excess-by-set-kinf", "profile-k3", "profile-kinf"] {
        assert!(scratch.read(&format!("out/packbench-{plot}.svg")).contains("bfd"), "{plot}");
    }

    let instances = scratch.read("out/instances.csv");
    scratch.write("out/instances.csv", instances.trim_end().rsplit_once('\n').unwrap().0);
    assert!(scratch.run("report out").ok().stderr.contains("no performance profile"));
    assert!(!scratch.path("out/packbench-profile-kinf.svg").exists());
}

#[test]
fn decimals_are_refused_where_scaling_them_would_change_a_constant() {
    let scratch = Scratch::new().with("sizes.txt", "20.01\n70\n70\n");
    let sweep = "sweep --dist empirical:sizes.txt --instances 1";
    // `compare` still ranks the others, and so ends as work that failed in part.
    for (command, status) in [("pack sizes.txt", 2), ("compare sizes.txt", 1), (sweep, 2)] {
        let run = |algo: &str| scratch.run(&format!("{command} --capacity 150 --k 3,inf --algo {algo}"));
        run("bf,mm").ok();
        for algo in ["bf,ab-bf", "funsearch-or", "funsearch-weibull"] {
            run(algo).ends(status, &["takes whole sizes only", "by 100"]);
        }
    }
}

#[test]
fn an_order_that_is_no_order_of_arrival_is_shuffled() {
    let instance = |sizes: Vec<u32>| format!("{{\"capacity\": 100, \"sizes\": {sizes:?}}}");
    let scratch = with_sets()
        .with("sorted.json", instance((10..75).rev().collect()))
        .with("bins.json", instance((21..49).flat_map(|size| [size, 30, 70 - size]).collect()))
        .with("counts.csv", "size,count,capacity\n60,30,100\n25,30,100\n40,30,100\n");
    let bins = |command: &str| scratch.run(&format!("{command} --algo nf")).rows().remove(0);
    for file in ["sorted.json", "bins.json", "counts.csv"] {
        let given = number(&bins(&format!("pack {file}")), "bins");
        let shuffled = number(&bins(&format!("pack {file} --shuffle 0")), "bins");
        assert_ne!(given, shuffled, "{file}");
        let by_default = bins(&format!("compare {file} --out out --force"));
        assert_eq!((number(&by_default, "mean_bins"), &*by_default["shuffled"]), (shuffled, "1"));
        assert_eq!(rows(&scratch.read("out/instances.csv"))[0]["shuffle_seed"], "0");
        let kept = bins(&format!("compare {file} --keep-order"));
        assert_eq!((number(&kept, "mean_bins"), &*kept["shuffled"]), (given, "0"));
    }
    assert_eq!(bins("compare random"), bins("compare random --keep-order"));
}
