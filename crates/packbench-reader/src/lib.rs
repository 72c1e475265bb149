//! The one reader of users' files.
//!
//! Its rule is to account for every number: each numeric column, header number and key is either used or named
//! in a note. It reads what is certain, notes what it decided by itself, and refuses what is ambiguous with the
//! flag that settles it.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod allowance;
mod assignment;
mod benchmark;
mod builder;
mod columns;
mod decimal;
mod decode;
mod detect;
mod empirical;
mod error;
mod foreign;
mod json;
mod lines;
mod load;
mod measure;
mod names;
mod npy;
mod options;
mod records;
mod summary;
mod table;
mod text;
mod units;
mod vectors;
mod weights;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use packbench_instances::{Instance, VectorInstance};

use allowance::Allowance;
pub use assignment::{AssignedItem, ClaimedPacking, read_assignment};
use builder::{Field, Reading};
pub use empirical::{Resolved, resolve_distribution};
use error::Fault;
pub use error::{ListError, ReadError};
pub use measure::parse_capacity;
pub use options::{
    Column, Comments, DecimalMark, Format, Header, OptionError, ReadOptions, Rows, Spaces, TextEncoding,
};

/// The most items in one file.
pub const MAX_FILE_ITEMS: u64 = 200_000_000;
/// The most bytes in one file, once it is unpacked.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// The most bytes in one row of a table. A list or JSON may be all on one line.
pub const MAX_ROW_BYTES: usize = 1 << 20;
/// The deepest nesting in JSON.
pub const MAX_JSON_DEPTH: usize = 64;

/// What a file holds.
#[derive(Debug)]
pub struct InstanceFile<I = Instance> {
    /// Its instances, in order.
    pub instances: Vec<I>,
    /// What the reader decided by itself, for the user to see.
    pub notes: Vec<String>,
    /// One line with the file, its format, the columns, n, the total and the capacity.
    pub summary: String,
    /// Whether some of its items were expanded from counts, and so are in no order of arrival.
    pub has_counts: bool,
}

impl InstanceFile<VectorInstance> {
    /// For what has no meaning in several dimensions, which `user` names.
    pub fn in_one_dimension(self, path: &Path, user: &str) -> Result<InstanceFile, ReadError> {
        let only_dimension = |instance: VectorInstance| match <[Instance; 1]>::try_from(instance.dimensions) {
            Ok([only]) => Ok(only),
            Err(several) => {
                Err(Fault::new(format!("it has {} dimensions, but {user} works in one only", several.len()))
                    .in_file(path))
            }
        };
        let instances = self.instances.into_iter().map(only_dimension).collect::<Result<_, _>>()?;
        Ok(InstanceFile { instances, notes: self.notes, summary: self.summary, has_counts: self.has_counts })
    }
}

/// Reads the file at `path`, or standard input if it is `-`.
pub fn read_file(path: &Path, options: &ReadOptions) -> Result<InstanceFile<VectorInstance>, ReadError> {
    let mut reading = Reading::new(options);
    let bytes = load::load(path, &mut reading.allowance).map_err(|fault| fault.in_file(path))?;
    read(&bytes, path, reading)
}

/// The text of a file in Unicode, with or without a byte-order mark, and with LF for its line ends.
pub fn read_text_file(path: &Path) -> Result<String, ReadError> {
    let (bytes, mut notes) =
        (load::load(path, &mut Allowance::new(None)).map_err(|fault| fault.in_file(path))?, Vec::new());
    let text = decode::decode(&bytes, None, &mut notes).map_err(|fault| fault.in_file(path))?;
    match notes.pop() {
        Some(mut note) => {
            note.cause = "this is not UTF-8; save the file as UTF-8".to_owned();
            Err(note.in_file(path))
        }
        None => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
    }
}

/// Reads `bytes` as the contents of a file at `path`.
pub fn read_bytes(
    bytes: &[u8],
    path: &Path,
    options: &ReadOptions,
) -> Result<InstanceFile<VectorInstance>, ReadError> {
    read(bytes, path, Reading::new(options))
}

/// An instance from a program's numbers, each written as a decimal or a fraction.
pub fn from_numbers(
    capacity: &str,
    sizes: impl Iterator<Item = impl AsRef<str>>,
) -> Result<Instance, ListError> {
    let options = ReadOptions::default();
    let mut reading = Reading::new(&options);
    let mut instance =
        reading.start("", Some(Field { line: 0, text: capacity })).map_err(|fault| ListError(fault.cause))?;
    for (index, size) in sizes.enumerate() {
        let size = Field { line: 0, text: size.as_ref() };
        reading.add(&mut instance, size, 1, "").map_err(|fault| ListError(fault.at_index(index).cause))?;
    }
    Ok(instance)
}

fn read(
    bytes: &[u8],
    path: &Path,
    mut reading: Reading<'_>,
) -> Result<InstanceFile<VectorInstance>, ReadError> {
    let read = if reading.options.capacities.is_empty() { instances_in } else { vectors::read };
    let mut found = read(bytes, path, &mut reading).map_err(|fault| fault.in_file(path))?;
    if let Some((scale, note)) = reading.weights.scale() {
        reading = Reading::new(reading.options);
        reading.allowance.spend(bytes.len() as u64).map_err(|fault| fault.in_file(path))?;
        reading.weights = weights::Weights::Scaled(scale);
        reading.notes.extend(note);
        found = read(bytes, path, &mut reading).map_err(|fault| fault.in_file(path))?;
    }
    reading.options.confirm_they_suit(reading.format).map_err(|fault| fault.in_file(path))?;
    let file_name = error::shown_path(path.file_name().map_or(path, Path::new));
    let summary = format!("{} as {}", error::shown_path(path), summary::summarise(&found, &reading));
    let instances = if reading.dimensions > 1 {
        found.iter_mut().for_each(|dimension| file_name.clone_into(&mut dimension.name));
        vec![VectorInstance { dimensions: found }]
    } else {
        give_own_names(&mut found, &file_name);
        found.into_iter().map(VectorInstance::from).collect()
    };
    // What holds for each of many instances is said once.
    let mut said = HashSet::new();
    reading.notes.retain(|note| said.insert(note.cause.clone()));
    let notes = reading.notes.into_iter().map(|note| note.in_file(path).to_string()).collect();
    Ok(InstanceFile { instances, notes, summary, has_counts: reading.has_counts })
}

fn instances_in(bytes: &[u8], path: &Path, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let bytes = load::unpack(bytes, &mut reading.allowance)?;
    if bytes.starts_with(npy::MAGIC) {
        reading.format = Format::Npy;
        return npy::read(&bytes, reading);
    }
    // Decoding takes a copy, in which a byte may become three.
    if !bytes.is_ascii() || bytes.contains(&0) {
        reading.allowance.spend(if str::from_utf8(&bytes).is_ok() { 1 } else { 3 } * bytes.len() as u64)?;
    }
    let text = decode::decode(&bytes, reading.options.encoding, &mut reading.notes)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
    let text = lines::without_skipped(&text, reading.options, &mut reading.allowance)?;
    text::read(&text, extension, reading)
}

fn give_own_names(instances: &mut [Instance], file_name: &str) {
    let mut uses = HashMap::<String, usize>::new();
    for instance in instances {
        if instance.name.is_empty() {
            file_name.clone_into(&mut instance.name);
        }
        while let Some(count) = uses.get_mut(&instance.name) {
            *count += 1;
            instance.name = format!("{}#{count}", instance.name);
        }
        uses.insert(instance.name.clone(), 1);
    }
}
