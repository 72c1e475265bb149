//! Exact numbers: read from decimals and fractions, and written back, without a float.

use std::fmt;
use std::str::FromStr;

use num_integer::Integer;
use num_rational::Ratio;

/// The longest text that is tried as a number. 128 bits hold only 38 digits, but zeros may pad them.
const MAX_NUMBER_LENGTH: usize = 100;

/// A fraction that is not negative, in lowest terms. Make one with `150.into()` or `"4/3".parse()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    pub(crate) numerator: u128,
    pub(crate) denominator: u128,
}

/// Why a text is not a [`Number`]. Each message continues a sentence that starts with the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is no number at all.
    #[error("is not a number")]
    Malformed,
    /// It is below 0.
    #[error("is negative")]
    Negative,
    /// It cannot be held exactly.
    #[error("has too many digits: a number must fit in 128 bits, which is 38 digits")]
    TooManyDigits,
    /// It could be hours and minutes, or minutes and seconds.
    #[error("could be h:mm or m:ss; write it as h:mm:ss")]
    ShortTime,
    /// A count has a fractional part.
    #[error("is not a whole number")]
    NotWhole,
    /// A count does not fit 64 bits.
    #[error("is too large: the most is {}", u64::MAX)]
    TooLarge,
}

impl Number {
    /// A whole number.
    pub const fn whole(value: u128) -> Self {
        Self { numerator: value, denominator: 1 }
    }

    fn reduced(numerator: u128, denominator: u128) -> Self {
        // 128-bit division is slow, and nearly every number in a file is far smaller.
        if let (Ok(numerator), Ok(denominator)) = (u64::try_from(numerator), u64::try_from(denominator)) {
            let common = numerator.gcd(&denominator);
            return Self {
                numerator: (numerator / common).into(),
                denominator: (denominator / common).into(),
            };
        }
        let common = numerator.gcd(&denominator);
        Self { numerator: numerator / common, denominator: denominator / common }
    }

    /// The quick way for a text such as `36.6`: digits on both sides of a point, and few enough for 64 bits.
    #[doc(hidden)]
    #[inline]
    pub fn from_short_decimal(text: &str) -> Option<Self> {
        let point = text.bytes().position(|byte| byte == b'.').filter(|_| text.len() <= 19)?;
        let whole = &text.as_bytes()[..point];
        let decimals = &text.as_bytes()[point + 1..];
        let append =
            |number: u64, digit: &u8| digit.is_ascii_digit().then(|| 10 * number + u64::from(digit - b'0'));
        let digits =
            whole.iter().chain(decimals).try_fold(0, append).filter(|_| point > 0 && !decimals.is_empty())?;
        Some(Self::reduced(digits.into(), 10u64.pow(decimals.len() as u32).into()))
    }

    /// The number above the fraction bar.
    #[inline]
    pub fn numerator(self) -> u128 {
        self.numerator
    }

    /// The number below it.
    #[inline]
    pub fn denominator(self) -> u128 {
        self.denominator
    }

    /// The value, if it is a whole number.
    pub fn as_whole(self) -> Option<u128> {
        (self.denominator == 1).then_some(self.numerator)
    }

    #[doc(hidden)]
    pub fn plus_whole(self, whole: u128) -> Result<Self, NumberError> {
        let numerator = whole.checked_mul(self.denominator).and_then(|more| more.checked_add(self.numerator));
        Ok(Self { numerator: numerator.ok_or(NumberError::TooManyDigits)?, ..self })
    }

    /// The value as a count.
    #[doc(hidden)]
    pub fn as_count(self) -> Result<u64, NumberError> {
        self.as_whole().ok_or(NumberError::NotWhole)?.try_into().map_err(|_| NumberError::TooLarge)
    }

    /// The nearest float or its neighbour. For the shape of a distribution, never for a fit.
    pub fn approximately(self) -> f64 {
        // Converting 128 bits takes a library call, which the compiler would make on both branches if it could.
        #[cold]
        #[inline(never)]
        fn convert_wide(term: u128) -> f64 {
            term as f64
        }
        let convert = |term: u128| u32::try_from(term).map_or_else(|_| convert_wide(term), f64::from);
        convert(self.numerator) / convert(self.denominator)
    }

