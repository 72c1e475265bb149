//! Which files an output may replace.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use packbench_core::Error;
use same_file::Handle;

/// Every kind of file that packbench writes can be told from so much of its start.
const START_BYTES: u64 = 1 << 20;

/// Refuses to replace or remove `output` if it is one of `inputs` under any name. The input `-` is stdin.
pub fn refuse_input(output: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    // Opening a pipe would wait for its other end.
    let open = |path: &Path| if path.is_file() { Handle::from_path(path).ok() } else { None };
    let Some(existing) = open(output) else { return Ok(()) };
    for input in inputs {
        let handle = if input == Path::new("-") { Handle::stdin().ok() } else { open(input) };
        if handle.as_ref() == Some(&existing) {
            return Err(Error::Refused(format!("{} is an input too; write elsewhere", output.display())));
        }
    }
    Ok(())
}

/// Refuses to replace a file that has contents, unless `is_ours` knows their start as that of a `kind` which we wrote.
pub fn refuse_foreign(output: &Path, kind: &str, is_ours: impl FnOnce(&str) -> bool) -> Result<(), Error> {
    if !output.is_file() {
        return Ok(());
    }
    let mut start = Vec::new();
    let read = File::open(output).and_then(|file| file.take(START_BYTES).read_to_end(&mut start));
    if read.is_ok() && (start.is_empty() || is_ours(&String::from_utf8_lossy(&start))) {
        return Ok(());
    }
    Err(Error::Refused(format!(
        "{} exists, and is not {kind}; move it, or give --force to replace it",
        output.display()
    )))
}
