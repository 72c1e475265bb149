//! Where things are in a table, as its first rows show.

use super::header::{self, is_wanted};
use crate::columns::{Chosen, Columns, Profile, Roles};
use crate::decimal::is_number;
use crate::detect::to_skip;
use crate::error::{Fault, quoted};
use crate::records::{Delimiter, Record};
use crate::{Column, ReadOptions};

const OR_A_LIST: &str = "; or give --format list if every number is a size";

pub struct Layout<'a> {
    /// The first line that can hold data.
    pub first_line: usize,
    pub has_header: bool,
    pub delimiter: Delimiter,
    pub columns: Columns<'a>,
    pub roles: Roles,
    /// The columns of the other dimensions.
    pub other_sizes: Vec<usize>,
    first_row: Option<&'a Record<'a>>,
}

impl<'a> Layout<'a> {
    /// Returns `None` if the table has no data.
    pub fn find(
        sample: &'a [Record<'a>],
        delimiter: Delimiter,
        options: &ReadOptions,
        notes: &mut Vec<Fault>,
    ) -> Result<Option<Self>, Fault> {
        let place = header::find(sample, options);
        let header = place.map(|place| &sample[place]);
        for title in sample[..place.unwrap_or(0)].iter().filter(|row| !row.looks_like_comment) {
            notes.push(Fault::at(title.line, format!("skipped {} as a title", title.shown())));
        }
        let unfamiliar = header.filter(|header| {
            options.header.is_none() && !header.cells.iter().any(|name| is_wanted(name, options))
        });
        if let Some(header) = unfamiliar {
            notes.push(Fault::at(
                header.line,
                format!("took {} as the header; --skip and --header overrule that", header.shown()),
            ));
        }
        let below = &sample[place.map_or(0, |place| place + 1)..];
        let rows: Vec<&Record<'_>> = below.iter().filter(|row| !row.looks_like_comment).collect();
        if let Some(header) = header.filter(|_| rows.is_empty())
            && sample[..place.unwrap_or(0)]
                .iter()
                .any(|row| !row.looks_like_comment && row.cells.iter().all(|cell| is_number(cell)))
        {
            return Err(Fault::at(
                header.line,
                format!("{} follows the numbers; remove it, or start it with #", header.shown()),
            ));
        }
        if sample.is_empty() || rows.is_empty() && unfamiliar.is_some() && options.column.is_none() {
            return Ok(None);
        }

        let columns = profile(header, &rows);
        let other_sizes: Vec<usize> = options
            .other_dimensions
            .iter()
            .map(|wanted| locate(&columns, wanted))
            .collect::<Result<_, _>>()?;
        let chosen = chosen_by_flags(&columns, options, &other_sizes)?;
        let is_space_separated = delimiter == Delimiter::Spaces;
        let could_be_list = header.is_none() || is_space_separated;
        let with_advice = |fault: Fault| if could_be_list { fault.with(OR_A_LIST) } else { fault };
        let Some(roles) = columns.assign(chosen).map_err(with_advice)? else {
            let Some(row) = rows.first() else { return Ok(None) };
            return Err(Fault::at(
                row.line,
                format!("no column holds sizes, as in {}; name one with --column", row.shown()),
            ));
        };
        // An unfamiliar header with a number where the size goes is more likely an item with a bad size.
        if let Some(header) = unfamiliar
            && columns.name(roles.size).split_whitespace().any(is_number)
        {
            let cause = format!("size {} is not a number", quoted(columns.name(roles.size)));
            let above = if place == Some(0) { String::new() } else { format!("--skip {} ", header.line - 1) };
            let advice = format!(
                "if this line is the header, give {above}--header on{}",
                to_skip(header.line, options)
            );
            return Err(Fault::at(header.line, format!("{cause}; {advice}")));
        }
        notes.extend(columns.doubts(roles, chosen, options).into_iter().map(Fault::new));
        // Words separated by spaces may be a title, above several sizes to a line.
        if is_space_separated && chosen.size.is_none() {
            let mut numeric = columns.numeric();
            numeric.retain(|&column| {
                ![roles.count, roles.capacity].contains(&Some(column)) && !columns.has_units(column)
            });
            columns.only(numeric, "sizes", "--column").map_err(with_advice)?;
        }
        Ok(Some(Self {
            first_line: header.map_or(0, |header| header.line + 1),
            has_header: header.is_some(),
            delimiter,
            columns,
            roles,
            other_sizes,
            first_row: rows.first().copied(),
        }))
    }

    /// A note if the first row could be the numbers with which pandas heads columns that have no names.
    pub fn doubt_on_first_row(&self, options: &ReadOptions) -> Option<Fault> {
        let first = self.first_row.filter(|_| !self.has_header && options.header.is_none())?;
        let mut cells = (0..).zip(first.cells.iter().skip_while(|cell| cell.is_empty()));
        let doubt = "could be the header that pandas writes; give --header on or --header off";
        let note = || Fault::at(first.line, format!("read {} as a row, though it {doubt}", first.shown()));
        cells.all(|(number, cell)| *cell == format!("{number}")).then(note)
    }

    pub fn width(&self) -> usize {
        self.columns.width()
    }
}

