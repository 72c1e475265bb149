use crate::scratch::{Scratch, has_figures_of, number, repository, rows};

#[test]
fn threads_and_vector_levels_change_no_byte() {
    let scratch = Scratch::new();
    let capacities =
        [1u64, 2, 150, 65_535, 65_536, 65_537, (1 << 31) - 1, 1 << 31, (1 << 32) - 1, 1 << 32, (1 << 32) + 1];
    let mut plan = "per_instance = true\nbound = \"l2\"\nk = \"1,3,inf\"\nn = [1, 17, 100]\ninstances = { 1 = 15, 17 = 1001, 100 = 65 }\n".to_owned();
    for capacity in capacities {
        let planted = if capacity < 20 { "planted:1" } else { "planted:7,triplets" };
        plan += &format!("[[sweep]]\ncapacity = {capacity}\ndist = \"uniform,zipf:0.7,{planted}\"\n");
    }
    plan += "[[sweep]]\nn = [16384, 16385, 140000]\nalgo = \"mm,nf,ffd,bf\"\nk = \"inf\"\n";
    // At this n, lanes are used from 48 instances on.
    plan += "instances = { 16384 = 49, 16385 = 49, 140000 = 17 }\n";
    // Long instances: streamed alone, as runs, counted, and side by side, each beside other columns.
    let long = "[[sweep]]\nn = 33000\ninstances = 67\nk = \"3,inf\"\ndist = \"uniform,weibull:45%:3\"\n";
    plan += &format!("{long}algo = \"nf,harmonic,bbf:3\"\nbound = \"l1\"\n");
    plan += &format!("{long}algo = \"nkf,mm,nfd,bfd\"\ncapacity = \"100,5000\"\n");
    plan += "[[sweep]]\nn = [3000, 33000]\nalgo = \"nf,ff,wf,mm\"\nk = 4\ninstances = { 3000 = 131, 33000 = 13 }\n";
    // Rows by the megabyte, which are written past the page cache.
    plan += "[[sweep]]\nn = 3\nalgo = \"mm,nf\"\nk = 2\ninstances = 1e5\n";
    // The sample: a part of small instances, and of long ones that grids narrow.
    plan += "[[sweep]]\ndist = \"weibull:45%:3\"\nalgo = \"mm,ffd\"\nk = \"2..4,inf\"\nn = [60, 700]\n";
    plan += "bound = \"estimate\"\neffort = 10\ninstances = { 60 = 3000, 700 = 45 }\n";
    plan += "[[sweep]]\nn = 25\nalgo = \"mm\"\nbound = \"exact\"\ndist = \"uniform:10%:60%\"\ninstances = 200\neffort = 1\n";
    plan += "[[sweep]]\ncapacity = 100\nalgo = \"mm,wf\"\nbound = \"grid\"\ndist = \"normal:35%:9%\"\n";
    scratch.write("plan.toml", plan);
    scratch.run("run plan.toml --simd off --threads 1 --out scalar").ok();
    let levels =
        packbench_simd::Level::supported().into_iter().map(|level| format!("--simd {level} --threads 2"));
    for flags in levels.chain([
        "--threads 1".to_owned(),
        "--threads 7".to_owned(),
        "--threads 256 --memory inf".to_owned(),
    ]) {
        scratch.run(&format!("run plan.toml {flags} --out other --force")).ok();
        scratch.assert_same_results("scalar", "other");
    }
}

