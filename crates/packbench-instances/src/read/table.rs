//! CSV, TSV and their kin: a row for each item, or for each size with its count.

use super::builder::{Field, Reading};
use super::columns::Layout;
use super::error::{Fault, quoted};
use super::intruders::Watch;
use super::lines::is_numberlike;
use super::records::{Delimiter, Record, Records};
use super::{Comments, DecimalMark, decimal};
use crate::Instance;

/// How many rows show the layout.
const SAMPLE: usize = 200;

pub fn read(text: &str, delimiter: Option<Delimiter>, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    let options = reading.options;
    let mut delimiter =
        delimiter.unwrap_or_else(|| Delimiter::detect(text, reading.mark == DecimalMark::Comma));
    if delimiter == Delimiter::None && options.decimal == Some(DecimalMark::Comma) && text.contains(",\"") {
        delimiter = Delimiter::Byte(b',');
    }
    let mut records = Records::new(text, delimiter);
    let mut sample = Vec::new();
    let mut rows = 0;
    for record in records.clone() {
        let mut record = record?;
        let heads_row_numbers = record.cell(0) == "#" && delimiter != Delimiter::Spaces;
        record.looks_like_comment &= options.comments != Some(Comments::Off) && !heads_row_numbers;
        rows += usize::from(!record.looks_like_comment);
        // Comments matter to the layout only above the data, and a file may have any number of them.
        if !record.looks_like_comment || sample.len() < SAMPLE {
            sample.push(record);
        }
        if rows == SAMPLE {
            break;
        }
    }
    let layout = Layout::find(&sample, delimiter == Delimiter::Spaces, options, &mut reading.notes)?;
    let mut instance = reading.start("", None)?;
    let Some(layout) = layout else { return Ok(instance) };

    let has_semicolons = delimiter == Delimiter::Byte(b';');
    let commas_in_cells = text.contains(',') && (delimiter != Delimiter::Byte(b',') || text.contains('"'));
    if options.decimal.is_none() && (commas_in_cells || has_semicolons && text.contains('.')) {
        let data = records.clone().map_while(Result::ok).filter(|row| row.line >= layout.first_line);
        let numbers = data.flat_map(|row| {
            [Some(layout.size), layout.count]
                .map(|column| (row.line, column.and_then(|c| row.cells.get(c).cloned()).unwrap_or_default()))
        });
        reading.mark = decimal::infer(numbers, has_semicolons)?;
    }

    let (mut record, mut watch) = (Record::default(), Watch::default());
    while records.read(&mut record)? {
        if record.line >= layout.first_line && is_data(&record, &layout, options.comments)? {
            let field = |column: usize| Field { line: record.line, text: record.cell(column) };
            let count = layout.count.map_or(Ok(1), |column| reading.count("count", field(column)))?;
            let label = layout.label.map_or("", |column| record.cell(column));
            let size = reading.add(&mut instance, field(layout.size), count, label)?;
            watch.see(&record, label, size.approximately(), count, &mut reading.notes)?;
        }
    }
    watch.finish(&mut reading.notes)?;
    Ok(instance)
}

#[inline]
fn is_data(record: &Record<'_>, layout: &Layout, comments: Option<Comments>) -> Result<bool, Fault> {
    if record.looks_like_comment && comments != Some(Comments::Off) {
        // A label such as "#4 screw" and a row that was commented out look alike.
        if comments.is_none() && record.cells.len() <= layout.width && is_numberlike(record.cell(layout.size))
        {
            let row = quoted(&record.cells.join(","));
            return Err(Fault::at(
                record.line,
                format!("is {row} a comment or an item? Give --comments on or off"),
            ));
        }
        return Ok(false);
    }
    if record.cells.len() > layout.width {
        let (found, expected) = (record.cells.len(), layout.width);
        let model = if layout.has_header { "the header" } else { "the first row" };
        let cause =
            format!("{} has {found} cells, but {model} has {expected}", quoted(&record.cells.join(",")));
        let advice = "quote a cell that holds the delimiter, start a title with #, or give --decimal comma or --format list";
        return Err(Fault::at(record.line, format!("{cause}; {advice}")));
    }
    Ok(true)
}
