//! Writes instances and assignments.

use std::borrow::Cow;
use std::io::{self, Write};

use packbench_core::ItemLimit;

use crate::Instance;

/// Writes BPP format: the number of items, the capacity, then a size on each line.
pub fn bpp(instance: &Instance, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "{}", instance.sizes.len())?;
    for scaled in [instance.capacity].into_iter().chain(instance.sizes.iter()) {
        writeln!(out, "{}", instance.units.show(scaled))?;
    }
    out.flush()
}

/// `text` as a CSV cell that no spreadsheet runs as a formula: a risky one gets a leading `'`.
pub fn inert(text: &str) -> Cow<'_, str> {
    let risky = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if risky { format!("'{text}").into() } else { text.into() }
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

/// Writes packings as CSV, a row for each item.
pub struct AssignmentWriter<W: Write>(csv::Writer<W>);

impl<W: Write> AssignmentWriter<W> {
    /// Writes the header.
    pub fn new(out: W) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(["instance", "k", "algo", "item", "label", "size", "bin", "file"])?;
        Ok(Self(writer))
    }

    /// Writes one packing, in the order of the instance's items.
    pub fn write(&mut self, instance: &Instance, provenance: Provenance<'_>, bins: &[u32]) -> io::Result<()> {
        let (name, file, k) = (inert(&instance.name), inert(provenance.file), provenance.k.to_string());
        for (item, (size, bin)) in instance.sizes.iter().zip(bins).enumerate() {
            let (label, size) = (inert(instance.labels.of(item)), instance.units.show(size).to_string());
            self.0.serialize((&name, &k, provenance.algorithm, item, label, size, bin, &file))?;
        }
        self.0.flush()
    }
}
