//! Files of nothing but numbers: a list, a table without a header, or BPP.

use packbench_instances::Number;

use super::shape::Shape;
use super::top::to_skip;
use crate::builder::Reading;
use crate::error::{Fault, quoted};
use crate::lines::{Line, SAMPLE, is_numberlike};
use crate::measure::is_measure;
use crate::{DecimalMark, Format, decimal};

pub fn format_of(shape: &Shape<'_>, reading: &mut Reading<'_>) -> Result<Format, Fault> {
    let commas_part =
        shape.has_commas && reading.options.decimal.is_none() && do_commas_part(shape, reading)?;
    let width = |line: &Line<'_>| {
        let parts =
            |word: &str| if commas_part || word.contains('|') { word.split([',', '|']).count() } else { 1 };
        line.words().take(SAMPLE).map(parts).sum::<usize>()
    };
    let widths: Vec<usize> = shape.sample.iter().map(width).collect();
    let widest = widths.iter().copied().max().unwrap_or(0);
    if widths.len() > 1 && widest > 1 && widths.iter().all(|&width| width == widest) {
        return Ok(Format::Csv);
    }
    let format = list_or_bpp(shape, reading)?;
    // Only the last line of a list is likely to be of another width.
    let is_ragged = widths.len() > 1 && widths[..widths.len() - 1].iter().any(|&width| width != widest);
    let place = widths.iter().position(|&width| width > 1);
    let Some(line) = place.filter(|_| format == Format::List).map(|place| shape.sample[place]) else {
        return Ok(format);
    };
    // Counts beside some sizes, or a header above them, look like this.
    if widths.len() > 1 && (widest == 2 || widths[1..].iter().all(|&width| width == 1)) {
        let cause = format!("{} has several numbers, but other lines have one", quoted(line.text));
        return Err(Fault::at(
            line.number,
            format!("{cause}; if every number is a size, give --format list"),
        ));
    }
    if is_ragged {
        let doubt = "read every number as a size, as --format list does, though the lines differ in width";
        reading.note(line.number, format!("{doubt}; if one column has the sizes, give --column"));
    }
    Ok(format)
}

/// Whether a comma within a word parts two numbers. Otherwise this settles the decimal mark, or asks.
fn do_commas_part(shape: &Shape<'_>, reading: &mut Reading<'_>) -> Result<bool, Fault> {
    let with_comma = |line: Line<'_>| line.words().any(|word| word.contains(','));
    let Some(line) = shape.data.clone().find(|&line| with_comma(line)) else { return Ok(false) };
    let mut words = shape.sample.iter().flat_map(|line| line.words().take(SAMPLE));
    let could_be_inside = words.all(|word| !word.contains(',') || is_measure(word));
    // Semicolons, tabs, quotes or a header of one cell show that the commas are inside the numbers.
    let is_one_cell = line.text.starts_with('"') && line.text.matches('"').count() == 2;
    if line.text.contains([';', '\t']) || is_one_cell || shape.is_one_column() && could_be_inside {
        (reading.mark, reading.commas_in_numbers) = (decimal::infer(shape.words(), true)?, true);
        if !line.text.contains([';', '\t', '"']) {
            reading.note(
                line.number,
                format!("read {} as one number; --column picks one part", quoted(line.text)),
            );
        }
        return Ok(false);
    }
    match line.words().find(|word| word.contains(',')) {
        Some(word) if could_be_inside => Err(Fault::at(line.number, one_number_or_two(word))),
        _ => Ok(true),
    }
}

fn one_number_or_two(word: &str) -> String {
    let mut question = format!("is {} one number or several? ", quoted(word));
    for (mark, flag) in [(DecimalMark::Comma, "comma"), (DecimalMark::Point, "point")] {
        if let Ok((number, _)) = mark.read_size(word, None) {
            question += &format!("--decimal {flag} reads {number}; ");
        }
    }
    question + "--format list reads each part as a size; --column picks one part"
}

/// The first two numbers, which may be a header, and the words behind them.
struct Opening<W> {
    line: usize,
    first: Number,
    second: Number,
    rest: W,
    mark: DecimalMark,
}

