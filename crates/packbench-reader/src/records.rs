//! Splits a table into rows and cells.
//!
//! The `csv` crate does not serve here: it keeps the quotes of a cell after a stray space, counts no
//! lines in a file with CR ends, and lets an unclosed quote swallow the remaining rows in silence.

use std::borrow::Cow;

use super::MAX_ROW_BYTES;
use super::error::{Fault, quoted};
use super::lines::{Lines, SAMPLE, is_comment, is_spreadsheet_error, line_at, split_line, trim};
use super::names::names_sizes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    /// Any stretch of spaces and tabs.
    Spaces,
    /// The table has one column.
    None,
}

impl Delimiter {
    /// The delimiter that most of the first lines hold outside quotes. A comma comes after the others,
    /// since it may be a decimal mark, unless it parts the header.
    pub fn detect(text: &str, commas_are_decimal: bool) -> Self {
        if let Some(&[declared]) = declaration(text).map(str::as_bytes) {
            return Self::Byte(declared);
        }
        let skeleton = without_quoted_cells(text);
        let sample: Vec<&str> = Lines::new(&skeleton).take(SAMPLE).map(|line| line.text).collect();
        let holds = |line: &str, byte: u8| line.contains(byte as char);
        let is_common = |&byte: &u8| {
            let holding = sample.iter().filter(|line| holds(line, byte)).count();
            2 * holding > sample.len()
                || 2 * holding == sample.len() && sample.last().is_some_and(|line| holds(line, byte))
        };
        // A tab after each comma is padding, not a delimiter.
        let is_padding = |byte: u8| {
            byte == b'\t'
                && 2 * sample.iter().filter(|line| line.contains(",\t") || line.contains(";\t")).count()
                    > sample.len()
        };
        let last_holds =
            |&byte: &u8| sample.iter().rev().take(2).all(|line| holds(line, byte)) && !sample.is_empty();
        let candidates = || {
            b"\t;|, "
                .iter()
                .copied()
                .filter(|&byte| !(is_padding(byte) || byte == b',' && commas_are_decimal))
        };
        let parts_header = |&byte: &u8| {
            byte != b' '
                && sample
                    .first()
                    .is_some_and(|line| holds(line, byte) && line.split(byte as char).any(names_sizes))
        };
        match candidates()
            .find(|byte| parts_header(byte) && is_common(byte))
            .or_else(|| candidates().find(|byte| is_common(byte) || last_holds(byte)))
        {
            Some(b' ') => Self::Spaces,
            Some(byte) => Self::Byte(byte),
            None => Self::None,
        }
    }

    #[inline]
    fn is(self, byte: u8) -> bool {
        match self {
            Self::Byte(delimiter) => byte == delimiter,
            Self::Spaces => byte == b' ' || byte == b'\t',
            Self::None => false,
        }
    }
}

/// The first part of a text, with a letter in place of each cell in quotes.
fn without_quoted_cells(text: &str) -> String {
    let (mut skeleton, mut is_quoted, mut last) = (String::new(), false, '\n');
    for character in text.chars().take(MAX_ROW_BYTES) {
        // A quote within a word is an inch mark. One just after a closing quote is a doubled quote.
        if character == '"' && (is_quoted || "\r\n\t;|, \"".contains(last)) {
            is_quoted = !is_quoted;
            skeleton.push('q');
        } else if !is_quoted {
            skeleton.push(character);
        }
        last = character;
    }
    skeleton
}

/// What follows `sep=` on the first line, which is how Excel is told the delimiter.
fn declaration(text: &str) -> Option<&str> {
    split_line(text).0.trim_matches('"').strip_prefix("sep=")
}

/// A row that is not empty, without its trailing empty cells.
#[derive(Clone, Debug, Default)]
pub struct Record<'a> {
    pub line: usize,
    /// The file from the start of the row on.
    source: &'a str,
    pub cells: Vec<Cow<'a, str>>,
    /// It starts with `#` or `//` outside quotes.
    pub looks_like_comment: bool,
}

impl Record<'_> {
    /// The row as it is written, for a message.
    pub fn shown(&self) -> String {
        quoted(trim(split_line(self.source).0))
    }

    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

#[derive(Clone)]
pub struct Records<'a> {
    rest: &'a str,
    line: usize,
    delimiter: Delimiter,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, delimiter: Delimiter) -> Self {
        match declaration(text) {
            Some(_) => Self { rest: split_line(text).1, line: 2, delimiter },
            None => Self { rest: text, line: 1, delimiter },
        }
    }

    /// Reads the next row into `record`, and says whether there was one.
    #[inline]
    pub fn read(&mut self, record: &mut Record<'a>) -> Result<bool, Fault> {
        while !self.rest.is_empty() {
            let (start, opening) = (self.rest.len(), self.rest.trim_start_matches([' ', '\t']));
            (record.line, record.source) = (self.line, self.rest);
            record.looks_like_comment = is_comment(opening) && !is_spreadsheet_error(opening);
            record.cells.clear();
            loop {
                record.cells.push(self.cell(!record.looks_like_comment)?);
                if start - self.rest.len() > MAX_ROW_BYTES {
                    return Err(Fault::at(
                        record.line,
                        format!("the row is longer than {MAX_ROW_BYTES} bytes"),
                    ));
                }
                match self.rest.as_bytes().first() {
                    Some(b'\n' | b'\r') | None => break,
                    Some(_) => self.rest = &self.rest[1..],
                }
            }
            (self.rest, self.line) = (split_line(self.rest).1, self.line + 1);
            while record.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !record.cells.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads up to the next delimiter or line end, and leaves that in place.
    #[inline]
    fn cell(&mut self, heed_quotes: bool) -> Result<Cow<'a, str>, Fault> {
        let is_padding =
            |byte: &u8| *byte == b' ' || *byte == b'\t' && self.delimiter != Delimiter::Byte(b'\t');
        self.rest = &self.rest[self.rest.bytes().take_while(is_padding).count()..];
        if heed_quotes && self.rest.starts_with('"') {
            return self.quoted_cell();
        }
        Ok(trim(self.up_to_delimiter()).into())
    }

    #[inline]
    fn up_to_delimiter(&mut self) -> &'a str {
        let ends = |byte: u8| byte == b'\n' || byte == b'\r' || self.delimiter.is(byte);
        let text;
        (text, self.rest) = self.rest.split_at(self.rest.bytes().position(ends).unwrap_or(self.rest.len()));
        text
    }

    fn quoted_cell(&mut self) -> Result<Cow<'a, str>, Fault> {
        let (body, opened) = (&self.rest[1..], self.line);
        let mut end = 0;
        loop {
            end += body[end..]
                .find('"')
                .ok_or_else(|| Fault::at(opened, "a quote is opened and never closed"))?;
            if !body[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        self.line += line_at(body, end) - 1;
        self.rest = &body[end + 1..];
        if !trim(self.up_to_delimiter()).is_empty() {
            return Err(Fault::at(
                opened,
                "text follows a closing quote; a quote inside a cell is written twice",
            ));
        }
        let text = trim(&body[..end]);
        Ok(if text.contains(['"', '\r']) {
            text.replace("\"\"", "\"").replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text.into()
        })
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut record = Record::default();
        self.read(&mut record).map(|found| found.then_some(record)).transpose()
    }
}