#[test]
fn the_summary_follows_from_the_instances() {
    let scratch = Scratch::new();
    let summary = scratch
        .run(
            "sweep --n 30 --capacity 100 --k 3,inf --algo nf,mm,ffd --instances 400 --bound l2 --per-instance --out out",
        )
        .rows();
    let instances = rows(&scratch.read("out/instances.csv"));
    let volumes: Vec<f64> = (0..400)
        .map(|index| scratch.run(&format!("generate --n 30 --capacity 100 --index {index}")).ok().stdout)
        .map(|text| text.lines().skip(2).map(|size| size.parse::<f64>().unwrap() / 100.0).sum())
        .collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / 400.0;
    let sd = |values: &[f64]| {
        (values.iter().map(|value| (value - mean(values)).powi(2)).sum::<f64>() / 399.0).sqrt()
    };
    let combine = |a: &[f64], b: &[f64], how: &dyn Fn(f64, f64) -> f64| -> Vec<f64> {
        a.iter().zip(b).map(|(&a, &b)| how(a, b)).collect()
    };
    assert_eq!(summary.len(), 6);
    for row in &summary {
        let column = |algo: &str, name: &str| -> Vec<f64> {
            instances
                .iter()
                .filter(|other| other["k"] == row["k"] && other["algo"] == algo)
                .map(|other| number(other, name))
                .collect()
        };
        let bins = column(&row["algo"], "bins");
        let bounds = column(&row["algo"], "lower_bound");
        let best = ["nf", "mm", "ffd"]
            .iter()
            .fold(bins.clone(), |best, algo| combine(&best, &column(algo, "bins"), &f64::min));
        let ratio = mean(&bins) / mean(&bounds);
        let wastes = combine(&bins, &volumes, &|bins, volume| bins - volume);
        let deviation = sd(&combine(&bins, &bounds, &|bins, bound| bins - ratio * bound));
        let shift = (3.0 * deviation).max(1.0) / 400.0;
        let margin = (shift + 1.965_927 * (deviation / 20.0).hypot(shift)) / mean(&bounds);
        let ratios = combine(&bins, &bounds, &|bins, bound| bins / bound);
        let mut ranked = ratios.clone();
        ranked.sort_by(f64::total_cmp);
        let share_at_bound =
            |values: &[f64]| mean(&combine(values, &bounds, &|value, bound| f64::from(value == bound)));
        let expected = [
            ("mean_bins", mean(&bins), 1e-6),
            ("sd_bins", sd(&bins), 1e-6),
            ("mean_lower_bound", mean(&bounds), 1e-6),
            ("ratio", ratio, 1e-9),
            ("ratio_ci_low", ratio - margin, 1e-8),
            ("ratio_ci_high", ratio + margin, 1e-8),
            ("ratio_p50", ranked[199], 1e-6 + 5e-4 * (ranked[199] - 1.0)),
            ("ratio_p99", ranked[395], 1e-6 + 5e-4 * (ranked[395] - 1.0)),
            ("ratio_max", ranked[399], 1e-9),
            ("worst_index", ratios.iter().position(|&ratio| ratio == ranked[399]).unwrap() as f64, 0.0),
            ("mean_waste", mean(&wastes), 1e-6),
            ("sd_waste", sd(&wastes), 2e-5),
            ("proved_share", share_at_bound(&best), 1e-9),
            ("optimal_share", share_at_bound(&bins), 1e-9),
            ("ratio_over_best", mean(&bins) / mean(&best), 1e-9),
        ];
        for (name, value, tolerance) in expected {
            assert!((number(row, name) - value).abs() <= tolerance, "{name} should be {value} in {row:?}");
        }
    }
}

#[test]
fn generate_gives_back_the_worst_instance() {
    let scratch = Scratch::new();
    let instances = "--dist weibull:45%:3 --n 60 --capacity 500 --seed 11";
    for row in scratch.run(&format!("sweep {instances} --k 3 --algo mm,bf --instances 5e3")).rows() {
        let worst = scratch.run(&format!("generate {instances} --index {}", row["worst_index"])).ok().stdout;
        let packed = scratch.pipe(&worst, &format!("pack - --k 3 --algo {}", row["algo"])).rows().remove(0);
        let solved = scratch.pipe(&worst, "solve - --k 3").rows().remove(0);
        assert!((number(&packed, "bins") / number(&solved, "bins") - number(&row, "ratio_max")).abs() < 1e-9);
    }
}

