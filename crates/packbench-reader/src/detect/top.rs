//! Lines of numbers above a table, which belong to no format that packbench knows. Only the user can say what they are.

use crate::ReadOptions;
use crate::lines::{Line, MAX_TITLES, SAMPLE, is_numberlike};
use crate::records::{Delimiter, Record, Records};

/// The last line above the rows of equal width, if there are such rows and a number is above them.
pub fn end_of_odd_top(text: &str) -> Option<usize> {
    let delimiter = match Delimiter::detect(text, false) {
        Delimiter::None => Delimiter::Spaces,
        found => found,
    };
    let rows = Records::new(text, delimiter).take(SAMPLE).map_while(Result::ok);
    let rows: Vec<Record<'_>> = rows.filter(|row| !row.looks_like_comment).collect();
    let width = rows.last()?.cells.len();
    let (top, table) = rows.split_at(rows.iter().take(MAX_TITLES).position(|row| row.cells.len() == width)?);
    let is_table = table.len() > 1 && table.iter().all(|row| row.cells.len() == width);
    let has_number = |row: &Record<'_>| {
        row.cells.iter().any(|cell| Line { number: 0, text: cell }.words().any(is_numberlike))
    };
    if is_table && top.iter().any(has_number) { top.last().map(|row| row.line) } else { None }
}

/// The advice for a header that ends at this line.
pub fn to_skip(line: usize, options: &ReadOptions) -> String {
    let capacity =
        if options.capacity.is_none() && options.capacities.is_empty() { " and --capacity" } else { "" };
    format!("; to read only what follows line {line}, give --skip {line}{capacity}")
}
