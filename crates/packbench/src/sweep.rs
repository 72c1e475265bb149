//! A sweep that is described in text, and rows that are read as text.

use std::fmt::Display;
use std::sync::Arc;

use packbench_output::{Table, Value};
use packbench_sweep::{Notes, keys};

use crate::keywords::{Keyword, run_sweep};
use crate::{Error, Registry};

/// A sweep, described by the flags of `packbench sweep`. It gives the same rows and the same files.
///
/// A [`Plan`](crate::Plan) does the same with types, so that the compiler finds a misspelt flag or column.
///
/// ```
/// use packbench::{Heuristic, Registry, Sweep};
///
/// let mut registry = Registry::new();
/// registry.register(Heuristic::scored("tightest", |size, room| -((room - size) as f64)))?;
/// let sweep = Sweep::new().with("algo", "bf,tightest").with("capacity", 150).with("instances", 100);
/// let results = sweep.run(&registry)?;
/// assert_eq!(results.summary[1].text("algo").as_deref(), Some("tightest"));
/// assert_eq!(results.pairs[0].number("ties"), Some(100.0));
/// # Ok::<(), packbench::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    flags: Vec<Keyword>,
}

/// What a [`Sweep`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// The rows of `summary.csv`.
    pub summary: Vec<Row>,
    /// The rows of `pairs.csv`.
    pub pairs: Vec<Row>,
    /// What the command would have said on stderr.
    pub notes: Vec<String>,
}

/// A row of a result file.
#[derive(Clone, Debug)]
pub struct Row {
    columns: Arc<[&'static str]>,
    values: Vec<Value>,
}

impl Row {
    /// A cell as the file has it. `None` if it is empty, or if there is no such column.
    pub fn text(&self, column: &str) -> Option<String> {
        match &self.values[self.columns.iter().position(|name| *name == column)?] {
            Value::Missing => None,
            value => Some(value.to_string()),
        }
    }

    /// A cell that is a number. No limit on k is infinity.
    pub fn number(&self, column: &str) -> Option<f64> {
        self.text(column)?.parse().ok()
    }
}

fn rows_of(table: Table) -> Vec<Row> {
    let columns: Arc<[&str]> = table.columns.into();
    table.rows.into_iter().map(|values| Row { columns: Arc::clone(&columns), values }).collect()
}

impl Sweep {
    /// The sweep that the command runs without flags.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a flag, named without its dashes: `with("n", "100,1000")`. Setting a list again adds to it.
    pub fn with(mut self, flag: &str, value: impl Display) -> Self {
        let is_same_list = |given: &&mut Keyword| given.0 == flag && keys::LISTS.contains(&flag);
        match self.flags.iter_mut().find(is_same_list) {
            Some((_, Some(list))) => *list += &format!(",{value}"),
            _ => self.flags.push((flag.to_owned(), Some(value.to_string()))),
        }
        self
    }

    /// Turns on a flag that takes no value, such as `per-instance`.
    pub fn with_switch(mut self, flag: &str) -> Self {
        self.flags.push((flag.to_owned(), None));
        self
    }

    /// Runs it with the algorithms of `registry`. Any error is [`Error::Refused`] or [`Error::Failed`].
    pub fn run(&self, registry: &Registry) -> Result<Results, Error> {
        let mut notes = Notes::default();
        let as_text = |error: Error| {
            if error.is_bad_input() {
                Error::Refused(error.to_string())
            } else {
                Error::Failed(error.to_string())
            }
        };
        let [summary, pairs] = run_sweep(&self.flags, registry, &mut notes).map_err(as_text)?.map(rows_of);
        Ok(Results { summary, pairs, notes: notes.0 })
    }
}
