//! How many cores a sweep can keep busy: one over the share of its CPU time that only one thread at a time can spend.
//!
//! That is all of the calling thread's, from the plan to the printed summary, and the workers' under their lock or in
//! writing rows. Each sweep also runs on 256 threads, and must give the same files.

#[path = "../common.rs"]
mod common;

use std::path::Path;

use packbench_machine::{CpuTimer, default_threads};
use packbench_output::table_to_csv;
use packbench_sweep::values::{parse_lengths, parse_limits};
use packbench_sweep::{Campaign, InstanceCount, Plan, SUMMARY_FIELDS, Settings, SweepPlan};

use crate::common::{is_measuring, is_selected, publish};

const MANY_THREADS: usize = 256;
/// In a virtual machine, the first touch of a page can cost more than all other serial work. Medians leave that out.
const ROUNDS: usize = 5;

/// CPU seconds.
struct Times {
    all: f64,
    serial: f64,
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
    [
        (
            "many-columns",
            plan(SweepPlan { limits, instances: items(100_000_000), ..SweepPlan::default() }, false),
        ),
        ("many-cells", plan(SweepPlan { lengths, instances: items(5_000_000), ..cheap.clone() }, false)),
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
    let (own, workers) = (timer.elapsed(), finished.worker_times);
    Times { all: (own + workers.all).as_secs_f64(), serial: (own + workers.serial).as_secs_f64() }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() {
    let mut table = "sweep,threads,cpu_seconds,serial_percent,most_cores\n".to_owned();
    for (name, plan) in plans().iter().filter(|(name, _)| is_selected(&format!("cores/{name}"))) {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a temporary folder");
        let outs = ["few", "many"].map(|out| folder.path().join(out));
        let threads = [default_threads(), MANY_THREADS];
        let mut rounds = Vec::new();
        for _ in 0..if is_measuring() { ROUNDS } else { 1 } {
            rounds.push([0, 1].map(|side| measure(plan, threads[side], &outs[side])));
        }
        for (side, threads) in threads.into_iter().enumerate() {
            let all = median(rounds.iter().map(|round| round[side].all));
            let share = median(rounds.iter().map(|round| round[side].serial / round[side].all));
            table += &format!("{name},{threads},{all:.2},{:.3},{:.0}\n", 100.0 * share, 1.0 / share);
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
