//! Numbers above the data that may be the header of a format that packbench does not know. Only the user can say what they are.

use packbench_instances::parse_count;

use super::bare::possible_header;
use super::shape::Shape;
use crate::builder::Reading;
use crate::error::Fault;
use crate::lines::{Line, Lines, MAX_TITLES, SAMPLE, holds_a_number};
use crate::records::{Delimiter, Record, Records};
use crate::{Format, ReadOptions};

/// The last line of such a header, why it may be one, and how to pass over it if it has lines of its own.
pub fn doubt_on_top(text: &str, reading: &Reading<'_>) -> Option<Fault> {
    let is_list = matches!(reading.format, Format::List | Format::Bpp);
    match is_list.then(|| possible_header(&Shape::of(text), reading)).flatten() {
        Some(doubt) if doubt.cause.contains("--") => Some(doubt),
        without_advice => above_rows(text, reading).or(without_advice),
    }
}

fn above_rows(text: &str, reading: &Reading<'_>) -> Option<Fault> {
    let delimiter = match Delimiter::detect(text, false) {
        Delimiter::None => Delimiter::Spaces,
        found => found,
    };
    let rows = Records::new(text, delimiter).take(SAMPLE).map_while(Result::ok);
    let rows: Vec<Record<'_>> = rows.filter(|row| !row.looks_like_comment).collect();
    let is_settled = reading.options.header.is_some() || reading.options.skip > 0;
    let counted = if is_settled { None } else { with_count_of_rows(text, &rows) };
    let (line, doubt) = counted.or_else(|| of_another_width(&rows))?;
    Some(Fault::at(line, doubt + &to_skip(line, reading.options)))
}

fn words<'a>(row: &'a Record<'_>) -> impl Iterator<Item = &'a str> {
    row.cells.iter().flat_map(|cell| Line { number: 0, text: cell }.words())
}

/// One or two lines of numbers, of which one is the number of rows below them.
fn with_count_of_rows(text: &str, rows: &[Record<'_>]) -> Option<(usize, String)> {
    if !words(rows.last()?).all(holds_a_number) {
        return None;
    }
    let mut counts = Vec::new();
    // One word may name the number, as in `n 50`.
    let has_numbers =
        |row: &&Record<'_>| words(row).skip(1).all(holds_a_number) && words(row).any(holds_a_number);
    for row in rows.iter().take(2).take_while(has_numbers) {
        // The second row of a table may well start with its own number, 2.
        if counts.is_empty() || row.cells.len() == 1 {
            counts.extend(words(row).filter_map(|word| parse_count(word).ok()));
        }
        let below = Lines::new(text).skip_while(|line| line.number <= row.line);
        let below = below.take(*counts.iter().max()? as usize + 1).count() as u64;
        if below > 1 && counts.contains(&below) {
            return Some((
                row.line,
                format!("the top could be a header, since {below} is the number of rows below it"),
            ));
        }
    }
    None
}

/// Lines with a number, above rows of equal width.
fn of_another_width(rows: &[Record<'_>]) -> Option<(usize, String)> {
    let width = rows.last()?.cells.len();
    let (top, table) = rows.split_at(rows.iter().take(MAX_TITLES).position(|row| row.cells.len() == width)?);
    let is_table = table.len() > 1 && table.iter().all(|row| row.cells.len() == width);
    let last = top.last().filter(|_| is_table && top.iter().flat_map(words).any(holds_a_number))?;
    Some((last.line, format!("the rows below line {} have another width", last.line)))
}

/// The advice for a header that ends at this line.
pub fn to_skip(line: usize, options: &ReadOptions) -> String {
    let capacity =
        if options.capacity.is_none() && options.capacities.is_empty() { " and --capacity" } else { "" };
    format!("; to read only what follows line {line}, give --skip {line}{capacity}")
}
