//! What is wrong with a file, and where.

use std::io;
use std::path::Path;

/// A file cannot be read. The message names the file, the line if there is one, and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{file}{}: {cause}", .line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct ReadError {
    file: String,
    line: Option<usize>,
    cause: String,
    source: Option<io::Error>,
}

/// A list of numbers is no instance. The message names the index and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ListError(pub(super) String);

/// An error or a note that does not yet know its file.
#[derive(Debug)]
pub struct Fault {
    pub line: Option<usize>,
    pub cause: String,
    source: Option<io::Error>,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into(), source: None }
    }

    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub fn unreadable(error: io::Error) -> Self {
        Self { line: None, cause: format!("cannot read it: {error}"), source: Some(error) }
    }

    /// The same with more words at its end.
    pub fn with(mut self, more: &str) -> Self {
        self.cause += more;
        self
    }

    /// The same, said of one of several dimensions. They count from 0 here, and from 1 in the message.
    pub fn in_dimension(mut self, dimension: usize) -> Self {
        self.cause = format!("in dimension {}, {}", dimension + 1, self.cause);
        self
    }

    /// The same, said of an element of an array, which has indices and no lines.
    pub fn at_index(self, index: usize) -> Self {
        Self::new(format!("at index {index}, {}", self.cause))
    }

    pub fn in_file(self, path: &Path) -> ReadError {
        ReadError { file: shown_path(path), line: self.line, cause: self.cause, source: self.source }
    }
}

pub fn shown_path(path: &Path) -> String {
    if path == Path::new("-") { "stdin".to_owned() } else { path.display().to_string() }
}

/// Names for a message, separated by commas. Of very many, the rest are counted.
pub fn listed(names: impl Iterator<Item = String>) -> String {
    const MOST: usize = 20;
    let mut names = names.fuse();
    let shown = names.by_ref().take(MOST).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A user's text for a message: in quotes, on one line, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    const MOST: usize = 50;
    let escape = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    let shown: String = text.chars().take(MOST).map(escape).collect();
    format!("'{shown}{}'", if text.chars().nth(MOST).is_some() { "…" } else { "" })
}
