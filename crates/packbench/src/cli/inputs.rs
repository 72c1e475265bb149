//! The files that a command reads.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use packbench_instances::{Instance, VectorInstance};
use packbench_reader::{InstanceFile, ReadOptions, read_file};

use super::progress::NotePrinter;
use super::tell;
use crate::Error;
use crate::compare::files_in;

/// Replaces each folder by the files in it.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for path in paths {
        files.extend(files_in(path, &mut NotePrinter)?);
    }
    Ok(files)
}

/// Reads a file's instances, and shows the reader's notes.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Vec<VectorInstance>, Error> {
    read_file(path, options).map(shown).map_err(Error::input)
}

/// The same for a command that has no meaning in several dimensions.
pub fn read_one_dimension(path: &Path, options: &ReadOptions, command: &str) -> Result<Vec<Instance>, Error> {
    read_file(path, options)
        .and_then(|file| file.in_one_dimension(path, command))
        .map(shown)
        .map_err(Error::input)
}

fn shown<I>(file: InstanceFile<I>) -> Vec<I> {
    tell_what_was_read(&file.summary);
    file.notes.iter().for_each(|note| tell("note", note));
    file.instances
}

/// Shows on a terminal what a file was read as.
pub fn tell_what_was_read(summary: &str) {
    if io::stderr().is_terminal() {
        tell("read", summary);
    }
}
