//! A user's program, with sound and with faulty heuristics, under the real command line.
//!
//! In a folder that has a file named `sound` or `faulty`, this test is that program. Otherwise it runs
//! itself in such folders and looks at what happens.

#[allow(dead_code)]
#[path = "cli/scratch.rs"]
mod scratch;

use std::process::ExitCode;

use packbench::{Bins, Heuristic, Limits, Online};
use scratch::{Scratch, number, rows};

/// Chooses a bin by a function of the bins and the size.
struct By(fn(&Bins, u128) -> usize, Bins);

impl Online for By {
    fn start(&mut self, limits: Limits) {
        self.1.reset(limits);
    }

    fn place(&mut self, size: u128) -> usize {
        self.1.add(self.0(&self.1, size), size)
    }
}

fn first_fit(bins: &Bins, size: u128) -> usize {
    bins.fitting(size).next().unwrap_or(bins.len())
}

fn last_fit(bins: &Bins, size: u128) -> usize {
    bins.fitting(size).next_back().unwrap_or(bins.len())
}

fn heuristics(are_faulty: bool) -> Vec<Heuristic> {
    let online = |name: &str, choose: fn(&Bins, u128) -> usize| {
        Heuristic::online(name, move || By(choose, Bins::default()))
    };
    if !are_faulty {
        // As a parameter would, this changes the heuristic and not the executable.
        let is_edited = std::path::Path::new("edited").exists();
        return vec![
            online("my-ff", if is_edited { last_fit } else { first_fit }),
            Heuristic::pre_sorted("my-ffd", || By(first_fit, Bins::default())).scale_invariant(),
        ];
    }
    vec![
        online("overfills", |bins, size| first_fit(bins, size - size / 8)),
        online("ignores-k", |bins, size| (0..).find(|&bin| size <= bins.room(bin)).unwrap()),
        online("skips", |_, _| usize::MAX),
        online(
            "panics",
            |bins, size| if bins.len() < 9 { first_fit(bins, size) } else { panic!("too many bins") },
        ),
    ]
}

fn program(are_faulty: bool) -> Scratch {
    Scratch::for_program(std::env::current_exe().unwrap())
        .with(if are_faulty { "faulty" } else { "sound" }, "")
}

fn sound_heuristics_join_every_command() {
    let scratch = program(false);
    let summary = scratch.run("sweep --algo ff,ffd,my-ff,my-ffd --k 3 --instances 500 --out out").rows();
    assert!((0..2).all(|row| summary[row]["ratio"] == summary[row + 2]["ratio"]));
    scratch.run("report out").ok();
    assert!(scratch.read("out/report.html").contains("my-ffd"));
    assert!(scratch.run("sweep --instances 3").column("algo").ends_with("my-ff my-ffd"));
    assert!(scratch.run("list").column("name").contains("my-ff my-ffd"));
    assert!(scratch.run("verify --quick").column("claim").contains("my-ffd packs validly"));
    assert!(number(&scratch.run("hunt --algo my-ff --iterations 3000").rows()[0], "ratio") > 1.3);
    scratch.run("adversary pairs --algo my-ff").ends(0, &["my-ff uses 90 bins where 60"]);
    scratch.run("adversary thm4 --algo my-ffd --m 60").ends(0, &["my-ffd uses"]);
}

fn an_edited_heuristic_neither_resumes_nor_merges() {
    let scratch = program(false);
    let shard =
        |index: u32| format!("sweep --algo my-ff --instances 40 --shard {index}/2 --out shards/{index}");
    scratch.run(&shard(0)).ok();
    scratch.run(&shard(0)).ends(0, &["finished already"]);
    scratch.write("edited", "");
    scratch.run(&shard(0)).ends(2, &["another version of my-ff"]);
    scratch.run(&shard(1)).ok();
    scratch.run("merge shards --out merged").ends(2, &["another version of my-ff"]);
}

fn only_a_heuristic_that_is_scale_invariant_takes_decimals() {
    let scratch = program(false).with("sizes.txt", "6.5\n3.5\n7\n");
    scratch.run("pack sizes.txt --capacity 10 --algo my-ff").ends(2, &["whole sizes only"]);
    assert_eq!(scratch.run("pack sizes.txt --capacity 10 --algo my-ffd").column("bins"), "2");
}

fn faulty_heuristics_are_reported_with_the_instance_and_get_no_score() {
    let scratch = program(true);
    let faults = [
        ("overfills", "is overfull"),
        ("ignores-k", "more than k = 3"),
        ("skips", "is empty"),
        ("panics", "too many bins"),
    ];
    for (name, fault) in faults {
        let ran = scratch
            .run(&format!("sweep --algo mm,{name} --k 3 --out {name}"))
            .ends(1, &[name, fault, "generate --dist", "--index"]);
        assert!(ran.stdout.is_empty() && !scratch.path(&format!("{name}/summary.csv")).exists());
        scratch.run(&format!("pack {name}/failed-instance.txt --algo {name} --k 3")).ends(1, &[name, fault]);
        scratch
            .run(&format!("hunt --algo {name} --k 3 --iterations 3000 --out hunted"))
            .ends(1, &[name, "failed-instance.txt"]);
        assert!(!scratch.path("hunted/instance.txt").exists());
    }
}

fn verify_saves_the_instance_and_exits_with_1() {
    let scratch = program(true);
    let ran = scratch
        .run("verify --quick --out found")
        .ends(1, &["overfills made an invalid packing", "violation-1.txt"]);
    let conduct = rows(&ran.stdout)
        .into_iter()
        .filter(|row| row["theorem"] == "Conduct" && row["verdict"] == "violated");
    assert_eq!(conduct.count(), 4);
    let line = ran.stderr.lines().find(|line| line.contains("Conduct") && line.contains("skips")).unwrap();
    scratch
        .run(&format!("pack {} --algo skips", line.rsplit(' ').next().unwrap()))
        .ends(1, &["skips made an invalid packing"]);
}

fn main() -> ExitCode {
    let is_there = |name: &str| std::path::Path::new(name).exists();
    if is_there("sound") || is_there("faulty") {
        return packbench::main(heuristics(is_there("faulty")));
    }
    if std::env::args().any(|argument| argument == "--list" || argument == "--ignored") {
        return ExitCode::SUCCESS;
    }
    let tests = [
        sound_heuristics_join_every_command,
        an_edited_heuristic_neither_resumes_nor_merges,
        only_a_heuristic_that_is_scale_invariant_takes_decimals,
        faulty_heuristics_are_reported_with_the_instance_and_get_no_score,
        verify_saves_the_instance_and_exits_with_1,
    ];
    tests.iter().for_each(|test| test());
    println!("{} passed, 0 failed", tests.len());
    ExitCode::SUCCESS
}
