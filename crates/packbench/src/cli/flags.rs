//! Flags and values that several commands take.

use clap::Args;
use itertools::Itertools;
use packbench_machine::{Bytes, MemoryLimits};
use packbench_reader::{
    Column, Comments, DecimalMark, Format, Header, ReadOptions, Rows, Spaces, TextEncoding,
};
use packbench_sweep::values::{Capacities, MAX_THREADS, ValueError, parse_limits, parse_up_to};

use crate::{Algorithm, Error, ItemLimit, Limits, Registry};

/// Limits on items, from one flag's value.
#[derive(Clone)]
pub struct ItemLimits(pub Vec<ItemLimit>);

pub fn item_limits(text: &str) -> Result<ItemLimits, ValueError> {
    parse_limits(text).map(|limits| ItemLimits(limits.into_iter().unique().collect()))
}

/// For a command that works in one dimension only.
pub fn find_algorithm(registry: &Registry, name: &str) -> Result<Algorithm, Error> {
    let algorithm = registry.find(name.trim())?;
    if algorithm.is_for_vectors() {
        algorithm.suits(Limits::default(), 0)?;
    }
    Ok(algorithm)
}

#[derive(Args)]
pub struct Threads {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "T", value_parser = parse_up_to::<MAX_THREADS>)]
    threads: Option<u32>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.map_or_else(packbench_machine::default_threads, |threads| threads as usize)
    }
}

#[derive(Args)]
pub struct MemoryFlag {
    /// The memory to stay within, such as 4G, or inf [default: what the machine, a cgroup or ulimit leaves]
    #[arg(long, value_name = "SIZE")]
    pub memory: Option<Bytes>,
}

impl MemoryFlag {
    pub fn limits(&self) -> MemoryLimits {
        MemoryLimits::find(self.memory)
    }
}

/// The flags of a command that reads instances.
#[derive(Args)]
pub struct InputFlags {
    /// The capacity of a bin, or one for each dimension of a file [default: the file's own; 1000000 for a random instance]
    #[arg(long, value_name = "C")]
    capacity: Option<Capacities>,
    #[command(flatten)]
    pub memory: MemoryFlag,
    #[command(flatten)]
    reading: ReadingFlags,
}

#[derive(Args, Clone)]
pub struct ReadingFlags {
    /// bpp, csp, orlib, esicup, vbp, list, csv, tsv, json, jsonl or npy [default: detected]
    #[arg(long, help_heading = "Reading files")]
    format: Option<Format>,
    /// The column of sizes, by name, by number from 1, or in JSON by a path such as vms.cpu; for several dimensions, a list such as cpu,memory
    #[arg(long, help_heading = "Reading files")]
    column: Option<Column>,
    /// The column that says how many items a row stands for, or none
    #[arg(long, value_name = "COLUMN", help_heading = "Reading files")]
    count_column: Option<Column>,
    /// The column of labels
    #[arg(long, value_name = "COLUMN", help_heading = "Reading files")]
    label_column: Option<Column>,
    /// The decimal mark: point or comma. The other may then group thousands
    #[arg(long, value_name = "MARK", help_heading = "Reading files")]
    decimal: Option<DecimalMark>,
    /// The encoding of a file without a byte-order mark, such as windows-1251
    #[arg(long, help_heading = "Reading files")]
    encoding: Option<TextEncoding>,
    /// Whether a row of a table that starts with # is a comment: on or off
    #[arg(long, value_name = "ON|OFF", help_heading = "Reading files")]
    comments: Option<Comments>,
    /// Whether the space in 1 200 or 48 1/4 is inside a number or separates two: join or part
    #[arg(long, value_name = "JOIN|PART", help_heading = "Reading files")]
    spaces: Option<Spaces>,
    /// The number of lines to skip at the top
    #[arg(long, value_name = "LINES", default_value_t = 0, help_heading = "Reading files")]
    skip: usize,
    /// The number of lines to skip at the end, such as a total
    #[arg(long, value_name = "LINES", default_value_t = 0, help_heading = "Reading files")]
    skip_footer: usize,
    /// Whether the first row of a table is its header: on or off [default: detected]
    #[arg(long, value_name = "ON|OFF", help_heading = "Reading files")]
    header: Option<Header>,
    /// What starts a line that is a comment, beside # and //
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "Reading files")]
    comment_mark: Option<String>,
    /// What the rows of an .npy array, or the arrays in a JSON array, are: items or instances
    #[arg(long, value_name = "ITEMS|INSTANCES", help_heading = "Reading files")]
    rows: Option<Rows>,
}

impl InputFlags {
    /// The options for a file that is read now, within the memory that is left now.
    pub fn options(&self) -> ReadOptions {
        let mut options =
            ReadOptions { memory: Some(self.memory.limits().bytes()), ..self.reading.options() };
        if let Some(capacities) = &self.capacity {
            capacities.apply_to(&mut options);
        }
        options
    }
}

impl ReadingFlags {
    pub fn options(&self) -> ReadOptions {
        let Self {
            format,
            column,
            count_column,
            label_column,
            decimal,
            encoding,
            comments,
            spaces,
            skip,
            skip_footer,
            header,
            comment_mark,
            rows,
        } = self.clone();
        ReadOptions {
            format,
            column,
            count_column,
            label_column,
            decimal,
            encoding,
            comments,
            spaces,
            skip,
            skip_footer,
            header,
            comment_mark,
            rows,
            ..ReadOptions::default()
        }
    }
}
