//! Tells a file's format from the shape of its first lines.

use std::path::Path;

use super::benchmark::{is_esicup_name, starts_or_library_instance};
use super::builder::Reading;
use super::error::{Fault, quoted};
use super::headers::names_sizes;
use super::lines::{Line, Lines, is_numberlike, trim};
use super::{DecimalMark, Format, columns, decimal};

/// How many lines, and how many words of each, show the shape.
const SAMPLE: usize = 200;
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

fn width(line: Line<'_>) -> usize {
    line.words().take(SAMPLE).count()
}

fn has_inner_comma(word: &str) -> bool {
    word.contains(',')
}

/// Whether a line holds only numbers, or attempts at them.
fn is_numeric(line: Line<'_>) -> bool {
    line.words().take(SAMPLE).flat_map(|word| word.split([',', '|']).take(SAMPLE)).all(is_numberlike)
}

pub fn format_of(text: &str, path: &Path, reading: &mut Reading<'_>) -> Result<Format, Fault> {
    let has_extension =
        |wanted: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    if is_json(text) || has_extension("json") && !text.trim().is_empty() {
        return Ok(Format::Json);
    }
    let options = reading.options;
    if options.column.is_some() || options.count_column.is_some() || options.label_column.is_some() {
        return Ok(Format::Csv);
    }

    let mut data = Lines::new(text);
    let titles: Vec<Line<'_>> =
        data.clone().take(columns::MAX_TITLES).take_while(|line| !is_numeric(*line)).collect();
    data.by_ref().take(titles.len()).for_each(drop);
    let sample: Vec<Line<'_>> = data.clone().take(SAMPLE).collect();
    let Some(&first) = sample.first().filter(|&&first| is_numeric(first)) else {
        return Ok(if titles.is_empty() { Format::List } else { Format::Csv });
    };
    if are_rows(&titles) {
        return Ok(Format::Csv);
    }
    if titles.last().is_some_and(|&name| is_esicup_name(name)) && sample.iter().any(|&line| width(line) == 2)
    {
        return Ok(Format::Esicup);
    }
    let mut after_first = data.clone();
    after_first.next();
    if width(first) == 1 && starts_or_library_instance(after_first) {
        return Ok(Format::OrLibrary);
    }

    if is_table(&titles, &sample) {
        return Ok(Format::Csv);
    }
    if let [_, second, third, ..] = sample[..]
        && [first, second, third].map(width) == [1, 1, 2]
        && sample[2..].iter().filter(|&&line| width(line) == 2).count() * 2 > sample.len() - 2
    {
        return Ok(Format::Csp);
    }
    if has_extension("bpp") {
        return Ok(Format::Bpp);
    }
    bare_numbers(text, data, &sample, titles.last().is_some_and(heads_one_column), reading)
}

fn heads_one_column(title: &Line<'_>) -> bool {
    names_sizes(title.text) && !title.text.contains(DELIMITERS)
}

/// Whether lines that start with bare numbers are a table all the same: by a header, labels or empty cells.
fn is_table(titles: &[Line<'_>], sample: &[Line<'_>]) -> bool {
    let parts =
        |line: &Line<'_>| line.words().take(SAMPLE).map(|word| word.split([',', '|']).count()).sum::<usize>();
    let first = &sample[0];
    let has_header = titles.last().is_some_and(|title| {
        let is_as_wide = parts(title) == parts(first) || title.text.contains(DELIMITERS);
        is_as_wide && !(heads_one_column(title) && width(*first) == 1)
    });
    let has_labels = sample.iter().any(|line| !is_numeric(*line) && parts(line) > 1);
    // Text between a header of one cell and the first number is a bad size, and no title.
    let has_text_below_header =
        titles.iter().rev().skip(1).any(|title| heads_one_column(title) && width(*title) == 1)
            && !titles.last().is_some_and(|title| names_sizes(title.text));
    parts(first) > 1 && (has_header || has_labels)
        || has_text_below_header
        || sample.iter().any(|line| line.text.starts_with([',', ';']))
}

/// Whether the lines above the first bare number are a table's, and so must not be skipped as titles.
fn are_rows(lines: &[Line<'_>]) -> bool {
    let has_cell = |line: &Line<'_>, test: fn(&str) -> bool| {
        let cells: Vec<&str> = line
            .text
            .split([',', ';', '\t'])
            .take(SAMPLE)
            .map(trim)
            .filter(|cell| !cell.is_empty())
            .collect();
        cells.len() > 1 && cells.into_iter().any(test)
    };
    lines.iter().any(|line| has_cell(line, names_sizes))
        || lines.iter().filter(|line| has_cell(line, decimal::is_number)).count() > 1
}

fn is_json(text: &str) -> bool {
    let mut characters = text.chars().filter(|c| !c.is_whitespace());
    match (characters.next(), characters.next()) {
        (Some('{'), _) | (Some('['), None) => true,
        (Some('['), Some(next)) => !next.is_alphabetic() || text.trim_end().ends_with(']'),
        _ => false,
    }
}

