//! Why a folder's results cannot be read.

use std::path::PathBuf;

use packbench_core::ParseItemLimitError;
use packbench_instances::NumberError;
use packbench_reader::ReadError;
use packbench_sweep::SUMMARY;

#[derive(Debug, thiserror::Error)]
pub enum ResultsError {
    #[error(
        "{0} has no {SUMMARY}; give the --out folder of a sweep, run, merge or compare, and resume it if it is unfinished"
    )]
    NoSummary(PathBuf),
    #[error("{0} has no rows")]
    NoRows(PathBuf),
    #[error("{0} lacks rows that the other tables have; run the comparison again")]
    Cut(PathBuf),
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    #[error("{path}: {error}")]
    NotCsv { path: PathBuf, error: csv::Error },
    #[error("{path}, line {line}: {fault}")]
    BadRow { path: PathBuf, line: u64, fault: RowFault },
}

#[derive(Debug, thiserror::Error)]
pub enum RowFault {
    #[error("{found} cells, but the header has {expected}; is it the file that packbench wrote?")]
    Width { found: usize, expected: usize },
    /// The cause starts with the cell.
    #[error("{column} {cause}")]
    Cell { column: String, cause: String },
    #[error("{0}; is it the comma-separated file that packbench wrote?")]
    Unfamiliar(String),
    #[error("a number is out of range")]
    OutOfRange,
}

#[derive(Debug, thiserror::Error)]
pub enum CellFault {
    #[error("it {0}")]
    Number(#[from] NumberError),
    #[error(transparent)]
    Limit(#[from] ParseItemLimitError),
}
