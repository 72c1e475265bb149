//! Numbers as locales write them: a decimal point or comma, and groups of thousands.

use packbench_instances::{Number, NumberError};

use super::DecimalMark;
use super::error::{Fault, quoted};
use super::measure::{self, JOINED_SPACE, Unit};

/// Characters that only ever group thousands.
const GROUPING: [char; 7] = [' ', JOINED_SPACE, '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

impl DecimalMark {
    fn characters(self) -> (char, char) {
        if self == Self::Point { ('.', ',') } else { (',', '.') }
    }

    /// Reads `text`, in which the other mark and spaces may group the thousands.
    #[inline]
    pub(super) fn read(self, text: &str) -> Result<Number, NumberError> {
        let plain = text.parse();
        match plain {
            Ok(_) if self == Self::Point || !text.contains('.') => plain,
            _ => self.read_grouped(text),
        }
    }

    /// Reads a size in any spelling, and its unit. `expected` is the unit that it is likely to have.
    #[inline]
    pub(super) fn read_size(
        self,
        text: &str,
        expected: Option<Unit>,
    ) -> Result<(Number, Option<Unit>), NumberError> {
        match self.read(text) {
            Ok(number) => Ok((number, None)),
            Err(NumberError::Malformed) => measure::read(self, text, expected),
            Err(error) => Err(error),
        }
    }

    #[cold]
    fn read_grouped(self, text: &str) -> Result<Number, NumberError> {
        let (mark, other) = self.characters();
        let (whole, decimals) =
            text.split_once(mark).map_or((text, None), |(whole, rest)| (whole, Some(rest)));
        let groups: Vec<&str> = whole.split(|c| c == other || GROUPING.contains(&c)).take(40).collect();
        let all_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let first = groups[0].trim_start_matches(['-', '+']);
        let well_grouped = groups.len() == 1
            || (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && groups[1..].iter().all(|group| group.len() == 3 && all_digits(group));
        if !well_grouped {
            return Err(NumberError::Malformed);
        }
        decimals.map_or_else(|| groups.concat(), |decimals| format!("{}.{decimals}", groups.concat())).parse()
    }
}

/// Whether a text is a number under either mark.
pub fn is_number(text: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma].iter().any(|mark| mark.read(text).is_ok())
}

/// Finds the mark that a column of numbers proves. `suspect_points` is for files with semicolons, whose
/// locales write a thousand as `1.000`.
pub fn infer<T: AsRef<str>>(
    numbers: impl Iterator<Item = (usize, T)>,
    suspect_points: bool,
) -> Result<DecimalMark, Fault> {
    let mut undecided = None;
    for (line, text) in numbers {
        let text = text.as_ref();
        if !text.bytes().any(|byte| byte == b',' || byte == b'.') {
            continue;
        }
        match (DecimalMark::Point.read_size(text, None), DecimalMark::Comma.read_size(text, None)) {
            (Ok(_), Err(_)) => return Ok(DecimalMark::Point),
            (Err(_), Ok(_)) => return Ok(DecimalMark::Comma),
            (Ok((point, _)), Ok((comma, _)))
                if undecided.is_none() && (suspect_points || text.contains(',')) =>
            {
                let choice = format!("is {point} with --decimal point and {comma} with --decimal comma");
                undecided = Some(Fault::at(line, format!("{} is ambiguous: it {choice}", quoted(text))));
            }
            _ => {}
        }
    }
    undecided.map_or(Ok(DecimalMark::Point), Err)
}
