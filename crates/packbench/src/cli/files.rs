//! The files that a command reads and writes.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use packbench_instances::Instance;
use packbench_instances::read::{ReadOptions, read_file};
use packbench_instances::write::{self, AssignmentWriter, Provenance};
use tempfile::TempPath;

use super::{Exit, Outcome, tell};

/// Replaces each folder by the files in it, in order of name. Hidden files are left out.
pub fn expand(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut entries: Vec<PathBuf> =
            entries.map_err(|error| Exit::BadInput(format!("cannot read {}: {error}", path.display())))?;
        entries
            .retain(|entry| !entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
        entries.sort();
        let (folders, found): (Vec<PathBuf>, Vec<PathBuf>) =
            entries.into_iter().partition(|entry| entry.is_dir());
        if found.is_empty() {
            return Err(Exit::BadInput(format!("the folder {} has no files in it", path.display())));
        }
        folders
            .iter()
            .for_each(|folder| tell("note", format_args!("skipped the folder {}", folder.display())));
        files.extend(found);
    }
    Ok(files)
}

/// Reads a file's instances, and shows the reader's notes.
pub fn read(path: &Path, options: &ReadOptions) -> Outcome<Vec<Instance>> {
    let file = read_file(path, options).map_err(Exit::bad_input)?;
    file.notes.iter().for_each(|note| tell("note", note));
    Ok(file.instances)
}

/// Saves the evidence of a failure. Returns a phrase to add to that failure's message.
pub fn save_instance(path: &Path, instance: &Instance) -> String {
    let created = std::fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| File::create(path));
    match created.and_then(|file| write::bpp(instance, file)) {
        Ok(()) => format!("the instance is in {}", path.display()),
        Err(error) => format!("the instance cannot be saved in {}: {error}", path.display()),
    }
}

/// Treats a reader that has seen enough and closed the pipe as no error.
pub fn to_stdout(written: io::Result<()>) -> Outcome {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Exit::Failed(format!("cannot write to stdout: {error}")))
        }
        _ => Ok(()),
    }
}

/// A file that is being written. It takes its name only when it is complete, so a failed run leaves an
/// earlier file as it was.
pub struct Draft {
    path: PathBuf,
    temporary: Option<TempPath>,
}

impl Draft {
    /// Finds out before any work whether `path` can be written, and that it is none of `inputs`.
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Outcome<(Self, File)> {
        if path == Path::new("-") {
            return Err(Exit::bad_input("stdout has the rows, so - cannot be an output; name a file"));
        }
        let real = path.canonicalize().ok();
        if real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real) {
            return Err(Exit::BadInput(format!("{} is an input too; write to another file", path.display())));
        }
        let open = || -> io::Result<(Self, File)> {
            // A device or a pipe cannot be replaced.
            if path.exists() && !path.is_file() {
                return Ok((Self { path: path.to_owned(), temporary: None }, File::create(path)?));
            }
            let path = real.unwrap_or_else(|| path.to_owned());
            let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
            let (file, temporary) =
                tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?.into_parts();
            Ok((Self { path, temporary: Some(temporary) }, file))
        };
        open().map_err(|error| Exit::BadInput(format!("cannot write {}: {error}", path.display())))
    }

    pub fn failure(&self, error: io::Error) -> Exit {
        Exit::Failed(format!("cannot write {}: {error}", self.path.display()))
    }

    pub fn finish(mut self) -> Outcome {
        let persisted = self.temporary.take().map_or(Ok(()), |temporary| temporary.persist(&self.path));
        persisted.map_err(|error| self.failure(error.error))
    }
}

/// The file of `--assignment`.
pub struct AssignmentFile {
    writer: AssignmentWriter<File>,
    draft: Draft,
}

impl AssignmentFile {
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Outcome<Self> {
        let (draft, file) = Draft::create(path, inputs)?;
        Ok(Self { writer: AssignmentWriter::new(file).map_err(|error| draft.failure(error))?, draft })
    }

    pub fn write(&mut self, instance: &Instance, provenance: Provenance<'_>, bins: &[u32]) -> Outcome {
        self.writer.write(instance, provenance, bins).map_err(|error| self.draft.failure(error))
    }

    pub fn finish(self) -> Outcome {
        drop(self.writer);
        self.draft.finish()
    }
}
