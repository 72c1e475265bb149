//! Lays out a table for a terminal.

use std::io;

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Table, Width, presets};
use itertools::Itertools;
use packbench_output::{Value, row};

/// The spaces between two columns.
const GAP: usize = 2;
/// A word longer than this, such as a path, may be broken.
const LONGEST_WHOLE_WORD: usize = 20;

/// The columns of the terminal, if stdout is one.
pub fn terminal_width() -> Option<u16> {
    terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0)
}

/// Users' text must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}

fn length(text: &str) -> usize {
    text.chars().count()
}

/// A text in lines that keep within `width`.
pub fn paragraph(text: &str, width: Option<u16>) -> String {
    Columns::of(&[""], &[row![text]]).without_header(width)
}

/// Rows under a header. If they are too wide, what they share goes above them. If that is not enough, they are split into
/// groups that share more, or wrapped, or as a last resort each listed downwards.
pub fn render(header: &[&str], rows: &[Vec<Value>], width: Option<u16>) -> String {
    let mut columns = Columns::of(header, rows);
    let room = width.map_or(usize::MAX, usize::from);
    if columns.width(Column::widest) <= room {
        return columns.across(width);
    }
    columns.0.retain(|column| column.cells.iter().any(|cell| !cell.is_empty()));
    let mut shared = Vec::new();
    while rows.len() > 1
        && columns.0.len() > 1
        && columns.width(Column::widest) > room
        && let Some(place) = columns.0.iter().position(|column| column.cells.iter().all_equal())
    {
        let column = columns.0.remove(place);
        shared.push(format!("{} = {}", column.name, column.cells[0]));
    }
    let text = if shared.is_empty() { String::new() } else { paragraph(&shared.join(", "), width) };
    let first_to_differ = (0..header.len()).find(|&place| !rows.iter().map(|row| &row[place]).all_equal());
    if let Some(place) = first_to_differ.filter(|_| columns.width(Column::widest) > room) {
        let groups = || rows.chunk_by(|a, b| a[place] == b[place]);
        if 2 * groups().count() <= rows.len() {
            return groups().map(|group| render(header, group, width)).join("\n");
        }
    }
    if columns.width(Column::narrowest) <= room {
        return text + &columns.across(width);
    }
    text + &(0..rows.len()).map(|row| columns.downwards(row, width)).join("\n")
}

/// Columns of figures to the right of their names, in as many tables as `width` needs.
pub fn beside_names(names: &[String], columns: &[Vec<String>], width: u16) -> String {
    let widest = |cells: &[String]| cells.iter().map(|cell| length(cell)).max().unwrap_or(0);
    let for_names = widest(names);
    let bare: Vec<String> = names.iter().map(|name| format!("{:for_names$}", printable(name))).collect();
    let mut tables: Vec<Vec<String>> = Vec::new();
    for cells in columns {
        let for_cells = 1 + widest(cells);
        if tables.last().is_none_or(|lines| length(&lines[0]) + for_cells > width.into()) {
            tables.push(bare.clone());
        }
        for (line, cell) in tables.last_mut().into_iter().flatten().zip(cells) {
            *line += &format!("{cell:>for_cells$}");
        }
    }
    let text = |lines: &Vec<String>| lines.iter().map(|line| line.trim_end()).join("\n") + "\n";
    tables.iter().map(text).join("\n")
}

struct Column<'a> {
    name: &'a str,
    cells: Vec<String>,
    /// Words go to the left and may be wrapped. Numbers go to the right and stay whole.
    has_words: bool,
}

impl Column<'_> {
    fn widest(&self) -> usize {
        self.cells.iter().map(|cell| length(cell)).fold(length(self.name), usize::max)
    }

    fn narrowest(&self) -> usize {
        if !self.has_words {
            return self.widest();
        }
        let longest_word = self.cells.iter().flat_map(|cell| cell.split(' ')).map(length).max().unwrap_or(0);
        longest_word.min(LONGEST_WHOLE_WORD).max(length(self.name))
    }
}

struct Columns<'a>(Vec<Column<'a>>);

impl<'a> Columns<'a> {
    fn of(header: &[&'a str], rows: &[Vec<Value>]) -> Self {
        let column = |(place, &name): (usize, &&'a str)| Column {
            name,
            cells: rows.iter().map(|row| printable(&row[place].to_string())).collect(),
            has_words: rows.iter().any(|row| matches!(row[place], Value::Text(_))),
        };
        Self(header.iter().enumerate().map(column).collect())
    }

    fn width(&self, of_column: fn(&Column<'a>) -> usize) -> usize {
        self.0.iter().map(|column| of_column(column) + GAP).sum::<usize>().saturating_sub(GAP)
    }

    fn across(&self, width: Option<u16>) -> String {
        let mut table = Table::new();
        table.set_header(self.0.iter().map(|column| column.name));
        self.fill(table, width)
    }

    fn without_header(&self, width: Option<u16>) -> String {
        self.fill(Table::new(), width)
    }

    fn downwards(&self, row: usize, width: Option<u16>) -> String {
        let filled = self.0.iter().filter(|column| !column.cells[row].is_empty());
        let lines: Vec<Vec<Value>> = filled.map(|column| row![column.name, &column.cells[row]]).collect();
        Columns::of(&["", ""], &lines).without_header(width)
    }

    fn fill(&self, mut table: Table, width: Option<u16>) -> String {
        table.load_style(presets::NOTHING);
        for row in 0..self.0.first().map_or(0, |column| column.cells.len()) {
            table.add_row(self.0.iter().map(|column| &column.cells[row]));
        }
        if let Some(width) = width {
            table.set_content_arrangement(ContentArrangement::Dynamic).set_width(width);
        }
        for (place, (laid_out, column)) in table.column_iter_mut().zip(&self.0).enumerate() {
            let gap = if place == 0 { 0 } else { GAP };
            laid_out.set_padding((gap as u16, 0));
            if !column.has_words {
                laid_out.set_cell_alignment(CellAlignment::Right);
            }
            laid_out.set_constraint(if column.narrowest() == column.widest() {
                ColumnConstraint::ContentWidth
            } else {
                ColumnConstraint::LowerBoundary(Width::Fixed((gap + column.narrowest()) as u16))
            });
        }
        table.trim_fmt() + "\n"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_is_grouped_or_listed_downwards_and_no_word_is_broken() {
        let header = ["dist", "capacity", "algo", "ratio"];
        let rows = [
            ("uniform:1:50%", "mm", 1.25),
            ("uniform:1:50%", "ffd", 1.5),
            ("weibull:45%:3", "mm", 1.25),
            ("weibull:45%:3", "ffd", 1.5),
        ];
        let rows = rows.map(|(dist, algo, ratio)| row![dist, 400u64, algo, Value::Rounded(ratio, 9)]);
        let at = |rows: &[Vec<Value>], width: u16| render(&header, rows, Some(width));
        assert_eq!(at(&rows, 80).lines().count(), 5);
        assert!(at(&rows, 32).starts_with("capacity = 400\ndist "), "{}", at(&rows, 32));
        assert!(
            at(&rows, 24).contains("dist = weibull:45%:3,\ncapacity = 400\nalgo        ratio\n"),
            "{}",
            at(&rows, 24)
        );
        assert_eq!(
            at(&rows[..1], 24),
            "dist      uniform:1:50%\ncapacity  400\nalgo      mm\nratio     1.250000000\n"
        );
    }
}
