//! CSV, TSV and their kin: a row for each item, or for each size with its count.

mod header;
mod intruders;
mod layout;
mod unused;

use packbench_instances::Instance;

use super::builder::{Field, Reading};
use super::error::Fault;
use super::lines::{SAMPLE, is_numberlike};
use super::measure::Unit;
use super::records::{Delimiter, Record, Records};
use super::units::{UnitColumn, confirm_capacity_unit, confirm_units};
use super::{Comments, DecimalMark, Format, ReadOptions, Spaces, decimal};
use intruders::Watch;
use layout::Layout;
use unused::UnusedColumns;

pub fn read(text: &str, delimiter: Option<Delimiter>, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    let options = reading.options;
    let mut delimiter =
        delimiter.unwrap_or_else(|| Delimiter::detect(text, reading.mark == DecimalMark::Comma));
    if delimiter == Delimiter::None && options.decimal == Some(DecimalMark::Comma) && text.contains(",\"") {
        delimiter = Delimiter::Byte(b',');
    }
    if delimiter == Delimiter::Byte(b'\t') {
        reading.format = Format::Tsv;
    }
    let records = Records::new(text, delimiter);
    let sample = first_rows(records.clone(), delimiter, options.comments)?;
    let Some(layout) = Layout::find(&sample, delimiter, options, &mut reading.notes)? else {
        return reading.start("", None);
    };
    reading.columns = layout.columns.describe(layout.roles);

    let has_semicolons = delimiter == Delimiter::Byte(b';');
    let commas_in_cells = text.contains(',') && (delimiter != Delimiter::Byte(b',') || text.contains('"'));
    if options.decimal.is_none() && (commas_in_cells || has_semicolons && text.contains('.')) {
        let data = records.clone().map_while(Result::ok).filter(|row| row.line >= layout.first_line);
        let numeric = [Some(layout.roles.size), layout.roles.count, capacity_column(&layout, reading)];
        let numbers = data.flat_map(|row| {
            numeric
                .map(|column| (row.line, column.and_then(|c| row.cells.get(c).cloned()).unwrap_or_default()))
        });
        reading.mark = decimal::infer(numbers, has_semicolons)?;
    }
    let instance = start(&sample, &layout, reading)?;
    // Mixed units are named first, since they may be why a size is above the capacity.
    for row in sample.iter().filter(|row| row.line >= layout.first_line && !row.looks_like_comment) {
        reading.confirm_unit(Field { line: row.line, text: row.cell(layout.roles.size) })?;
    }
    add_rows(records, &layout, instance, reading)
}

fn first_rows<'a>(
    records: Records<'a>,
    delimiter: Delimiter,
    comments: Option<Comments>,
) -> Result<Vec<Record<'a>>, Fault> {
    let (mut sample, mut rows) = (Vec::new(), 0);
    for record in records {
        let mut record = record?;
        let heads_row_numbers = record.cell(0) == "#" && delimiter != Delimiter::Spaces;
        record.looks_like_comment &= comments != Some(Comments::Off) && !heads_row_numbers;
        rows += usize::from(!record.looks_like_comment);
        // Comments matter to the layout only above the data, and a file may have any number of them.
        if !record.looks_like_comment || sample.len() < SAMPLE {
            sample.push(record);
        }
        if rows == SAMPLE {
            break;
        }
    }
    Ok(sample)
}

/// The column that gives the capacity, unless a flag does.
fn capacity_column(layout: &Layout<'_>, reading: &Reading<'_>) -> Option<usize> {
    if reading.options.capacity.is_some() { None } else { layout.roles.capacity }
}

fn start(sample: &[Record<'_>], layout: &Layout<'_>, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    let Some(column) = capacity_column(layout, reading) else { return reading.start("", None) };
    let has_capacity = |row: &&Record<'_>| {
        row.line >= layout.first_line && !row.looks_like_comment && !row.cell(column).is_empty()
    };
    reading.start(
        "",
        sample.iter().find(has_capacity).map(|row| Field { line: row.line, text: row.cell(column) }),
    )
}

