//! Finds a table's header among the titles and comments above its data.

use crate::lines::{MAX_TITLES, is_numberlike};
use crate::measure::is_measure;
use crate::names::{names_sizes, same_name};
use crate::records::Record;
use crate::{Column, Header, ReadOptions};

/// A row that names the sizes is looked for among so many.
const NAMED_WITHIN: usize = 5;

/// Whether a header is the one that `--column` asks for, or else a usual one for sizes.
pub fn is_wanted(header: &str, options: &ReadOptions) -> bool {
    match &options.column {
        Some(Column::Named(name)) => same_name(name, header),
        _ => names_sizes(header),
    }
}

fn is_text(row: &Record<'_>) -> bool {
    !row.cells.iter().any(|cell| is_numberlike(cell))
}

fn names_wanted(row: &Record<'_>, options: &ReadOptions) -> bool {
    is_text(row) && row.cells.iter().any(|cell| is_wanted(cell, options))
}

/// The header's place in `sample`, the table's first rows.
pub fn find(sample: &[Record<'_>], options: &ReadOptions) -> Option<usize> {
    let rows: Vec<usize> =
        (0..sample.len()).filter(|&row| !sample[row].looks_like_comment).take(MAX_TITLES).collect();
    if let Some(header) = options.header {
        return rows.first().copied().filter(|_| header == Header::On);
    }
    let named = named_row(sample, &rows, options);
    let Some(&first_data) = rows.iter().find(|&&row| Some(row) > named && !is_text(&sample[row])) else {
        // Rows of text alone are a header without data, or else bad data below the first of them.
        return named.or(rows.first().copied());
    };
    let width = sample[first_data].cells.len();
    let mut above = rows.iter().copied().filter(|&row| row < first_data).rev();
    let just_above = above.clone().next();
    let is_wide_enough = |row: usize| sample[row].cells.len() >= width;
    if named.is_some_and(is_wide_enough) || named.is_some() && named == just_above {
        return named;
    }
    if let Some(row) = above.find(|&row| is_wide_enough(row)) {
        return Some(row);
    }
    // NumPy writes its header as a comment: `# name,size`.
    let is_named_comment =
        |row: &Record<'_>| row.looks_like_comment && row.cells.len() == width && names_wanted(row, options);
    sample[..first_data].iter().rposition(is_named_comment).or(just_above)
}

/// The first row that names the sizes. Above it, `Stock length,6000` is a title and no item. But a row below
/// items, with no size under its name, is a bad item and no header.
fn named_row(sample: &[Record<'_>], rows: &[usize], options: &ReadOptions) -> Option<usize> {
    let heads_a_size = |place: usize| {
        let mut pairs =
            sample.get(place + 1).into_iter().flat_map(|below| sample[place].cells.iter().zip(&below.cells));
        pairs.any(|(name, cell)| is_wanted(name, options) && is_measure(cell))
    };
    let mut named =
        rows.iter().copied().take(NAMED_WITHIN).filter(|&row| names_wanted(&sample[row], options));
    if let Some(place) = named.clone().find(|&place| heads_a_size(place)) {
        return Some(place);
    }
    let place = named.next_back()?;
    let names = &sample[place].cells;
    let is_item =
        |row: &Record<'_>| !row.looks_like_comment && !is_text(row) && row.cells.len() == names.len();
    (!sample[..place].iter().any(is_item)).then_some(place)
}
