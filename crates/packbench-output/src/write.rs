//! Writes instances and assignments.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;
use packbench_core::{ItemLimit, Size, with_sizes};
use packbench_instances::{Instance, Number, VectorInstance};

/// Writes BPP format: the number of items, the capacity, then a size on each line.
pub fn bpp(instance: &Instance, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "{}", instance.sizes.len())?;
    for scaled in [instance.capacity].into_iter().chain(instance.sizes.iter()) {
        writeln!(out, "{}", instance.units.show(scaled))?;
    }
    out.flush()
}

/// Writes BPP format in one dimension, and `.vbp` in several: their number, the capacities, the number of items, then
/// each item's sizes and a count of 1.
pub fn instance(instance: &VectorInstance, out: impl Write) -> io::Result<()> {
    if let [only] = &instance.dimensions[..] {
        return bpp(only, out);
    }
    let mut out = io::BufWriter::new(out);
    writeln!(out, "{}\n{}\n{}", instance.dimensions.len(), instance.capacities().format(" "), instance.n())?;
    for item in 0..instance.n() {
        writeln!(out, "{} 1", sizes_of(&instance.dimensions, item).format(" "))?;
    }
    out.flush()
}

fn sizes_of(dimensions: &[Instance], item: usize) -> impl Iterator<Item = Number> {
    dimensions.iter().map(move |dimension| {
        dimension.units.show(with_sizes!(&dimension.sizes, sizes => sizes[item].to_u128()))
    })
}

/// What pandas reads as a missing value, apart from the words that start like a formula. R's `NA` is among them.
const MISSING: [&str; 14] = [
    "#N/A", "#N/A N/A", "#NA", "1.#IND", "1.#QNAN", "<NA>", "N/A", "NA", "NULL", "NaN", "None", "n/a", "nan",
    "null",
];

/// `text` as a CSV cell that nothing runs as a formula or takes for a missing value: a risky one gets a leading `'`.
pub fn inert(text: &str) -> Cow<'_, str> {
    let risky = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if risky || MISSING.contains(&text) { format!("'{text}").into() } else { text.into() }
}

/// Whose packing an assignment is.
#[derive(Clone, Copy)]
pub struct Provenance<'a> {
    /// The file that the instance came from.
    pub file: &'a str,
    /// The limit on items that it was packed under.
    pub k: ItemLimit,
    /// The algorithm that packed it.
    pub algorithm: &'a str,
}

/// How a file of assignments starts, in every version.
pub const ASSIGNMENT_START: &str = "instance,k,algo,item,label,size,bin,";

/// Writes the header of a file of assignments.
pub fn assignment_header(mut out: impl Write) -> io::Result<()> {
    writeln!(out, "{ASSIGNMENT_START}file,size_decimal")
}

/// Writes one packing as CSV, with a row for each item. Its sizes in several dimensions are separated by spaces.
pub fn assignment(
    dimensions: &[Instance],
    provenance: Provenance<'_>,
    bins: &[u32],
    out: impl Write,
) -> io::Result<()> {
    let first = &dimensions[0];
    let name = inert(&first.name);
    let file = inert(provenance.file);
    let k = provenance.k.to_string();
    let algorithm = inert(provenance.algorithm);
    let mut writer = csv::Writer::from_writer(out);
    for (item, bin) in bins.iter().enumerate() {
        let label = inert(first.labels.of(item));
        let exact = sizes_of(dimensions, item).format(" ").to_string();
        let decimal: Cow<'_, str> = if exact.contains('/') {
            sizes_of(dimensions, item).map(Number::to_decimal).join(" ").into()
        } else {
            exact.as_str().into()
        };
        writer.serialize((&name, &k, &algorithm, item, label, &exact, bin, &file, decimal))?;
    }
    writer.flush()
}
