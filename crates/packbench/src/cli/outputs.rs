//! Where a command writes: stdout, and the files that its flags name.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use packbench_instances::Instance;
use packbench_output::Draft;
use packbench_output::write::{self, Provenance};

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

/// A file that a flag names. It appears only when it is finished.
pub struct OutputFile {
    path: PathBuf,
    draft: Draft,
}

impl OutputFile {
    /// Finds out before any work whether `path` can be written, and that it is no other output and none of `inputs`.
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Err(Error::Refused(
                "stdout has the rows, so - cannot be an output; name a file".to_owned(),
            ));
        }
        let real = path.canonicalize().ok();
        if real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real) {
            return Err(Error::Refused(format!("{} is an input too; write to another file", path.display())));
        }
        match Draft::create(path) {
            Ok(draft) => Ok(Self { path: path.to_owned(), draft }),
            Err(error) => Err(Error::input(Error::cannot("write", path, error))),
        }
    }

    /// The file of `--assignment`, with its header.
    pub fn for_assignment(path: &Path, inputs: &[PathBuf]) -> Result<Self, Error> {
        let mut file = Self::create(path, inputs)?;
        file.write(|draft| write::assignment_header(draft))?;
        Ok(file)
    }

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
