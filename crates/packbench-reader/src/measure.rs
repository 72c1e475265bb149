//! A size as people write it: `1200 mm`, `23 1/2"` or `1:30:00`.

use std::fmt;

use packbench_instances::{Number, NumberError};

use super::DecimalMark;
use super::names::words_of;

/// A figure space. It stands for a space that was found to be inside a number, since nothing parts words there.
pub const JOINED_SPACE: char = '\u{2007}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Length,
    Mass,
    Volume,
    Data,
    Time,
    Other,
}

/// Each unit is its spellings, separated by bars. Multipliers such as those of `10k` and `7B` are no units.
const UNITS: [(Dimension, &str); 6] = [
    (
        Dimension::Length,
        "µm|um mm cm dm m|meter|meters|metre|metres km in|inch|inches|\"|″|”|'' ft|foot|feet|'|′|’ yd",
    ),
    (Dimension::Mass, "mg g|gram|grams kg t lb|lbs oz"),
    (Dimension::Volume, "ml l m³|m3"),
    (Dimension::Data, "bytes|byte kb mb gb tb kib|ki mib|mi gib|gi tib|ti"),
    (Dimension::Time, "ns µs|us ms s|sec|secs|seconds min|mins|minutes h|hr|hrs|hours days|day"),
    (Dimension::Other, "tokens|token %"),
];
const LONGEST_UNIT: usize = 7;

const VULGAR_FRACTIONS: [(char, &str); 9] = [
    ('½', "1/2"),
    ('¼', "1/4"),
    ('¾', "3/4"),
    ('⅓', "1/3"),
    ('⅔', "2/3"),
    ('⅛', "1/8"),
    ('⅜', "3/8"),
    ('⅝', "5/8"),
    ('⅞', "7/8"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    name: &'static str,
    pub dimension: Dimension,
}

impl Unit {
    const CLOCK: Self = Self { name: "seconds, from h:mm:ss", dimension: Dimension::Time };
    pub const SECONDS: Self = Self { name: "s", dimension: Dimension::Time };

    /// The same, whatever way it was written.
    pub fn plain(self) -> Self {
        if self == Self::CLOCK { Self::SECONDS } else { self }
    }

    pub fn named(text: &str) -> Option<Self> {
        if text.len() > LONGEST_UNIT {
            return None;
        }
        for (dimension, units) in UNITS {
            for spellings in units.split(' ') {
                if spellings.split('|').any(|spelling| spelling.eq_ignore_ascii_case(text)) {
                    return spellings.split('|').next().map(|name| Self { name, dimension });
                }
            }
        }
        None
    }

    /// The unit at the end of a header such as `length (mm)`.
    pub fn of_header(header: &str) -> Option<Self> {
        words_of(header).next_back().and_then(Self::named)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Parts `12.5 kg` into its number and what follows the last digit, if anything does.
fn split_suffix(text: &str) -> (&str, &str) {
    let in_number = |c: char| c.is_ascii_digit() || VULGAR_FRACTIONS.iter().any(|&(vulgar, _)| vulgar == c);
    let before_cube = text.strip_suffix("m3").unwrap_or(text);
    let (number, suffix) = text.split_at(before_cube.trim_end_matches(|c| !in_number(c)).len());
    (number, suffix.trim_start())
}

/// A number and its unit. `expected` spares a long column the search for its unit.
#[cold]
pub fn read(
    mark: DecimalMark,
    text: &str,
    expected: Option<Unit>,
) -> Result<(Number, Option<Unit>), NumberError> {
    if text.contains(':') {
        return Ok((clock_time(mark, text)?, Some(Unit::CLOCK)));
    }
    let (digits, suffix) = split_suffix(text);
    let unit = match expected {
        Some(unit) if unit.name == suffix => expected,
        _ if suffix.is_empty() => None,
        _ => Some(Unit::named(suffix).ok_or(NumberError::Malformed)?),
    };
    match mark.read(digits) {
        Err(NumberError::Malformed) => Ok((mixed_fraction(digits)?, unit)),
        plain => Ok((plain?, unit)),
    }
}

/// Whether a text is a size in any spelling.
pub fn is_measure(text: &str) -> bool {
    text.starts_with(|c: char| c.is_numeric() || matches!(c, '.' | ',' | '+' | '-'))
        && [DecimalMark::Point, DecimalMark::Comma].into_iter().any(|mark| mark.read_size(text, None).is_ok())
}

/// Reads a capacity: a number, a mixed fraction, or `h:mm:ss` as seconds.
pub fn parse_capacity(text: &str) -> Result<Number, NumberError> {
    match text.parse() {
        Err(NumberError::Malformed) if text.contains(':') => clock_time(DecimalMark::Point, text),
        Err(NumberError::Malformed) => mixed_fraction(text),
        plain => plain,
    }
}

fn whole(digits: &str) -> Result<u128, NumberError> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NumberError::Malformed);
    }
    digits.parse().map_err(|_| NumberError::TooManyDigits)
}

/// `23 1/2`, `23-1/2` or `23½`.
fn mixed_fraction(text: &str) -> Result<Number, NumberError> {
    let vulgar =
        VULGAR_FRACTIONS.iter().find_map(|&(vulgar, spelt)| Some((text.strip_suffix(vulgar)?, spelt)));
    let (units, fraction) = match vulgar {
        Some(("", fraction)) => ("0", fraction),
        Some(parts) => parts,
        None => text.split_once([' ', '\u{A0}', JOINED_SPACE, '-']).ok_or(NumberError::Malformed)?,
    };
    let (above, below) = fraction.trim_start().split_once('/').ok_or(NumberError::Malformed)?;
    if whole(above)? >= whole(below)? {
        return Err(NumberError::Malformed);
    }
    fraction.trim_start().parse::<Number>()?.plus_whole(whole(units.trim_end())?)
}

/// `h:mm:ss`, or `d-hh:mm:ss` as Slurm writes it.
fn clock_time(mark: DecimalMark, text: &str) -> Result<Number, NumberError> {
    if let Some((days, time)) = text.split_once('-').filter(|(_, time)| !time.contains('-')) {
        let seconds = whole(days)?.checked_mul(86_400).ok_or(NumberError::TooManyDigits)?;
        return clock_time(mark, time)?.plus_whole(seconds);
    }
    let parts: Vec<&str> = text.splitn(4, ':').collect();
    let is_sixtieth = |part: &str| {
        matches!(part.as_bytes(), [b'0'..=b'5', b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9', b'.' | b',', ..])
    };
    match parts[..] {
        [hours, minutes, seconds] if is_sixtieth(minutes) && is_sixtieth(seconds) => {
            let minutes = whole(minutes)?;
            let before = whole(hours)?.checked_mul(3600).and_then(|hours| hours.checked_add(60 * minutes));
            mark.read(seconds)?.plus_whole(before.ok_or(NumberError::TooManyDigits)?)
        }
        [first, second] if whole(first).is_ok() && is_sixtieth(second) => Err(NumberError::ShortTime),
        _ => Err(NumberError::Malformed),
    }
}
