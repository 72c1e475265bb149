//! What `--bound grid` costs: the time to make a grid, and then a sweep's time against the same with `l2`.
//!
//! Ids read `grid/DISTRIBUTION/k=K/PART`, where the part is `once`, `l2` or `grid`.

#[path = "../common.rs"]
mod common;

use std::time::{Duration, Instant};

use packbench_sweep::values::parse_limits;
use packbench_sweep::{Bound, InstanceCount, Settings, SweepPlan};

use crate::common::{criterion, group, is_measuring, publish, run, timed};

const DISTRIBUTIONS: [&str; 5] =
    ["uniform:25%:50%", "normal:38%:6%", "uniform", "weibull:45%:3", "bimodal:34%:17%:1%"];

/// The time for making the grid, and for the rest.
fn times(sweep: &SweepPlan, bound: Bound) -> (Duration, Duration) {
    let sweep = SweepPlan { bound, ..sweep.clone() };
    let started = Instant::now();
    let finished = run(&sweep, &Settings { threads: 1, ..Settings::default() });
    let elapsed = started.elapsed() - finished.grid_time;
    let is_narrow = finished.rows.iter().all(|row| row.ratio - row.ratio_over_best <= 0.006);
    assert!(bound != Bound::Grid || is_narrow, "{:?}", finished.rows);
    (finished.grid_time, elapsed)
}

fn main() {
    let mut criterion = criterion();
    let mut group = group(&mut criterion, "grid");
    let mut table = "dist,k,seconds_once,l2_ns_per_item,grid_ns_per_item,times_l2\n".to_owned();
    let (distributions, limits, instances) =
        if is_measuring() { (&DISTRIBUTIONS[..], "3,5,inf", 100) } else { (&DISTRIBUTIONS[..1], "3", 4) };
    for distribution in distributions {
        for k in parse_limits(limits).expect("valid limits") {
            let sweep = SweepPlan {
                distributions: vec![(*distribution).to_owned()],
                lengths: vec![100_000],
                limits: vec![k],
                algorithms: vec!["mm".to_owned(), "ffd".to_owned()],
                instances: InstanceCount::Each(instances),
                ..SweepPlan::default()
            };
            let mut measure = |part: &str, time: &dyn Fn() -> Duration| {
                timed(&mut group, &format!("{distribution}/k={k}/{part}"), |iterations| {
                    (0..iterations).map(|_| time()).sum()
                })
            };
            let once = measure("once", &|| times(&sweep, Bound::Grid).0);
            let l2 = measure("l2", &|| times(&sweep, Bound::L2).1);
            let grid = measure("grid", &|| times(&sweep, Bound::Grid).1);
            let (Some(once), Some(l2), Some(grid)) = (once, l2, grid) else { continue };
            let [l2, grid] = [l2, grid].map(|seconds| seconds * 1e9 / (instances * 100_000) as f64);
            table += &format!("{distribution},{k},{once:.2},{l2:.1},{grid:.1},{:.2}\n", grid / l2);
        }
    }
    publish("grid", &table);
}
