//! Walks two ladders, doubling n and doubling the capacity, and prints each algorithm's worst step.
//!
//! A rung is a whole sweep of one algorithm on one thread, with its generating, sorting and bound. Ids read
//! `cliffs/LADDER/ALGORITHM/k=K`. There are over two thousand rungs, so this suite does without criterion's
//! sampling, and measures only the steepest steps again.

#[path = "../common.rs"]
mod common;

use std::time::Instant;

use packbench_core::{Algorithm, ItemLimit, Limits, Registry};
use packbench_instances::Number;
use packbench_instances::random::DEFAULT_CAPACITY;
use packbench_sweep::values::parse_limits;
use packbench_sweep::{Bound, InstanceCount, Settings, SweepPlan};

use crate::common::{is_measuring, is_selected, publish, run};

/// A rung has at least this many items, so that starting a sweep does not show.
const ITEMS: u64 = 1 << 19;
/// Up to this n a rung has a whole batch of instances, as a sweep of the default size does.
const WHOLE_BATCH_UP_TO: u64 = 1 << 15;
/// One long instance can take `mmu` several times as long as the next, and that is no step of the ladder.
const LEAST_INSTANCES: u64 = 4;
/// Noise makes steps too, so one counts only once both of its rungs were measured again so many times.
const RETRIES: usize = 3;
/// A step that is no steeper is not worth that time.
const HARMLESS_STEP: f64 = 1.5;

#[derive(Clone, Copy)]
struct Rung {
    n: u64,
    capacity: u64,
}

fn ns_per_item(algorithm: &Algorithm, k: ItemLimit, Rung { n, capacity }: Rung) -> f64 {
    let least = if n <= WHOLE_BATCH_UP_TO { 64 } else { LEAST_INSTANCES };
    let instances = if is_measuring() { ITEMS.div_ceil(n).max(least) } else { least };
    let sweep = SweepPlan {
        lengths: vec![n],
        limits: vec![k],
        algorithms: vec![algorithm.name().to_owned()],
        instances: InstanceCount::Each(instances),
        capacities: vec![Number::whole(capacity.into())],
        bound: Bound::L2,
        ..SweepPlan::default()
    };
    let started = Instant::now();
    assert!(run(&sweep, &Settings { threads: 1, ..Settings::default() }).rows[0].ratio >= 1.0);
    started.elapsed().as_secs_f64() * 1e9 / (instances * n) as f64
}

/// The upper rung of the steepest step, and the times below and on it.
fn worst_step(algorithm: &Algorithm, k: ItemLimit, rungs: &[Rung]) -> Option<(Rung, f64, f64)> {
    let mut times: Vec<f64> = rungs.iter().map(|&rung| ns_per_item(algorithm, k, rung)).collect();
    let mut retries = vec![0; rungs.len()];
    loop {
        let rise = |upper: usize| times[upper] / times[upper - 1];
        let upper = (1..rungs.len()).max_by(|&a, &b| rise(a).total_cmp(&rise(b)))?;
        if retries[upper] == RETRIES || rise(upper) <= HARMLESS_STEP {
            return Some((rungs[upper], times[upper - 1], times[upper]));
        }
        retries[upper] += 1;
        for rung in [upper - 1, upper] {
            // Noise only ever adds time.
            times[rung] = times[rung].min(ns_per_item(algorithm, k, rungs[rung]));
        }
    }
}

fn main() {
    let by_n: Vec<Rung> = (4..=22).map(|bits| Rung { n: 1 << bits, capacity: DEFAULT_CAPACITY }).collect();
    let by_capacity: Vec<Rung> = (7..=63).map(|bits| Rung { n: 100, capacity: 1 << bits }).collect();
    let mut table = "ladder,algo,k,n,capacity,ns_per_item_below,ns_per_item,step\n".to_owned();
    let mut worst = (0.0, String::new());
    for (ladder, rungs) in [("n", by_n), ("capacity", by_capacity)] {
        for algorithm in Registry::new().defaults() {
            for k in parse_limits("3,inf").expect("valid limits") {
                let id = format!("cliffs/{ladder}/{}/k={k}", algorithm.name());
                let suits = |rung: &Rung| {
                    algorithm.suits(Limits { capacity: rung.capacity.into(), k }, rung.n as usize).is_ok()
                };
                // An algorithm that needs a small capacity climbs the ladder of n with one.
                let fitted = rungs.iter().map(|&rung| {
                    if ladder == "n" && !suits(&rung) { Rung { capacity: 1000, ..rung } } else { rung }
                });
                let most = if !is_selected(&id) {
                    0
                } else if is_measuring() {
                    usize::MAX
                } else {
                    2
                };
                let rungs: Vec<Rung> = fitted.filter(suits).take(most).collect();
                let Some((Rung { n, capacity }, below, above)) = worst_step(&algorithm, k, &rungs) else {
                    continue;
                };
                let step = above / below;
                table += &format!(
                    "{ladder},{},{k},{n},{capacity},{below:.1},{above:.1},{step:.2}\n",
                    algorithm.name()
                );
                if step > worst.0 {
                    worst = (step, format!("{id}, up to n = {n} and C = {capacity}"));
                }
            }
        }
    }
    publish("cliffs", &table);
    if worst.0 > 0.0 {
        println!("the worst step is {:.2} times, in {}", worst.0, worst.1);
    }
}
