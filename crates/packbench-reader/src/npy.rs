//! NumPy's `.npy`: a magic word, a header that is a Python dictionary, and the numbers.
//!
//! NumPy always writes the same three keys, so they are simply looked for. The crates for this format bring
//! a whole parser of Python's literals.

use std::fmt::Write;

use packbench_instances::Instance;

use super::DecimalMark;
use super::builder::Reading;
use super::error::{Fault, quoted};

pub const MAGIC: &[u8] = b"\x93NUMPY";

pub fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    let (header, data) = split(bytes).ok_or_else(|| Fault::new("it has no whole .npy header"))?;
    let (element, length) = (Element::of(header)?, length(header)?);
    if length.checked_mul(element.bytes) != Some(data.len()) {
        let found = data.len();
        return Err(Fault::new(format!(
            "the header says {length} numbers of {} bytes, but {found} bytes follow",
            element.bytes
        )));
    }
    reading.mark = DecimalMark::Point;
    let (mut instance, mut text) = (reading.start("", None)?, String::new());
    for (index, bytes) in data.chunks_exact(element.bytes).enumerate() {
        element.spell(bytes, &mut text);
        reading.add_at(&mut instance, index, &text)?;
    }
    Ok(instance)
}

/// The header and the data. Version 1 gives the header's length in two bytes, and later ones in four.
fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match *bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((str::from_utf8(header).ok()?, data))
}

/// What follows `key` in the header.
fn value_of<'a>(header: &'a str, key: &str) -> &'a str {
    header.split_once(key).map_or("", |(_, rest)| rest.trim_start_matches(['\'', '"', ':', ' ']))
}

/// The number of elements. A single row or column is a list too.
fn length(header: &str) -> Result<usize, Fault> {
    let shape = value_of(header, "shape").trim_start_matches('(').split(')').next().unwrap_or("");
    let sides = shape.split(',').map(str::trim).filter(|side| !side.is_empty());
    let long_sides: Result<Vec<usize>, _> = sides.filter(|&side| side != "1").map(str::parse).collect();
    match long_sides.as_deref() {
        Ok([]) => Ok(1),
        Ok(&[length]) => Ok(length),
        _ => Err(Fault::new(format!(
            "the array has the shape {}, but sizes are one row or column; save that alone",
            quoted(shape)
        ))),
    }
}

#[derive(Clone, Copy)]
struct Element {
    kind: u8,
    bytes: usize,
    is_big_endian: bool,
}

impl Element {
    fn of(header: &str) -> Result<Self, Fault> {
        let name = value_of(header, "descr").split(['\'', '"']).next().unwrap_or("");
        match *name.as_bytes() {
            [order @ (b'<' | b'>' | b'|'), kind @ (b'i' | b'u'), bytes @ (b'1' | b'2' | b'4' | b'8')]
            | [order @ (b'<' | b'>'), kind @ b'f', bytes @ (b'4' | b'8')] => {
                Ok(Self { kind, bytes: (bytes - b'0').into(), is_big_endian: order == b'>' })
            }
            _ => Err(Fault::new(format!(
                "the array's type {} is not an integer, float32 or float64",
                quoted(name)
            ))),
        }
    }

    /// A float counts as its shortest decimal, so that 0.1 and 0.2 fit 0.3.
    fn spell(self, bytes: &[u8], text: &mut String) {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rev().fold(0, append)
        };
        let unused_bits = 64 - 8 * self.bytes;
        text.clear();
        let _ = match (self.kind, self.bytes) {
            (b'u', _) => write!(text, "{bits}"),
            (b'i', _) => write!(text, "{}", ((bits << unused_bits) as i64) >> unused_bits),
            (_, 4) => write!(text, "{:?}", f32::from_bits(bits as u32)),
            _ => write!(text, "{:?}", f64::from_bits(bits)),
        };
    }
}