#[test]
fn averages_match_the_literature() {
    let expected = [
        ("nf", 66.82),
        ("nfd", 64.54),
        ("mm", 53.80),
        ("ff", 55.64),
        ("bf", 54.99),
        ("ffd", 52.88),
        ("bfd", 52.88),
    ];
    let summary =
        Scratch::new().run("sweep --algo nf,nfd,mm,ff,bf,ffd,bfd --instances 400_000 --bound l1").rows();
    for (row, (algo, mean)) in summary.iter().zip(expected) {
        // Three standard errors of the difference, and the rounding of the published figure.
        assert!(row["algo"] == algo && (number(row, "mean_bins") - mean).abs() < 0.035, "{row:?}");
        assert!((number(row, "mean_lower_bound") - 50.50).abs() < 0.02);
    }
}

#[test]
fn the_default_selection_leaves_out_what_has_no_meaning() {
    let scratch = Scratch::new();
    let has = |flags: &str, name: &str| {
        scratch
            .run(&format!("sweep --instances 1 {flags}"))
            .column("algo")
            .split(' ')
            .any(|algo| algo == name)
    };
    assert!(
        has("--k 3", "cch")
            && !has("--k inf", "cch")
            && has("--capacity 100", "ss")
            && !has("", "ss")
            && !has("", "best-max-min")
    );
}

#[test]
fn the_denominator_is_named() {
    let summary =
        Scratch::new().run("sweep --dist triplets --n 99 --k 2,3 --algo ffd --instances 1 --bound l2").rows();
    assert_eq!(
        [&summary[0]["bound"], &summary[1]["bound"], &summary[1]["mean_lower_bound"]],
        ["l2", "optimum", "33.000000"]
    );
    assert_eq!([&summary[0]["sd_bins"], &summary[0]["ratio_ci_low"]], ["", ""]);
}

#[test]
fn the_table_fits_80_columns_and_its_digits_suit_the_interval() {
    let long_name = format!("{}.txt", "a-very-long-name-".repeat(6));
    let scratch = Scratch::new().with(&long_name, "5 4 3 1");
    let flags =
        "--capacity 9 --n 1,300 --k 2,4294967294 --algo mm,best-max-min,harmonic:4294967295 --instances 50";
    let table = scratch
        .run(&format!("sweep --dist uniform,empirical:{long_name} {flags} --output table"))
        .ok()
        .stdout;
    assert!(table.lines().all(|line| line.chars().count() <= 80), "{table}");

    for (instances, places) in [(3, 2), (1000, 3), (100_000, 4)] {
        let sweep = format!("sweep --algo nf --instances {instances}");
        let row = scratch.run(&sweep).rows().remove(0);
        let table = scratch.run(&format!("{sweep} --output table")).ok().stdout;
        assert!(table.contains(&format!(" {:.places$}\n", number(&row, "ratio"))), "{table}");
    }
}

#[test]
fn the_first_command_fits_one_screen_and_ranks_the_algorithms() {
    let table =
        Scratch::new().run("sweep --k 2..5,inf --instances 2e4 --out first --output table").ok().stdout;
    let lines: Vec<&str> = table.lines().collect();
    assert!(lines.len() <= 22 && lines.iter().all(|line| line.chars().count() <= 80), "{table}");
    assert!(lines[2].ends_with("k=2     k=3     k=4     k=5   k=inf"), "{table}");
    assert!(lines[3].starts_with("Best Fit Decreasing (bfd)"), "{table}");
    assert!(lines[8].starts_with("Max-Min (mm)") && lines[8].contains(" 1.0000 "), "{table}");
    assert_eq!(lines[lines.len() - 1], "Written to first: summary.csv, pairs.csv, timing.csv");
}

#[test]
fn a_dry_run_lists_the_cells_and_writes_nothing() {
    let scratch = Scratch::new().with("plan.toml", crate::scratch::PLAN);
    let ran = scratch.run("run plan.toml --dry-run --out out").ends(0, &["core-seconds"]);
    assert_eq!(ran.column("instances"), "2003 1000 2003 1000 500 50 3");
    assert!(!scratch.path("out").exists());
    // Only some k are timed under a strong bound.
    let ran =
        scratch.run("sweep --capacity 30 --k 2..9,inf --bound grid --dry-run").ends(0, &["core-seconds"]);
    assert_eq!(ran.column("k"), "2 3 4 5 6 7 8 9 inf");
}

