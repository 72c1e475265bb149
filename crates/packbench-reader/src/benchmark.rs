//! The formats that are nothing but numbers and names: the benchmark formats, and the plain list.

use packbench_instances::{Instance, MAX_DIMENSIONS};

use super::builder::{Field, Reading};
use super::error::{Fault, quoted};
use super::lines::{Line, Lines, MAX_TITLES, Words, trim};
use super::names::names_sizes;
use super::{decimal, vectors};

/// The words of a text one after another, whatever lines they are on.
#[derive(Clone)]
struct WordsOfText<'a> {
    lines: Lines<'a>,
    line: usize,
    words: Words<'a>,
}

impl<'a> Iterator for WordsOfText<'a> {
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

impl<'a> WordsOfText<'a> {
    fn new(lines: Lines<'a>) -> Self {
        Self { lines, line: 1, words: Words::default() }
    }

    fn expect(&mut self, what: &str) -> Result<Field<'a>, Fault> {
        self.next().ok_or_else(|| Fault::at(self.line, format!("the file ends before the {what}")))
    }
}

/// The lines below the titles, each of which is noted. `keep` says that the next line is no title.
fn below_titles<'a>(text: &'a str, reading: &mut Reading<'_>, keep: fn(Lines<'_>) -> bool) -> Lines<'a> {
    let mut lines = Lines::new(text);
    for title in lines.clone().take(MAX_TITLES).take_while(|line| line.is_title()) {
        if keep(lines.clone()) {
            break;
        }
        lines.next();
        if !names_sizes(title.text) || title.text.contains(|c: char| c.is_ascii_digit()) {
            reading.note(title.number, format!("skipped {} as a title", quoted(title.text)));
        }
    }
    lines
}

/// Like [`below_titles`], and settles the decimal mark, since a comma cannot part numbers here.
fn numbers<'a>(
    text: &'a str,
    reading: &mut Reading<'_>,
    keep: fn(Lines<'_>) -> bool,
) -> Result<Lines<'a>, Fault> {
    let lines = below_titles(text, reading, keep);
    if reading.options.decimal.is_none() && text.contains(',') {
        reading.mark =
            decimal::infer(WordsOfText::new(lines.clone()).map(|field| (field.line, field.text)), false)?;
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
    let first = Lines::new(text).take(MAX_TITLES).find(ends_titles)?;
    let unpadded = first.text.strip_suffix(',')?.trim_end_matches(',');
    let part =
        |(place, part): (usize, &str)| if place % 2 == 0 { part.replace(',', " ") } else { part.to_owned() };
    unpadded.parse::<u64>().is_ok().then(|| text.split('"').enumerate().map(part).collect())
}

/// Sizes, separated by line ends, spaces or semicolons. A comma separates them too, unless `--decimal` claims it.
pub fn list(text: &str, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    let mut instance = reading.start("", None)?;
    let commas_part = !reading.commas_in_numbers && text.contains(',');
    // `[40 55 30]` with nothing below it is a bad list, and no title.
    let is_last_with_digits = |mut lines: Lines<'_>| {
        lines.next().is_some_and(|line| line.text.contains(char::is_numeric)) && lines.next().is_none()
    };
    for field in WordsOfText::new(below_titles(text, reading, is_last_with_digits)) {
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
    let mut fields = WordsOfText::new(numbers(text, reading, |_| false)?);
    let header = fields.expect("number of items")?;
    let claimed = reading.count("number of items", header)?;
    let mut instance = reading.start("", Some(fields.expect("capacity")?))?;
    let added = fields.clone().try_for_each(|size| reading.add(&mut instance, size, 1, "").map(drop));
    let found = if added.is_ok() { instance.sizes.len() } else { fields.count() };
    if found as u64 != claimed {
        return Err(disagreement(header, claimed, found, "items"));
    }
    added.map(|()| instance)
}

/// The number of sizes, the capacity, and a size with its count on each line.
pub fn csp(text: &str, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    cutting_stock("", &mut numbers(text, reading, |_| false)?, reading, |_| false)
}

