//! Prints a campaign's summary: every column for a program, and the gist for a person.

use std::io::{self, Write};

use itertools::Itertools;
use packbench_output::{Table, Value, row};
use packbench_sweep::{RowKey, SUMMARY_FIELDS, SummaryRow};

use super::outputs::to_stdout;
use super::rows::OutputFlag;
use super::table;
use crate::Error;

const WIDTH: u16 = 80;
const HEADER: [&str; 8] = ["k", "algo", "bins", "ratio", "±95%", "over best", "max", "max at"];
/// The most decimal places of a ratio. `--output csv` has more.
const MOST_PLACES: usize = 6;

pub fn print(summary: &[SummaryRow], output: &OutputFlag) -> Result<(), Error> {
    if output.is_table() {
        let blocks = summary.chunk_by(|a, b| heading(a) == heading(b));
        return to_stdout(io::stdout().write_all(blocks.map(block).join("\n").as_bytes()));
    }
    output.print(Table::of(&SUMMARY_FIELDS, summary))
}

/// What the rows of one block have in common.
fn heading(row: &SummaryRow) -> String {
    let RowKey { dist, capacity, n, seed, dimensions, measure, .. } = &row.key;
    let mut parts = vec![dist.clone()];
    parts.extend(row.column.as_ref().map(|column| format!("column {column}")));
    parts.extend([format!("C = {capacity}"), format!("n = {n}")]);
    parts.extend(measure.as_ref().map(|measure| format!("{dimensions} dimensions, by {measure}")));
    parts.extend((*seed != 0).then(|| format!("seed {seed}")));
    parts.push(format!("{} instance{}", row.instances, if row.instances == 1 { "" } else { "s" }));
    parts.push(format!("over {}", row.denominator()));
    parts.extend(row.effort.map(|effort| format!("effort {effort}")));
    parts.join(", ")
}

/// The decimal places that show `digits` digits of an uncertainty, and at most `most`.
fn places_for(uncertainty: Option<f64>, digits: f64, most: usize) -> usize {
    match uncertainty {
        Some(uncertainty) if uncertainty > 0.0 => {
            most.min((digits - 1.0 - uncertainty.log10().floor()) as usize)
        }
        _ => most,
    }
}

/// A ratio and its interval end at the interval's second digit. The points line up, since the columns are text.
fn block(rows: &[SummaryRow]) -> String {
    let errors = rows.iter().filter_map(|row| Some(row.sd_bins? / (row.instances as f64).sqrt()));
    let least_error = errors.filter(|&error| error > 0.0).reduce(f64::min);
    let bins_places = if least_error.is_some() { places_for(least_error, 1.0, 3) } else { 0 };
    let cells = |row: &SummaryRow| {
        let places = places_for(row.margin, 2.0, MOST_PLACES).max(2);
        let ratio = |value: f64| format!("{value:.places$}");
        // Rounding up keeps a narrow interval from showing as none.
        let unit = 10f64.powi(places as i32);
        let margin = row.margin.map(|margin| ratio((margin * unit).ceil() / unit)).unwrap_or_default();
        row![
            row.key.k,
            &row.key.algo,
            Value::Rounded(row.mean_bins, bins_places),
            ratio(row.ratio),
            margin,
            ratio(row.ratio_over_best),
            Value::Rounded(row.ratio_max, 4),
            row.worst_index,
        ]
    };
    let width = Some(table::terminal_width().map_or(WIDTH, |width| width.max(WIDTH)));
    table::render(&[], &[row![heading(&rows[0])]], width)
        + &table::render(&HEADER, &rows.iter().map(cells).collect::<Vec<_>>(), width)
}
