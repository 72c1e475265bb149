use std::collections::HashMap;

use crate::scratch::{Row, Scratch, number, rows};

#[test]
fn the_pairs_follow_from_the_instances() {
    let scratch = Scratch::new().with(
        "plan.toml",
        "per_instance = true\nk = \"3,inf\"\nalgo = \"mm,nf,ffd,bfd\"\n\
         [[sweep]]\nn = [1, 30, 2001]\ninstances = { 1 = 70, 30 = 3000, 2001 = 70 }",
    );
    scratch.run("run plan.toml --out out").ok();
    let mut bins = HashMap::<_, Vec<i64>>::new();
    for row in rows(&scratch.read("out/instances.csv")) {
        let column = ["n", "k", "algo"].map(|name| row[name].clone());
        bins.entry(column).or_default().push(row["bins"].parse().unwrap());
    }
    let text = scratch.read("out/pairs.csv");
    assert!(text.starts_with(
        "dist,capacity,n,k,algo,versus,instances,seed,wins,ties,losses,mean_difference,difference_ci_low,difference_ci_high,"
    ));
    let pairs = rows(&text);
    assert_eq!(pairs.len(), 3 * 2 * 6);
    for pair in &pairs {
        let [ours, theirs] =
            ["algo", "versus"].map(|side| &bins[&["n", "k", side].map(|name| pair[name].clone())]);
        let differences: Vec<i64> = ours.iter().zip(theirs).map(|(a, b)| a - b).collect();
        for (column, sign) in [("wins", -1), ("ties", 0), ("losses", 1)] {
            let count = differences.iter().filter(|difference| difference.signum() == sign).count();
            assert_eq!(pair[column], count.to_string(), "{column} in {pair:?}");
        }
        let mean = differences.iter().sum::<i64>() as f64 / differences.len() as f64;
        assert!((number(pair, "mean_difference") - mean).abs() < 1e-6, "{pair:?}");
        assert!(number(pair, "difference_ci_low") < mean && mean < number(pair, "difference_ci_high"));
        for (side, sign) in [("algo", 1), ("versus", -1)] {
            let loss = differences.iter().map(|difference| sign * difference).max().unwrap().max(0);
            let index =
                differences.iter().position(|difference| sign * difference == loss).filter(|_| loss > 0);
            assert_eq!(pair[&format!("{side}_worst_loss")], loss.to_string(), "{pair:?}");
            assert_eq!(
                pair[&format!("{side}_worst_index")],
                index.map(|i| i.to_string()).unwrap_or_default()
            );
        }
    }
}

/// Each seed is a sample of its own. The truth comes from far more instances under another seed.
#[test]
fn the_paired_interval_covers_at_least_93_percent() {
    const SAMPLES: usize = 1000;
    let top = "algo = \"mm,nf,ff,ffd,bfd\"\nk = \"3,inf\"\nbound = \"l1\"\n";
    let scratch = Scratch::new().with("truth.toml", format!("{top}[[sweep]]\ninstances = 4e5\n"));
    scratch.run("run truth.toml --out truth").ok();
    let truths = rows(&scratch.read("truth/pairs.csv"));
    for instances in [30, 100] {
        let sweeps = (1..=SAMPLES).map(|seed| format!("[[sweep]]\nseed = {seed}\ninstances = {instances}\n"));
        scratch.write("samples.toml", top.to_owned() + &sweeps.collect::<String>());
        scratch.run("run samples.toml --out samples --force").ok();
        let samples = rows(&scratch.read("samples/pairs.csv"));
        for (place, truth) in truths.iter().enumerate() {
            let covers = |sample: &&Row| {
                let interval = number(sample, "difference_ci_low")..=number(sample, "difference_ci_high");
                interval.contains(&number(truth, "mean_difference"))
            };
            let covering = samples.iter().skip(place).step_by(truths.len()).filter(covers).count();
            assert!(covering * 100 >= 93 * SAMPLES, "{covering} at {instances} instances for {truth:?}");
        }
    }
}

#[test]
fn a_lost_file_of_pairs_is_written_again() {
    let scratch = Scratch::new();
    let sweep = "sweep --algo mm,nf --instances 200 --out out";
    scratch.run(sweep).ok();
    let pairs = scratch.read("out/pairs.csv");
    std::fs::remove_file(scratch.path("out/pairs.csv")).unwrap();
    scratch.run(sweep).ends(0, &["resuming out at 100%"]);
    assert_eq!(scratch.read("out/pairs.csv"), pairs);
}
