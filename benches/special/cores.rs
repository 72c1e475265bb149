//! How many cores a sweep can keep busy: one over the share of its CPU time that only one thread at a time can spend.
//!
//! That is all of the calling thread's, from the plan to the printed summary, and the workers' under their lock or in
//! writing rows. Each sweep also runs on 256 threads, and must give the same files.
//!
//! Criterion has the serial time, under the id `cores/SWEEP/threads=T`. The whole time is the mean of the same runs.

#[path = "../common.rs"]
mod common;

use std::path::Path;
use std::time::Duration;

use packbench_machine::{CpuTimer, default_threads};
use packbench_output::table_to_csv;
use packbench_sweep::values::{parse_lengths, parse_limits};
use packbench_sweep::{Bound, Campaign, InstanceCount, Plan, SUMMARY_FIELDS, Settings, SweepPlan};

use crate::common::{Benchmarks, criterion, group, is_measuring, publish, timed};

const MANY_THREADS: usize = 256;

/// CPU time.
struct Times {
    all: Duration,
    serial: Duration,
}

fn plans() -> [(&'static str, Plan); 3] {
    let items = |items: u64| InstanceCount::Items(if is_measuring() { items } else { items / 1000 });
    let cheap =
        SweepPlan { algorithms: ["mm", "nfd", "nf"].map(str::to_owned).into(), ..SweepPlan::default() };
    let plan = |sweep: SweepPlan, per_instance: bool| {
        let mut plan = Plan::from(sweep);
        plan.per_instance = per_instance;
        plan
    };
    let limits = parse_limits("2..5,inf").expect("valid limits");
    let lengths = parse_lengths("10..300:1").expect("valid lengths");
    // Solving a sample for each n would hide the serial time.
    let many_cells = SweepPlan { lengths, instances: items(5_000_000), bound: Bound::L2, ..cheap.clone() };
    [
        (
            "many-columns",
            plan(SweepPlan { limits, instances: items(100_000_000), ..SweepPlan::default() }, false),
        ),
        ("many-cells", plan(many_cells, false)),
        ("per-instance", plan(SweepPlan { instances: items(400_000_000), ..cheap }, true)),
    ]
}

fn measure(plan: &Plan, threads: usize, out: &Path) -> Times {
    if out.exists() {
        std::fs::remove_dir_all(out).expect("the last round's folder can go");
    }
    let timer = CpuTimer::start();
    let campaign =
        Campaign::new(plan, &Default::default(), &Default::default(), &mut ()).expect("a valid plan");
    // The guard would hold back threads for memory that these sweeps never touch.
    let memory = Some("inf".parse().expect("it turns the guard off"));
    let settings = Settings { threads, out: Some(out.to_owned()), memory, ..Settings::default() };
    let finished = campaign.run(&settings, &mut ()).expect("the sweep finishes");
    std::hint::black_box(table_to_csv(&SUMMARY_FIELDS, &finished.rows));
    let own = timer.elapsed();
    let workers = finished.worker_times;
    Times { all: own + workers.all, serial: own + workers.serial }
}

/// A line of the table.
fn row(group: &mut Benchmarks<'_>, name: &str, plan: &Plan, threads: usize, out: &Path) -> Option<String> {
    let mut totals = Vec::new();
    let serial = timed(group, &format!("{name}/threads={threads}"), |iterations| {
        let once = |_| {
            let times = measure(plan, threads, out);
            totals.push(times.all.as_secs_f64());
            times.serial
        };
        (0..iterations).map(once).sum()
    })?;
    let all = totals.iter().sum::<f64>() / totals.len() as f64;
    let share = serial / all;
    Some(format!("{name},{threads},{all:.2},{:.3},{:.0}\n", 100.0 * share, 1.0 / share))
}

fn main() {
    let mut criterion = criterion();
    let mut group = group(&mut criterion, "cores");
    let mut table = "sweep,threads,cpu_seconds,serial_percent,most_cores\n".to_owned();
    for (name, plan) in plans() {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a temporary folder");
        let outs = ["few", "many"].map(|out| folder.path().join(out));
        // Criterion refuses two benchmarks with one id.
        let many = if default_threads() == MANY_THREADS { 2 * MANY_THREADS } else { MANY_THREADS };
        for (threads, out) in [default_threads(), many].into_iter().zip(&outs) {
            table.extend(row(&mut group, name, &plan, threads, out));
        }
        if !outs.iter().all(|out| out.exists()) {
            continue;
        }
        let rows = plan.per_instance.then_some("instances.csv");
        for file in ["summary.csv", "pairs.csv"].into_iter().chain(rows) {
            let [few, many] =
                outs.each_ref().map(|out| std::fs::read(out.join(file)).expect("it was written"));
            assert!(few == many, "{file} of {name} depends on the threads");
        }
    }
    publish("cores", &table);
}