/// Tells a list, a table without a header and a BPP file apart.
fn bare_numbers(
    text: &str,
    data: Lines<'_>,
    sample: &[Line<'_>],
    is_one_column: bool,
    reading: &mut Reading<'_>,
) -> Result<Format, Fault> {
    let words = || data.clone().flat_map(|line| line.words().map(move |word| (line.number, word)));
    let mut commas_part = false;
    if reading.options.decimal.is_none()
        && text.contains(',')
        && let Some(line) = data.clone().find(|line| line.words().any(has_inner_comma))
    {
        // Semicolons, tabs, quotes or a header of one cell show that the commas are inside the numbers.
        let could_be_decimal = sample.iter().all(|line| line.words().take(SAMPLE).all(reads_as_one_number));
        let is_one_cell = line.text.starts_with('"') && line.text.matches('"').count() == 2;
        if line.text.contains([';', '\t']) || is_one_cell || is_one_column && could_be_decimal {
            reading.mark = decimal::infer(words(), true)?;
            reading.commas_in_numbers = true;
            if !line.text.contains([';', '\t', '"']) {
                reading.notes.push(Fault::at(
                    line.number,
                    format!("read {} as one number; --column picks one part", quoted(line.text)),
                ));
            }
        } else if let Some(word) = line.words().find(|word| could_be_decimal && has_inner_comma(word)) {
            return Err(Fault::at(line.number, one_number_or_two(word)));
        } else {
            commas_part = true;
        }
    }

    let width = |line: &Line<'_>| {
        let parts =
            |word: &str| if commas_part || word.contains('|') { word.split([',', '|']).count() } else { 1 };
        line.words().take(SAMPLE).map(parts).sum::<usize>()
    };
    let widest = sample.iter().map(width).max().unwrap_or(0);
    if sample.len() > 1 && widest > 1 && sample.iter().all(|line| width(line) == widest) {
        return Ok(Format::Csv);
    }
    let format = list_or_bpp(words(), reading)?;
    let has_odd_first_line = widest > 1 && sample[1..].iter().all(|line| width(line) == 1);
    if format == Format::List && sample.len() > 1 && (widest == 2 || has_odd_first_line) {
        let line = sample.iter().find(|line| width(line) > 1).unwrap_or(&sample[0]);
        let cause = format!("{} has several numbers, but other lines have one", quoted(line.text));
        return Err(Fault::at(
            line.number,
            format!("{cause}; if every number is a size, give --format list"),
        ));
    }
    Ok(format)
}

fn reads_as_one_number(word: &str) -> bool {
    !has_inner_comma(word) || decimal::is_number(word)
}

fn one_number_or_two(word: &str) -> String {
    let as_one = [(DecimalMark::Comma, "comma"), (DecimalMark::Point, "point")].into_iter();
    let as_one =
        as_one.filter_map(|(mark, flag)| Some(format!("--decimal {flag} reads {}", mark.read(word).ok()?)));
    format!(
        "is {} one number or several? {}; --format list reads each part as a size; --column picks one part",
        quoted(word),
        as_one.collect::<Vec<_>>().join("; ")
    )
}

/// A list has no capacity, so without `--capacity` the numbers can only be BPP. With it they can be both.
fn list_or_bpp<'a>(
    mut words: impl Iterator<Item = (usize, &'a str)> + Clone,
    reading: &mut Reading<'_>,
) -> Result<Format, Fault> {
    let Some(given) = reading.options.capacity else { return Ok(Format::Bpp) };
    let mut next_number =
        || words.next().and_then(|(line, word)| Some((line, reading.mark.read(word).ok()?)));
    let (Some((line, first)), Some((_, second))) = (next_number(), next_number()) else {
        return Ok(Format::List);
    };
    let Some(claimed) = first.as_count().ok().filter(|_| !second.is_zero()) else { return Ok(Format::List) };

    let found = words.clone().take((claimed as usize).saturating_add(1)).count();
    if found as u64 != claimed {
        if second == given {
            let cause =
                "read the first two numbers as sizes, since the first is not the number of items that follow";
            reading.notes.push(Fault::at(line, format!("{cause}; --format list or --format bpp settles it")));
        }
        return Ok(Format::List);
    }
    if first.exceeds(given) || second.exceeds(given) {
        reading
            .notes
            .push(Fault::at(line, "read the first two numbers as a BPP header; --format settles it"));
        return Ok(Format::Bpp);
    }
    if words.any(|(_, word)| reading.mark.read(word).is_ok_and(|size| size.exceeds(second))) {
        return Ok(Format::List);
    }
    let question = format!("are {first} and {second} a header (items, capacity) or sizes?");
    Err(Fault::at(line, format!("{question} Give --format bpp or --format list")))
}
