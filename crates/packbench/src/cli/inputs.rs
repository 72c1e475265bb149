//! The files that a command reads.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use packbench_instances::{Instance, VectorInstance};
use packbench_reader::{InstanceFile, ReadOptions, read_file};

use super::tell;
use crate::Error;

/// Replaces each folder by the files in it, in order of name. Hidden files are left out.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut entries: Vec<PathBuf> =
            entries.map_err(|error| Error::Refused(format!("cannot read {}: {error}", path.display())))?;
        entries
            .retain(|entry| !entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
        entries.sort();
        let (folders, found): (Vec<PathBuf>, Vec<PathBuf>) =
            entries.into_iter().partition(|entry| entry.is_dir());
        if found.is_empty() {
            return Err(Error::Refused(format!("the folder {} has no files in it", path.display())));
        }
        folders
            .iter()
            .for_each(|folder| tell("note", format_args!("skipped the folder {}", folder.display())));
        files.extend(found);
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
