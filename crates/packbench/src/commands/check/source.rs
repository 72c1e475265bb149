//! Finds an assignment's packings of one file. It may cover several, and their names may be the same.

use std::path::Path;

use itertools::Itertools;
use packbench_output::write::inert;
use packbench_reader::ClaimedPacking;

use crate::Error;
use crate::cli::tell;

/// How well a path in the assignment's column `file` matches the file at hand.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum PathMatch {
    /// It leads to another file.
    Other,
    /// It leads nowhere from here, and shares so many parts of its end.
    Ending(usize),
    Same,
}

fn compare(recorded: &str, file: &Path) -> PathMatch {
    if recorded == inert(&file.display().to_string()) {
        return PathMatch::Same;
    }
    let recorded = Path::new(recorded.strip_prefix('\'').unwrap_or(recorded));
    let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    match recorded.canonicalize() {
        Ok(other) if other == real => PathMatch::Same,
        Ok(_) => PathMatch::Other,
        Err(_) => {
            let shared = |path: &Path| {
                recorded.iter().rev().zip(path.iter().rev()).take_while(|(a, b)| a == b).count()
            };
            PathMatch::Ending(shared(file).max(shared(&real)))
        }
    }
}

pub fn keep_those_of(
    file: &Path,
    assignment: &Path,
    packings: &mut Vec<ClaimedPacking>,
) -> Result<(), Error> {
    let recorded: Vec<String> = packings.iter().map(|packing| packing.file.clone()).unique().collect();
    let assignment = assignment.display();
    let shown = file.display();
    if let [only] = &recorded[..] {
        // It may be a copy, and whether the packing fits it is still worth knowing.
        if compare(only, file) == PathMatch::Other {
            tell("note", format_args!("{assignment} was made for {only}, but is checked against {shown}"));
        }
        return Ok(());
    }
    let best = recorded.iter().max_set_by_key(|recorded| compare(recorded, file));
    let Some(first) = best.first() else { return Ok(()) };
    match compare(first, file) {
        PathMatch::Same => {}
        PathMatch::Ending(1..) if best.len() == 1 => {}
        _ => {
            let files = recorded.iter().take(12).join(", ");
            return Err(Error::Refused(format!(
                "{assignment} does not say which packings are of {shown}; its files are {files}"
            )));
        }
    }
    packings.retain(|packing| best.contains(&&packing.file));
    Ok(())
}
