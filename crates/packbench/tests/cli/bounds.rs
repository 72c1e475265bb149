//! The denominators of a sweep, and what it says of them.

use crate::scratch::{Scratch, has_figures_of, number, repository, rows};

#[test]
fn grid_lies_from_l2_to_the_optimum_on_each_instance() {
    let scratch = Scratch::new().with("sizes.txt", "0 0.5 0.34 0.34 0.26 0.26 0.26 0.21 0.39");
    let cases = [
        "--dist uniform:25%:50%,normal:38%:6%,planted:4,triplets --capacity 60",
        "--dist empirical:sizes.txt --capacity 1",
        "--dist uniform:6148914691236517190:6148914691236517230 --capacity 18446744073709551615",
        "--capacity 1",
    ];
    let mut above_l2 = 0;
    for case in cases {
        let [l2, grid, exact] = ["l2", "grid", "exact"].map(|bound| {
            let flags = "--n 1,24 --k 1..4,40,inf --algo nf --instances 60 --per-instance --out out --force";
            let summary = scratch.run(&format!("sweep {case} {flags} --bound {bound}")).rows();
            (summary, rows(&scratch.read("out/instances.csv")))
        });
        for ((l2, grid), exact) in l2.1.iter().zip(&grid.1).zip(&exact.1) {
            assert!([l2, grid, exact].map(|row| number(row, "lower_bound")).is_sorted(), "{grid:?}");
            above_l2 += usize::from(grid["lower_bound"] != l2["lower_bound"]);
        }
        for (grid, exact) in grid.0.iter().zip(&exact.0) {
            assert_eq!(number(exact, "proved_share"), 1.0);
            assert!(number(grid, "mean_best_bins") >= number(exact, "mean_best_bins"), "{grid:?}");
        }
    }
    assert!(above_l2 > 100, "{above_l2}");
}

#[test]
fn under_grid_each_k_has_its_own_bound_and_may_use_the_packings_of_a_smaller_k() {
    let sweep = |limits: &str| {
        let flags = "--dist normal:35%:15% --capacity 60 --n 40 --algo nf --instances 300 --bound grid";
        Scratch::new().run(&format!("sweep {flags} --k {limits}")).rows()
    };
    let together = sweep("inf,2,4,3");
    assert_eq!(number(&together[1], "proved_share"), 1.0);
    assert!([0, 2, 3, 1].map(|place| number(&together[place], "mean_best_bins")).is_sorted(), "{together:?}");
    for row in &together {
        assert_eq!(sweep(&row["k"])[0]["ratio"], row["ratio"]);
    }
}

/// The published rows come from another machine, so this also shows that the LP takes the same path.
#[test]
fn published_brackets_are_reproduced() {
    let flags = "--dist normal:38%:6% --k 3 --n 1e5 --instances 30 --algo nf,nfd,harmonic --bound grid";
    let again = Scratch::new().run(&format!("sweep {flags}")).ok().stdout;
    let published = std::fs::read_to_string(repository().join("results/brackets/summary.csv")).unwrap();
    assert_eq!(again.lines().count(), 4);
    let published = rows(&published);
    assert!(
        rows(&again).iter().all(|row| published.iter().any(|other| has_figures_of(row, other))),
        "{again}"
    );
    assert!(rows(&again).iter().all(|row| number(row, "ratio") - number(row, "ratio_over_best") <= 0.006));
}

#[test]
fn lp_and_exact_fall_back_on_the_grid_and_own_up_to_it() {
    let sweep = |n: u32, bound: &str| {
        let flags = "--dist uniform:25%:50% --instances 2 --algo ffd --effort 10";
        Scratch::new().run(&format!("sweep {flags} --n {n} --bound {bound}"))
    };
    assert_eq!(sweep(50, "lp").column("cut_short_share"), "0.000000000");
    for (n, bound) in [(1000, "lp"), (6000, "exact")] {
        let row = sweep(n, bound).ends(0, &["stopped short"]).rows().remove(0);
        assert_eq!(number(&row, "cut_short_share"), 1.0);
        assert!(number(&row, "ratio_over_best") > 1.05 && number(&row, "ratio") < 1.085, "{row:?}");
    }
}

#[test]
fn stronger_bounds_close_in_on_the_true_ratio() {
    let scratch = Scratch::new();
    let sweep =
        |bound: &str| format!("sweep --n 40 --k 4 --algo mm,best-max-min --instances 2000 --bound {bound}");
    let [l1, l2, lp, exact] = ["l1", "l2", "lp", "exact"].map(|bound| scratch.run(&sweep(bound)).rows());
    let ratios = [&l1, &l2, &lp, &exact].map(|summary| number(&summary[0], "ratio"));
    assert!(ratios[0] > ratios[1] && ratios[1] > ratios[2] && ratios[2] >= ratios[3], "{ratios:?}");
    assert_eq!((number(&exact[0], "proved_share"), &exact[0]["ratio_over_best"]), (1.0, &exact[0]["ratio"]));
    assert!(number(&exact[1], "ratio") < ratios[3]);
}
