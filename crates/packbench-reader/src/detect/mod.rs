//! Tells a file's format, by asking in turn:
//!
//! 1. Is it JSON?
//! 2. Has it the shape of a format that counts its own numbers? See [`counted`].
//! 3. Is it a table, by its header or its labels? See [`shape`].
//! 4. Otherwise it is bare numbers: a list, a table without a header, or BPP. See [`bare`].
//!
//! A format that counts its numbers accounts for all of them, or fails. A list takes anything, so each other
//! meaning that its numbers could have is noted.

mod bare;
mod counted;
mod shape;
mod spaces;
mod top;

use super::builder::Reading;
use super::error::Fault;
use super::lines::Lines;
use super::{Format, Header};
pub use bare::could_be_list;
use shape::Shape;
pub use spaces::{Spacing, could_be_counted_if_joined, has_doubtful_join, join, settle_spaces};
pub use top::{doubt_on_top, to_skip};

/// `extension` is in small letters.
pub fn format_of(text: &str, extension: &str, reading: &mut Reading<'_>) -> Result<Format, Fault> {
    match extension {
        "jsonl" | "ndjson" if is_json(text) => return Ok(Format::JsonLines),
        "json" if !text.trim().is_empty() => return Ok(Format::Json),
        _ if is_json(text) => return Ok(Format::Json),
        _ => {}
    }
    let (options, shape) = (reading.options, Shape::of(text));
    if counted::is_vbp(&shape, extension) {
        return Ok(Format::Vbp);
    }
    // Such a header would pass for a comment.
    let heads_row_numbers = matches!(text.as_bytes(), [b'#', b',' | b';', ..]);
    if options.column.is_some()
        || options.count_column.is_some()
        || options.label_column.is_some()
        || options.header.is_some_and(|header| header == Header::On || !shape.titles.is_empty())
        || heads_row_numbers
    {
        return Ok(Format::Csv);
    }
    if !shape.starts_with_numbers() {
        return Ok(if shape.titles.is_empty() { Format::List } else { Format::Csv });
    }
    if shape.has_rows_as_titles() {
        return Ok(Format::Csv);
    }
    // The names of instances would pass for a table's labels, so these come first.
    if let Some(format) = counted::with_names(&shape) {
        return Ok(format);
    }
    if shape.is_table() {
        return Ok(Format::Csv);
    }
    if let Some(format) = counted::without_names(&shape) {
        return Ok(format);
    }
    if extension == "bpp" { Ok(Format::Bpp) } else { bare::format_of(&shape, reading) }
}

/// Whether it is a `.vbp` file that does not start with 1.
pub fn has_several_dimensions(text: &str, extension: &str, given: Option<Format>) -> bool {
    let shape = Shape::of(text);
    let is_vbp = given.map_or_else(|| counted::is_vbp(&shape, extension), |format| format == Format::Vbp);
    is_vbp
        && shape
            .words()
            .next()
            .is_some_and(|(_, word)| word.parse::<u64>().is_ok_and(|dimensions| dimensions > 1))
}

/// `[draft] parts` is a title, and no array.
pub fn is_json(text: &str) -> bool {
    let Some(first) = Lines::new(text).next() else { return false };
    let below_comments = &text[first.text.as_ptr() as usize - text.as_ptr() as usize..];
    let mut characters = below_comments.chars().filter(|c| !c.is_whitespace());
    match (characters.next(), characters.next()) {
        (Some('{'), _) | (Some('['), None) => true,
        (Some('['), Some(next)) => !next.is_alphabetic() || text.trim_end().ends_with(']'),
        _ => false,
    }
}
