//! Prints a campaign's summary: every column for a program, and a ranking for a person.

use std::io::{self, Write};
use std::path::Path;

use itertools::Itertools;
use packbench_output::Table;
use packbench_sweep::{PAIRS, ROWS, RowKey, SUMMARY, SUMMARY_FIELDS, SummaryRow, TIMING};

use super::outputs::to_stdout;
use super::rows::OutputFlag;
use super::table;
use crate::{Bound, Error, ItemLimit, Registry};

/// That of a table which goes to no terminal.
const WIDTH: u16 = 80;
/// The most decimal places of a ratio. `--output csv` has more.
const MOST_PLACES: usize = 6;
const PLACES_WITHOUT_INTERVAL: usize = 2;
/// A narrower gap between the bound and the best packing is not worth a range.
const LEAST_SHOWN_GAP: f64 = 0.0005;

/// `folder` is where the results are kept.
pub fn print(
    summary: &[SummaryRow],
    registry: &Registry,
    folder: Option<&Path>,
    output: &OutputFlag,
) -> Result<(), Error> {
    if !output.is_table() {
        return output.print(Table::of(&SUMMARY_FIELDS, summary));
    }
    let width = table::terminal_width().unwrap_or(WIDTH);
    let mut blocks: Vec<Vec<&SummaryRow>> = Vec::new();
    for row in summary {
        match blocks.last_mut() {
            Some(block) if belongs_in(block, row) => block.push(row),
            _ => blocks.push(vec![row]),
        }
    }
    let mut text = blocks.iter().map(|rows| ranking(rows, registry, width)).join("\n");
    text += &table::paragraph(&what_was_written(folder), Some(width));
    to_stdout(io::stdout().write_all(text.as_bytes()))
}

fn what_was_written(folder: Option<&Path>) -> String {
    let Some(folder) = folder else { return "Nothing was written; --out DIR keeps all figures.".to_owned() };
    let mut names = [SUMMARY, PAIRS, TIMING, ROWS].into_iter().filter(|name| folder.join(name).exists());
    format!("Written to {}: {}", folder.display(), names.join(", "))
}

/// Whether the row is of the same instances and the same denominator, and has a place of its own in the table.
fn belongs_in(block: &[&SummaryRow], row: &SummaryRow) -> bool {
    let is_compatible = |other: &&SummaryRow| {
        let has_same_bound = (other.bound, other.effort) == (row.bound, row.effort);
        let has_same_place = other.key.k == row.key.k && other.key.algo == row.key.algo;
        !has_same_place && (has_same_bound || other.bound.is_none() || row.bound.is_none())
    };
    let first = block[0];
    instances_of(first) == instances_of(row)
        && first.key.data_fingerprint == row.key.data_fingerprint
        && block.iter().all(is_compatible)
}

fn instances_of(row: &SummaryRow) -> String {
    let RowKey { dist, capacity, n, seed, dimensions, measure, .. } = &row.key;
    let mut parts = vec![dist.clone()];
    parts.extend(row.column.as_ref().map(|column| format!("column {column}")));
    parts.extend([format!("C = {capacity}"), format!("n = {n}")]);
    parts.extend(measure.as_ref().map(|measure| format!("{dimensions} dimensions, by {measure}")));
    parts.extend((*seed != 0).then(|| format!("seed {seed}")));
    parts.push(format!("{} instance{}", row.instances, if row.instances == 1 { "" } else { "s" }));
    parts.join(", ")
}

fn denominator_of(rows: &[&SummaryRow]) -> String {
    let Some(row) = rows.iter().filter(|row| row.bound.is_some()).min_by_key(|row| row.solved_instances)
    else {
        return "the optimum".to_owned();
    };
    let name = match row.bound {
        Some(Bound::Estimate) if row.key.dimensions > 1 || row.solved_instances == row.instances => {
            return "the optimum".to_owned();
        }
        Some(Bound::Estimate) => {
            return format!("the optimum, estimated by solving {}", row.solved_instances);
        }
        Some(Bound::Exact) => "the exact solver's bound".to_owned(),
        _ => format!("the lower bound {}", row.denominator()),
    };
    let effort = row.effort.map(|effort| format!(" at effort {effort}")).unwrap_or_default();
    let known = rows.iter().filter(|row| row.bound.is_none()).map(|row| row.key.k).dedup().join(", ");
    if known.is_empty() { name + &effort } else { format!("{name}{effort}, and the optimum at k = {known}") }
}