/// The number of dimensions; their capacities; the number of rows; in each row an item's sizes and its count.
/// It returns an instance for each dimension.
pub fn vbp(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let mut fields = WordsOfText::new(numbers(text, reading, |_| false)?);
    let first = fields.expect("number of dimensions")?;
    let dimensions = reading.count("number of dimensions", first)? as usize;
    if !(1..=MAX_DIMENSIONS).contains(&dimensions) {
        return Err(first.fault("number of dimensions", format_args!("must be from 1 to {MAX_DIMENSIONS}")));
    }
    reading.dimensions = dimensions;
    let placed = |dimension: usize| {
        move |fault: Fault| if dimensions > 1 { fault.in_dimension(dimension) } else { fault }
    };
    let mut instances = Vec::new();
    for (dimension, given) in vectors::given_capacities(reading.options, dimensions)?.into_iter().enumerate()
    {
        instances.push(
            reading.start_with(given, "", Some(fields.expect("capacity")?)).map_err(placed(dimension))?,
        );
    }
    let header = fields.expect("number of sizes")?;
    let (claimed, mut found, mut sizes) = (reading.count("number of sizes", header)?, 0, Vec::new());
    // Any white space may part the numbers. But if some are missing, a short line is the likely cause.
    if dimensions > 1
        && fields.clone().count() as u64 != claimed * (dimensions as u64 + 1)
        && let Some(odd) = fields.lines.clone().find(|line| line.width() != dimensions + 1)
    {
        return Err(Fault::at(
            odd.number,
            format!("expected {dimensions} sizes and a count, not {}", quoted(odd.text)),
        ));
    }
    while let Some(first) = fields.next() {
        sizes.clear();
        sizes.extend([first].into_iter().chain(fields.by_ref().take(dimensions - 1)));
        let count = fields.expect("last size's count")?;
        let count = reading.items_in_row(count)?;
        for (dimension, (instance, &size)) in instances.iter_mut().zip(&sizes).enumerate() {
            reading.add(instance, size, count, "").map_err(placed(dimension))?;
        }
        found += 1;
    }
    if found as u64 == claimed { Ok(instances) } else { Err(disagreement(header, claimed, found, "sizes")) }
}

/// Instances in CSP format, each under its name.
pub fn esicup(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let mut lines = numbers(text, reading, starts_esicup_instance)?;
    let mut instances = Vec::new();
    while let Some(line) = lines.next() {
        if !line.is_title() && !is_quoted_name(line) {
            return Err(Fault::at(
                line.number,
                format!("expected an instance's name, not {}", quoted(line.text)),
            ));
        }
        let name = in_single_quotes(line).unwrap_or(without_padding(line));
        instances.push(cutting_stock(name, &mut lines, reading, starts_esicup_instance)?);
    }
    Ok(instances)
}

fn without_padding(line: Line<'_>) -> &str {
    line.text.trim_end_matches([',', ';']).trim_matches('"')
}

fn in_single_quotes(line: Line<'_>) -> Option<&str> {
    without_padding(line).strip_prefix(['\'', '‘'])?.strip_suffix(['\'', '’']).map(trim)
}

pub fn is_quoted_name(line: Line<'_>) -> bool {
    in_single_quotes(line).is_some()
}

/// Whether the next line is in single quotes, or is text above two lines of one number each.
pub fn starts_esicup_instance(mut lines: Lines<'_>) -> bool {
    let Some(name) = lines.next() else { return false };
    is_quoted_name(name)
        || name.is_title() && lines.take(2).filter(|line| !line.is_title() && line.width() == 1).count() == 2
}

