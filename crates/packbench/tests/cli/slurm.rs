//! A real job array. It needs a Slurm that it may submit to and cancel its own jobs on.

use std::process::Command;

use crate::processes::wait_until;
use crate::scratch::{PLAN, Scratch};

const OUT: &str = "it's 100% $HOME";

fn slurm(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The job ids in what `packbench slurm` said.
fn job_ids(said: &str) -> Vec<String> {
    said.lines()
        .filter_map(|line| line.split([' ', ',', ';']).find(|word| word.parse::<u64>().is_ok()))
        .map(str::to_owned)
        .collect()
}

fn wait_for(jobs: &[String]) {
    wait_until("the jobs have ended", || {
        std::thread::sleep(std::time::Duration::from_millis(200));
        slurm("squeue", &["--noheader", "--format=%F"]).lines().all(|id| !jobs.iter().any(|job| job == id))
    });
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_with_a_cancelled_and_a_requeued_task_gives_the_bytes_of_one_run() {
    // This sweep makes each shard last long enough to be caught running.
    let plan = format!("{PLAN}\n[[sweep]]\nn = 100_000\ncapacity = 10_000\nalgo = \"ss\"\ninstances = 60\n");
    let scratch = Scratch::new().with("the plan.toml", plan);
    let submit = || {
        scratch
            .run(&format!("slurm the~plan.toml --shards 4 --out {} --time 10", OUT.replace(' ', "~")))
            .ok()
            .stderr
    };
    let has_started = |shard: u32| scratch.path(&format!("{OUT}/shards/{shard}/checkpoint.json")).exists();

    let first = job_ids(&submit());
    std::os::unix::fs::symlink(OUT, scratch.path("link")).unwrap();
    let hiding = "export SQUEUE_PARTITION=other SQUEUE_USERS=nobody";
    scratch
        .run_after(hiding, "slurm 'the plan.toml' --shards 4 --out link")
        .ends(0, &["in the queue already"]);
    wait_until("task 0 runs", || has_started(0));
    slurm("scancel", &[&format!("{}_0", first[0])]);
    wait_until("task 3 runs", || has_started(3));
    let requeued = format!("{}_3", first[0]);
    slurm("scontrol", &["requeue", &requeued]);
    wait_until("task 3 is back in the queue", || {
        slurm("squeue", &["--noheader", "--format=%T", "--jobs", &requeued]).trim() == "PENDING"
    });
    // Slurm holds a requeued job back for two minutes.
    slurm("scontrol", &["update", &format!("JobId={requeued}"), "StartTime=now"]);
    wait_for(&first);
    assert!(scratch.read(&format!("{OUT}/logs/shard-3.log")).contains("resuming"));
    assert!(!scratch.path(&format!("{OUT}/summary.csv")).exists());

    let again = scratch
        .run_after("export SQUEUE_STATES=all", "slurm 'the plan.toml' --shards 4 --out link")
        .ok()
        .stderr;
    assert!(again.contains("with 1 of the 4 shards"), "{again}");
    wait_for(&job_ids(&again));
    assert!(scratch.read(&format!("{OUT}/logs/shard-0.log")).contains("resuming"));
    scratch.run("run the~plan.toml --out whole").ok();
    scratch.assert_same_results("whole", OUT);
    assert!(submit().contains("finished already"));
}

#[test]
#[ignore = "needs Slurm"]
fn the_printed_script_runs_and_waits_for_the_users_dependency() {
    let scratch = Scratch::new().with("plan.toml", "[[sweep]]\nalgo = \"mm\"\ninstances = 100\n");
    let gate =
        slurm("sbatch", &["--parsable", "--hold", "--output=/dev/null", "--wrap=true"]).trim().to_owned();
    let print = format!("slurm plan.toml --shards 2 --out out --max-running 1 --print -- -d afterok:{gate}");
    scratch.write("submit.sh", scratch.run(&print).ok().stdout);
    let said = slurm("sh", &[scratch.path("submit.sh").to_str().unwrap()]);
    let jobs: Vec<String> = said.lines().map(str::to_owned).collect();
    let waits_for = |job: &str| slurm("squeue", &["--noheader", "--format=%E", "--jobs", job]);
    assert!(waits_for(&jobs[0]).starts_with(&format!("afterok:{gate}")));
    assert!(waits_for(&jobs[1]).starts_with(&format!("afterok:{}", jobs[0])));
    slurm("scontrol", &["release", &gate]);
    wait_for(&jobs);
    assert_eq!(scratch.read("out/summary.csv"), scratch.run("run plan.toml").ok().stdout);
}
