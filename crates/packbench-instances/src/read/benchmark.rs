//! The formats that are nothing but numbers and names: the four benchmark formats, and the plain list.

use super::builder::{Field, Reading};
use super::error::{Fault, quoted};
use super::headers::names_sizes;
use super::lines::{Line, Lines, Words, trim};
use super::{columns, decimal};
use crate::Instance;

/// The words of a text one after another, whatever lines they are on.
#[derive(Clone)]
struct Fields<'a> {
    lines: Lines<'a>,
    line: usize,
    words: Words<'a>,
}

impl<'a> Iterator for Fields<'a> {
    type Item = Field<'a>;

    #[inline]
    fn next(&mut self) -> Option<Field<'a>> {
        loop {
            if let Some(text) = self.words.next() {
                return Some(Field { line: self.line, text });
            }
            let line = self.lines.next()?;
            (self.line, self.words) = (line.number, line.words());
        }
    }
}

impl<'a> Fields<'a> {
    fn new(lines: Lines<'a>) -> Self {
        Self { lines, line: 1, words: Words::default() }
    }

    fn expect(&mut self, what: &str) -> Result<Field<'a>, Fault> {
        self.next().ok_or_else(|| Fault::at(self.line, format!("the file ends before the {what}")))
    }
}

/// The lines below the titles, each of which is noted. `keep` marks a line that is no title.
fn below_titles<'a>(text: &'a str, reading: &mut Reading<'_>, keep: fn(Line<'_>) -> bool) -> Lines<'a> {
    let mut lines = Lines::new(text);
    for title in lines.clone().take(columns::MAX_TITLES).take_while(|&line| line.is_title() && !keep(line)) {
        lines.next();
        if !names_sizes(title.text) {
            reading.notes.push(Fault::at(title.number, format!("skipped {} as a title", quoted(title.text))));
        }
    }
    lines
}

/// Like [`below_titles`], and settles the decimal mark, since a comma cannot part numbers here.
fn numbers<'a>(
    text: &'a str,
    reading: &mut Reading<'_>,
    keep: fn(Line<'_>) -> bool,
) -> Result<Lines<'a>, Fault> {
    let lines = below_titles(text, reading, keep);
    if reading.options.decimal.is_none() && text.contains(',') {
        reading.mark =
            decimal::infer(Fields::new(lines.clone()).map(|field| (field.line, field.text)), false)?;
    }
    Ok(lines)
}

fn disagreement(header: Field<'_>, claimed: u64, found: usize, what: &str) -> Fault {
    Fault::at(header.line, format!("the header says {claimed} {what}, but {found} follow"))
}

/// A benchmark file that a spreadsheet saved as CSV, with spaces for its delimiters. It is known by the
/// commas that pad its first number to the width of the other rows.
pub fn without_padding_commas(text: &str) -> Option<String> {
    let ends_titles = |line: &Line<'_>| !line.is_title() || line.text.split(',').any(names_sizes);
    let first = Lines::new(text).take(columns::MAX_TITLES).find(ends_titles)?;
    let unpadded = first.text.strip_suffix(',')?.trim_end_matches(',');
    let part =
        |(place, part): (usize, &str)| if place % 2 == 0 { part.replace(',', " ") } else { part.to_owned() };
    unpadded.parse::<u64>().is_ok().then(|| text.split('"').enumerate().map(part).collect())
}

/// Sizes, parted by line ends, spaces or semicolons. A comma parts them too, unless `--decimal` claims it.
pub fn list(text: &str, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    let mut instance = reading.start("", None)?;
    let commas_part = !reading.commas_in_numbers && text.contains(',');
    for field in Fields::new(below_titles(text, reading, |_| false)) {
        if commas_part {
            for text in field.text.split(',') {
                reading.add(&mut instance, Field { text: text.trim_matches('"'), ..field }, 1, "")?;
            }
        } else {
            reading.add(&mut instance, field, 1, "")?;
        }
    }
    Ok(instance)
}

/// The number of items, the capacity, and the sizes.
pub fn bpp(text: &str, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    let mut fields = Fields::new(numbers(text, reading, |_| false)?);
    let hint = |mut fault: Fault| {
        fault.cause += "; if this is a plain list of sizes, give --capacity and --format list";
        fault
    };
    let header = fields.expect("number of items").map_err(hint)?;
    let claimed = reading.count("number of items", header).map_err(hint)?;
    let mut instance = reading.start("", Some(fields.expect("capacity").map_err(hint)?)).map_err(hint)?;
    let added = fields.clone().try_for_each(|size| reading.add(&mut instance, size, 1, "").map(drop));
    let found = if added.is_ok() { instance.sizes.len() } else { fields.count() };
    if found as u64 != claimed {
        return Err(hint(disagreement(header, claimed, found, "items")));
    }
    added.map(|()| instance)
}

