//! From a path to bytes, and from bytes to text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Fault;
use super::lines::line_at;
use super::{MAX_FILE_BYTES, ReadError, TextEncoding};

pub fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    let too_large =
        || io::Error::other(format!("it is larger than the limit of {} GiB", MAX_FILE_BYTES >> 30));
    let read = || {
        let mut bytes = Vec::new();
        let input: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin().lock())
        } else {
            let file = File::open(path)?;
            let length = Some(file.metadata()?.len()).filter(|&length| length <= MAX_FILE_BYTES);
            bytes.try_reserve_exact(length.ok_or_else(too_large)? as usize + 1)?;
            Box::new(file)
        };
        input.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
    };
    read().map_err(|error: io::Error| Fault::new(format!("cannot read it: {error}")).in_file(path))
}

pub fn decode<'a>(
    bytes: &'a [u8],
    given: Option<TextEncoding>,
    notes: &mut Vec<Fault>,
) -> Result<Cow<'a, str>, Fault> {
    refuse_known_binaries(bytes)?;
    let marked = Encoding::for_bom(bytes);
    let bytes = &bytes[marked.map_or(0, |(_, length)| length)..];
    let known =
        marked.map(|(encoding, _)| encoding).or(given.map(|given| given.0)).or_else(|| bare_utf16(bytes));
    let encoding = known.unwrap_or(UTF_8);
    let (mut text, damaged) = encoding.decode_without_bom_handling(bytes);
    if damaged {
        let line = line_at(&text, text.find('\u{FFFD}').unwrap_or(0));
        if known.is_some() {
            return Err(Fault::at(line, format!("this is not valid {}", encoding.name())));
        }
        // Numbers read the same in every code page, so only labels depend on this choice.
        notes.push(Fault::at(line, "not UTF-8, so read as windows-1252; --encoding names another code page"));
        text = as_windows_1252(bytes);
    }
    if let Some(at) = text.find('\0') {
        return Err(Fault::at(line_at(&text, at), "a NUL character: this is not a text file"));
    }
    // A doubled byte-order mark, and the Ctrl-Z with which DOS ended a file.
    if text.starts_with('\u{FEFF}') || text.ends_with('\u{1A}') {
        text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}').to_owned().into();
    }
    Ok(text)
}

/// A file that is UTF-8 but for a stray byte keeps its other letters.
fn as_windows_1252(bytes: &[u8]) -> Cow<'_, str> {
    let decode = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let sound: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    if sound <= bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum() {
        return decode(bytes);
    }
    bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), decode(chunk.invalid())])
        .collect::<String>()
        .into()
}

fn refuse_known_binaries(bytes: &[u8]) -> Result<(), Fault> {
    let cause = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            "a workbook or a zip archive; save it as CSV"
        }
        [0x1F, 0x8B, ..] => "compressed with gzip; unpack it, or pipe it in through zcat and name it -",
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => "UTF-32; save it as UTF-8",
        _ => return Ok(()),
    };
    Err(Fault::new(format!("it is {cause}")))
}

/// Digits and line ends in UTF-16 have a zero in every other byte, which other text never has.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (8 * even.abs_diff(odd) > sample.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}
