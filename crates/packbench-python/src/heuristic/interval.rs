//! Bounds on the number that NumPy computes, and not on the real one.
//!
//! Rounding never reverses an order, so `a + b` lies between the rounded sums of the bounds, and an exact number stays
//! exact under +, −, ×, ÷ and roots. Only sums of many terms and functions such as `exp`, whose last digits differ
//! from one implementation to another, make an interval wider.

/// What `exp` and its kin may be off by, as a share. That is 16 units in the last place or more.
const SLACK: f64 = 16.0 * f64::EPSILON;
/// Every whole number below this is a float.
pub const EXACT_BELOW: f64 = (1u64 << 53) as f64;

/// Both ends are NaN if the number is sure to be. A boolean is 0 or 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// Unlike `f64::min`, these take one instruction. Neither number may be NaN.
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

fn greatest(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Interval {
    /// Any number, or NaN.
    pub const UNKNOWN: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    const NAN: Self = Self::exactly(f64::NAN);

    pub const fn exactly(number: f64) -> Self {
        Self { low: number, high: number }
    }

    /// An end at 0 includes both −0 and 0, since 1 over those is quite different.
    #[inline]
    pub fn between(low: f64, high: f64) -> Self {
        if low <= high { Self { low: -(0.0 - low), high: high + 0.0 } } else { Self::UNKNOWN }
    }

    /// True if it is `sure`, and false unless it is `possible`.
    fn truth(sure: bool, possible: bool) -> Self {
        Self { low: f64::from(u8::from(sure)), high: f64::from(u8::from(possible)) }
    }

    pub fn is_exact(self) -> bool {
        self.low.to_bits() == self.high.to_bits()
    }

    pub fn is_nan(self) -> bool {
        self.low.is_nan()
    }

    pub fn is_unknown(self) -> bool {
        self.low == f64::NEG_INFINITY && self.high == f64::INFINITY
    }

    pub fn is_finite(self) -> bool {
        self.low > f64::NEG_INFINITY && self.high < f64::INFINITY
    }

    /// A boolean's value, if that is sure.
    pub fn decided(self) -> Option<bool> {
        (self.low == self.high).then_some(self.low != 0.0)
    }

    /// Holds both.
    pub fn hull(self, other: Self) -> Self {
        match (self.is_nan(), other.is_nan()) {
            (true, true) => self,
            (true, false) | (false, true) => Self::UNKNOWN,
            _ if self.is_exact() && other.is_exact() && self.low.to_bits() == other.low.to_bits() => self,
            _ => Self::between(least(self.low, other.low), greatest(self.high, other.high)),
        }
    }

    /// For an operation that only rises or only falls with each operand, and gives NaN for NaN.
    #[inline(always)]
    fn at_corners(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        if self.is_exact() && other.is_exact() {
            return Self::exactly(operation(self.low, other.low));
        }
        let a = operation(self.low, other.low);
        let b = operation(self.high, other.high);
        let c = operation(self.low, other.high);
        let d = operation(self.high, other.low);
        let may_be_nan =
            || [a, b, c, d].iter().any(|corner| corner.is_nan()) || self.is_unknown() || other.is_unknown();
        if !(a + b + c + d + (self.high - self.low) + (other.high - other.low)).is_finite() && may_be_nan() {
            return if self.is_nan() || other.is_nan() { Self::NAN } else { Self::UNKNOWN };
        }
        Self::between(least(least(a, b), least(c, d)), greatest(greatest(a, b), greatest(c, d)))
    }

    #[inline]
    pub fn add(self, other: Self) -> Self {
        let sum = Self { low: self.low + other.low, high: self.high + other.high };
        if sum.is_finite() { sum } else { self.at_corners(other, |a, b| a + b) }
    }

    #[inline]
    pub fn subtract(self, other: Self) -> Self {
        self.add(Self { low: -other.high, high: -other.low })
    }

    #[inline]
    pub fn multiply(self, other: Self) -> Self {
        self.at_corners(other, |a, b| a * b)
    }

    #[inline]
    pub fn divide(self, other: Self) -> Self {
        let may_be_zero = other.low <= 0.0 && 0.0 <= other.high && !other.is_exact();
        if may_be_zero { Self::UNKNOWN } else { self.at_corners(other, |a, b| a / b) }
    }

    pub fn power(self, exponent: Self) -> Self {
        let is_whole = exponent.is_exact() && exponent.low % 1.0 == 0.0;
        let base = if is_whole && exponent.low % 2.0 == 0.0 { self.absolute() } else { self };
        // NumPy may take a root or a reciprocal in place of a power, and those differ from it at the extremes.
        if !base.is_finite() || !exponent.is_finite() || base.low <= 0.0 && exponent.low <= 0.0 {
            return Self::UNKNOWN;
        }
        if base.is_exact() && exponent.is_exact() {
            let power = Self::exactly(base.low.powf(exponent.low));
            return if base.low == 1.0 || power.is_nan() { power } else { power.widened(base.low != 0.0) };
        }
        if base.low < 0.0 && !is_whole {
            return Self::UNKNOWN;
        }
        if exponent.is_exact() {
            return Self::exactly(base.low.powf(exponent.low))
                .hull(Self::exactly(base.high.powf(exponent.low)))
                .widened(true);
        }
        base.at_corners(exponent, f64::powf).widened(true)
    }

    pub fn minimum(self, other: Self) -> Self {
        self.at_corners(other, |a, b| if a.is_nan() { a } else { least(a, b) }).with_either_zero(self, other)
    }

    pub fn maximum(self, other: Self) -> Self {
        self.at_corners(other, |a, b| if a.is_nan() { a } else { greatest(a, b) })
            .with_either_zero(self, other)
    }

    /// Which of −0 and 0 NumPy takes depends on the CPU.
    fn with_either_zero(self, a: Self, b: Self) -> Self {
        if a.low == 0.0 && b.low == 0.0 && a.is_exact() && b.is_exact() { a.hull(b) } else { self }
    }

    fn compare(self, other: Self, sure: bool, possible: bool) -> Self {
        if self.is_unknown() || other.is_unknown() {
            Self::truth(false, true)
        } else {
            Self::truth(sure, possible)
        }
    }

    pub fn less(self, other: Self) -> Self {
        self.compare(other, self.high < other.low, self.low < other.high)
    }

    pub fn less_equal(self, other: Self) -> Self {
        self.compare(other, self.high <= other.low, self.low <= other.high)
    }

    pub fn equal(self, other: Self) -> Self {
        let sure = self.high <= other.low && other.high <= self.low;
        self.compare(other, sure, self.low <= other.high && other.low <= self.high)
    }

    pub fn not_equal(self, other: Self) -> Self {
        let equal = self.equal(other);
        Self { low: 1.0 - equal.high, high: 1.0 - equal.low }
    }

    pub fn choose(self, chosen: Self, otherwise: Self) -> Self {
        match self.decided() {
            Some(true) => chosen,
            Some(false) => otherwise,
            None => chosen.hull(otherwise),
        }
    }

    pub fn absolute(self) -> Self {
        let a = self.low.abs();
        let b = self.high.abs();
        match self {
            _ if self.is_unknown() => self,
            _ if self.low < 0.0 && 0.0 < self.high => Self { low: 0.0, high: greatest(a, b) },
            _ => Self { low: least(a, b), high: greatest(a, b) },
        }
    }

    pub fn square(self) -> Self {
        self.absolute().rising(|number| number * number)
    }

    /// As an int64. Beyond what a float holds exactly, and for NaN, there is no telling.
    pub fn integer(self) -> Self {
        let is_safe = -EXACT_BELOW < self.low && self.high < EXACT_BELOW;
        if is_safe {
            Self { low: self.low as i64 as f64, high: self.high as i64 as f64 }
        } else {
            Self::UNKNOWN
        }
    }

    /// For a function that never falls, and is the same in every implementation.
    #[inline(always)]
    pub fn rising(self, function: impl Fn(f64) -> f64) -> Self {
        let low = function(self.low);
        if self.is_exact() {
            return Self::exactly(low);
        }
        let high = function(self.high);
        if low <= high && !self.is_unknown() { Self { low, high } } else { Self::UNKNOWN }
    }

    /// For a function that never falls, but whose last digits may differ. At 0 and the infinities they do not, where the
    /// result is a whole number or infinite.
    #[inline(always)]
    pub fn rising_roughly(self, function: impl Fn(f64) -> f64) -> Self {
        let rough = self.rising(function);
        let is_special =
            self.is_exact() && (self.low == 0.0 || self.low.is_infinite()) && rough.low == rough.low.trunc();
        if is_special || rough.is_nan() { rough } else { rough.widened(true) }
    }

    /// For the sine and the cosine, which change no faster than their argument.
    pub fn wave(self, function: impl Fn(f64) -> f64) -> Self {
        if !self.is_finite() {
            return if self.is_exact() { Self::NAN } else { Self::UNKNOWN };
        }
        let at_low = function(self.low);
        let reach = (self.high - self.low) * (1.0 + SLACK) + SLACK;
        Self::between(greatest(at_low - reach, -1.0 - SLACK), least(at_low + reach, 1.0 + SLACK))
    }

    /// By the slack of a function. Where it `may_underflow`, a result near 0 has no digit to rely on.
    pub fn widened(self, may_underflow: bool) -> Self {
        let tiny = if may_underflow { f64::MIN_POSITIVE } else { 0.0 };
        let lowered = |end: f64| if end.is_finite() { end - (end.abs() * SLACK + tiny) } else { end };
        // A result that overflows here may be the greatest float there.
        let low = least(self.low, f64::MAX);
        let high = greatest(self.high, f64::MIN);
        Self::between(lowered(low), -lowered(-high))
    }
}
