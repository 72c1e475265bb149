//! What the commands share: flags, input and output.

pub mod campaign;
pub mod flags;
pub mod inputs;
pub mod outputs;
pub mod progress;
pub mod rows;
pub mod signals;
pub mod summary;
pub mod table;

use std::fmt::Display;
use std::io::Write;

/// Writes a line to stderr. With stderr closed there is nobody to tell, and the work goes on.
pub fn tell(kind: &str, message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}
