//! Rows of a table that read as items but may be something else: a total or the capacity. To pack them or to drop them would be a guess.

use crate::error::{Fault, quoted};
use crate::names::has_word;
use crate::records::Record;

const TOTAL_WORDS: [&str; 8] = ["total", "subtotal", "sum", "summe", "gesamt", "somme", "totaal", "totale"];

const LEAVE_OUT: &str = "remove it, or give --skip-footer if it is at the end";

/// The sums are floats, since they decide only whether to ask.
#[derive(Default)]
pub struct Watch {
    rows: usize,
    sum_of_rows: f64,
    sum_of_items: f64,
    was_labelled: bool,
    /// The latest row, if it is the sum of those above, and whether it alone has no label.
    closing_sum: Option<(usize, bool)>,
}

fn total_at(line: usize) -> Fault {
    Fault::at(
        line,
        format!(
            "this row is the sum of the rows above; {LEAVE_OUT}. If it is an item, give it a label of its own"
        ),
    )
}

/// For a row that has no size.
pub fn refuse_total(row: &Record<'_>) -> Result<(), Fault> {
    if row.cells.iter().any(|cell| has_word(cell, &TOTAL_WORDS)) {
        return Err(Fault::at(row.line, format!("{} is a total and no item; {LEAVE_OUT}", row.shown())));
    }
    Ok(())
}

impl Watch {
    #[inline]
    pub fn see(
        &mut self,
        row: &Record<'_>,
        label: &str,
        size: f64,
        count: u64,
        notes: &mut Vec<Fault>,
    ) -> Result<(), Fault> {
        let is_sum = self.rows >= 2
            && size > 0.0
            && [self.sum_of_rows, self.sum_of_items].iter().any(|sum| (sum - size).abs() <= 1e-9 * size);
        if is_sum && row.cells.iter().any(|cell| has_word(cell, &TOTAL_WORDS)) {
            return Err(total_at(row.line));
        }
        if self.rows == 0 {
            Self::see_first(row.line, label, notes)?;
        }
        self.closing_sum = is_sum.then_some((row.line, self.was_labelled && label.is_empty()));
        (self.rows, self.was_labelled) = (self.rows + 1, !label.is_empty());
        (self.sum_of_rows, self.sum_of_items) =
            (self.sum_of_rows + size, self.sum_of_items + size * count as f64);
        Ok(())
    }

    fn see_first(line: usize, label: &str, notes: &mut Vec<Fault>) -> Result<(), Fault> {
        if has_word(label, &["capacity"]) && label.split_whitespace().count() <= 2 {
            return Err(Fault::at(
                line,
                format!("{} looks like the capacity; remove the row, or start it with #", quoted(label)),
            ));
        }
        if label.strip_suffix(['x', '×']).is_some_and(|count| count.parse::<u32>().is_ok()) {
            notes.push(Fault::at(
                line,
                format!("took {} as a label; a count must be a bare number", quoted(label)),
            ));
        }
        Ok(())
    }

    pub fn finish(self, notes: &mut Vec<Fault>) -> Result<(), Fault> {
        match self.closing_sum {
            Some((line, true)) => return Err(total_at(line)),
            Some((line, false)) if self.rows > 3 => notes
                .push(Fault::at(line, "took the last row as an item, though it is the sum of the others")),
            _ => {}
        }
        Ok(())
    }
}
