//! Under a limit on memory, work runs on fewer threads or is refused. It is never ended midway.

use crate::scratch::Scratch;

const HUGE: &str = "sweep --n 3e6 --algo ff,wf,ffd --k 3 --instances 1 --bound l2";

#[test]
fn a_sweep_gives_up_threads_before_it_gives_up() {
    let scratch = Scratch::new();
    let unlimited = scratch.run(&format!("{HUGE} --threads 8 --memory inf")).ok();
    let limited =
        scratch.run(&format!("{HUGE} --threads 8 --memory 250M")).ends(0, &["using 1 of 8 threads"]);
    assert!(limited.stdout == unlimited.stdout && !unlimited.stderr.contains("threads"));
    scratch
        .run(&format!("{HUGE} --memory 100M --out out"))
        .ends(2, &["needs up to", "--memory leaves 105 MB"]);
    assert!(!scratch.path("out").exists());
    scratch.run("sweep --k 2..200 --memory 300M").ends(2, &["rows of results"]);
    scratch.run("sweep --memory 300").ends(2, &["with a unit"]);
}

#[test]
fn a_slurm_job_limits_it_unless_the_flag_overrides_that() {
    let scratch = Scratch::new();
    let per_node = [("SLURM_MEM_PER_NODE", "100")];
    let per_cpu = [("SLURM_MEM_PER_CPU", "50"), ("SLURM_CPUS_ON_NODE", "2")];
    for job in [&per_node[..], &per_cpu] {
        scratch.run_with_variables(job, HUGE).ends(2, &["the Slurm job leaves 105 MB"]);
    }
    scratch.run_with_variables(&per_node, &format!("{HUGE} --memory 1G")).ok();
}

#[test]
fn a_plan_must_fit_the_jobs_that_are_submitted_and_not_the_one_that_submits() {
    let scratch = Scratch::new().with("plan.toml", "[[sweep]]\nk = '2..200'\n");
    let small_job = [("SLURM_MEM_PER_NODE", "50")];
    let command = "slurm plan.toml --shards 2 --out out --print --mem";
    scratch.run_with_variables(&small_job, &format!("{command} 4G")).ok();
    scratch.run(&format!("{command} 50")).ends(2, &["leaves 53 MB"]);
}

#[test]
#[cfg(target_os = "linux")]
fn no_command_aborts_under_ulimit() {
    let scratch =
        Scratch::new().with("many.txt", "1\n10\n3 190000000\n").with("some.txt", "1\n10\n3 20000000\n");
    scratch
        .run_after("ulimit -v 700000", &format!("{HUGE} --threads 8"))
        .ends(0, &["of 8 threads", "ulimit"]);
    for command in [
        "pack many.txt",
        "solve some.txt",
        "pack some.txt --assignment a.csv",
        "generate --n 1e8",
        "adversary thm3 --m 6000000",
        "sweep --k 1..1000 --seed 0..299 --instances 1",
    ] {
        scratch.run_after("ulimit -v 1000000", command).ends(2, &["memory", "--memory sets another limit"]);
    }
    assert_eq!(scratch.run_after("ulimit -v 1000000", "pack some.txt --algo mm").column("bins"), "6666667");
}

#[test]
fn each_command_counts_what_grows_with_its_arguments() {
    let instances: String = (0..2000).map(|number| format!("u{number}\n10 2 1\n6\n4\n")).collect();
    let scratch = Scratch::new().with("many.txt", format!("2000\n{instances}"));
    scratch.run("sweep --k 1..20 --seed 0..3 --n 10 --instances 2 --out out").ok();
    for (command, words) in [
        ("solve many.txt --k 2..101 --memory 60M", "solving on one thread needs"),
        ("adversary ff-large-k --k 8000 --memory 100M", "needs up to"),
        ("report out --memory 40M", "the report of out needs"),
        ("merge out --out merged --memory 33M", "reading a shard needs"),
        ("limit --dist normal:50%:10% --capacity 10000..90000:1000 --memory 34M", "of its distributions"),
    ] {
        scratch.run(command).ends(2, &[words]);
    }

    // Rows are printed in parts, which must still make one whole.
    let printed = |style: &str| {
        scratch.run(&format!("pack many.txt --algo mm,nf --k 2,3 --output {style}")).ok().stdout
    };
    assert_eq!(serde_json::from_str::<Vec<serde_json::Value>>(&printed("json")).unwrap().len(), 8000);
    assert_eq!(printed("table").lines().filter(|line| line.starts_with('u')).count(), 8000);
}
