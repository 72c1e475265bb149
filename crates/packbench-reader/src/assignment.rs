//! Reads an assignment of items to bins, ours or another tool's.

use std::collections::HashMap;
use std::path::Path;

use packbench_core::ItemLimit;
use packbench_instances::{NumberError, parse_count};

use super::allowance::Allowance;
use super::error::{Fault, quoted};
use super::lines::{MAX_TITLES, is_missing};
use super::names::same_name;
use super::records::{Delimiter, Record, Records};
use super::{ReadError, ReadOptions, decode, load};

/// One row of an assignment.
#[derive(Clone, Debug)]
pub struct AssignedItem {
    /// The line that says so.
    pub line: usize,
    /// The item's number, as written.
    pub item: u64,
    /// Its bin, as a place in [`ClaimedPacking::bin_names`].
    pub bin: u32,
    /// The `size` column, as written.
    pub size: Box<str>,
}

/// The rows that share an instance, a k, an algorithm and a file. Absent columns are empty.
#[derive(Debug, Default)]
pub struct ClaimedPacking {
    /// The `instance` column.
    pub instance: String,
    /// The `k` column.
    pub k: Option<ItemLimit>,
    /// The `algo` column.
    pub algorithm: String,
    /// The `file` column.
    pub file: String,
    /// The bins as the file calls them, in order of first use. Any text names a bin.
    pub bin_names: Vec<String>,
    /// The rows.
    pub items: Vec<AssignedItem>,
}

/// An item with its size, and at worst a bin of its own with its name, in lists that double as they grow.
const BYTES_PER_ROW: u64 = 280;

const ITEM_HEADERS: [&str; 4] = ["item", "item_id", "item_index", "index"];
const BIN_HEADERS: [&str; 3] = ["bin", "bin_id", "bin_index"];

/// Reads every packing in the table at `path`. It needs columns `item` and `bin`, or just two columns.
pub fn read_assignment(path: &Path, options: &ReadOptions) -> Result<Vec<ClaimedPacking>, ReadError> {
    let mut allowance = Allowance::new(options.memory);
    let mut read = || {
        let bytes = load::load(path, &mut allowance)?;
        let bytes = load::unpack(&bytes, &mut allowance)?;
        // A code page changes only the names in messages, so its note is not worth showing.
        let text = decode::decode(&bytes, options.encoding, &mut Vec::new())?;
        allowance.spend(
            text.bytes().filter(|&byte| byte == b'\n' || byte == b'\r').count() as u64 * BYTES_PER_ROW,
        )?;
        packings(&text)
    };
    read().map_err(|fault| fault.in_file(path))
}

fn column(header: &Record<'_>, names: &[&str]) -> Option<usize> {
    names
        .iter()
        .find_map(|name| header.cells.iter().position(|cell| same_name(&cell.replace(' ', "_"), name)))
}

fn packings(text: &str) -> Result<Vec<ClaimedPacking>, Fault> {
    let mut records = Records::new(text, Delimiter::detect(text, false));
    let is_header =
        |row: &Record<'_>| column(row, &ITEM_HEADERS).is_some() && column(row, &BIN_HEADERS).is_some();
    let header =
        records.clone().map_while(Result::ok).take(10 * MAX_TITLES).find(is_header).unwrap_or_default();
    let has_header = !header.cells.is_empty();
    let (item, bin) =
        (column(&header, &ITEM_HEADERS).unwrap_or(0), column(&header, &BIN_HEADERS).unwrap_or(1));
    let key_columns = ["instance", "k", "algo", "file"].map(|name| column(&header, &[name]));
    let size = column(&header, &["size"]);

    let mut packings = Vec::<(ClaimedPacking, HashMap<String, u32>)>::new();
    let mut places = HashMap::<([String; 3], Option<ItemLimit>), usize>::new();
    let (mut row, mut last_key, mut place) = (Record::default(), None::<[String; 4]>, 0);
    while records.read(&mut row)? {
        // An instance's name may start with #, so a row with an item and a bin is never a comment.
        let number = parse_count(row.cell(item));
        if row.line <= header.line || row.looks_like_comment && (number.is_err() || row.cell(bin).is_empty())
        {
            continue;
        }
        if !has_header && (row.cells.len() != 2 || number.is_err()) {
            let cause = format!("expected a header with 'item' and 'bin', not {}", row.shown());
            return Err(Fault::at(row.line, cause));
        }
        let number = number
            .map_err(|error| Fault::at(row.line, format!("item {} {error}", quoted(row.cell(item)))))?;
        // Other tools write NA or -1 for an item that they left out.
        if row.cell(bin).is_empty()
            || is_missing(row.cell(bin))
            || parse_count(row.cell(bin)) == Err(NumberError::Negative)
        {
            return Err(Fault::at(
                row.line,
                format!("item {number} has no bin, but {}", quoted(row.cell(bin))),
            ));
        }
        let key = key_columns.map(|column| column.map_or("", |column| row.cell(column)));
        if last_key.as_ref().is_none_or(|last| *last != key) {
            // k goes by its value: `INF` and `inf` are one, and so are `3` and `3.0`.
            let packing = start(key, row.line)?;
            let names = [&packing.instance, &packing.algorithm, &packing.file].map(String::clone);
            place = *places.entry((names, packing.k)).or_insert(packings.len());
            if place == packings.len() {
                packings.push((packing, HashMap::new()));
            }
            last_key = Some(key.map(str::to_owned));
        }
        let (packing, numbers) = &mut packings[place];
        // A spreadsheet or pandas may write bin 3 as 3.0 in some rows.
        let name =
            parse_count(row.cell(bin)).map_or_else(|_| row.cell(bin).to_owned(), |bin| bin.to_string());
        let bin = *numbers.entry(name).or_insert_with_key(|name| {
            packing.bin_names.push(name.clone());
            packing.bin_names.len() as u32 - 1
        });
        packing.items.push(AssignedItem {
            line: row.line,
            item: number,
            bin,
            size: size.map_or("", |size| row.cell(size)).into(),
        });
    }
    Ok(packings.into_iter().map(|(packing, _)| packing).collect())
}

fn start([instance, k, algorithm, file]: [&str; 4], line: usize) -> Result<ClaimedPacking, Fault> {
    let k = (!k.is_empty()).then(|| k.strip_suffix(".0").unwrap_or(k).parse::<ItemLimit>()).transpose();
    let k = k.map_err(|error| Fault::at(line, error.to_string()))?;
    let [instance, algorithm, file] = [instance, algorithm, file].map(str::to_owned);
    Ok(ClaimedPacking { instance, k, algorithm, file, ..ClaimedPacking::default() })
}
