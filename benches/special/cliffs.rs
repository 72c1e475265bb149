//! Walks two ladders, doubling n and doubling the capacity, and prints each algorithm's worst step.
//!
//! A rung is a whole sweep of one algorithm on one thread, with its generating, sorting and bound. Ids read
//! `cliffs/LADDER/ALGORITHM/k=K/n=N/C=C`.

#[path = "../common.rs"]
mod common;

use std::time::Duration;

use itertools::Itertools;
use packbench_core::{Algorithm, ItemLimit, Limits, Registry};
use packbench_instances::Number;
use packbench_instances::random::DEFAULT_CAPACITY;
use packbench_sweep::values::parse_limits;
use packbench_sweep::{Bound, InstanceCount, Settings, SweepPlan};

use crate::common::{Benchmarks, criterion_for, group, is_measuring, publish, repeat, run, timed};

/// A rung has at least this many items, so that starting a sweep does not show.
const ITEMS: u64 = 1 << 19;
/// Up to this n a rung has a whole batch of instances, as a sweep of the default size does.
const WHOLE_BATCH_UP_TO: u64 = 1 << 15;
/// One long instance can take `mmu` several times as long as the next, and that is no step of the ladder.
const LEAST_INSTANCES: u64 = 4;

#[derive(Clone, Copy)]
struct Rung {
    n: u64,
    capacity: u64,
}

/// A rung, and the nanoseconds per item below and on it.
struct Step {
    rung: Rung,
    below: f64,
    above: f64,
}

impl Step {
    fn rise(&self) -> f64 {
        self.above / self.below
    }
}

fn ns_per_item(
    group: &mut Benchmarks<'_>,
    ladder: &str,
    algorithm: &Algorithm,
    k: ItemLimit,
    Rung { n, capacity }: Rung,
) -> Option<f64> {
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
    let settings = Settings { threads: 1, ..Settings::default() };
    let id = format!("{ladder}/{}/k={k}/n={n}/C={capacity}", algorithm.name());
    let seconds = timed(group.of_items(instances * n), &id, |iterations| {
        repeat(iterations, || assert!(run(&sweep, &settings).rows[0].ratio >= 1.0))
    })?;
    Some(seconds * 1e9 / (instances * n) as f64)
}

/// Of the steps whose two rungs were both measured.
fn steepest(times: &[(Rung, Option<f64>)]) -> Option<Step> {
    let steps = times
        .iter()
        .tuple_windows()
        .filter_map(|(&(_, below), &(rung, above))| Some(Step { rung, below: below?, above: above? }));
    steps.max_by(|a, b| a.rise().total_cmp(&b.rise()))
}

fn main() {
    let mut criterion = criterion_for(Duration::from_millis(200));
    let mut group = group(&mut criterion, "cliffs");
    let most_rungs = if is_measuring() { usize::MAX } else { 2 };
    let by_n: Vec<Rung> = (4..=22).map(|bits| Rung { n: 1 << bits, capacity: DEFAULT_CAPACITY }).collect();
    let by_capacity: Vec<Rung> = (7..=63).map(|bits| Rung { n: 100, capacity: 1 << bits }).collect();
    let mut table = "ladder,algo,k,n,capacity,ns_per_item_below,ns_per_item,step\n".to_owned();
    let mut worst = (0.0, String::new());
    for (ladder, rungs) in [("n", by_n), ("capacity", by_capacity)] {
        for algorithm in Registry::new().defaults() {
            for k in parse_limits("3,inf").expect("valid limits") {
                let suits = |rung: &Rung| {
                    algorithm.suits(Limits { capacity: rung.capacity.into(), k }, rung.n as usize).is_ok()
                };
                // An algorithm that needs a small capacity climbs the ladder of n with one.
                let fitted = rungs.iter().map(|&rung| {
                    if ladder == "n" && !suits(&rung) { Rung { capacity: 1000, ..rung } } else { rung }
                });
                let measure = |rung: Rung| (rung, ns_per_item(&mut group, ladder, &algorithm, k, rung));
                let times: Vec<_> = fitted.filter(suits).take(most_rungs).map(measure).collect();
                let Some(steepest) = steepest(&times) else { continue };
                let step = steepest.rise();
                let Step { rung: Rung { n, capacity }, below, above } = steepest;
                table += &format!(
                    "{ladder},{},{k},{n},{capacity},{below:.1},{above:.1},{step:.2}\n",
                    algorithm.name()
                );
                if step > worst.0 {
                    worst = (step, format!("cliffs/{ladder}/{}/k={k}/n={n}/C={capacity}", algorithm.name()));
                }
            }
        }
    }
    publish("cliffs", &table);
    if worst.0 > 0.0 {
        println!("the worst step is {:.2} times, up to {}", worst.0, worst.1);
    }
}