    /// Whether it is 0.
    pub fn is_zero(self) -> bool {
        self.numerator == 0
    }

    /// Whether it is written without a fraction bar.
    pub fn is_decimal(self) -> bool {
        self.denominator == 1 || self.as_decimal().is_some()
    }

    /// The number without a fraction bar: exactly if it can be, and else as near as a float is.
    pub fn to_decimal(self) -> String {
        if self.is_decimal() { self.to_string() } else { self.approximately().to_string() }
    }

    /// The digits before and after the point, and the places after it, if a decimal is exact.
    fn as_decimal(self) -> Option<((u128, u128), usize)> {
        (1..=38).find_map(|places| {
            let power = Some(10u128.pow(places)).filter(|power| power % self.denominator == 0)?;
            Some((self.numerator.checked_mul(power / self.denominator)?.div_rem(&power), places as usize))
        })
    }

    /// Whether it is greater than `other`.
    #[doc(hidden)]
    pub fn exceeds(self, other: Self) -> bool {
        Ratio::new_raw(self.numerator, self.denominator) > Ratio::new_raw(other.numerator, other.denominator)
    }

    fn parse_unsigned(text: &str) -> Result<Self, NumberError> {
        if let Some((above, below)) = text.split_once('/') {
            let above = Digits::parse(above.trim_end())?;
            let below = Digits::parse(below.trim_start())?;
            return if below == 0 { Err(NumberError::Malformed) } else { Ok(Self::reduced(above, below)) };
        }
        let (mantissa, exponent) = match text.bytes().position(|byte| byte | 0x20 == b'e') {
            Some(at) => (&text[..at], text[at + 1..].parse::<i32>().map_err(|_| NumberError::Malformed)?),
            None => (text, 0),
        };
        let point = mantissa.bytes().position(|byte| byte == b'.');
        let (whole, decimals) = point.map_or((mantissa, ""), |at| (&mantissa[..at], &mantissa[at + 1..]));
        if whole.is_empty() && decimals.is_empty() {
            return Err(NumberError::Malformed);
        }
        let decimals = decimals.trim_end_matches('0');
        let mut digits = Digits::default();
        digits.push(whole)?;
        let power = i64::from(exponent) - digits.push(decimals)?;
        let digits = digits.value.ok_or(NumberError::TooManyDigits)?;
        let factor = u32::try_from(power.abs()).ok().and_then(|power| 10u128.checked_pow(power));
        let number = match factor {
            _ if digits == 0 => Some(Self::whole(0)),
            Some(factor) if power < 0 => Some(Self::reduced(digits, factor)),
            factor => factor.and_then(|factor| digits.checked_mul(factor)).map(Self::whole),
        };
        number.ok_or(NumberError::TooManyDigits)
    }
}

/// Decimal digits read so far. The value is lost once it overflows.
struct Digits {
    value: Option<u128>,
}

impl Default for Digits {
    fn default() -> Self {
        Self { value: Some(0) }
    }
}

impl Digits {
    fn parse(text: &str) -> Result<u128, NumberError> {
        let mut digits = Self::default();
        match digits.push(text)? {
            0 => Err(NumberError::Malformed),
            _ => digits.value.ok_or(NumberError::TooManyDigits),
        }
    }

    /// Appends digits, with `_` allowed among them, and returns how many there were.
    fn push(&mut self, text: &str) -> Result<i64, NumberError> {
        let mut count = 0;
        for byte in text.bytes() {
            match byte {
                b'0'..=b'9' => {
                    self.value =
                        self.value.and_then(|v| v.checked_mul(10)?.checked_add((byte - b'0').into()));
                    count += 1;
                }
                b'_' if count > 0 => {}
                _ => return Err(NumberError::Malformed),
            }
        }
        Ok(count)
    }
}

/// Reads `36`, `36.6`, `1e3`, `1/3` or `1_000`.
impl FromStr for Number {
    type Err = NumberError;

