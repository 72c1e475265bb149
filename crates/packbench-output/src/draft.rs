//! The one way in which a file is written: whole, or not at all.
//!
//! A draft is written beside its target, reaches the disk, and then takes the target's name. So a crash, a
//! signal or a full disk leaves the earlier file as it was.

use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use packbench_core::Error;

/// The temporary files of this process.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is being written. Dropping it leaves nothing behind.
pub struct Draft {
    file: File,
    target: PathBuf,
    /// `None` for a device or a pipe, which cannot be replaced and is written directly.
    temporary: Option<PathBuf>,
}

impl Draft {
    /// Starts a file that will replace the one at `path`, or the one that a link there leads to, and keep its mode.
    pub fn create(path: &Path) -> io::Result<Self> {
        let earlier = fs::metadata(path).ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            return Ok(Self { file: File::create(path)?, target: path.to_owned(), temporary: None });
        }
        let target = behind_links(path)?;
        // The name is the same each time, so what a killed process left is cleared away by the next.
        let name = crc32fast::hash(target.file_name().unwrap_or_default().as_encoded_bytes());
        let temporary = target.with_file_name(format!(".packbench-{name:08x}.tmp"));
        let mut unfinished = unfinished();
        if unfinished.contains(&temporary) {
            return Err(io::Error::other("another output is the same file"));
        }
        remove_abandoned(&temporary)?;
        let file = File::create_new(&temporary)?;
        unfinished.push(temporary.clone());
        drop(unfinished);
        // Some file systems have no locks or no modes, and the file is no worse for that.
        let _ = file.try_lock();
        let _ = earlier.map(|earlier| file.set_permissions(earlier.permissions()));
        Ok(Self { file, target, temporary: Some(temporary) })
    }

    /// Writes a whole file at once.
    pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut draft = Self::create(path)?;
        draft.write_all(bytes)?;
        draft.finish()
    }

    /// Gives the file another name than the one that it was started for, in the same folder.
    pub fn rename(&mut self, name: &OsStr) {
        self.target.set_file_name(name);
    }

    /// Brings its contents to the disk, after which no lack of room can keep it from being finished.
    pub fn sync(&self) -> io::Result<()> {
        synced(self.file.sync_all())
    }

    /// Gives the file its name. When this returns, both are on the disk.
    pub fn finish(mut self) -> io::Result<()> {
        let Some(temporary) = &self.temporary else { return Ok(()) };
        self.sync()?;
        let mut unfinished = unfinished();
        fs::rename(temporary, &self.target)?;
        unfinished.retain(|other| other != temporary);
        drop(unfinished);
        self.temporary = None;
        sync_folder_of(&self.target)
    }

    /// Removes the temporary file of every draft, and then calls `end` before another can be started.
    pub fn discard_all(end: impl FnOnce()) {
        let unfinished = unfinished();
        for temporary in unfinished.iter() {
            let _ = fs::remove_file(temporary);
        }
        end();
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            let _ = fs::remove_file(temporary);
            unfinished().retain(|other| other != temporary);
        }
    }
}

/// Replaces the file at `path` through a [`Draft`].
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    Draft::write_whole(path, bytes).map_err(|error| Error::cannot("write", path, error))
}

/// Removes a file, unless there is none.
pub fn remove_if_present(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::cannot("remove", path, error)),
        _ => Ok(()),
    }
}

/// The one spelling of a file's path, whether or not the file exists yet. Its folder must.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(folder.canonicalize()?.join(name)),
        }
    }
    Err(io::Error::other("it leads to no file"))
}

fn remove_abandoned(temporary: &Path) -> io::Result<()> {
    let Ok(found) = fs::symlink_metadata(temporary) else { return Ok(()) };
    if found.is_file()
        && File::open(temporary)
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    {
        return Err(io::Error::other("another packbench process is writing it"));
    }
    fs::remove_file(temporary)
}

/// A new name survives a loss of power only once its folder is on the disk.
pub fn sync_folder_of(file: &Path) -> io::Result<()> {
    // Windows cannot open a folder as a file, and keeps its names in a journal.
    if cfg!(windows) {
        return Ok(());
    }
    match File::open(std::path::absolute(file)?.parent().unwrap_or(file)) {
        Ok(folder) => synced(folder.sync_all()),
        // One may write to a folder that one may not read.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        Err(error) => Err(error),
    }
}

/// The outcome of a sync. Some file systems cannot sync, as network shares on macOS, and what was written to them is
/// no worse for that.
pub fn synced(outcome: io::Result<()>) -> io::Result<()> {
    let Err(error) = outcome else { return Ok(()) };
    // On macOS, ENOTSUP is not the EOPNOTSUPP that Rust calls unsupported, and an ioctl may answer ENOTTY.
    #[cfg(unix)]
    if let Some(rustix::io::Errno::NOTSUP | rustix::io::Errno::NOTTY) =
        rustix::io::Errno::from_io_error(&error)
    {
        return Ok(());
    }
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use rustix::io::Errno;

    #[test]
    fn a_sync_may_be_unsupported_but_must_not_fail() {
        let passes = |errno: Errno| super::synced(Err(errno.into())).is_ok();
        assert!([Errno::NOTSUP, Errno::OPNOTSUPP, Errno::INVAL, Errno::NOTTY].into_iter().all(passes));
        assert!(![Errno::IO, Errno::NOSPC, Errno::DQUOT].into_iter().any(passes));
    }
}
