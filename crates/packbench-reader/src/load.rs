//! From a path to bytes, unpacked and within the limits.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

use super::MAX_FILE_BYTES;
use super::allowance::Allowance;
use super::error::Fault;

/// The bytes of a file as they are, or of standard input if `path` is `-`.
pub fn load(path: &Path, allowance: &mut Allowance) -> Result<Vec<u8>, Fault> {
    if path == Path::new("-") {
        return read_all(io::stdin().lock(), 0, allowance);
    }
    let file = File::open(path).map_err(Fault::unreadable)?;
    let length = file.metadata().map_err(Fault::unreadable)?.len();
    read_all(file, length, allowance)
}

/// What is inside, if `bytes` are compressed with gzip.
pub fn unpack<'a>(bytes: &'a [u8], allowance: &mut Allowance) -> Result<Cow<'a, [u8]>, Fault> {
    if !bytes.starts_with(&[0x1F, 0x8B]) {
        return Ok(bytes.into());
    }
    let unpacked = read_all(GzipMembers(GzDecoder::new(bytes)), 0, allowance);
    unpacked.map(Cow::Owned).map_err(|fault| fault.with(" (while unpacking its gzip)"))
}

/// One member after another. Zeros may follow the last, as padding to a block.
struct GzipMembers<'a>(GzDecoder<&'a [u8]>);

impl Read for GzipMembers<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.0.read(buffer)?;
            let rest = *self.0.get_ref();
            if length > 0 || buffer.is_empty() || rest.iter().all(|&byte| byte == 0) {
                return Ok(length);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

/// Each step's memory is asked for before it is taken, since a small file can unpack to any size.
fn read_all(mut input: impl Read, expected: u64, allowance: &mut Allowance) -> Result<Vec<u8>, Fault> {
    const FIRST_STEP: u64 = 1 << 16;
    let (mut bytes, mut known, mut step) = (Vec::new(), expected, FIRST_STEP.max(expected.saturating_add(1)));
    loop {
        if known > MAX_FILE_BYTES {
            return Err(Fault::new(format!("it is larger than the limit of {} GiB", MAX_FILE_BYTES >> 30)));
        }
        step = step.min(MAX_FILE_BYTES + 1 - bytes.len() as u64);
        allowance.spend(bytes.len() as u64 + step)?;
        bytes.try_reserve_exact(step as usize).map_err(|error| Fault::unreadable(error.into()))?;
        if (input.by_ref().take(step).read_to_end(&mut bytes).map_err(Fault::unreadable)? as u64) < step {
            return Ok(bytes);
        }
        (known, step) = (bytes.len() as u64, bytes.len() as u64);
    }
}
