//! What is written is whole, and what is the user's is left alone.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::processes::{signal, wait_until};
use crate::scratch::{OLD_ASSIGNMENT, Ran, Scratch, rows};

/// `hard.txt` takes the solver far longer than any test waits.
fn with_instances() -> Scratch {
    let scratch = Scratch::new().with("easy.txt", "2\n10\n6\n5\n");
    scratch.write("hard.txt", scratch.run("generate --dist triplets --n 1500 --capacity 1e9").ok().stdout);
    scratch
}

#[test]
fn two_outputs_cannot_be_one_file() {
    let scratch = Scratch::new().with("easy.txt", "2\n10\n6\n5\n");
    symlink("x", scratch.path("link")).unwrap();
    for other in ["./x", "link"] {
        scratch.run(&format!("pack easy.txt --assignment x --svg {other}")).ends(2, &["the same file"]);
    }
    assert_eq!(scratch.names_in(""), ["easy.txt", "link"]);
}

#[test]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    let scratch = with_instances().with("private.csv", OLD_ASSIGNMENT);
    fs::set_permissions(scratch.path("private.csv"), PermissionsExt::from_mode(0o600)).unwrap();
    symlink("private.csv", scratch.path("link")).unwrap();
    scratch.run("pack easy.txt --algo mm --assignment link").ok();
    assert_eq!(fs::metadata(scratch.path("private.csv")).unwrap().permissions().mode() & 0o777, 0o600);
    assert!(scratch.path("link").is_symlink() && rows(&scratch.read("private.csv")).len() == 2);
}

