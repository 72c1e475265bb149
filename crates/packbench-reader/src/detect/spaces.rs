//! Whether a space parts two numbers, or is inside one: `1 200`, `48 1/4`.

use packbench_instances::Instance;

use super::shape::{DELIMITERS, Shape};
use crate::builder::Reading;
use crate::error::{Fault, quoted};
use crate::lines::{Line, Lines, SAMPLE, is_numberlike, trim};
use crate::measure::{JOINED_SPACE, is_measure};
use crate::names::names_counts;
use crate::{Column, DecimalMark, Format, Header, Spaces};

/// `1 000 000 000 000 mm` has this many.
const MOST_WORDS: usize = 6;

pub enum Spacing {
    Parts,
    /// Spaces part numbers here, but could be inside them. The note says where.
    Doubtful(Fault),
    Joins,
}

/// What speaks for reading every stretch between delimiters as one number.
#[derive(Default)]
struct Evidence<'a> {
    /// The first stretch with a space, and its line.
    first: Option<(usize, &'a str)>,
    /// The `000` of `950 000` is no size of its own.
    has_zeros_in_front: bool,
    has_other_delimiter: bool,
    fits_capacity: bool,
    /// Some space has digits on both sides. Others come before a unit.
    has_bare_digits: bool,
}

/// Spaces can be inside numbers if that makes every stretch between other delimiters one number.
pub fn settle_spaces(text: &str, reading: &mut Reading<'_>) -> Result<Spacing, Fault> {
    let options = reading.options;
    match options.spaces {
        Some(Spaces::Join) => return Ok(Spacing::Joins),
        None if text.contains(' ') => {}
        _ => return Ok(Spacing::Parts),
    }
    let shape = Shape::of(text);
    let has_columns = matches!(options.column, Some(Column::Numbered(_)))
        || options.counts().is_some()
        || options.header == Some(Header::On)
        || shape.titles.iter().any(|title| title.text.trim_end_matches(DELIMITERS).contains(DELIMITERS))
            && shape.has_rows_as_titles()
        || shape.word_for_each_column().is_some_and(|mut words| words.any(names_counts));
    let evidence = if has_columns { None } else { gather(&shape, reading) };
    let Some(evidence @ Evidence { first: Some((line, number)), fits_capacity: true, .. }) = evidence else {
        return Ok(Spacing::Parts);
    };
    let (has_fraction, number) = (number.contains('/'), quoted(number));
    let is_likely = evidence.has_zeros_in_front
        || evidence.has_other_delimiter
        || shape.is_one_column()
            && (has_fraction || !has_row_numbers(&shape) && shape.word_for_each_column().is_none());
    let is_named_format = !matches!(options.format, None | Some(Format::Csv | Format::Tsv));
    if is_likely && !is_named_format {
        reading.note(line, format!("read {number} as one number; --spaces part reads several"));
        return Ok(Spacing::Joins);
    }
    // `9 mm` on each line reads as a size and its unit anyway.
    if !evidence.has_bare_digits {
        return Ok(Spacing::Parts);
    }
    // One number alone is hardly an instance, and a format that counts its numbers will tell by itself.
    if is_named_format || shape.sample.len() == 1 || shape.starts_with_widths(&[1, 1, 2]) && is_csp(&shape) {
        return Ok(Spacing::Doubtful(Fault::at(
            line,
            format!("{number} could be one number; --spaces join reads it so"),
        )));
    }
    Err(Fault::at(line, format!("is {number} one number or several? Give --spaces join or --spaces part")))
}

fn is_csp(shape: &Shape<'_>) -> bool {
    shape.sample[0].text.parse() == Ok(shape.data.clone().count() - 2)
}

/// Whether the first lines are like those of a format that counts its numbers, and have words that could join.
pub fn could_be_counted_if_joined(text: &str, reading: &Reading<'_>) -> bool {
    if reading.options.spaces.is_some() || !text.contains(' ') {
        return false;
    }
    let mut lines = Lines::new(text).take(SAMPLE);
    lines.clone().all(|line| line.width() <= MOST_WORDS + 1 && !line.text.contains([',', ';', '|']))
        && lines.any(|line| join(line.text) != line.text)
}

/// Whether words that were joined to read `instances` make sense apart too. They do beside other words, as in `3 2 100`, and
/// if each size fits the first, as under `100 100`. But the `000` of `3 2 000` is no number by itself.
pub fn has_doubtful_join(text: &str, instances: &[Instance]) -> bool {
    let fits_first_word =
        |instance: &Instance| instance.sizes.iter().all(|size| size <= instance.capacity / 1000);
    let could_be_two =
        |word: &str| word.split(JOINED_SPACE).nth(1).is_some_and(|group| !group.starts_with('0'));
    let lines = Lines::new(text).take(SAMPLE).map(|line| join(line.text));
    lines
        .filter(|joined| joined.split(' ').any(could_be_two))
        .any(|joined| joined.contains(' ') || instances.iter().all(fits_first_word))
}

/// `None` if some stretch has spaces and is not one number.
fn gather<'a>(shape: &Shape<'a>, reading: &Reading<'_>) -> Option<Evidence<'a>> {
    let (capacity, mut evidence) = (reading.options.capacity?, Evidence::default());
    for line in shape.data.clone().filter(|line| line.text.contains(' ')) {
        let stretches = line.text.split([';', '\t', '|']).flat_map(|part| part.split(", "));
        let stretches = stretches
            .map(|stretch| trim(stretch.trim_end_matches(',')))
            .filter(|stretch| !stretch.is_empty());
        for (place, stretch) in stretches.enumerate() {
            evidence.has_other_delimiter |= place > 0;
            if !stretch.contains(' ') {
                if is_numberlike(stretch) { continue } else { return None }
            }
            let marks = [DecimalMark::Point, DecimalMark::Comma];
            let (number, _) =
                marks.into_iter().find_map(|mark| mark.read_size(stretch.trim_matches('"'), None).ok())?;
            evidence.first.get_or_insert((line.number, stretch));
            evidence.has_bare_digits |=
                stretch.split(' ').skip(1).any(|word| word.starts_with(char::is_numeric));
            evidence.has_zeros_in_front |= stretch.contains(" 0");
            evidence.fits_capacity |= !number.exceeds(capacity);
        }
    }
    Some(evidence)
}

/// R and pandas print a column so.
fn has_row_numbers(shape: &Shape<'_>) -> bool {
    let is_numbered = |(number, line): (usize, &Line<'_>)| {
        line.width() == 2 && line.words().next() == Some(&number.to_string())
    };
    shape.sample.len() > 1 && (1..).zip(&shape.sample).all(is_numbered)
}

/// Joins as many words as make one number, again and again.
pub fn join(text: &str) -> String {
    let mut joined = String::with_capacity(text.len());
    for stretch in text.split_inclusive([';', '\t', '|', '\n', '\r']) {
        let words: Vec<&str> = stretch.split(' ').collect();
        let mut rest = words.as_slice();
        while !rest.is_empty() {
            let is_one_number = |&length: &usize| {
                is_measure(
                    trim(&rest[..length].join(" ")).trim_end_matches(DELIMITERS).trim_start_matches('"'),
                )
            };
            let most = rest.iter().take(MOST_WORDS).take_while(|word| !trim(word).is_empty()).count();
            let length = (2..=most).rev().find(is_one_number).unwrap_or(1);
            joined += &rest[..length].join(JOINED_SPACE.encode_utf8(&mut [0; 4]));
            rest = &rest[length..];
            joined += if rest.is_empty() { "" } else { " " };
        }
    }
    joined
}
