//! What `slurm` says to Slurm, as stand-ins for sbatch and squeue record it.

use std::os::unix::fs::PermissionsExt;

use crate::scratch::{Ran, Scratch};

/// Each adds a line to `calls`. The first job is 101, and squeue prints the file `queue`.
const SBATCH: &str = "#!/bin/sh\ncat > /dev/null\necho \"sbatch $* $SBATCH_ARRAY_INX$SLURM_MEM_PER_NODE$SLURM_MEM_PER_CPU$SLURM_CPUS_PER_TASK\" >> calls\necho \"$((100 + $(grep -c ^sbatch calls)));west\"\n";
const SQUEUE: &str = "#!/bin/sh\necho \"squeue $* $SQUEUE_STATES$SQUEUE_PARTITION\" >> calls\ncat queue\n";
const ON_PATH: &str = "export PATH=\"$PWD/bin:$PATH\" SQUEUE_STATES=hides SQUEUE_PARTITION=hides SBATCH_ARRAY_INX=hides \
    SLURM_MEM_PER_NODE=hides SLURM_MEM_PER_CPU=hides SLURM_CPUS_PER_TASK=hides";

fn cluster(queue: &str) -> Scratch {
    let scratch = Scratch::new().with("plan.toml", "[[sweep]]\n").with("queue", queue).with("calls", "");
    for (name, script) in [("bin/sbatch", SBATCH), ("bin/squeue", SQUEUE)] {
        // Written by another process, since a file that any thread of this one holds open cannot be run.
        scratch.write("script", script);
        scratch.run_after(&format!("mkdir -p bin; cp script {name}"), "--version").ok();
        std::fs::set_permissions(scratch.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    scratch
}

fn submit(scratch: &Scratch, flags: &str) -> (Ran, Vec<String>) {
    scratch.write("calls", "");
    let ran = scratch.run_after(ON_PATH, &format!("slurm plan.toml --shards 4 {flags}"));
    (ran, scratch.read("calls").lines().map(str::to_owned).collect())
}

fn value_of<'a>(call: &'a str, option: &str) -> Vec<&'a str> {
    call.split(' ').filter_map(|word| word.strip_prefix(option)?.strip_prefix('=')).collect()
}

#[test]
fn the_queue_is_seen_whatever_the_users_settings_and_spelling() {
    let scratch = cluster("CLUSTER: west\n7 0 RUNNING None\n7 3 PENDING Priority\n");
    std::os::unix::fs::symlink(".", scratch.path("link")).unwrap();
    let (_, calls) = submit(&scratch, "--out link/bin/../out -- -M west");
    assert!(calls[0].contains(" --all ") && !calls.concat().contains("hides"), "{calls:?}");
    assert!(calls.iter().all(|call| value_of(call, "--clusters") == ["west"]));
    assert_eq!(
        (value_of(&calls[1], "--array"), value_of(&calls[2], "--dependency")),
        (vec!["1-2"], vec!["afterok:101,afterany:7"])
    );
    let (_, again) = submit(&scratch, "--out out/");
    assert_eq!(value_of(&again[0], "--name"), value_of(&calls[1], "--job-name"));
}

#[test]
fn the_users_options_combine_with_ours() {
    let scratch = cluster("");
    for spelling in
        ["--dependency=afterok:9", "--depend afterok:9", "-d afterok:9", "-dafterok:9", "-Hd afterok:9"]
    {
        let (ran, calls) = submit(&scratch, &format!("--out out --max-running 2 -- {spelling} --qos=low"));
        ran.ok();
        assert_eq!(
            [value_of(&calls[1], "--dependency"), value_of(&calls[2], "--dependency")],
            [["afterok:9"], ["afterok:101"]]
        );
        assert_eq!(
            (value_of(&calls[1], "--array"), value_of(&calls[2], "--array").len()),
            (vec!["0-3%2"], 0)
        );
        assert!(calls[1..].iter().all(|call| call.contains("--qos=low") && call.contains(" -H ") == spelling.starts_with("-H")));
    }
    submit(&scratch, "--out out -- -o mine.log")
        .0
        .ends(0, &["--output replaces the logs", "where --output says"]);
}

#[test]
fn options_that_would_undo_ours_are_refused_before_any_call() {
    let scratch = cluster("");
    for (flags, words) in [
        ("-- --array=0-7%2", "--max-running"),
        ("-- -a 0-7", "--max-running"),
        ("-- --job-name=mine", "finds the jobs by their name"),
        ("-- -Jmine", "finds the jobs by their name"),
        ("-- --clusters=east,west", "one name"),
        ("-- --test-only", "the id of the array"),
        ("--time 5 -- -t 9", "before the -- too"),
        ("-- --dependency", "no value"),
    ] {
        let (ran, calls) = submit(&scratch, &format!("--out out {flags}"));
        ran.ends(2, &[words]);
        assert_eq!(calls, [""; 0]);
    }
}

#[test]
fn the_printed_script_makes_the_same_calls() {
    let scratch = cluster("");
    let flags = "--out \"it's \\$HOME\" --memory 2G -- -d afterok:9 '--comment=a b'";
    let (printed, calls) = submit(&scratch, &format!("--print {flags}"));
    assert!(calls.is_empty() && !scratch.path("it's $HOME").exists());
    scratch.write("submit.sh", printed.ok().stdout);
    scratch.run_after(&format!("{ON_PATH}; sh submit.sh || exit 1"), "--version").ok();
    let by_script = scratch.read("calls");
    assert!(scratch.path("it's $HOME/logs").is_dir() && scratch.read("submit.sh").contains("--memory 2G"));
    assert_eq!(by_script.lines().collect::<Vec<_>>(), submit(&scratch, flags).1[1..]);
}