    #[inline]
    fn from_str(text: &str) -> Result<Self, NumberError> {
        if let Ok(whole) = text.parse::<u64>() {
            return Ok(Self::whole(whole.into()));
        }
        if text.len() > MAX_NUMBER_LENGTH {
            let numeric = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
            return Err(if numeric { NumberError::TooManyDigits } else { NumberError::Malformed });
        }
        match text.strip_prefix(['-', '−']) {
            Some(rest) => {
                Some(Self::parse_unsigned(rest)?).filter(|n| n.is_zero()).ok_or(NumberError::Negative)
            }
            None => Self::parse_unsigned(text.strip_prefix('+').unwrap_or(text)),
        }
    }
}

/// Writes a decimal where one is exact, and else a fraction.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { numerator, denominator } = *self;
        if denominator == 1 {
            return write!(f, "{numerator}");
        }
        match self.as_decimal() {
            Some(((whole, decimals), places)) => write!(f, "{whole}.{decimals:0places$}"),
            None => write!(f, "{numerator}/{denominator}"),
        }
    }
}

impl From<u64> for Number {
    fn from(whole: u64) -> Self {
        Self::whole(whole.into())
    }
}

/// Reads a count such as `1000000`, `1_000_000` or `1e6`.
pub fn parse_count(text: &str) -> Result<u64, NumberError> {
    text.trim().parse::<Number>()?.as_count()
}

/// The factor by which a file's numbers were multiplied to make them all whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Units {
    /// The factor.
    pub scale: u128,
}

impl Units {
    /// The numbers were whole already.
    pub const WHOLE: Self = Self { scale: 1 };
    /// A scaled size or capacity as its file gave it.
    pub fn show(self, scaled: u128) -> Number {
        if self == Self::WHOLE { Number::whole(scaled) } else { Number::reduced(scaled, self.scale) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_way_for_decimals_agrees_with_the_general_one() {
        use proptest::strategy::{Strategy, ValueTree};
        let mut runner = proptest::test_runner::TestRunner::deterministic();
        let mut quick = 0;
        for _ in 0..5000 {
            let text = "[-+ ]?[0-9]{0,12}[.][0-9]{0,12}[e._]?".new_tree(&mut runner).unwrap().current();
            if let Some(number) = Number::from_short_decimal(&text) {
                assert_eq!(text.parse(), Ok(number), "{text}");
                quick += 1;
            }
        }
        assert!(quick > 500);
    }

    #[test]
    fn numbers_are_read_and_written_exactly() {
        let cases = "36.6=36.6 1e3=1000 1/3=1/3 2/4=0.5 .50=0.5 5.=5 +7=7 1_000=1000 2.5E-3=0.0025 -0=0 0e999=0 \
                     100.0=100 0.30000000000000004=0.30000000000000004 1.5e+2=150";
        for (text, shown) in cases.split(' ').filter_map(|case| case.split_once('=')) {
            assert_eq!(text.parse::<Number>().unwrap().to_string(), shown);
        }
        assert_eq!(u128::MAX.to_string().parse(), Ok(Number::whole(u128::MAX)));
    }

    #[test]
    fn each_fault_has_its_own_error() {
        for text in
            ["", ".", "e3", "1e", "1/0", "1/", "1.5/2", "NaN", "inf", "0x10", "1 2", "_1", "--1", "1.2.3"]
        {
            assert_eq!(text.parse::<Number>(), Err(NumberError::Malformed), "{text}");
        }
        assert_eq!("-0.1".parse::<Number>(), Err(NumberError::Negative));
        for text in ["1e39", "1e-39", "340282366920938463463374607431768211456", &"9".repeat(500)] {
            assert_eq!(text.parse::<Number>(), Err(NumberError::TooManyDigits), "{text}");
        }
        assert_eq!(parse_count("1.5"), Err(NumberError::NotWhole));
        assert_eq!(parse_count("1e20"), Err(NumberError::TooLarge));
        assert_eq!(parse_count("2.5e6"), Ok(2_500_000));
    }
}
