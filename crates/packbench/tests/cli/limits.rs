use crate::scratch::{Scratch, number, rows};

#[test]
fn the_known_limits_come_out() {
    let scratch = Scratch::new();
    let ran = scratch.run("limit --dist uniform:20:100 --capacity 150 --k inf,3 --algo mm,nfd,ffd,nf").ok();
    let header = "dist,capacity,k,algo,bins_per_item,exact,optimum_low,optimum_high,ratio_low,ratio_high\n";
    assert!(ran.stdout.starts_with(header));
    let found = rows(&ran.stdout);
    let expected = [
        ["0.471193416", "229/486"],
        ["0.562169312", "425/756"],
        ["0.403532236", "11767/29160"],
        ["0.527002252", ""],
        ["0.471193416", "229/486"],
        ["0.590534979", "287/486"],
        ["0.438271605", "71/162"],
        ["0.529207175", ""],
    ];
    assert_eq!(found.iter().map(|row| [&row["bins_per_item"], &row["exact"]]).collect::<Vec<_>>(), expected);

    let on_uniform = [1.0, std::f64::consts::PI.powi(2) / 3.0 - 2.0, 1.0, 4.0 / 3.0];
    for (row, ratio) in scratch.run("limit --capacity 1e5 --algo mm,nfd,ffd,nf").rows().iter().zip(on_uniform)
    {
        assert!(
            ["ratio_low", "ratio_high"].iter().all(|end| (number(row, end) - ratio).abs() < 2e-5),
            "{row:?}"
        );
    }
    let on_halves = scratch.run("limit --dist uniform:1:50% --algo mm,nfd").rows();
    for (row, over_size) in on_halves.iter().zip([1.025_000_08, 1.159_471_16]) {
        assert!((number(row, "bins_per_item") / 0.250_000_5 - over_size).abs() < 1e-8, "{row:?}");
    }
}

#[test]
fn a_file_has_its_own_units_and_items_of_size_0_need_no_bins() {
    let scratch = Scratch::new().with("sizes.txt", "0.6 0.6 0.25 0").with("zeros.txt", "0 0");
    let found = scratch.run("limit --dist empirical:sizes.txt --capacity 1 --k 1,inf --algo mm").rows();
    assert_eq!(
        found.iter().map(|row| [&row["capacity"], &row["exact"]]).collect::<Vec<_>>(),
        [["1", "1"], ["1", "1/2"]]
    );
    for row in scratch.run("limit --dist empirical:zeros.txt --capacity 5").rows() {
        assert_eq!([&row["exact"], &row["optimum_high"], &row["ratio_low"]], ["0", "0.000000000", ""]);
    }
}

#[test]
fn what_has_no_limit_is_refused_with_a_way_out() {
    let scratch = Scratch::new().with("fine.txt", "300000001 400000000 100000000");
    scratch.run("limit --algo mm,bf").ends(2, &["bf has no exact limit", "ladder"]);
    scratch.run("limit --dist triplets").ends(2, &["'triplets'", "not independent", "ladder"]);
    scratch.run("limit --algo cch").ends(2, &["finite k"]);
    scratch.run("limit --capacity 1e12").ends(2, &["1000000000000 sizes", "--capacity"]);
    scratch.run("limit --memory 50M").ends(2, &["memory"]);
    scratch.run("limit --dist empirical:fine.txt --capacity 1e9").ends(2, &["open bin of nf", "--algo"]);
    scratch.run("limit --dist empirical:fine.txt --capacity 1e9 --algo mm,ffd --memory 1G").ok();
}

#[test]
fn a_report_has_the_limits_of_its_ladders() {
    let scratch = Scratch::new().with("sizes.txt", "60 45 30 30 12");
    let flags = "--dist uniform:20:100,empirical:sizes.txt --capacity 150 --k 3,inf";
    scratch.run(&format!("sweep {flags} --algo mm,nf,bf --n 10,1e4 --items 1e5 --out out")).ok();
    scratch.run("report out").ok();
    let mut estimates = rows(&scratch.read("out/asymptotics.csv"));
    let limits = scratch.run(&format!("limit {flags} --algo mm,nf")).rows();
    assert!(estimates.iter().all(|row| row["exact_ratio_low"].is_empty() == (row["algo"] == "bf")));
    estimates.retain(|row| row["algo"] != "bf");
    assert_eq!(estimates.len(), limits.len());
    for (estimate, limit) in estimates.iter().zip(&limits) {
        for column in ["bins_per_item", "ratio_low", "ratio_high"] {
            assert_eq!(estimate[&format!("exact_{column}")], limit[column]);
        }
    }
    assert!(scratch.read("out/packbench-uniform-20-100-ratio-by-n-k3.svg").contains("exact limit"));
    assert!(scratch.read("out/report.html").contains("<div class=\"limit\">1.1780</div>"));

    scratch.write("sizes.txt", "60 45 30 30 13");
    scratch.run("report out").ends(0, &["empirical:sizes.txt, C = 150 has no exact limits"]);
}

#[test]
fn a_report_finds_the_column_that_had_the_weights() {
    let scratch = Scratch::new().with("sizes.csv", "size,share\n6,0.3\n1,0.7\n");
    let flags = "--dist empirical:sizes.csv --count-column share --capacity 10 --algo mm";
    scratch.run(&format!("sweep {flags} --n 10,1e4 --items 1e5 --out out")).ok();
    scratch.run("report out").ok();
    assert_eq!(rows(&scratch.read("out/asymptotics.csv"))[0]["exact_bins_per_item"], "0.300000000");
}
