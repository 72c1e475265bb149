//! Writing past the page cache, where Linux and the file system offer that.
//!
//! An ordinary write copies its bytes while it holds the file's lock, so more threads do not make it faster. A direct
//! one lets the disk fetch them, for about a tenth of the CPU time. It takes only whole blocks from aligned memory.
//! The two kinds must not meet in one page.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::Path;

pub struct DirectFile {
    #[cfg_attr(not(unix), expect(dead_code))]
    file: File,
    /// A multiple of the page and of the file system's block.
    block: usize,
}

impl DirectFile {
    /// Opens a file that exists.
    #[cfg(target_os = "linux")]
    pub fn open(path: &Path) -> Option<Self> {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        let flags = rustix::fs::OFlags::DIRECT.bits() as i32;
        let file = File::options().write(true).custom_flags(flags).open(path).ok()?;
        let block = (file.metadata().ok()?.blksize() as usize).max(rustix::param::page_size());
        block.is_power_of_two().then_some(Self { file, block })
    }

    #[cfg(not(target_os = "linux"))]
    pub fn open(_: &Path) -> Option<Self> {
        None
    }

    /// Those of `length` bytes at `offset` that fill whole blocks, if any do.
    pub fn whole_blocks(&self, offset: u64, length: usize) -> Option<Range<usize>> {
        let start = (offset.next_multiple_of(self.block as u64) - offset) as usize;
        let blocks = length.checked_sub(start)? / self.block;
        (blocks > 0).then_some(start..start + blocks * self.block)
    }

    /// Moves the `blocks` within `bytes` to an aligned address, and returns them.
    pub fn align<'a>(&self, bytes: &'a mut Vec<u8>, blocks: Range<usize>) -> &'a [u8] {
        bytes.resize(bytes.len().max(blocks.len() + self.block), 0);
        let start = bytes.as_ptr().addr().wrapping_neg() % self.block;
        bytes.copy_within(blocks.clone(), start);
        &bytes[start..start + blocks.len()]
    }

    #[cfg(unix)]
    pub fn write_at(&self, offset: u64, aligned: &[u8]) -> io::Result<()> {
        std::os::unix::fs::FileExt::write_all_at(&self.file, aligned, offset)
    }

    #[cfg(not(unix))]
    pub fn write_at(&self, _: u64, _: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
