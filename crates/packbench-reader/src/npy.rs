//! NumPy's `.npy`: a magic word, a header that is a Python dictionary, and the numbers.
//!
//! NumPy always writes the same three keys, so they are simply looked for. The crates for this format bring
//! a whole parser of Python's literals.

use std::fmt::Write;

use half::f16;
use packbench_instances::Instance;

use super::builder::{Field, Reading};
use super::error::{Fault, quoted};
use super::{Column, DecimalMark, Rows};

pub const MAGIC: &[u8] = b"\x93NUMPY";

pub fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let (header, data) = split(bytes).ok_or_else(|| Fault::new("it has no whole .npy header"))?;
    let (element, [rows, columns]) = (Element::of(header)?, shape(header)?);
    if rows.checked_mul(columns).and_then(|length| length.checked_mul(element.bytes)) != Some(data.len()) {
        let (length, found) = (rows.saturating_mul(columns), data.len());
        return Err(Fault::new(format!(
            "the header says {length} numbers of {} bytes, but {found} bytes follow",
            element.bytes
        )));
    }
    let [down, across] =
        if value_of(header, "fortran_order").starts_with("True") { [1, rows] } else { [columns, 1] };
    let (options, mut text) = (reading.options, String::new());
    reading.mark = DecimalMark::Point;
    if options.label_column.is_some() {
        reading.notes.push(Fault::new("an array has no labels, so --label-column is not used"));
    }
    let start_of = |column: &Column| match *column {
        Column::Numbered(number) if number <= columns => Some((number - 1) * across),
        _ => None,
    };
    let (sizes, counts) = (options.column.as_ref().map(start_of), options.counts().map(start_of));
    let mut read = |sizes: usize, counts: Option<usize>, step: usize, length: usize| {
        let mut instance = reading.start("", None)?;
        let spell = |place: usize, text: &mut String| {
            element.spell(&data[place * element.bytes..][..element.bytes], text)
        };
        for index in 0..length {
            let mut count = 1;
            if let Some(counts) = counts {
                spell(counts + index * step, &mut text);
                count = reading
                    .items_in_row(Field { line: 0, text: &text })
                    .map_err(|fault| fault.at_index(index))?;
            }
            spell(sizes + index * step, &mut text);
            reading
                .add(&mut instance, Field { line: 0, text: &text }, count, "")
                .map_err(|fault| fault.at_index(index))?;
        }
        Ok(instance)
    };
    match (sizes, counts, options.rows) {
        (None, None, Some(Rows::Instances)) if rows > 0 && columns > 1 => {
            (0..rows).map(|row| read(row * down, None, across, columns)).collect()
        }
        // A column is a list, and so is a row unless it is said to be one item.
        (None, None, said) if rows == 0 || columns <= 1 || rows == 1 && said.is_none() => {
            Ok(vec![read(0, None, 1, rows * columns)?])
        }
        (Some(Some(sizes)), None | Some(Some(_)), None | Some(Rows::Items)) => {
            Ok(vec![read(sizes, counts.flatten(), down, rows)?])
        }
        _ => Err(Fault::new(format!(
            "the array has the shape '{rows}, {columns}'. If each row is an item, give --column and any --count-column as numbers from 1 to \
             {columns}; if each is an instance, give only --rows instances"
        ))),
    }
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

/// The rows and the columns. A list is one column.
fn shape(header: &str) -> Result<[usize; 2], Fault> {
    let shape = value_of(header, "shape").trim_start_matches('(').split(')').next().unwrap_or("");
    let sides = shape.split(',').map(str::trim).filter(|side| !side.is_empty());
    let refusal =
        || Fault::new(format!("the array has the shape {}, but sizes are a list or a table", quoted(shape)));
    let mut sides: Vec<usize> = sides.map(str::parse).collect::<Result<_, _>>().map_err(|_| refusal())?;
    if sides.len() > 2 {
        sides.retain(|&side| side != 1);
    }
    match sides[..] {
        [] => Ok([1, 1]),
        [rows] => Ok([rows, 1]),
        [rows, columns] => Ok([rows, columns]),
        _ => Err(refusal()),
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
            | [order @ (b'<' | b'>'), kind @ b'f', bytes @ (b'2' | b'4' | b'8')] => {
                Ok(Self { kind, bytes: (bytes - b'0').into(), is_big_endian: order == b'>' })
            }
            _ => Err(Fault::new(format!(
                "the array's type {} is not an integer, float16, float32 or float64",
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
            (_, 2) => write!(text, "{}", shortest_half(bits as u16)),
            (_, 4) => write!(text, "{:?}", f32::from_bits(bits as u32)),
            _ => write!(text, "{:?}", f64::from_bits(bits)),
        };
    }
}

/// The shortest decimal that rounds to this float16. A whole one stays as it is, since that of 8192 would be 8190.
fn shortest_half(bits: u16) -> String {
    let value = f16::from_bits(bits);
    if value.to_f64().fract() == 0.0 {
        return value.to_f64().to_string();
    }
    let with_digits = |digits: usize| format!("{:.digits$e}", value.to_f64());
    let shortest =
        (0..5).map(with_digits).find(|text| text.parse().is_ok_and(|near| f16::from_f64(near) == value));
    shortest.unwrap_or_else(|| value.to_string())
}