#[test]
fn a_published_cell_is_reproduced() {
    let flags = "--algo mm,best-max-min,mmb,mmu,nfd,ffd,bfd,nf,ff,bf --k 3,5,inf --bound exact --capacity 1000 --n 10";
    let again = Scratch::new().run(&format!("sweep {flags} --dist uniform --instances 1e5")).ok().stdout;
    let published = std::fs::read_to_string(repository().join("results/exact/summary.csv")).unwrap();
    assert_eq!(again.lines().count(), 31);
    assert!(rows(&again).iter().zip(&rows(&published)).all(|(row, other)| has_figures_of(row, other)));
}

#[test]
fn a_bin_with_k_items_frees_its_place() {
    let sweep =
        "sweep --dist exponential:25% --n 1e4 --k 3 --algo bbf:64,bf,nkf:64,ff --instances 3 --bound l1";
    let summary = Scratch::new().run(sweep).rows();
    for pair in summary.chunks(2) {
        assert!(number(&pair[0], "mean_bins") < 1.005 * number(&pair[1], "mean_bins"), "{pair:?}");
    }
}

#[test]
fn the_proven_ratio_is_the_best_that_is_proved() {
    let proven = Scratch::new().run("sweep --k 10 --algo mm,mm-tails --instances 1").column("proven_ratio");
    assert_eq!(proven, format!("{:.6} {:.6}", 176.0 / 105.0, 58.0 / 34.0));
}

#[test]
fn absolute_sizes_and_constants_ask_for_a_capacity() {
    let scratch = Scratch::new();
    for command in [
        "sweep --instances 1 --dist weibull:45:3",
        "sweep --instances 1 --dist uniform:20:100",
        "sweep --instances 1 --algo funsearch-weibull",
        "hunt --iterations 100 --algo funsearch-or",
    ] {
        scratch.run(command).ends(2, &["which capacity"]);
        scratch.run(&format!("{command} --capacity 150")).ok();
    }
}

#[test]
fn the_library_has_the_rows_of_the_command() {
    use packbench::{Bound, InstanceCount, ItemLimit, Plan, Registry, Settings, SweepPlan};
    let scratch = Scratch::new();
    let flags = "--dist uniform:20:100 --capacity 150 --k 3,inf --algo mm,nf --seed 7 --bound l1 --n 30";
    scratch.run(&format!("sweep {flags} --instances 50 --per-instance --out command")).ok();
    let mut plan = Plan::from(SweepPlan {
        distributions: vec!["uniform:20:100".into()],
        capacities: vec![150.into()],
        limits: vec![ItemLimit::new(3).unwrap(), ItemLimit::NONE],
        algorithms: vec!["mm".into(), "nf".into()],
        seeds: vec![7],
        bound: Bound::L1,
        lengths: vec![30],
        instances: InstanceCount::Each(50),
        ..SweepPlan::default()
    });
    plan.per_instance = true;
    let settings = Settings { out: Some(scratch.path("library")), ..Settings::default() };
    let results = plan.run(&Registry::new(), &settings).unwrap();
    scratch.assert_same_results("command", "library");
    let summary = rows(&scratch.read("command/summary.csv"));
    assert_eq!(results.summary.len(), summary.len());
    for (typed, text) in results.summary.iter().zip(&summary) {
        assert_eq!(typed.mean_bins, number(text, "mean_bins"));
        assert!((typed.ratio - number(text, "ratio")).abs() < 1e-9);
    }
    assert_eq!(results.pairs[1].wins as f64, number(&rows(&scratch.read("command/pairs.csv"))[1], "wins"));
}

#[test]
fn a_range_of_k_takes_a_step() {
    assert_eq!(Scratch::new().run("sweep --k 2..10:2 --algo mm --instances 1").column("k"), "2 4 6 8 10");
}
