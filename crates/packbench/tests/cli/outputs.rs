//! What is written is whole, and what is the user's is left alone.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;

use crate::processes::{signal, wait_until};
use crate::scratch::{Scratch, rows};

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
    let scratch = with_instances().with("private.csv", "old");
    fs::set_permissions(scratch.path("private.csv"), PermissionsExt::from_mode(0o600)).unwrap();
    symlink("private.csv", scratch.path("link")).unwrap();
    scratch.run("pack easy.txt --algo mm --assignment link").ok();
    assert_eq!(fs::metadata(scratch.path("private.csv")).unwrap().permissions().mode() & 0o777, 0o600);
    assert!(scratch.path("link").is_symlink() && rows(&scratch.read("private.csv")).len() == 2);
}

#[test]
fn a_signal_leaves_no_temporary_file_and_a_kill_none_for_long() {
    let scratch = with_instances().with("best.csv", "old");
    let before = scratch.names_in("");
    for (name, number) in [("TERM", 15), ("KILL", 9)] {
        let mut child = scratch
            .command("solve easy.txt hard.txt --time-limit 1e6 --assignment best.csv")
            .spawn()
            .unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        scratch.run("pack easy.txt --assignment best.csv").ends(2, &["another packbench process"]);
        signal(&child, name);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!((scratch.names_in("") == before, &*scratch.read("best.csv")), (name == "TERM", "old"));
    }
    scratch.run("pack easy.txt --assignment best.csv").ok();
    assert_eq!(scratch.names_in(""), before);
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
    let (scratch, sweep) = (Scratch::new(), "sweep --instances 10 --out out");
    let first = scratch.run(sweep).ok().stdout;
    // Modes do not bind root, so the lock is made impossible to take too.
    fs::remove_file(scratch.path("out/.lock")).unwrap();
    fs::create_dir(scratch.path("out/.lock")).unwrap();
    fs::set_permissions(scratch.path("out"), PermissionsExt::from_mode(0o555)).unwrap();
    assert_eq!(scratch.run(sweep).ends(0, &["finished already"]).stdout, first);
    fs::set_permissions(scratch.path("out"), PermissionsExt::from_mode(0o755)).unwrap();
}