/// Sends a signal to `solve` while it is at the hard instance, and has finished the easy one.
fn stop_solver(scratch: &Scratch, name: &str) -> Ran {
    let solve = "solve easy.txt hard.txt --time-limit 1e6 --assignment best.csv";
    let mut child = scratch.command(solve).spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    scratch.run("pack easy.txt --assignment best.csv").ends(2, &["another packbench process"]);
    signal(&child, name);
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_stopped_solver_writes_what_it_has_finished_and_keeps_an_earlier_assignment() {
    let scratch = with_instances();
    stop_solver(&scratch, "TERM").ends(1, &["stopped after 1 of 2", "are in best.csv"]);
    scratch.run("check easy.txt best.csv").ok();
    let finished = scratch.read("best.csv");
    scratch.write("best.csv", OLD_ASSIGNMENT);
    stop_solver(&scratch, "TERM").ends(1, &["best.csv.partial"]);
    assert_eq!(scratch.read("best.csv"), OLD_ASSIGNMENT);
    assert_eq!(scratch.read("best.csv.partial"), finished);
    assert_eq!(scratch.names_in(""), ["best.csv", "best.csv.partial", "easy.txt", "hard.txt"]);
}

#[test]
fn a_kill_leaves_no_temporary_file_for_long() {
    let scratch = with_instances().with("best.csv", OLD_ASSIGNMENT);
    let before = scratch.names_in("");
    stop_solver(&scratch, "KILL");
    assert_ne!(scratch.names_in(""), before);
    assert_eq!(scratch.read("best.csv"), OLD_ASSIGNMENT);
    scratch.run("pack easy.txt --assignment best.csv").ok();
    assert_eq!(scratch.names_in(""), before);
}

#[test]
fn an_output_replaces_only_its_own_kind_of_file() {
    let scratch = Scratch::new().with("easy.txt", "2\n10\n6\n5\n");
    scratch.copy("datasets/certificates", "certificates");
    for command in [
        "pack easy.txt --assignment",
        "pack easy.txt --svg",
        "solve easy.txt --assignment",
        "adversary pairs --algo ff --assignment",
        "certify certificates/mm-k3.json --shrink",
    ] {
        scratch.write("mine", "1\n9\n5\n");
        scratch.run(&format!("{command} mine")).ends(2, &["mine exists", "--force"]);
        assert_eq!(scratch.read("mine"), "1\n9\n5\n");
        scratch.run(&format!("{command} mine --force")).ok();
        assert_ne!(scratch.read("mine"), "1\n9\n5\n");
        scratch.run(&format!("{command} mine")).ok();
    }
}

#[test]
fn no_input_is_replaced_even_by_force() {
    let sizes = "size\n7\n4\n3\n9\n";
    let scratch = Scratch::new().with("own/instances.csv", sizes);
    symlink("own/instances.csv", scratch.path("link")).unwrap();
    for command in [
        "pack own --assignment own/instances.csv",
        "pack link --svg own/instances.csv",
        "pack - --assignment own/instances.csv < link",
        "solve own/instances.csv --assignment link",
        "sweep --dist empirical:link --instances 5 --out own",
        "compare link --out own",
    ] {
        scratch.run_after(":", &format!("{command} --capacity 10 --force")).ends(2, &["is an input too"]);
        assert_eq!(scratch.read("own/instances.csv"), sizes);
    }
}

#[test]
fn old_results_stay_until_the_new_ones_are_whole() {
    let scratch = Scratch::new();
    let old = scratch.run("sweep --algo mm --instances 200 --out out").ok().stdout;
    let child =
        scratch.command("sweep --algo mm --bound l1 --instances 1e11 --out out --force").spawn().unwrap();
    wait_until("it has begun", || scratch.path("out/replacement.partial/checkpoint.json").exists());
    signal(&child, "TERM");
    Ran::from(child.wait_with_output().unwrap()).ends(1, &["the earlier results are still there"]);
    assert_eq!(scratch.read("out/summary.csv"), old);
    scratch.run("report out").ok();

    let new = scratch.run("sweep --algo nf --instances 200 --out out --force").ok().stdout;
    assert_eq!(scratch.read("out/summary.csv"), new);
    assert!(!scratch.path("out/replacement.partial").exists());
}

#[test]
fn old_results_outlive_a_full_disk() {
    let scratch = Scratch::new().with("set.jsonl", "{\"capacity\": 10, \"sizes\": [6, 4, 3]}\n".repeat(400));
    for (command, out) in [("compare set.jsonl", "a"), ("sweep --instances 400 --per-instance", "b")] {
        let tables =
            || ["summary", "pairs", "instances"].map(|name| scratch.read(&format!("{out}/{name}.csv")));
        scratch.run(&format!("{command} --algo mm,nf --out {out}")).ok();
        let old = tables();
        let forced = format!("{command} --algo mm,nf,ff --out {out} --force");
        scratch.run_after("trap '' XFSZ; ulimit -f 16", &forced).ends(1, &["cannot write"]);
        assert!(tables() == old, "{command}");
    }
}

#[test]
fn a_cut_summary_is_not_drawn_and_is_written_again() {
    let scratch = Scratch::new();
    let sweep = "sweep --algo mm,ffd --instances 50 --out out";
    let whole = scratch.run(sweep).ok().stdout;
    let first_row: String = whole.split_inclusive('\n').take(2).collect();
    for cut in [&first_row, &whole[..whole.len() - 20]] {
        scratch.write("out/summary.csv", cut);
        scratch.run("report out").ends(2, &["summary.csv"]);
        assert_eq!(scratch.run(sweep).ok().stdout, whole);
        assert_eq!(scratch.read("out/summary.csv"), whole);
    }
}

#[test]
fn a_report_leaves_a_foreign_table_alone() {
    let scratch = Scratch::new().with("out/asymptotics.csv", "mine");
    scratch.run("sweep --algo mm --instances 50 --out out").ok();
    scratch.run("report out").ends(2, &["asymptotics.csv exists", "--force"]);
    assert_eq!(scratch.read("out/asymptotics.csv"), "mine");
    scratch.run("report out --force").ok();
    assert_eq!(rows(&scratch.read("out/asymptotics.csv"))[0]["algo"], "mm");
}

#[test]
fn a_closed_pipe_stops_the_solver_unless_a_file_is_due() {
    let scratch = with_instances();
    for flags in [
        "hard.txt --time-limit 1e6",
        "hard.txt --time-limit 1e6 --output json",
        "easy.txt --assignment best.csv",
    ] {
        let mut child = scratch.command(&format!("solve {flags}")).spawn().unwrap();
        drop(child.stdout.take());
        wait_until("it has ended", || child.try_wait().unwrap().is_some());
        assert!(child.wait().unwrap().success());
    }
    assert_eq!(rows(&scratch.read("best.csv")).len(), 2);
}

#[test]
fn a_finished_folder_is_only_read() {
    let scratch = Scratch::new();
    let sweep = "sweep --instances 10 --out out";
    let first = scratch.run(sweep).ok().stdout;
    // Modes do not bind root, so the lock is made impossible to take too.
    fs::remove_file(scratch.path("out/.lock")).unwrap();
    fs::create_dir(scratch.path("out/.lock")).unwrap();
    fs::set_permissions(scratch.path("out"), PermissionsExt::from_mode(0o555)).unwrap();
    assert_eq!(scratch.run(sweep).ends(0, &["finished already"]).stdout, first);
    fs::set_permissions(scratch.path("out"), PermissionsExt::from_mode(0o755)).unwrap();
}