fn profile<'a>(header: Option<&'a Record<'a>>, rows: &[&'a Record<'a>]) -> Columns<'a> {
    let mut names: Vec<Option<&str>> = match header {
        Some(header) => header.cells.iter().map(|name| Some(&**name)).collect(),
        None => vec![None; rows.first().map_or(0, |row| row.cells.len())],
    };
    // R and pandas print row numbers in a column without a header.
    let is_numbered_from = |first: usize| {
        (first..)
            .zip(rows)
            .all(|(number, row)| row.cells.len() == names.len() + 1 && row.cell(0) == number.to_string())
    };
    if header.is_some() && rows.len() > 1 && (is_numbered_from(0) || is_numbered_from(1)) {
        names.insert(0, Some(""));
    }
    let cells = |column: usize| rows.iter().map(|row| row.cell(column)).collect();
    Columns::new(
        names.into_iter().enumerate().map(|(column, name)| Profile::new(name, cells(column))).collect(),
    )
}

fn locate(columns: &Columns<'_>, wanted: &Column) -> Result<usize, Fault> {
    columns.locate(wanted)?.ok_or_else(|| {
        let is_list = matches!(wanted, Column::Named(name) if name.contains(','));
        let has_header = (0..columns.width()).any(|column| !columns.name(column).is_empty());
        Fault::new(format!(
            "{} has no column {wanted}; its columns are {}{}",
            if has_header { "it" } else { "its first row" },
            columns.show_all(0..columns.width()),
            if is_list {
                ". Only pack and check take several, and then --capacity needs a number for each"
            } else if !has_header && matches!(wanted, Column::Named(_)) {
                ". If that row is the header, give --header on; if the table starts further down, give --skip"
            } else {
                ". If the table starts further down, give --skip or --comment-mark"
            },
        ))
    })
}

fn chosen_by_flags<'a>(
    columns: &Columns<'_>,
    options: &ReadOptions,
    other_sizes: &'a [usize],
) -> Result<Chosen<'a>, Fault> {
    let find = |wanted: Option<&Column>| wanted.map(|wanted| locate(columns, wanted)).transpose();
    let size = find(options.column.as_ref())?;
    if let Some(size) = size.filter(|size| other_sizes.contains(size)) {
        return Err(Fault::new(format!("--column has column {} twice", columns.show(size))));
    }
    let count = find(options.counts())?;
    if let Some(count) = count.filter(|count| other_sizes.contains(count)) {
        return Err(Fault::new(format!("column {} cannot hold both sizes and counts", columns.show(count))));
    }
    Ok(Chosen {
        other_sizes,
        size,
        count,
        label: find(options.label_column.as_ref())?,
        has_no_counts: options.has_no_counts(),
    })
}
