//! Ratios by algorithm and k: on random instances up a ladder of n beside their exact limits, and on the adversaries beside the
//! proven bounds. Criterion times the runs, and the ratios that they find are printed and saved.

mod common;

use std::collections::HashMap;

use packbench_core::guarantees::approximately;
use packbench_core::{Algorithm, ItemLimit, Registry};
use packbench_instances::random::{DEFAULT_CAPACITY, Distribution};
use packbench_limit::Asymptotics;
use packbench_sweep::values::parse_limits;
use packbench_sweep::{InstanceCount, SUMMARY_FIELDS, Settings, SweepPlan};
use packbench_theory::{ADVERSARIES, Adversary, Planted};

use crate::common::{criterion, group, is_measuring, publish, repeat, run, timed};

const LIMITS: &str = "2..5,7,10,inf";
const SHOWN: [&str; 8] = ["n", "k", "algo", "instances", "bound", "ratio", "ratio_ci_low", "ratio_ci_high"];

/// The limit of the ratio over the optimum, if the algorithm has one. On `uniform` the optimum is known exactly.
fn exact_limit(name: &str, capacity: u64, k: ItemLimit) -> String {
    let distribution = Distribution::new("uniform", Some(capacity.into())).expect("it is valid");
    let asymptotics = Asymptotics::of(&distribution).expect("its sizes are independent");
    let limits = asymptotics.limits(&[Registry::new().find(name).expect("it is built in")], k);
    limits
        .ok()
        .and_then(|limits| limits[0].ratio())
        .map(|ratio| format!("{:.6}", ratio.high))
        .unwrap_or_default()
}

fn ladder(criterion: &mut criterion::Criterion, limits: &[ItemLimit]) {
    let mut group = group(criterion, "ratios/uniform");
    let mut table = SHOWN.join(",") + ",exact_limit\n";
    let capacity = if is_measuring() { DEFAULT_CAPACITY } else { 1000 };
    let mut exact_limits = HashMap::new();
    let instances = InstanceCount::Items(if is_measuring() { 500_000 } else { 1000 });
    for n in [10, 100, 1000, 10_000, 100_000] {
        let sweep = SweepPlan {
            lengths: vec![n],
            capacities: vec![capacity.into()],
            limits: limits.to_vec(),
            instances: instances.clone(),
            ..SweepPlan::default()
        };
        let mut rows = Vec::new();
        timed(&mut group, &format!("n={n}"), |iterations| {
            repeat(iterations, || rows = run(&sweep, &Settings::default()).rows)
        });
        for row in rows {
            let shown = SUMMARY_FIELDS.iter().filter(|(column, _)| SHOWN.contains(column));
            table.extend(shown.map(|(_, value)| format!("{},", value(&row))));
            let algo = row.key.algo;
            let k = row.key.k;
            table += exact_limits
                .entry((algo.clone(), k))
                .or_insert_with(|| exact_limit(&algo, capacity, k))
                .as_str();
            table += "\n";
        }
    }
    publish("ratios", &table);
}

/// The algorithm's highest ratio on the instances whose optimal packing respects k, and where it has it.
fn worst(
    algorithm: &Algorithm,
    k: ItemLimit,
    instances: &[(&'static str, Planted)],
) -> Option<(f64, &'static str)> {
    let is_quadratic = algorithm.is_quadratic();
    let fixed = instances
        .iter()
        .filter(|(_, planted)| !is_quadratic || planted.sizes.len() <= 2000)
        .filter_map(|(name, planted)| {
            let optimum = planted.check(k).ok()?;
            let bins = planted.bins_used_by(algorithm, k).ok()?;
            Some((bins as f64 / optimum as f64, *name))
        });
    let setting = Adversary::find("thm4").and_then(|adversary| adversary.with(Some(300), Some(k))).ok();
    let game = setting.and_then(|setting| setting.play(algorithm).ok());
    let adaptive = game.map(|game| (approximately(game.worst().ratio()), "thm4"));
    fixed.chain(adaptive).max_by(|a, b| a.0.total_cmp(&b.0))
}

fn adversaries(criterion: &mut criterion::Criterion, limits: &[ItemLimit]) {
    let mut group = group(criterion, "ratios/adversaries");
    let mut table = "k,algo,worst_ratio,adversary,proven_ratio\n".to_owned();
    for &k in limits {
        let instance = |adversary: &'static Adversary| {
            let setting = adversary.with(None, Some(k)).or(adversary.with(None, None));
            (adversary.name, setting.expect("the defaults work").instance())
        };
        let instances: Vec<_> = ADVERSARIES.iter().map(instance).collect();
        let row = |algorithm: Algorithm| {
            let (ratio, name) = worst(&algorithm, k, &instances)?;
            let proven = algorithm.proven_ratio(k);
            let proven = proven.map(|ratio| format!("{ratio:.4}")).unwrap_or_default();
            Some(format!("{k},{},{ratio:.4},{name},{proven}\n", algorithm.name()))
        };
        let mut rows = String::new();
        timed(&mut group, &format!("k={k}"), |iterations| {
            repeat(iterations, || rows = Registry::new().algorithms().filter_map(row).collect())
        });
        table += &rows;
    }
    publish("worst-ratios", &table);
}

fn main() {
    let mut criterion = criterion();
    let limits = parse_limits(LIMITS).expect("they are valid");
    ladder(&mut criterion, &limits);
    adversaries(&mut criterion, &limits);
}
