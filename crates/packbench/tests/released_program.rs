//! Programs that were written against each release still build, and print the rows that they printed then.
//!
//! `printed.txt` is what one printed with its version for each line of `commands.txt`, and is never made
//! again. In a folder that has a file named `be-the-program`, this test is the program which that file names.

#[allow(dead_code)]
#[path = "cli/scratch.rs"]
mod scratch;
#[path = "fixtures/v1/program/main.rs"]
mod v1;
#[rustfmt::skip]
#[path = "fixtures/v2/program/main.rs"]
mod v2;
#[rustfmt::skip]
#[path = "fixtures/v3/program/main.rs"]
mod v3;

use std::process::ExitCode;

use scratch::{Scratch, repository};

const MARKER: &str = "be-the-program";

/// Later versions may add columns at the end of a line of CSV, and members at the end of an object.
fn extends(new: &str, old: &str) -> bool {
    let old_members = old.trim_end_matches(',').trim_end_matches('}');
    // First Fit has a proven ratio with k now.
    let has_new_ratio = new.starts_with("ff ff ") && new.replace("Some(\"1.833333333333\")", "None") == old;
    scratch::extends(new, old) || new.starts_with(&format!("{old_members}, ")) || has_new_ratio
}

/// A row of `verify` without what it measured and on how many instances, which new algorithms and adversaries change.
fn claim_and_verdict(row: &str) -> (Option<&str>, Option<&str>) {
    (row.rsplitn(4, ',').nth(3), row.rsplit(',').next())
}

/// Runs the commands of one version's program, and returns how many there are.
fn compare_with_what_it_printed(version: &str) -> usize {
    let scratch = Scratch::for_program(std::env::current_exe().unwrap()).with(MARKER, version);
    let folder = repository().join(format!("crates/packbench/tests/fixtures/{version}/program"));
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    scratch.write("sizes.csv", read("sizes.csv"));
    let (commands, printed) = (read("commands.txt"), read("printed.txt"));
    let outputs: Vec<&str> = printed.split("$ ").skip(1).collect();
    assert_eq!(commands.lines().count(), outputs.len());
    for (command, output) in commands.lines().zip(&outputs) {
        let old = output.strip_prefix(&format!("{command}\n")).unwrap();
        let new = scratch.run(command).ok().stdout;
        // These two gain rows with each new algorithm and theorem.
        if command.starts_with("list") || command.starts_with("verify") {
            for old in old.lines() {
                let is_same_claim =
                    |new: &str| command != "list" && claim_and_verdict(new) == claim_and_verdict(old);
                assert!(
                    new.lines().any(|new| extends(new, old) || is_same_claim(new)),
                    "{version}: {command} lost: {old}"
                );
            }
            continue;
        }
        assert_eq!(new.lines().count(), old.lines().count(), "{version}: {command}");
        for (new, old) in new.lines().zip(old.lines()) {
            assert!(extends(new, old), "{version}: {command}\nthen: {old}\nnow:  {new}");
        }
    }
    outputs.len()
}

fn main() -> ExitCode {
    match std::fs::read_to_string(MARKER).as_deref() {
        Ok("v1") => return v1::main(),
        Ok("v2") => return v2::main(),
        Ok("v3") => return v3::main(),
        _ => {}
    }
    if std::env::args().any(|argument| argument == "--list" || argument == "--ignored") {
        return ExitCode::SUCCESS;
    }
    let passed: usize = ["v1", "v2", "v3"].map(compare_with_what_it_printed).iter().sum();
    println!("{passed} passed, 0 failed");
    ExitCode::SUCCESS
}
