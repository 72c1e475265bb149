//! Rows on stdout: a table, CSV or JSON.

use std::io::{self, IsTerminal, Write};
use std::str::FromStr;

use clap::{Args, ValueEnum};
use itertools::Itertools;
use packbench_output::{Table, Value};
use packbench_sweep::values::ValueError;

use super::outputs::to_stdout;
use super::table;
use crate::Error;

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

impl FromStr for OutputFlag {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let style = Style::from_str(text, false).map_err(|_| ValueError::UnknownStyle)?;
        Ok(Self { output: Some(style) })
    }
}

/// A table must see its rows to align them, and takes some kB for each. So a long one is printed in parts of so many.
const MOST_WAITING: usize = 2000;

/// CSV goes out row by row. A table and JSON wait for the last one, or for [`MOST_WAITING`].
pub struct Rows {
    style: Style,
    columns: Vec<&'static str>,
    /// The columns that a table leaves out, to fit a terminal.
    hidden: Vec<&'static str>,
    waiting: Vec<Vec<Value>>,
    has_started: bool,
}

impl OutputFlag {
    fn style(&self) -> Style {
        self.output.unwrap_or(if io::stdout().is_terminal() { Style::Table } else { Style::Csv })
    }

    pub fn print(&self, table: Table) -> Result<(), Error> {
        let mut rows = self.rows(&table.columns);
        table.rows.into_iter().try_for_each(|row| rows.hold(row))?;
        rows.finish()
    }

    pub fn is_table(&self) -> bool {
        self.style() == Style::Table
    }

    pub fn rows(&self, columns: &[&'static str]) -> Rows {
        let style = self.style();
        Rows {
            style,
            columns: columns.to_vec(),
            hidden: vec!["capacity_decimal"],
            waiting: Vec::new(),
            has_started: false,
        }
    }
}

impl Rows {
    pub fn hide_in_table(mut self, hidden: &[&'static str]) -> Self {
        self.hidden.extend(hidden);
        self
    }

    pub fn push(&mut self, row: Vec<Value>) -> Result<(), Error> {
        self.hold(row)?;
        if self.style == Style::Csv { self.print() } else { Ok(()) }
    }

    fn hold(&mut self, row: Vec<Value>) -> Result<(), Error> {
        assert_eq!(row.len(), self.columns.len());
        if self.waiting.len() == MOST_WAITING {
            self.print()?;
        }
        self.waiting.push(row);
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.print()?;
        if self.style == Style::Json { to_stdout(io::stdout().write_all(b"\n]\n")) } else { Ok(()) }
    }

    fn print(&mut self) -> Result<(), Error> {
        let text = match self.style {
            Style::Csv => self.csv().map_err(io::Error::from),
            Style::Table => Ok(self.table().into_bytes()),
            Style::Json => Ok(self.json().into_bytes()),
        };
        self.waiting.clear();
        self.has_started = true;
        to_stdout(text.and_then(|text| io::stdout().write_all(&text)))
    }

    fn csv(&self) -> csv::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        if !self.has_started {
            writer.write_record(&self.columns)?;
        }
        for row in &self.waiting {
            writer.write_record(row.iter().map(|value| value.to_csv().into_owned()))?;
        }
        writer.into_inner().map_err(|error| error.into_error().into())
    }

    fn table(&self) -> String {
        let says_something = |place: usize| match self.columns[place] {
            "dimensions" => self.waiting.iter().any(|row| row[place] != Value::from(1usize)),
            "measure" => self.waiting.iter().any(|row| row[place] != Value::Missing),
            column => !self.hidden.contains(&column),
        };
        let shown: Vec<usize> = (0..self.columns.len()).filter(|&place| says_something(place)).collect();
        let header: Vec<&str> = shown.iter().map(|&place| self.columns[place]).collect();
        let cells = |row: &Vec<Value>| shown.iter().map(|&place| row[place].clone()).collect();
        table::render(&header, &self.waiting.iter().map(cells).collect::<Vec<_>>(), table::terminal_width())
    }

    fn json(&self) -> String {
        let member = |(column, value): (&&str, &Value)| format!("\"{column}\": {}", value.to_json());
        let object =
            |row: &Vec<Value>| format!("\n  {{{}}}", self.columns.iter().zip(row).map(member).join(", "));
        let before = if self.has_started { ',' } else { '[' };
        format!("{before}{}", self.waiting.iter().map(object).join(","))
    }
}
