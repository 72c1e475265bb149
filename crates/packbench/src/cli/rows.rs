//! Rows on stdout: a table, CSV or JSON.

use std::io::{self, IsTerminal, Write};

use clap::{Args, ValueEnum};
use packbench_instances::write::inert;

use super::Outcome;
use super::files::to_stdout;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Style {
    Table,
    Csv,
    Json,
}

#[derive(Args)]
pub struct OutputFlag {
    /// How to print the rows [default: a table on a terminal, else csv]
    #[arg(long, value_name = "STYLE")]
    output: Option<Style>,
}

/// The columns that hold words, in any command. They stay text even when they look like numbers.
const TEXT_COLUMNS: [&str; 14] = [
    "dist",
    "algo",
    "bound",
    "instance",
    "file",
    "problem",
    "kind",
    "name",
    "class",
    "description",
    "theorem",
    "claim",
    "measured",
    "verdict",
];

/// CSV goes out row by row. A table and JSON wait for the last one.
pub struct Rows {
    style: Style,
    columns: Vec<&'static str>,
    /// The columns that a table leaves out, to fit a terminal.
    hidden: Vec<&'static str>,
    held: Vec<Vec<String>>,
    has_header: bool,
}

impl OutputFlag {
    pub fn rows(&self, columns: &[&'static str]) -> Rows {
        let style = self.output.unwrap_or(if io::stdout().is_terminal() { Style::Table } else { Style::Csv });
        Rows { style, columns: columns.to_vec(), hidden: Vec::new(), held: Vec::new(), has_header: false }
    }
}

/// Makes a row from values of any types.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

impl Rows {
    pub fn hide_in_table(self, hidden: &[&'static str]) -> Self {
        Self { hidden: hidden.to_vec(), ..self }
    }

    pub fn push(&mut self, row: Vec<String>) -> Outcome {
        debug_assert_eq!(row.len(), self.columns.len());
        self.held.push(row);
        if self.style == Style::Csv { self.print() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Outcome {
        self.print()
    }

    fn print(&mut self) -> Outcome {
        let text = match self.style {
            Style::Csv => self.csv().map_err(io::Error::from),
            Style::Table => Ok(self.table().into_bytes()),
            Style::Json => Ok(self.json().into_bytes()),
        };
        self.held.clear();
        to_stdout(text.and_then(|text| io::stdout().write_all(&text)))
    }

    fn csv(&mut self) -> csv::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        if !std::mem::replace(&mut self.has_header, true) {
            writer.write_record(&self.columns)?;
        }
        for row in &self.held {
            let safe = |(cell, column): (&String, &&str)| {
                if TEXT_COLUMNS.contains(column) { inert(cell).into_owned() } else { cell.clone() }
            };
            writer.write_record(row.iter().zip(&self.columns).map(safe))?;
        }
        writer.into_inner().map_err(|error| error.into_error().into())
    }

    fn table(&self) -> String {
        let printable = |cell: &str| cell.replace(char::is_control, "\u{FFFD}");
        let mut lines = vec![String::new(); self.held.len() + 1];
        for (place, name) in self.columns.iter().enumerate().filter(|(_, name)| !self.hidden.contains(name)) {
            let cells: Vec<String> =
                [*name].into_iter().chain(self.held.iter().map(|row| &*row[place])).map(printable).collect();
            let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &if TEXT_COLUMNS.contains(name) {
                    format!("{cell:<width$}  ")
                } else {
                    format!("{cell:>width$}  ")
                };
            }
        }
        lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    fn json(&self) -> String {
        let member = |(column, cell): (&&str, &String)| {
            // Numbers go out as they are written, so that 128-bit sizes keep their digits.
            let is_bare = matches!(
                serde_json::from_str(cell),
                Ok(serde_json::Value::Number(_) | serde_json::Value::Bool(_))
            );
            let value = match cell.as_str() {
                cell if TEXT_COLUMNS.contains(column) || !is_bare && !cell.is_empty() => {
                    serde_json::Value::from(cell).to_string()
                }
                "" => "null".to_owned(),
                bare => bare.to_owned(),
            };
            format!("\"{column}\": {value}")
        };
        let object = |row: &Vec<String>| {
            format!("\n  {{{}}}", self.columns.iter().zip(row).map(member).collect::<Vec<_>>().join(", "))
        };
        format!("[{}\n]\n", self.held.iter().map(object).collect::<Vec<_>>().join(","))
    }
}