/// The number of sizes, the capacity, and a size with its count on each line.
pub fn csp(text: &str, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    cutting_stock("", &mut numbers(text, reading, |_| false)?, reading, |_| false)
}

/// Instances in CSP format, each under its name in single quotes.
pub fn esicup(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let mut lines = numbers(text, reading, is_esicup_name)?;
    let mut instances = Vec::new();
    while let Some(line) = lines.next() {
        let name = esicup_name(line).ok_or_else(|| {
            Fault::at(line.number, format!("expected a name in single quotes, not {}", quoted(line.text)))
        })?;
        instances.push(cutting_stock(name, &mut lines, reading, is_esicup_name)?);
    }
    Ok(instances)
}

fn esicup_name(line: Line<'_>) -> Option<&str> {
    let text = line.text.trim_end_matches([',', ';']).trim_matches('"');
    text.strip_prefix(['\'', '‘'])?.strip_suffix(['\'', '’']).map(trim)
}

pub fn is_esicup_name(line: Line<'_>) -> bool {
    esicup_name(line).is_some()
}

fn cutting_stock(
    name: &str,
    lines: &mut Lines<'_>,
    reading: &mut Reading<'_>,
    ends_instance: fn(Line<'_>) -> bool,
) -> Result<Instance, Fault> {
    let mut fields = Fields::new(lines.clone());
    let header = fields.expect("number of sizes")?;
    let claimed = reading.count("number of sizes", header)?;
    let mut instance = reading.start(name, Some(fields.expect("capacity")?))?;
    if let Some(text) = fields.words.next() {
        return Err(Field { line: fields.line, text }.fault("the word", "follows the capacity on its line"));
    }
    *lines = fields.lines;
    let mut found = 0;
    for line in lines.clone().take_while(|&line| !ends_instance(line)) {
        lines.next();
        let mut words = line.words().map(|text| Field { line: line.number, text });
        let (Some(size), Some(count), None) = (words.next(), words.next(), words.next()) else {
            return Err(Fault::at(
                line.number,
                format!("expected a size and a count, not {}", quoted(line.text)),
            ));
        };
        reading.add(&mut instance, size, reading.count("count", count)?, "")?;
        found += 1;
    }
    if found as u64 == claimed { Ok(instance) } else { Err(disagreement(header, claimed, found, "sizes")) }
}

/// The number of instances; then for each a name, `capacity n best`, and the sizes.
pub fn or_library(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let mut fields = Fields::new(numbers(text, reading, |_| false)?);
    let total = fields.expect("number of instances")?;
    let claimed_total = reading.count("number of instances", total)?;
    let mut lines = fields.lines;
    let mut instances = Vec::new();
    while let Some(name) = lines.next() {
        let line =
            lines.next().ok_or_else(|| Fault::at(name.number, "the file ends after an instance's name"))?;
        let words: Vec<Field<'_>> =
            line.words().take(4).map(|text| Field { line: line.number, text }).collect();
        let ([capacity, items] | [capacity, items, _]) = words[..] else {
            return Err(Fault::at(
                line.number,
                format!("expected 'capacity n best', not {}", quoted(line.text)),
            ));
        };
        let claimed = reading.count("number of items", items)?;
        let mut instance = reading.start(name.text.trim_matches(['"', ',', ';']), Some(capacity))?;
        // Going by the next header, and not by the count, tells a wrong count from a wrong size.
        while let Some(line) = lines.clone().next().filter(|_| !starts_or_library_instance(lines.clone())) {
            lines.next();
            line.words().try_for_each(|text| {
                reading.add(&mut instance, Field { line: line.number, text }, 1, "").map(drop)
            })?;
        }
        if instance.sizes.len() as u64 != claimed {
            return Err(disagreement(items, claimed, instance.sizes.len(), "items"));
        }
        instances.push(instance);
    }
    if instances.len() as u64 != claimed_total {
        return Err(disagreement(total, claimed_total, instances.len(), "instances"));
    }
    Ok(instances)
}

/// Whether the next two lines are a name and `capacity n best`.
pub fn starts_or_library_instance(mut lines: Lines<'_>) -> bool {
    lines.next().is_some_and(|name| name.text.contains(char::is_alphabetic) && name.is_title())
        && lines
            .next()
            .is_some_and(|header| !header.is_title() && (2..=3).contains(&header.words().take(4).count()))
}
