//! Runs that are stopped, killed or short of disk lose nothing.

use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};

use crate::processes::{signal, wait_until};
use crate::scratch::{PLAN, Ran, Scratch};

const RUN: &str = "run plan.toml --out out --threads 2 --checkpoint-every 0.001";

fn with_reference() -> Scratch {
    let scratch = Scratch::new().with("plan.toml", PLAN);
    scratch.run("run plan.toml --out whole").ok();
    scratch
}

/// The instances of the first cell that the checkpoint has.
fn progress(scratch: &Scratch) -> Option<u64> {
    let checkpoint: serde_json::Value =
        serde_json::from_slice(&std::fs::read(scratch.path("out/checkpoint.json")).ok()?).ok()?;
    checkpoint["state"]["cells"][0]["next"].as_u64()
}

/// Leaves `out` with some of the work done, and some to do.
fn start_and_stop(scratch: &Scratch) {
    for _ in 0..50 {
        let child = scratch.command(&format!("{RUN} --force")).spawn().unwrap();
        wait_until("there is progress", || progress(scratch) > Some(0));
        signal(&child, "TERM");
        if Ran::from(child.wait_with_output().unwrap()).status == 1 {
            return;
        }
        std::fs::remove_dir_all(scratch.path("out")).unwrap();
    }
    panic!("the run always finished before it could be stopped");
}

#[test]
fn kills_at_random_moments_change_no_byte() {
    let scratch = Scratch::new().with("plan.toml", PLAN);
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
    let started = Instant::now();
    scratch.run("run plan.toml --out whole --threads 2").ok();
    // The figure in the manual comes from a higher count.
    let wanted: usize = std::env::var("PACKBENCH_KILLS").map_or(20, |kills| kills.parse().unwrap());
    let whole_run = started.elapsed();
    let mut kills = 0;
    let mut resumed_midway = 0;
    while kills < wanted || resumed_midway < 10 {
        let mut child = scratch.command(RUN).spawn().unwrap();
        std::thread::sleep(whole_run.mul_f64(rng.random_range(0.0..0.4)));
        child.kill().unwrap();
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert!(ran.status <= 0 && !ran.stderr.contains("damaged"), "{}", ran.stderr);
        resumed_midway += usize::from(ran.stderr.contains("resuming") && !ran.stderr.contains(" 0%"));
        kills += usize::from(ran.status < 0);
        if ran.status == 0 {
            scratch.assert_same_results("whole", "out");
            std::fs::remove_dir_all(scratch.path("out")).unwrap();
        }
    }
    scratch.run(RUN).ok();
    scratch.assert_same_results("whole", "out");
    assert_eq!(scratch.names_in("out"), scratch.names_in("whole"));
    println!("{kills} kills, {resumed_midway} runs resumed midway");
}

/// A checkpoint of many cells is written in pieces.
#[test]
fn a_finished_run_of_many_cells_is_read_back() {
    let scratch = Scratch::new();
    let sweep = "sweep --n 1..100:1 --algo mm,nf --instances 5 --threads 2 --out out";
    let first = scratch.run(sweep).ok();
    assert_eq!(scratch.run(sweep).ends(0, &["finished already"]).stdout, first.stdout);
    assert_eq!(scratch.read("out/summary.csv"), first.stdout);
}

#[test]
fn a_signal_saves_and_a_second_process_is_refused() {
    let endless = "sweep --algo mm --instances 1e15 --out out";
    for name in ["INT", "TERM"] {
        let scratch = Scratch::new();
        let child = scratch.command(&format!("{endless} --checkpoint-every 1000")).spawn().unwrap();
        wait_until("it has started", || progress(&scratch).is_some());
        scratch.run(endless).ends(2, &["in use by another packbench process"]);
        scratch.run(&format!("{endless} --force")).ends(2, &["in use"]);
        std::thread::sleep(Duration::from_millis(300));
        signal(&child, name);
        Ran::from(child.wait_with_output().unwrap()).ends(1, &["stopped at 0%; the same command resumes it"]);
        assert!(progress(&scratch) > Some(0) && !scratch.path("out/summary.csv").exists());
        scratch.run("merge out --out merged").ends(2, &["shard 0/1 in out is unfinished"]);
        scratch.run(&format!("{endless} --k 3")).ends(2, &["another plan"]);
    }
}

#[test]
fn damaged_files_are_named_and_their_work_is_done_again() {
    type Damage = fn(String) -> String;
    let flip: Damage = |text| text.replacen("\"bins\":", "\"bins\":1", 1);
    let cut: Damage = |text| text[..text.len() / 2].to_owned();
    let cases = [
        (&["checkpoint.json"][..], flip),
        (&["checkpoint.json", "checkpoint.previous.json"], cut),
        (&["instances.csv.partial"], |text| text.replacen("mm", "nf", 1)),
    ];
    let scratch = with_reference();
    for (files, damage) in cases {
        start_and_stop(&scratch);
        for file in files.iter().map(|file| format!("out/{file}")) {
            scratch.write(&file, damage(scratch.read(&file)));
        }
        scratch.run(&format!("{RUN} --shard 0/2")).ends(2, &["holds shard 0/1"]);
        scratch.run(RUN).ends(0, &[&format!("out/{} is damaged", files[0]), "done again"]);
        scratch.assert_same_results("whole", "out");
        std::fs::remove_dir_all(scratch.path("out")).unwrap();
    }
}

#[test]
fn rows_that_are_away_do_not_cost_the_checkpoint() {
    let scratch = with_reference();
    start_and_stop(&scratch);
    let rows = scratch.path("out/instances.csv.partial");
    let before = progress(&scratch);
    std::fs::rename(&rows, scratch.path("away")).unwrap();
    scratch.run(RUN).ends(2, &["cannot read out/instances.csv", "--force"]);
    assert_eq!(progress(&scratch), before);
    std::fs::rename(scratch.path("away"), &rows).unwrap();
    scratch.run(RUN).ends(0, &["resuming"]);
    scratch.assert_same_results("whole", "out");
}

#[test]
fn a_full_disk_leaves_the_last_checkpoint_whole() {
    let scratch = with_reference();
    start_and_stop(&scratch);
    let before = scratch.read("out/checkpoint.json");
    // The manifest is smaller than this limit, and the checkpoint is larger.
    let blocks = (scratch.read("out/manifest.json").len() + 1000).div_ceil(512);
    assert!(before.len() > 512 * blocks);
    scratch
        .run_after(&format!("ulimit -f {blocks}"), RUN)
        .ends(2, &["cannot write out/checkpoint.json", "too large"]);
    assert_eq!(scratch.read("out/checkpoint.json"), before);

    scratch.write("out/summary.csv/in the way", "");
    scratch.run(RUN).ends(1, &["cannot write out/summary.csv", "resumes"]);
    std::fs::remove_dir_all(scratch.path("out/summary.csv")).unwrap();
    scratch.run(RUN).ends(0, &["resuming out at 100%"]);
    scratch.assert_same_results("whole", "out");
}

#[test]
fn rows_that_outgrow_the_disk_midway_are_resumed() {
    let scratch = with_reference();
    scratch
        .run_after("ulimit -f 1000", RUN)
        .ends(1, &["cannot write out/instances.csv.partial", "the last checkpoint is whole"]);
    assert!(!scratch.run(RUN).ends(0, &["resuming"]).stderr.contains("damaged"));
    scratch.assert_same_results("whole", "out");
}
