//! Reads a result folder, and groups its rows by what can be compared.

mod error;
mod pool;
mod rows;
mod study;
mod table;

use std::collections::HashMap;
use std::path::Path;

use itertools::Itertools;
use packbench_sweep::{PAIRS, SUMMARY, TIMING};

pub use error::ResultsError;
use rows::Timing;
pub use rows::{Pair, SummaryRecord, are_sane};
pub use study::{Seeds, Study};
pub use table::{cell, read_table};

/// The studies of a folder, and the number of its summary's rows. `notes` gets a line for each thing that the report will lack.
pub fn read(folder: &Path, notes: &mut Vec<String>) -> Result<(Vec<Seeds>, usize), ResultsError> {
    if !folder.join(SUMMARY).exists() {
        return Err(ResultsError::NoSummary(folder.to_owned()));
    }
    let mut rows = read_table(&folder.join(SUMMARY), SummaryRecord::is_sane)?;
    if rows.is_empty() {
        return Err(ResultsError::NoRows(folder.join(SUMMARY)));
    }
    count_namesakes(&mut rows);
    if folder.join(TIMING).exists() {
        add_times(&mut rows, &read_table(&folder.join(TIMING), Timing::is_sane)?);
    }
    let untimed = rows.iter().filter(|row| row.ns_per_item.is_none()).count();
    if untimed > 0 {
        notes.push(format!(
            "{untimed} of the {} rows of {SUMMARY} have no time in {TIMING}, so the speed plots lack them",
            rows.len()
        ));
    }
    let mut pairs = Vec::new();
    if folder.join(PAIRS).exists() {
        pairs = read_table(&folder.join(PAIRS), Pair::is_sane)?;
    } else {
        notes.push(format!(
            "there is no {PAIRS}, so close algorithms cannot be told apart; run the sweep again for one"
        ));
    }
    Ok((study::group(&rows, &pairs), rows.len()))
}

/// Version 0.1.0 wrote neither the effort nor which column of a file was read. Rows that agree in all else
/// but not in their results may thus be of different sweeps, and are kept apart.
fn count_namesakes(rows: &mut [SummaryRecord]) {
    let mut seen = HashMap::<_, Vec<(u64, f64, f64)>>::new();
    for row in rows {
        let hides_column =
            row.dist.to_lowercase().starts_with("empirical:") && row.data_fingerprint.is_none();
        let hides_effort = ["lp", "exact"].contains(&row.bound.as_str()) && row.effort.is_none();
        if hides_column || hides_effort {
            let names =
                (row.dist.clone(), row.capacity, row.seed, row.bound.clone(), row.n, row.k, row.algo.clone());
            let earlier = seen.entry(names).or_default();
            let results = (row.instances, row.mean_bins, row.ratio);
            row.namesakes = earlier.iter().position(|other| *other == results).unwrap_or(earlier.len());
            earlier.push(results);
        }
    }
}

fn add_times(rows: &mut [SummaryRecord], timings: &[Timing]) {
    let keyed = timings.iter().map(|row| {
        ((&row.dist, row.capacity, &row.data_fingerprint, row.vectors(), row.n, row.k, &row.algo), row)
    });
    let times = keyed.into_group_map();
    let time_of = |row: &SummaryRecord| {
        let key =
            (&row.dist, row.capacity, &row.data_fingerprint, row.vectors(), row.n, Some(row.k), &row.algo);
        let is_of_row = |timing: &&&Timing| {
            timing.seed.is_none_or(|seed| seed == row.seed)
                && timing
                    .bound
                    .as_ref()
                    .is_none_or(|bound| *bound == row.bound && timing.effort == row.effort)
        };
        times.get(&key)?.iter().filter(is_of_row).nth(row.namesakes).map(|timing| timing.ns_per_item)
    };
    for row in rows {
        row.ns_per_item = time_of(row);
    }
}
