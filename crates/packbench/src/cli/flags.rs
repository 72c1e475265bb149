//! Flags and values that several commands take.

use std::time::Duration;

use clap::Args;
use itertools::Itertools;
use packbench_instances::read::{Column, Comments, DecimalMark, Format, ReadOptions, TextEncoding};
use packbench_instances::{Number, parse_count};

use super::{Exit, Outcome};
use crate::{Algorithm, ItemLimit, Registry};

const MAX_THREADS: u64 = 4096;

/// Limits on items, from one flag's value.
#[derive(Clone)]
pub struct ItemLimits(pub Vec<ItemLimit>);

pub fn item_limits(text: &str) -> Result<ItemLimits, String> {
    packbench_sweep::parse_limits(text).map(|limits| ItemLimits(limits.into_iter().unique().collect()))
}

pub fn count(text: &str) -> Result<u64, String> {
    parse_count(text).map_err(|error| format!("it {error}"))
}

pub fn positive_count(text: &str) -> Result<u64, String> {
    Some(count(text)?).filter(|&count| count > 0).ok_or_else(|| "it must be at least 1".to_owned())
}

fn positive_number(text: &str) -> Result<Number, String> {
    let number: Number = text.parse().map_err(|error| format!("it {error}"))?;
    if number.is_zero() { Err("it must be positive".to_owned()) } else { Ok(number) }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(positive_number(text)?.approximately())
        .map_err(|_| "it is too long".to_owned())
}

fn thread_count(text: &str) -> Result<usize, String> {
    let threads = Some(positive_count(text)?).filter(|&threads| threads <= MAX_THREADS);
    threads.map(|threads| threads as usize).ok_or_else(|| format!("the most is {MAX_THREADS}"))
}

pub fn find_algorithms(registry: &Registry, names: &[String]) -> Outcome<Vec<Algorithm>> {
    names.iter().map(|name| registry.find(name.trim()).map_err(Exit::bad_input)).collect()
}

#[derive(Args)]
pub struct Threads {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "T", value_parser = thread_count)]
    threads: Option<usize>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.unwrap_or_else(packbench_sweep::default_threads)
    }
}

#[derive(Args)]
pub struct InputFlags {
    /// The capacity of a bin. It replaces a file's own; random instances have 1000000 without it
    #[arg(long, value_name = "C", value_parser = positive_number)]
    capacity: Option<Number>,
    /// bpp, csp, orlib, esicup, list, csv, tsv or json [default: detected]
    #[arg(long, help_heading = "Reading files")]
    format: Option<Format>,
    /// The column of sizes, by name or by number from 1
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
}

impl InputFlags {
    pub fn options(self) -> ReadOptions {
        let Self { capacity, format, column, count_column, label_column, decimal, encoding, comments } = self;
        ReadOptions { format, capacity, column, count_column, label_column, decimal, encoding, comments }
    }
}
