//! The default denominator: the optimum, as estimated from a solved sample.

use crate::scratch::{Row, Scratch, number, rows};

fn sweep(flags: &str) -> Vec<Row> {
    let ran = Scratch::new().run(&format!("sweep {flags}")).ok();
    assert_eq!(ran.stderr, "");
    rows(&ran.stdout)
}

fn covers(row: &Row, ratio: f64) -> bool {
    (number(row, "ratio_ci_low")..=number(row, "ratio_ci_high")).contains(&ratio)
}

#[test]
fn it_agrees_with_solving_every_instance() {
    let flags = "--dist uniform,normal:38%:6%,uniform:25%:50% --capacity 1000 --n 60 --k 3,inf --algo ffd,nf --instances 2e4";
    let exact = sweep(&format!("{flags} --bound exact"));
    let loose = sweep(&format!("{flags} --bound l2"));
    for ((row, exact), loose) in sweep(&format!("{flags} --effort 300")).iter().zip(&exact).zip(&loose) {
        let truth = number(exact, "ratio");
        assert!((number(row, "ratio") - truth).abs() < 0.001 && covers(row, truth), "{row:?}");
        assert!(number(loose, "ratio") > truth + 0.004 && row["mean_bins"] == loose["mean_bins"]);
        assert_eq!(row["solved_instances"], "4999");
        assert!(
            number(row, "known_optima") > 4990.0 && number(row, "ratio_max") <= number(exact, "ratio_max")
        );
    }
}

#[test]
fn a_sample_of_all_instances_gives_the_exact_figures() {
    let flags = "--n 30 --capacity 100 --k 3,inf --algo nf,mm,ffd --instances 400";
    for (mut row, exact) in sweep(flags).into_iter().zip(sweep(&format!("{flags} --bound exact"))) {
        assert!(
            covers(&row, number(&exact, "ratio_ci_low") + 1e-8)
                && covers(&row, number(&exact, "ratio_ci_high") - 1e-8)
        );
        row.retain(|column, _| column != "bound" && !column.contains("_ci_"));
        assert!(row.iter().all(|(column, cell)| exact[column] == *cell), "{row:?} {exact:?}");
    }
}

/// Each path has its own way to that optimum: in lanes, with sizes that lanes round, by runs, by lists, and in vector code.
#[test]
fn with_two_items_to_a_bin_every_instance_has_its_optimum() {
    for flags in [
        "--algo nf --instances 2000",
        "--algo nf --instances 2000 --capacity 1e12",
        "--algo nfd --instances 40 --n 4e4 --capacity 100",
        "--algo nf --instances 300 --simd off",
        "--algo dot --instances 300",
    ] {
        let found = sweep(&format!("--k 1,2 {flags}"));
        let by_solver = sweep(&format!("--k 1,2 {} --bound exact", flags.replace("dot", "ffd")));
        for (row, exact) in found.iter().zip(&by_solver) {
            assert_eq!(row["mean_lower_bound"], exact["mean_lower_bound"], "{flags}");
            assert_eq!([&row["bound"], &row["known_optima"]], ["optimum", &row["instances"]]);
        }
    }
    let max_min = sweep("--k 2 --algo mm").remove(0);
    assert_eq!([number(&max_min, "ratio"), number(&max_min, "ratio_max")], [1.0, 1.0]);
}

#[test]
fn no_ratio_is_below_1_and_a_sample_without_spread_has_some_width() {
    for row in sweep("--dist uniform:34%:50% --dimensions 1,2 --algo ffd,nf --instances 2000 --effort 20") {
        assert_eq!([number(&row, "ratio"), number(&row, "ratio_ci_low")], [1.0, 1.0]);
        assert!((1.00001..1.002).contains(&number(&row, "ratio_ci_high")), "{row:?}");
    }
}

#[test]
fn an_open_gap_is_in_the_interval_and_leaves_single_instances_without_a_ratio() {
    for row in sweep("--dist uniform:25%:50% --dimensions 3 --n 300 --algo ffd,nf --instances 60") {
        let least = number(&row, "ratio_over_best");
        assert!(
            number(&row, "ratio") > least + 0.05
                && covers(&row, least)
                && covers(&row, number(&row, "ratio"))
        );
        assert_eq!(row["known_optima"], "0");
        for column in ["ratio_p50", "ratio_p99", "ratio_max", "worst_index", "optimal_share"] {
            assert_eq!(row[column], "");
        }
    }
    let scratch = Scratch::new();
    let table =
        scratch.run("sweep --dimensions 2 --algo ffd --instances 1000 --out out --output table").ok().stdout;
    assert!(table.contains(" 1.000–1.04"), "{table}");
    scratch.run("report out").ok();
    assert!(scratch.read("out/report.html").contains("<b>1.0000–1.04"));
}

