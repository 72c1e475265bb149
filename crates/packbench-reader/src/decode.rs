//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Fault;
use super::lines::line_at;
use super::{TextEncoding, foreign};

pub fn decode<'a>(
    bytes: &'a [u8],
    given: Option<TextEncoding>,
    notes: &mut Vec<Fault>,
) -> Result<Cow<'a, str>, Fault> {
    foreign::refuse_binary(bytes)?;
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

/// Digits and line ends in UTF-16 have a zero in every other byte, which other text never has.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (8 * even.abs_diff(odd) > sample.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}
