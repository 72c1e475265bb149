//! `summary.csv` and `timing.csv`.

use packbench_instances::write::inert;

use crate::state::{SHARED_STAGES, State};
use crate::{SUMMARY_COLUMNS, SummaryRow};

/// A row for each cell, k and algorithm.
pub const SUMMARY: &str = "summary.csv";
/// A row for each cell and stage.
pub const TIMING: &str = "timing.csv";

const TIMING_COLUMNS: [&str; 9] =
    ["dist", "capacity", "n", "k", "algo", "stage", "timed_instances", "seconds", "ns_per_item"];

/// Rows as CSV.
pub fn to_csv<T: AsRef<[u8]>, const N: usize>(rows: impl IntoIterator<Item = [T; N]>) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = rows.into_iter().try_for_each(|row| writer.write_record(row));
    written.ok().and_then(|()| writer.into_inner().ok()).expect("rows of one length can be written to memory")
}

pub fn summary(rows: &[SummaryRow]) -> Vec<u8> {
    to_csv([SUMMARY_COLUMNS].into_iter().chain(rows.iter().map(|row| row.each_ref().map(String::as_str))))
}

pub fn timing(state: &State) -> Vec<u8> {
    let mut rows = vec![TIMING_COLUMNS.map(str::to_owned)];
    for (cell, progress) in
        state.spec.cells.iter().zip(&state.cells).filter(|(_, cell)| cell.timing.instances > 0)
    {
        let timed = progress.timing.instances;
        let shared = SHARED_STAGES.into_iter().map(|stage| ["", "", stage]);
        let stages = shared.chain(cell.columns.iter().map(|column| [&column.k, &column.algo, "pack"]));
        for (names, &nanoseconds) in stages.zip(&progress.timing.nanoseconds) {
            let [k, algo, stage] = names.map(str::to_owned);
            rows.push([
                inert(&cell.dist).into_owned(),
                cell.capacity.clone(),
                cell.n.to_string(),
                k,
                algo,
                stage,
                timed.to_string(),
                format!("{:.6}", nanoseconds as f64 / 1e9),
                format!("{:.4}", nanoseconds as f64 / (timed * cell.n) as f64),
            ]);
        }
    }
    to_csv(rows)
}
