//! Lays out a table for a terminal.

use std::io;

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Table, presets};
use packbench_output::Value;

/// The columns of the terminal, if stdout is one.
pub fn terminal_width() -> Option<u16> {
    terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0)
}

/// Words go to the left and are wrapped to keep within `width`. Numbers go to the right and stay whole.
/// Without a header, only the rows are laid out.
pub fn render(header: &[&str], rows: &[Vec<Value>], width: Option<u16>) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    if !header.is_empty() {
        table.set_header(header);
    }
    // Users' text must not steer the terminal.
    let printable = |value: &Value| value.to_string().replace(char::is_control, "\u{FFFD}");
    table.add_rows(rows.iter().map(|row| row.iter().map(printable)));
    if let Some(width) = width {
        table.set_content_arrangement(ContentArrangement::Dynamic).set_width(width);
    }
    for (place, column) in table.column_iter_mut().enumerate() {
        column.set_padding((if place == 0 { 0 } else { 2 }, 0));
        if !rows.iter().any(|row| matches!(row[place], Value::Text(_))) {
            column.set_cell_alignment(CellAlignment::Right);
            column.set_constraint(ColumnConstraint::ContentWidth);
        }
    }
    table.trim_fmt() + "\n"
}
