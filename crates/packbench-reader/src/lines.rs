//! Lines and words of a text, with LF, CRLF or CR at the ends.

use std::borrow::Cow;

use super::ReadOptions;
use super::allowance::Allowance;
use super::error::Fault;
use super::measure::is_measure;

/// The most lines above the data that are taken as titles or a header.
pub const MAX_TITLES: usize = 20;
/// How many lines, and how many words of each, show a file's shape.
pub const SAMPLE: usize = 200;

/// The number of the line that holds byte `offset`, from 1.
pub fn line_at(text: &str, offset: usize) -> usize {
    let (before, bytes) = (&text.as_bytes()[..offset], text.as_bytes());
    let ends_line =
        |&(at, &byte): &(usize, &u8)| byte == b'\n' || byte == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    1 + before.iter().enumerate().filter(ends_line).count()
}

/// Splits off the first line, and drops its end.
#[inline]
pub fn split_line(text: &str) -> (&str, &str) {
    let bytes = text.as_bytes();
    match bytes.iter().position(|&byte| byte == b'\n' || byte == b'\r') {
        Some(end) => (&text[..end], &text[end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"))..]),
        None => (text, ""),
    }
}

/// `----- ---` or `|:---|---:|`, as programs print below a table's header.
fn is_rule(line: &str) -> bool {
    line.contains("---") && line.bytes().all(|byte| b"-+|: \t".contains(&byte))
}

/// Empties the rules and the lines that flags pass over, so that the others keep their numbers.
pub fn without_skipped<'a>(
    mut text: &'a str,
    options: &ReadOptions,
    allowance: &mut Allowance,
) -> Result<Cow<'a, str>, Fault> {
    for _ in 0..options.skip_footer {
        if text.trim_end().is_empty() {
            return Err(Fault::new(format!("it has no {} lines to skip at its end", options.skip_footer)));
        }
        text = text.trim_end().trim_end_matches(|c| c != '\n' && c != '\r');
    }
    let mark = options.comment_mark.as_deref().map(str::trim);
    if options.skip == 0 && mark.is_none() && !(text.contains("---") && text.split(['\n', '\r']).any(is_rule))
    {
        return Ok(text.into());
    }
    if mark == Some("") {
        return Err(Fault::new("--comment-mark is empty"));
    }
    allowance.spend(text.len() as u64 + 1)?;
    let (mut kept, mut rest, mut lines) = (String::with_capacity(text.len() + 1), text, 0);
    while !rest.is_empty() {
        let (line, below) = split_line(rest);
        lines += 1;
        if lines > options.skip && !is_rule(line) && !mark.is_some_and(|mark| trim(line).starts_with(mark)) {
            kept += line;
        }
        kept.push('\n');
        rest = below;
    }
    if lines < options.skip {
        return Err(Fault::new(format!("it has only {lines} lines, so {} cannot be skipped", options.skip)));
    }
    Ok(kept.into())
}

/// Drops the spaces around a cell or a word, the invisible ones too.
#[inline]
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] | [first @ last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')),
    }
}

pub fn is_comment(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("//")
}

/// Whether a text is meant as a number, even a bad one. Such a text is never a title or a header.
pub fn is_numberlike(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '−', '+', '.', '"', '\'', '$', '€', '£']);
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    digits.starts_with(char::is_numeric) && (letters <= 3 || is_measure(text)) || is_missing(text)
}

/// Whether a cell has a number that is worth a note if it is not used: also `3:45`, `x2` and `(2)`.
pub fn holds_a_number(text: &str) -> bool {
    is_numberlike(text.trim_start_matches(['x', '×', '('])) && !is_missing(text)
}

/// Whether a text is what a program writes where it has no number.
pub fn is_missing(text: &str) -> bool {
    const MISSING: [&str; 8] = ["nan", "inf", "-inf", "infinity", "null", "none", "n/a", "na"];
    MISSING.iter().any(|word| text.eq_ignore_ascii_case(word)) || is_spreadsheet_error(text)
}

/// A line that has something on it, trimmed.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    /// Its words up to one that starts a comment, split at spaces and semicolons, without quotes or commas around them.
    #[inline]
    pub fn words(self) -> Words<'a> {
        Words(self.text)
    }

    /// Its number of words, up to [`SAMPLE`].
    pub fn width(self) -> usize {
        self.words().take(SAMPLE).count()
    }

    /// Whether it is text and no data.
    pub fn is_title(self) -> bool {
        let letters = self.words().flat_map(str::chars).filter(|c| c.is_alphabetic()).count();
        !self.words().next().is_some_and(is_numberlike) || letters > 5 && !self.words().all(is_numberlike)
    }
}

#[derive(Clone, Default)]
pub struct Words<'a>(&'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        while !self.0.is_empty() {
            if is_comment(self.0) {
                return Some(std::mem::take(&mut self.0)).filter(|rest| is_spreadsheet_error(rest));
            }
            let bytes = self.0.as_bytes();
            let end = bytes.iter().position(|byte| matches!(byte, b' ' | b'\t' | b';'));
            let word = &self.0[..end.unwrap_or(bytes.len())];
            self.0 = end.map_or("", |end| &self.0[end + 1..]);
            if word
                .as_bytes()
                .first()
                .zip(word.as_bytes().last())
                .is_some_and(|(a, z)| *a >= b'0' && z.is_ascii_digit())
            {
                return Some(word);
            }
            let word = trim(trim(word).trim_end_matches(',').trim_matches('"'));
            if !word.is_empty() {
                return Some(word);
            }
        }
        None
    }
}

/// The lines that are neither empty nor comments. A spreadsheet's row of bare delimiters is empty.
#[derive(Clone)]
pub struct Lines<'a> {
    rest: &'a str,
    number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, number: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let text;
            (text, self.rest) = split_line(self.rest);
            self.number += 1;
            let text = trim(text);
            let is_empty = text.bytes().all(|byte| matches!(byte, b',' | b';' | b'"' | b' ' | b'\t'));
            // A spreadsheet's #N/A or #REF! stands where a size was meant, so it must not pass as a comment.
            if !is_empty && (!is_comment(text) || is_spreadsheet_error(text)) {
                return Some(Line { number: self.number, text });
            }
        }
        None
    }
}

pub fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"]
        .iter()
        .any(|error| text.starts_with(error))
}