#[test]
fn long_instances_are_bracketed_under_any_k() {
    for flags in [
        "--dist uniform:25%:50% --k 3",
        "--dist zipf:1 --capacity 1000 --k 40",
        "--dist exponential:3% --k 33",
    ] {
        for row in sweep(&format!("{flags} --n 3000 --algo ffd,nf --instances 50")) {
            assert!(number(&row, "ratio") - number(&row, "ratio_over_best") < 0.005, "{row:?}");
        }
    }
}

#[test]
fn by_default_there_are_at_least_100_instances() {
    let ran = Scratch::new().run("sweep --n 100,1e5,1e6 --algo nf --bound l1 --dry-run");
    assert_eq!(ran.column("instances"), "100000 100 100");
}

#[test]
fn a_setting_that_is_left_unset_takes_the_value_of_the_folder() {
    let scratch = Scratch::new();
    let first = scratch.run("sweep --algo ffd --bound exact --effort 7 --instances 50 --out out").ok().stdout;
    let again = scratch.run("sweep --algo ffd --out out");
    assert_eq!(
        again.ends(0, &["finished already", "the bound exact is taken", "the effort 7"]).stdout,
        first
    );
    scratch.run("sweep --algo ffd --bound estimate --out out").ends(2, &["bound = exact, not estimate"]);
    scratch.run("sweep --algo ffd --effort 1000 --out out").ends(2, &["effort = 7, not 1000"]);
    assert_eq!(scratch.run("sweep --algo ffd --instances 50 --out out --force").column("bound"), "estimate");

    scratch.run("sweep --algo ffd --bound l1 --instances 50 --shard 0/2 --out shards/0").ok();
    assert_eq!(scratch.run("sweep --algo ffd --shard 1/2 --out shards/1").column("bound"), "l1");
    assert_eq!(scratch.run("sweep --algo ffd --shard 1/2 --out shards/other").column("bound"), "estimate");
}

#[test]
fn the_rows_of_all_tables_have_one_key() {
    let plan =
        "per_instance = true\nalgo = 'mm,nf'\nk = '2,3'\ninstances = 4\n[[sweep]]\n[[sweep]]\nbound = 'l1'\n";
    let scratch = Scratch::new().with("plan.toml", plan);
    scratch.run("run plan.toml --out out").ok();
    let columns = "dist capacity n k algo seed dimensions measure bound effort data_fingerprint";
    let key = |row: &Row| columns.split(' ').map(|column| row[column].clone()).collect::<Vec<_>>();
    let summary: Vec<_> = rows(&scratch.read("out/summary.csv")).iter().map(key).collect();
    for file in ["pairs", "instances", "timing"] {
        for row in
            rows(&scratch.read(&format!("out/{file}.csv"))).iter().filter(|row| !row["algo"].is_empty())
        {
            assert_eq!(summary.iter().filter(|other| **other == key(row)).count(), 1, "{row:?}");
        }
    }
}

#[test]
fn an_interval_covers_the_rare_instances_of_mmu_that_its_sample_missed() {
    let scratch = Scratch::new();
    let sweep = "sweep --dist weibull:45%:3 --n 2e4 --algo mmu,ffd --bound l1";
    let truth = scratch.run(&format!("{sweep} --instances 1000 --seed 99 --out truth")).rows();
    let difference = number(&rows(&scratch.read("truth/pairs.csv"))[0], "mean_difference");
    let samples = scratch.run(&format!("{sweep} --instances 30 --seed 0..29 --out samples")).rows();
    let pairs = rows(&scratch.read("samples/pairs.csv"));
    let mut missed = 0;
    for (sample, pair) in samples.iter().step_by(2).zip(&pairs) {
        missed += usize::from(number(sample, "sd_bins") < 0.5 * number(&truth[0], "sd_bins"));
        assert!(number(sample, "ratio_ci_low") < number(&truth[0], "ratio"), "{sample:?}");
        assert!(number(pair, "student_ci_low") < difference, "{pair:?}");
    }
    assert!(missed > 0);
}