fn opening<'a>(
    shape: &Shape<'a>,
    mark: DecimalMark,
) -> Option<Opening<impl Iterator<Item = (usize, &'a str)> + Clone + use<'a>>> {
    let mut rest = shape.words();
    let ((line, first), (_, second)) = (rest.next()?, rest.next()?);
    Some(Opening { line, first: mark.read(first).ok()?, second: mark.read(second).ok()?, rest, mark })
}

impl<'a, W: Iterator<Item = (usize, &'a str)> + Clone> Opening<W> {
    /// Whether `number`, less `but`, is the number of words behind the two.
    fn counts_the_rest(&self, number: Number, but: usize) -> bool {
        let Some(claimed) = number.as_count().ok().and_then(|count| (count as usize).checked_sub(but)) else {
            return false;
        };
        self.rest.clone().take(claimed.saturating_add(1)).count() == claimed
    }

    fn could_hold_the_rest(&self, capacity: Number) -> bool {
        !capacity.is_zero()
            && !self
                .rest
                .clone()
                .any(|(_, word)| self.mark.read(word).is_ok_and(|size| size.exceeds(capacity)))
    }

    fn could_be_capacity_and_count(&self) -> bool {
        self.counts_the_rest(self.second, 0) && self.could_hold_the_rest(self.first)
    }

    /// As in a BPP file that was cut short. Every list that is sorted largest first has a second number that
    /// could be a capacity, so there the first must be near the count too.
    fn could_be_count_and_capacity(&self) -> bool {
        let Ok(claimed) = self.first.as_count() else { return false };
        self.rest.clone().next().is_some()
            && self.could_hold_the_rest(self.second)
            && (self.second.exceeds(self.first)
                || (claimed / 2 + 1..claimed.saturating_mul(2)).contains(&(self.rest.clone().count() as u64)))
    }
}

/// A list has no capacity, so without `--capacity` the numbers can only be BPP. With it they can be both.
fn list_or_bpp(shape: &Shape<'_>, reading: &mut Reading<'_>) -> Result<Format, Fault> {
    let Some(given) = reading.options.capacity else { return Ok(Format::Bpp) };
    let Some(opening @ Opening { line, first, second, .. }) = opening(shape, reading.mark) else {
        return Ok(Format::List);
    };
    if second.is_zero() || !opening.counts_the_rest(first, 0) {
        return Ok(Format::List);
    }
    if first.exceeds(given) || second.exceeds(given) {
        reading.note(line, "read the first two numbers as a BPP header; --format settles it");
        return Ok(Format::Bpp);
    }
    if !opening.could_hold_the_rest(second) {
        return Ok(Format::List);
    }
    let question = format!("are {first} and {second} a header (items, capacity) or sizes?");
    Err(Fault::at(line, format!("{question} Give --format bpp or --format list")))
}

/// Whether the first one or two numbers of a list could be a header that is not BPP's.
pub fn possible_header(shape: &Shape<'_>, reading: &Reading<'_>) -> Option<Fault> {
    let opening @ Opening { line, first, second, .. } = opening(shape, reading.mark)?;
    let is_capacity = |number: Number| reading.options.capacity == Some(number);
    // The line of the last of so many numbers, if no other follows on it.
    let last_line = |numbers: usize| {
        let mut lines = shape.words().skip(numbers - 1).map(|(line, _)| line);
        lines.next().filter(|&last| lines.next() != Some(last))
    };
    let (numbers, meaning) = if opening.could_be_capacity_and_count() {
        (2, "a header (capacity, items)")
    } else if opening.counts_the_rest(first, 1) && !opening.could_be_count_and_capacity() {
        (1, "the count of the sizes that follow")
    } else if is_capacity(second)
        || opening.counts_the_rest(first, 0) && reading.format == Format::List
        || opening.could_be_count_and_capacity() && last_line(2).is_some()
    {
        (2, "a header (items, capacity) of a file that is cut short or changed")
    } else if is_capacity(first) && first.exceeds(second) && shape.sample[0].width() == 1 {
        (1, "the capacity")
    } else if first.is_zero() && line == 1 && reading.options.header.is_none() {
        return Some(Fault::at(line, "0 could be the header that pandas writes; if so, give --header on"));
    } else {
        return None;
    };
    let named = if numbers == 1 { first.to_string() } else { format!("{first} and {second}") };
    let advice = last_line(numbers).map(|last| to_skip(last, reading.options)).unwrap_or_default();
    Some(Fault::at(line, format!("{named} could be {meaning}{advice}")))
}

/// Whether a file that was taken as BPP may be a list without a capacity, given that its fault is at `line`.
pub fn could_be_list(text: &str, line: Option<usize>) -> bool {
    let mut words = Shape::of(text).words().take(SAMPLE);
    let end_of_header = words.clone().take(2).last().map(|(line, _)| line);
    line <= end_of_header && words.all(|(_, word)| word.split(',').all(is_numberlike))
}
