//! What a user can tell the reader.

use std::fmt;
use std::str::FromStr;

use packbench_instances::Number;

use crate::error::Fault;

/// How to read a file. The default detects everything, so name what you need and end with `..Default::default()`.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The format.
    pub format: Option<Format>,
    /// The capacity, in the file's units. It replaces one that the file gives.
    #[doc(hidden)]
    pub capacity: Option<Number>,
    /// Whether that was written as `h:mm:ss`, and so is in seconds.
    #[doc(hidden)]
    pub capacity_is_time: bool,
    /// A capacity for each of several dimensions, with whether it was written as a time. `column` then lists as many
    /// columns, separated by commas.
    #[doc(hidden)]
    pub capacities: Vec<(Number, bool)>,
    /// The columns of the other dimensions, while one is read.
    #[doc(hidden)]
    pub other_dimensions: Vec<Column>,
    /// The column of sizes.
    pub column: Option<Column>,
    /// The column that says how many items each row stands for.
    pub count_column: Option<Column>,
    /// The column of labels.
    pub label_column: Option<Column>,
    /// The decimal mark. The other one may then group thousands.
    pub decimal: Option<DecimalMark>,
    /// The encoding of a file without a byte-order mark.
    pub encoding: Option<TextEncoding>,
    /// Whether a row of a table that starts with `#` is a comment.
    pub comments: Option<Comments>,
    /// Whether a space can be inside a number, as in `1 200` or `48 1/4`.
    pub spaces: Option<Spaces>,
    /// How many lines to skip at the top.
    pub skip: usize,
    /// How many to skip at the end, where empty ones do not count.
    pub skip_footer: usize,
    /// Whether the first row of a table is its header.
    pub header: Option<Header>,
    /// What starts a line that is a comment, beside `#` and `//`.
    pub comment_mark: Option<String>,
    /// What the rows of an `.npy` array, or the arrays in a JSON array, are.
    pub rows: Option<Rows>,
    /// Whether counts need not be whole, since only their shares matter.
    #[doc(hidden)]
    pub counts_are_weights: bool,
    /// The bytes of memory that reading may take.
    #[doc(hidden)]
    pub memory: Option<u64>,
}

/// A text is no value of its option.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum OptionError {
    #[error("choose from {}", .0.join(", "))]
    NotAmong(&'static [&'static str]),
    #[error("columns are numbered from 1")]
    ColumnZero,
    #[error("unknown encoding; try windows-1252, shift_jis or utf-16le")]
    UnknownEncoding,
}

/// Defines an enum that is read from a fixed list of words.
macro_rules! worded_enum {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal),* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $word, "`")] $variant),*
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$variant => $word),*
                })
            }
        }

        impl FromStr for $name {
            type Err = OptionError;

            fn from_str(text: &str) -> Result<Self, OptionError> {
                match text.to_ascii_lowercase().as_str() {
                    $($word => Ok(Self::$variant),)*
                    _ => Err(OptionError::NotAmong(&[$($word),*])),
                }
            }
        }
    };
}

worded_enum! {
    /// A file format.
    Format {
        Bpp = "bpp", Csp = "csp", OrLibrary = "orlib", Esicup = "esicup",
        List = "list", Csv = "csv", Tsv = "tsv", Json = "json", JsonLines = "jsonl", Vbp = "vbp", Npy = "npy"
    }
}

impl Format {
    /// Whether a header says how many numbers follow, so that a misread would show.
    pub(super) fn counts_its_numbers(self) -> bool {
        matches!(self, Self::Bpp | Self::Csp | Self::Vbp | Self::OrLibrary | Self::Esicup)
    }
}

worded_enum! {
    /// The character before the decimals.
    DecimalMark { Point = "point", Comma = "comma" }
}

worded_enum! {
    /// Whether a table has comments.
    Comments { On = "on", Off = "off" }
}

worded_enum! {
    /// Whether a table has a header.
    Header { On = "on", Off = "off" }
}

worded_enum! {
    /// What each row of an array is.
    Rows { Items = "items", Instances = "instances" }
}

worded_enum! {
    /// What a space between digits does.
    Spaces { Join = "join", Part = "part" }
}

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// By its header, in any letter case.
    Named(String),
    /// By its place, from 1.
    Numbered(usize),
}

impl ReadOptions {
    /// A flag that would have changed the reading must not be ignored.
    pub(super) fn confirm_they_suit(&self, format: Format) -> Result<(), Fault> {
        let has_arrays = matches!(format, Format::Json | Format::JsonLines | Format::Npy);
        let unused = if self.header == Some(Header::On) && !matches!(format, Format::Csv | Format::Tsv) {
            "header"
        } else if self.rows == Some(Rows::Instances) && !has_arrays {
            "rows that are instances"
        } else if (self.skip > 0 || self.skip_footer > 0) && format == Format::Npy {
            "lines to skip"
        } else {
            return Ok(());
        };
        Err(Fault::new(format!("it is read as {format}, which has no {unused}")))
    }

    /// The column of counts, if a flag names one.
    pub(super) fn counts(&self) -> Option<&Column> {
        if self.has_no_counts() { None } else { self.count_column.as_ref() }
    }

    /// Whether `--count-column none` says that every row is one item.
    pub(super) fn has_no_counts(&self) -> bool {
        matches!(&self.count_column, Some(Column::Named(name)) if name.eq_ignore_ascii_case("none"))
    }
}

impl Column {
    /// Its name or its number, as it was given.
    pub fn as_given(&self) -> String {
        match self {
            Self::Named(name) => name.clone(),
            Self::Numbered(number) => number.to_string(),
        }
    }
}

impl FromStr for Column {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        match text.trim().parse() {
            Ok(0) => Err(OptionError::ColumnZero),
            Ok(number) => Ok(Self::Numbered(number)),
            Err(_) => Ok(Self::Named(text.trim().to_owned())),
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => write!(f, "'{}'", name.escape_debug()),
            Self::Numbered(number) => number.fmt(f),
        }
    }
}

/// A text encoding, named as on the web: `windows-1251`, `shift_jis`, `utf-16le`.
#[derive(Clone, Copy, Debug)]
pub struct TextEncoding(pub(super) &'static encoding_rs::Encoding);

impl FromStr for TextEncoding {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let known = encoding_rs::Encoding::for_label_no_replacement(text.as_bytes());
        known.map(Self).ok_or(OptionError::UnknownEncoding)
    }
}
