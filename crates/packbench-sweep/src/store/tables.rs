//! The names of the result tables, and the rows of `timing.csv`.

use std::path::Path;

use packbench_output::{Field, Value, csv_header, csv_rows};
use rayon::ThreadPool;

use super::texts::in_pieces;
use super::upgrade;
use crate::pairs::pairs_of;
use crate::results::denominator;
use crate::state::{SHARED_STAGES, State};
use crate::{Bound, CellSpec, ColumnSpec};

/// A row for each cell, k and algorithm.
pub const SUMMARY: &str = "summary.csv";
/// A row for each cell, k and two algorithms.
pub const PAIRS: &str = "pairs.csv";
/// A row for each cell and stage.
pub const TIMING: &str = "timing.csv";

struct TimingRow<'a> {
    cell: &'a CellSpec,
    /// The k and the algorithm, unless all share the stage.
    column: Option<&'a ColumnSpec>,
    stage: &'a str,
    instances: u64,
    nanoseconds: f64,
}

impl TimingRow<'_> {
    fn bound(&self) -> (Option<Bound>, Option<u64>) {
        self.column.map_or((Some(self.cell.bound), self.cell.effort), |column| self.cell.bound_of(column))
    }
}

/// Whether a finished folder has each of its tables, with all rows.
pub fn are_whole(folder: &Path, state: &State) -> bool {
    let has_rows = |name: &str, rows_of: fn(&CellSpec) -> usize| {
        let measured =
            state.spec.cells.iter().zip(&state.cells).filter(|(_, progress)| progress.end > progress.start);
        let expected: usize = measured.map(|(cell, _)| rows_of(cell)).sum();
        let csv = std::fs::read(folder.join(name)).unwrap_or_default();
        csv.ends_with(b"\n") && csv::Reader::from_reader(&*csv).byte_records().count() >= expected
    };
    has_rows(SUMMARY, |cell| cell.columns.len())
        && has_rows(TIMING, |cell| SHARED_STAGES.len() + cell.columns.len())
        && (has_rows(PAIRS, |cell| pairs_of(&cell.columns).len()) || upgrade::has_no_pairs(state))
}

/// Rows as CSV, with a header.
pub fn csv<R: Sync>(fields: &[Field<R>], rows: &[R], pool: Option<&ThreadPool>) -> Vec<u8> {
    const ROWS_PER_PIECE: usize = 64;
    let mut pieces = in_pieces(pool, rows, ROWS_PER_PIECE, |rows| csv_rows(fields, rows));
    pieces.insert(0, csv_header(fields));
    pieces.concat()
}

pub fn timing(state: &State, pool: Option<&ThreadPool>) -> Vec<u8> {
    let fields: [Field<TimingRow<'_>>; 16] = [
        ("dist", |row| (&row.cell.dist).into()),
        ("capacity", |row| row.cell.capacity.into()),
        ("n", |row| row.cell.n.into()),
        ("k", |row| row.column.map(|column| column.k).into()),
        ("algo", |row| row.column.map(|column| &column.algo).into()),
        ("stage", |row| row.stage.into()),
        ("timed_instances", |row| row.instances.into()),
        ("seconds", |row| Value::rounded(row.nanoseconds / 1e9, 6)),
        ("ns_per_item", |row| Value::rounded(row.nanoseconds / (row.instances * row.cell.n) as f64, 4)),
        ("data_fingerprint", |row| row.cell.data_fingerprint.clone().into()),
        ("seed", |row| row.cell.seed.into()),
        ("capacity_decimal", |row| Value::decimal(row.cell.capacity)),
        ("dimensions", |row| row.cell.dimensions().into()),
        ("measure", |row| row.cell.measure().into()),
        ("bound", |row| denominator(row.bound().0).into()),
        ("effort", |row| row.bound().1.into()),
    ];
    let mut rows = Vec::new();
    for (cell, progress) in state.spec.cells.iter().zip(&state.cells) {
        let instances = progress.timing.instances;
        if instances == 0 {
            continue;
        }
        let shared = SHARED_STAGES.into_iter().map(|stage| (None, stage));
        let packing = cell.columns.iter().map(|column| (Some(column), "pack"));
        for ((column, stage), &nanoseconds) in shared.chain(packing).zip(&progress.timing.nanoseconds) {
            rows.push(TimingRow { cell, column, stage, instances, nanoseconds: nanoseconds as f64 });
        }
    }
    csv(&fields, &rows, pool)
}
