//! Formats that are known and not read, so that they are refused by name and not by what they break.

use super::error::Fault;
use super::lines::{Lines, SAMPLE};

const UNPACK: &str = "unpack it first";
const EXPORT: &str = "save the sizes as CSV, JSON or .npy";

/// The first bytes, the name, and what to do.
const BINARY: [(&[u8], &str, &str); 18] = [
    (b"PK\x03\x04", "a workbook, an .npz or another zip archive", "unpack it, or save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "an old Excel workbook", "save it as CSV"),
    (b"\x1F\x8B", "compressed with gzip twice", UNPACK),
    (b"\xFD7zXZ\0", "compressed with xz", UNPACK),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", UNPACK),
    (b"7z\xBC\xAF", "a 7z archive", UNPACK),
    (b"Rar!\x1A", "a RAR archive", UNPACK),
    (b"PAR1\x15", "Parquet", EXPORT),
    (b"ARROW1\0", "Arrow or Feather", EXPORT),
    (b"\xFF\xFF\xFF\xFF", "an Arrow stream", EXPORT),
    (b"\x89HDF", "HDF5", EXPORT),
    (b"MATLAB 5.0", "a MATLAB file", EXPORT),
    (b"SQLite format 3", "an SQLite database", EXPORT),
    (b"X\n\0\0\0", "R data", EXPORT),
    (b"RDX3\n", "R data", EXPORT),
    (b"%PDF-", "a PDF", EXPORT),
    (b"\xFF\xFE\0\0", "UTF-32", "save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32", "save it as UTF-8"),
];

fn refusal(name: &str, advice: &str) -> Fault {
    Fault::new(format!("it is {name}, which packbench does not read; {advice}"))
}

pub fn refuse_binary(bytes: &[u8]) -> Result<(), Fault> {
    let (name, advice) = match bytes {
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => ("compressed with bzip2", UNPACK),
        [0x80, 2..=5, ..] => ("a Python pickle", EXPORT),
        _ if bytes.get(257..263).is_some_and(|magic| magic == b"ustar\0" || magic == b"ustar ")
            && bytes[99] == 0 =>
        {
            ("a tar archive", UNPACK)
        }
        _ => match BINARY.iter().find(|(magic, ..)| bytes.starts_with(magic)) {
            Some(&(_, name, advice)) => (name, advice),
            None => return Ok(()),
        },
    };
    Err(refusal(name, advice))
}

/// `sizes = [60, 35];`
fn assigns_an_array(line: &str) -> bool {
    let Some((name, value)) = line.split_once('=') else { return false };
    value.trim_start().starts_with('[') && name.trim_end().chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// A format of text. A simple file in it may well read as a table, so it is refused only if it does not.
#[derive(Clone, Copy)]
pub struct ForeignText(&'static str);

impl ForeignText {
    pub fn of(text: &str, extension: &str) -> Option<Self> {
        let has_line = |test: fn(&str) -> bool| Lines::new(text).take(SAMPLE).any(|line| test(line.text));
        let name = match extension {
            "dzn" | "mzn" => "MiniZinc",
            "yaml" | "yml" => "YAML",
            "toml" => "TOML",
            "mps" | "lp" => "a linear program",
            "xml" | "html" | "htm" => "XML or HTML",
            _ if text.trim_start().starts_with('<') && text.trim_end().ends_with('>') => "XML or HTML",
            _ if text.starts_with("version https://git-lfs") => "a Git LFS pointer in place of its file",
            _ if has_line(|line| line.starts_with("param ") && line.contains(":=")) => {
                "AMPL or MathProg data"
            }
            _ if has_line(assigns_an_array) => "MiniZinc, OPL or other source code",
            _ => return None,
        };
        Some(Self(name))
    }

    pub fn refusal(self) -> Fault {
        refusal(self.0, EXPORT)
    }

    pub fn note(self) -> Fault {
        Fault::new(format!("it looks like {}, but was read as plain rows; check the number of items", self.0))
    }
}
