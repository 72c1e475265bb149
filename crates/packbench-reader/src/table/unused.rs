//! Accounts for the numbers of a table that are no sizes, counts or capacity.

use itertools::Itertools;

use super::layout::Layout;
use crate::ReadOptions;
use crate::error::Fault;
use crate::lines::holds_a_number;
use crate::measure::is_measure;
use crate::records::{Delimiter, Record};

/// Watches every row, since a column may be empty for long before its first number.
pub struct UnusedColumns {
    without_numbers: Vec<usize>,
    with_numbers: Vec<usize>,
    width: usize,
    /// Spaces leave no trace of an empty cell, so it cannot be told which one a short row lacks.
    hides_empty_cells: bool,
    short_row: Option<Fault>,
}

impl UnusedColumns {
    pub fn new(layout: &Layout<'_>, options: &ReadOptions) -> Self {
        let mut without_numbers: Vec<usize> = layout
            .roles
            .unused(layout.width())
            .filter(|column| !layout.other_sizes.contains(column))
            .collect();
        let mut with_numbers = Vec::new();
        if let Some(label) = layout.roles.label
            && options.label_column.is_none()
            && layout.columns.has_numbers_as_labels(label)
        {
            with_numbers.push(label);
        }
        if options.capacity.is_some() {
            without_numbers.extend(layout.roles.capacity);
        }
        let hides_empty_cells = layout.delimiter == Delimiter::Spaces && layout.has_header;
        Self { without_numbers, with_numbers, width: layout.width(), hides_empty_cells, short_row: None }
    }

    #[inline]
    pub fn see(&mut self, row: &Record<'_>) {
        if row.cells.len() > self.width {
            self.without_numbers.extend(self.width..row.cells.len());
            self.width = row.cells.len();
        } else if row.cells.len() < self.width && self.hides_empty_cells && self.short_row.is_none() {
            let doubt = "has fewer cells than the header; took the empty ones to be the last, which shifts a row with a gap";
            self.short_row = Some(Fault::at(row.line, format!("{} {doubt}", row.shown())));
        }
        if self.without_numbers.is_empty() {
            return;
        }
        let has_number =
            |column: &mut usize| holds_a_number(row.cell(*column)) || is_measure(row.cell(*column));
        self.with_numbers.extend(self.without_numbers.extract_if(.., has_number));
    }

    pub fn notes(mut self, layout: &Layout<'_>) -> impl Iterator<Item = Fault> {
        self.short_row.take().into_iter().chain(self.note_on_columns(layout))
    }

    fn note_on_columns(mut self, layout: &Layout<'_>) -> Option<Fault> {
        self.with_numbers.sort_unstable();
        let columns = layout.columns.show_all(self.with_numbers.iter().copied());
        let columns = match self.with_numbers.len() {
            0 => return None,
            1 => format!("column {columns}"),
            _ => format!("columns {columns}"),
        };
        let sizes = layout.other_sizes.iter().copied().chain([layout.roles.size]).sorted();
        let (plural, sizes) =
            (if layout.other_sizes.is_empty() { "" } else { "s" }, layout.columns.show_all(sizes));
        Some(Fault::new(format!(
            "the sizes are column{plural} {sizes}, and the numbers in {columns} are not used; --column chooses other sizes, and --count-column a count of items"
        )))
    }
}
