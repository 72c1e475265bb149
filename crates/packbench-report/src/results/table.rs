//! Reads a result file, also after pandas or R has saved it again.

use std::path::Path;

use csv::StringRecord;
use packbench_core::ItemLimit;
use packbench_instances::{Number, parse_count};
use packbench_reader::read_text_file;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};

use super::error::{CellFault, ResultsError, RowFault};

/// What a cell can be read as. A column with an empty cell or `inf` in it comes back as floats, so 3 may be
/// written `3.0`, and 100000 `1e+05`.
pub trait FromCell: Sized {
    fn from_cell(text: &str) -> Result<Self, CellFault>;
}

impl FromCell for u64 {
    fn from_cell(text: &str) -> Result<Self, CellFault> {
        Ok(parse_count(text)?)
    }
}

impl FromCell for Number {
    fn from_cell(text: &str) -> Result<Self, CellFault> {
        Ok(text.parse()?)
    }
}

impl FromCell for ItemLimit {
    fn from_cell(text: &str) -> Result<Self, CellFault> {
        let plain = parse_count(text).map_or(text.to_owned(), |k| k.to_string());
        Ok(plain.parse()?)
    }
}

impl<T: FromCell> FromCell for Option<T> {
    fn from_cell(text: &str) -> Result<Self, CellFault> {
        if text.is_empty() { Ok(None) } else { T::from_cell(text).map(Some) }
    }
}

/// For `#[serde(deserialize_with = "cell")]`.
pub fn cell<'de, T: FromCell, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let text = String::deserialize(deserializer)?;
    T::from_cell(&text).map_err(|cause| D::Error::custom(format_args!("'{}': {cause}", text.escape_debug())))
}

pub fn read_table<T: DeserializeOwned>(
    path: &Path,
    is_sane: impl Fn(&T) -> bool,
) -> Result<Vec<T>, ResultsError> {
    let text = read_text_file(path)?;
    let not_csv = |error: csv::Error| ResultsError::NotCsv { path: path.to_owned(), error };
    let mut reader =
        csv::ReaderBuilder::new().trim(csv::Trim::All).flexible(true).from_reader(text.as_bytes());
    let header: StringRecord = reader.headers().map_err(not_csv)?.iter().map(str::to_lowercase).collect();
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(not_csv)?;
        if record.iter().all(str::is_empty) {
            continue;
        }
        let line = record.position().map_or(0, csv::Position::line);
        let at_line = |fault: RowFault| ResultsError::BadRow { path: path.to_owned(), line, fault };
        let row = read_row(&header, &record).map_err(at_line)?;
        if !is_sane(&row) {
            return Err(at_line(RowFault::OutOfRange));
        }
        rows.push(row);
    }
    Ok(rows)
}

fn read_row<T: DeserializeOwned>(header: &StringRecord, record: &StringRecord) -> Result<T, RowFault> {
    if record.len() != header.len() {
        return Err(RowFault::Width { found: record.len(), expected: header.len() });
    }
    // R writes NA for an empty cell.
    let is_missing = |column: &str, cell: &str| cell == "NA" && !["algo", "versus", "set"].contains(&column);
    let record: StringRecord = header
        .iter()
        .zip(record)
        .map(|(column, cell)| if is_missing(column, cell) { "" } else { cell })
        .collect();
    record.deserialize(Some(header)).map_err(|error| match error.kind() {
        csv::ErrorKind::Deserialize { err, .. } => locate(err, header, &record),
        _ => RowFault::Unfamiliar(error.to_string()),
    })
}

fn locate(error: &csv::DeserializeError, header: &StringRecord, record: &StringRecord) -> RowFault {
    let cause = error.kind().to_string();
    let start = |cell: &str| format!("'{}': ", cell.escape_debug());
    if let Some(column) = error.field().map(|column| column as usize) {
        return RowFault::Cell { column: header[column].to_owned(), cause: start(&record[column]) + &cause };
    }
    // serde does not say which column an error of `cell` is in, but the error starts with the cell.
    match header.iter().zip(record).find(|(_, cell)| cause.starts_with(&start(cell))) {
        Some((column, _)) => RowFault::Cell { column: column.to_owned(), cause },
        None => RowFault::Unfamiliar(cause),
    }
}