fn add_rows(
    mut records: Records<'_>,
    layout: &Layout<'_>,
    mut instance: Instance,
    reading: &mut Reading<'_>,
) -> Result<Instance, Fault> {
    let (options, roles, capacity) = (reading.options, layout.roles, capacity_column(layout, reading));
    let (mut record, mut unused) = (Record::default(), UnusedColumns::new(layout, options));
    let (mut watch, mut units) = (Watch::default(), UnitColumn::default());
    let unit_column = layout
        .columns
        .units(roles.size, &layout.other_sizes)
        .filter(|&column| options.label_column.is_none() || roles.label != Some(column));
    let dimension = reading.dimension;
    let in_dimension = |fault: Fault| match dimension {
        Some(dimension) => fault.in_dimension(dimension),
        None => fault,
    };
    let with_advice = |fault: Fault| {
        if options.column.is_some() || layout.columns.numeric().iter().all(|&column| column == roles.size) {
            return in_dimension(fault);
        }
        fault.with(&format!(
            "; the sizes were taken from column {}, and --column chooses another",
            layout.columns.show(roles.size)
        ))
    };
    while records.read(&mut record)? {
        if record.line < layout.first_line || !is_data(&record, layout, options)? {
            continue;
        }
        let field = |column: usize| Field { line: record.line, text: record.cell(column) };
        let label = roles.label.map_or("", |column| record.cell(column));
        if record.cell(roles.size).is_empty() {
            intruders::refuse_total(&record)?;
        }
        let count = roles.count.map_or(Ok(1), |column| reading.items_in_row(field(column)))?;
        if let Some(column) = capacity {
            reading.confirm_capacity(&instance, field(column))?;
        }
        let size = reading.add(&mut instance, field(roles.size), count, label).map_err(with_advice)?;
        watch.see(&record, label, size.approximately(), count, &mut reading.notes)?;
        unused.see(&record);
        if let Some(column) = unit_column {
            units.see(record.line, record.cell(column));
        }
    }
    let of_capacity = capacity.and_then(|column| Unit::of_header(layout.columns.name(column)));
    units
        .finish()
        .and_then(|of_sizes| confirm_capacity_unit(reading, of_sizes, of_capacity))
        .map_err(in_dimension)?;
    confirm_units(reading, layout.columns.name(roles.size), of_capacity).map_err(in_dimension)?;
    reading.notes.extend(layout.doubt_on_first_row(options));
    match watch.finish(&mut reading.notes) {
        Err(total) if dimension.is_some() => reading.likely_total = Some(total),
        outcome => outcome?,
    }
    reading.notes.extend(unused.notes(layout));
    Ok(instance)
}

#[inline]
fn is_data(record: &Record<'_>, layout: &Layout<'_>, options: &ReadOptions) -> Result<bool, Fault> {
    let comments = options.comments;
    let (found, expected) = (record.cells.len(), layout.width());
    if record.looks_like_comment && comments != Some(Comments::Off) {
        // A label such as "#4 screw" and a row that was commented out look alike.
        if comments.is_none() && found <= expected && is_numberlike(record.cell(layout.roles.size)) {
            return Err(Fault::at(
                record.line,
                format!("is {} a comment or an item? Give --comments on or off", record.shown()),
            ));
        }
        return Ok(false);
    }
    // Where spaces surely part numbers, a row may end in a list, such as that of an item's conflicts.
    let may_be_longer =
        layout.delimiter == Delimiter::Spaces && !layout.has_header && options.spaces == Some(Spaces::Part);
    if found > expected && !may_be_longer {
        let model = if layout.has_header { "the header" } else { "the first row" };
        let cause = format!("{} has {found} cells, but {model} has {expected}", record.shown());
        let mut advice =
            "quote a cell that holds the delimiter, or pass over lines with --skip or --comment-mark"
                .to_owned();
        if layout.delimiter == Delimiter::Byte(b',') && options.decimal.is_none() {
            advice += "; if a comma is a decimal mark, give --decimal comma";
        } else if layout.delimiter == Delimiter::Spaces && options.spaces.is_none() {
            advice += "; if a space is inside a number, give --spaces join";
            if !layout.has_header {
                advice += "; if the rows differ in length, give --spaces part";
            }
        }
        return Err(Fault::at(record.line, format!("{cause}; {advice}")));
    }
    Ok(true)
}