fn cutting_stock(
    name: &str,
    lines: &mut Lines<'_>,
    reading: &mut Reading<'_>,
    starts_next: fn(Lines<'_>) -> bool,
) -> Result<Instance, Fault> {
    let mut fields = WordsOfText::new(lines.clone());
    let header = fields.expect("number of sizes")?;
    let claimed = reading.count("number of sizes", header)?;
    let mut instance = reading.start(name, Some(fields.expect("capacity")?))?;
    if let Some(text) = fields.words.next() {
        return Err(Field { line: fields.line, text }.fault("the word", "follows the capacity on its line"));
    }
    *lines = fields.lines;
    let (mut found, mut counts_up) = (0, true);
    while !starts_next(lines.clone())
        && let Some(line) = lines.next()
    {
        let mut words = line.words().map(|text| Field { line: line.number, text });
        let (Some(size), Some(count), None) = (words.next(), words.next(), words.next()) else {
            return Err(Fault::at(
                line.number,
                format!("expected a size and a count, not {}", quoted(line.text)),
            ));
        };
        let count = reading.items_in_row(count)?;
        reading.add(&mut instance, size, count, "")?;
        found += 1;
        counts_up &= size.text.parse() == Ok(found);
    }
    if counts_up && found > 2 {
        reading.note(
            header.line,
            "read each line as a size and its count, though the sizes count up as the items' numbers would",
        );
    }
    if found as u64 == claimed { Ok(instance) } else { Err(disagreement(header, claimed, found, "sizes")) }
}

/// The number of instances; then for each a name, `capacity n best`, and the sizes. One instance may come
/// without the number and the name.
pub fn or_library(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let mut lines = numbers(text, reading, |_| false)?;
    if let Some(header) = lines.clone().next().filter(|line| line.width() > 1) {
        lines.next();
        return Ok(vec![or_library_instance("", header, &mut lines, false, reading)?]);
    }
    let mut fields = WordsOfText::new(lines);
    let total = fields.expect("number of instances")?;
    let claimed = reading.count("number of instances", total)?;
    let (mut lines, mut instances) = (fields.lines, Vec::new());
    while let Some(name) = lines.next() {
        let header =
            lines.next().ok_or_else(|| Fault::at(name.number, "the file ends after an instance's name"))?;
        instances.push(or_library_instance(
            name.text.trim_matches(['"', ',', ';']),
            header,
            &mut lines,
            true,
            reading,
        )?);
    }
    if instances.len() as u64 != claimed {
        return Err(disagreement(total, claimed, instances.len(), "instances"));
    }
    Ok(instances)
}

fn or_library_instance(
    name: &str,
    header: Line<'_>,
    lines: &mut Lines<'_>,
    others_may_follow: bool,
    reading: &mut Reading<'_>,
) -> Result<Instance, Fault> {
    let words: Vec<Field<'_>> =
        header.words().take(4).map(|text| Field { line: header.number, text }).collect();
    let ([capacity, items] | [capacity, items, _]) = words[..] else {
        return Err(Fault::at(
            header.number,
            format!("expected 'capacity n best', not {}", quoted(header.text)),
        ));
    };
    let claimed = reading.count("number of items", items)?;
    if let Some(&best) = words.get(2) {
        if reading.options.format.is_none() && reading.count("best", best).is_ok_and(|bins| bins > claimed) {
            let cause = format!(
                "{} is not 'capacity n best', since {claimed} items cannot need {} bins",
                quoted(header.text),
                best.text
            );
            return Err(Fault::at(
                header.number,
                format!("{cause}; --format orlib reads it so all the same"),
            ));
        }
        reading.note(header.number, "a header's third number, the fewest bins known, is not used");
    }
    let mut instance = reading.start(name, Some(capacity))?;
    while let Some(line) = lines.clone().next() {
        // Going by the next header, and not by the count, tells a wrong count from a wrong size. But a name
        // that is a number is known only by the count.
        let is_named_by_number =
            instance.sizes.len() as u64 == claimed && lines.clone().take(2).map(Line::width).eq([1, 3]);
        if others_may_follow && (is_named_by_number || starts_or_library_instance(lines.clone())) {
            break;
        }
        lines.next();
        for text in line.words() {
            reading.add(&mut instance, Field { line: line.number, text }, 1, "")?;
        }
    }
    if instance.sizes.len() as u64 != claimed {
        return Err(disagreement(items, claimed, instance.sizes.len(), "items"));
    }
    Ok(instance)
}

/// Whether the next two lines are a name and `capacity n best`.
pub fn starts_or_library_instance(mut lines: Lines<'_>) -> bool {
    lines.next().is_some_and(|name| name.text.contains(char::is_alphabetic) && name.is_title())
        && lines
            .next()
            .is_some_and(|header| !header.is_title() && (2..=3).contains(&header.words().take(4).count()))
}
