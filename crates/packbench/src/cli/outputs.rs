//! Where a command writes: stdout, and the files that its flags name.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use packbench_instances::Instance;
use packbench_output::write::{self, Provenance};
use packbench_output::{Draft, refuse_foreign, refuse_input};

use crate::Error;

/// Treats a reader that has seen enough and closed the pipe as no error.
pub fn to_stdout(written: io::Result<()>) -> Result<(), Error> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("cannot write to stdout: {error}")))
        }
        _ => Ok(()),
    }
}

/// Whether stdout is a pipe that nobody reads any more. It tells without a write, which may be long in coming.
pub fn stdout_is_closed() -> bool {
    #[cfg(unix)]
    {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let stdout = io::stdout();
        // macOS reports a hang-up only to a poll that asks for some event.
        let mut watched = [PollFd::new(&stdout, PollFlags::OUT)];
        poll(&mut watched, Some(&Timespec::default())).is_ok()
            && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
    }
    #[cfg(not(unix))]
    false
}

/// Saves the evidence of a failure. Returns a phrase to add to that failure's message.
pub fn save_instance(path: &Path, instance: &Instance) -> String {
    let save = || {
        std::fs::create_dir_all(path.parent().unwrap_or(path))?;
        let mut draft = Draft::create(path)?;
        write::bpp(instance, &mut draft)?;
        draft.finish()
    };
    match save() {
        Ok(()) => format!("the instance is in {}", path.display()),
        Err(error) => format!("the instance cannot be saved in {}: {error}", path.display()),
    }
}

/// What a command's outputs may replace: never an input, and only by force a file that is not of their own kind.
#[derive(Clone, Copy)]
pub struct Outputs<'a> {
    pub inputs: &'a [PathBuf],
    pub force: bool,
}

impl Outputs<'_> {
    /// Finds out before any work whether `path` can be written. `is_ours` knows the start of a file of that `kind`.
    pub fn create(
        self,
        path: &Path,
        kind: &str,
        is_ours: impl FnOnce(&str) -> bool,
    ) -> Result<OutputFile, Error> {
        if path == Path::new("-") {
            return Err(Error::Refused(
                "stdout has the rows, so - cannot be an output; name a file".to_owned(),
            ));
        }
        self.check(path, kind, is_ours)?;
        match Draft::create(path) {
            Ok(draft) => Ok(OutputFile { path: path.to_owned(), draft }),
            Err(error) => Err(Error::input(Error::cannot("write", path, error))),
        }
    }

    fn check(self, path: &Path, kind: &str, is_ours: impl FnOnce(&str) -> bool) -> Result<(), Error> {
        refuse_input(path, self.inputs)?;
        if self.force { Ok(()) } else { refuse_foreign(path, kind, is_ours) }
    }

    /// The file of `--assignment`, with its header.
    pub fn assignment(self, path: &Path) -> Result<OutputFile, Error> {
        let mut file = self.create(path, ASSIGNMENT, is_assignment)?;
        file.write(|draft| write::assignment_header(draft))?;
        Ok(file)
    }

    /// Finishes an assignment that lacks some packings, and returns where it is. It does not replace an earlier one.
    pub fn finish_part(self, mut file: OutputFile) -> Result<PathBuf, Error> {
        if file.path.is_file() {
            file.path = file.path.canonicalize().unwrap_or(file.path);
            file.path.as_mut_os_string().push(".partial");
            self.check(&file.path, ASSIGNMENT, is_assignment)?;
            file.draft.rename(file.path.file_name().unwrap_or_default());
        }
        let path = file.path.clone();
        file.finish().map(|()| path)
    }
}

const ASSIGNMENT: &str = "an assignment of packbench";

fn is_assignment(start: &str) -> bool {
    start.starts_with(write::ASSIGNMENT_START)
}

/// A file that a flag names. It appears only when it is finished.
pub struct OutputFile {
    path: PathBuf,
    draft: Draft,
}

impl OutputFile {
    pub fn write(&mut self, write: impl FnOnce(&mut Draft) -> io::Result<()>) -> Result<(), Error> {
        write(&mut self.draft).map_err(|error| Error::cannot("write", &self.path, error))
    }

    pub fn write_packing(
        &mut self,
        dimensions: &[Instance],
        provenance: Provenance<'_>,
        bins: &[u32],
    ) -> Result<(), Error> {
        self.write(|draft| write::assignment(dimensions, provenance, bins, draft))
    }

    pub fn finish(self) -> Result<(), Error> {
        self.draft.finish().map_err(|error| Error::cannot("write", &self.path, error))
    }
}