/// The ratios under one k.
struct Column<'a> {
    k: ItemLimit,
    rows: Vec<&'a SummaryRow>,
    /// Whether the optimum is too uncertain for one number to say it.
    shows_ranges: bool,
    /// The widest of its intervals, beyond any range.
    margin: Option<f64>,
}

impl<'a> Column<'a> {
    fn new(rows: &[&'a SummaryRow]) -> Self {
        let widest =
            |of: fn(&SummaryRow) -> Option<f64>| rows.iter().filter_map(|row| of(row)).reduce(f64::max);
        let above = widest(|row| Some(row.ratio_ci?.1 - row.ratio));
        let gap = widest(|row| Some(row.ratio - row.ratio_over_best)).unwrap_or(0.0);
        let is_bracketed = matches!(rows[0].bound, Some(Bound::Estimate | Bound::Grid | Bound::Exact));
        let shows_ranges = is_bracketed && gap > LEAST_SHOWN_GAP.max(2.0 * above.unwrap_or(0.0));
        let margin = if shows_ranges { above } else { widest(|row| row.margin) };
        Self { k: rows[0].key.k, rows: rows.to_vec(), shows_ranges, margin }
    }

    fn row_of(&self, algo: &str) -> Option<&SummaryRow> {
        self.rows.iter().copied().find(|row| row.key.algo == algo)
    }

    /// How many times the column's least ratio an algorithm has.
    fn standing_of(&self, algo: &str) -> Option<f64> {
        let least = self.rows.iter().map(|row| row.ratio).fold(f64::MAX, f64::min);
        Some(self.row_of(algo)?.ratio / least)
    }

    /// Its heading, a cell for each algorithm, and its margin. The last digit shown is the first of that margin.
    fn cells(&self, algorithms: &[&str]) -> Vec<String> {
        let first_digit = |margin: f64| (-margin.log10().floor() as usize).clamp(1, MOST_PLACES);
        let places = self.margin.map_or(PLACES_WITHOUT_INTERVAL, first_digit);
        let ratio = |row: &SummaryRow| {
            if self.shows_ranges {
                format!("{:.places$}–{:.places$}", row.ratio_over_best, row.ratio)
            } else {
                format!("{:.places$}", row.ratio)
            }
        };
        let mut cells = vec![format!("k={}", self.k)];
        cells.extend(algorithms.iter().map(|algo| self.row_of(algo).map(ratio).unwrap_or_default()));
        // Rounding up keeps a narrow interval from showing as none.
        let unit = 10f64.powi(places as i32);
        let rounded_up = |margin: f64| format!("±{:.places$}", (margin * unit).ceil() / unit);
        cells.push(self.margin.map(rounded_up).unwrap_or_default());
        cells
    }
}

/// The algorithms by their mean standing, with a column for each k. Columns that do not fit go into further tables.
fn ranking(rows: &[&SummaryRow], registry: &Registry, width: u16) -> String {
    let columns: Vec<Column<'_>> = rows.chunk_by(|a, b| a.key.k == b.key.k).map(Column::new).collect();
    let mean_standing = |algo: &str| {
        let standings: Vec<f64> = columns.iter().filter_map(|column| column.standing_of(algo)).collect();
        standings.iter().sum::<f64>() / standings.len() as f64
    };
    let mut algorithms: Vec<&str> = rows.iter().map(|row| row.key.algo.as_str()).unique().collect();
    algorithms.sort_by(|a, b| mean_standing(a).total_cmp(&mean_standing(b)));

    let mut names = vec!["algorithm".to_owned()];
    names.extend(algorithms.iter().map(|algo| registry.full_name(algo)));
    let has_interval = rows[0].ratio_ci.is_some();
    names.push(
        if has_interval { "95% interval, at most" } else { "too few instances for an interval" }.to_owned(),
    );
    let cells: Vec<Vec<String>> = columns.iter().map(|column| column.cells(&algorithms)).collect();

    let mut text = table::paragraph(&instances_of(rows[0]), Some(width));
    let about_ranges = if columns.iter().any(|column| column.shows_ranges) {
        ". Ranges go from the best packing to the bound"
    } else {
        ""
    };
    text += &table::paragraph(&format!("Bins over {}{about_ranges}:", denominator_of(rows)), Some(width));
    text + &table::beside_names(&names, &cells, width)
}
