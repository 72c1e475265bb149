//! Whether a ladder of n has settled, so that its trend can be carried on.

use itertools::Itertools;

use crate::results::SummaryRecord;

pub const Z_95: f64 = 1.96;
/// A ladder is judged by so many rungs, each at least this factor above the one before, up to at least this n.
pub const MARKS: usize = 4;
const LEAST_STEP: u64 = 8;
const LEAST_TOP: u64 = 10_000;
/// A ratio that converges keeps at most this share of its speed as n grows tenfold. First Fit's keeps two thirds.
const MOST_SPEED_KEPT: f64 = 0.75;
/// The waste cannot outgrow n, so a slope that is this close to 1 has nowhere left to go.
const NEARLY_LINEAR: f64 = 0.05;
/// How far the slope of the waste may fall or rise along a ladder. A logarithm or a constant makes it fall.
/// A rise is how a small linear term first shows.
const MOST_FALL: f64 = 0.08;
const MOST_RISE: f64 = 0.02;
/// On its way to being bounded or linear, the waste can keep such a slope for three decades.
const PASSING_SLOPES: std::ops::Range<f64> = 0.1..0.4;

/// How fast something changes between two rungs, for a unit of ln n.
#[derive(Clone, Copy)]
struct Slope {
    value: f64,
    error: f64,
}

/// The rungs that a ladder is judged by, by rising n.
pub struct Marks<'a>([&'a SummaryRecord; MARKS]);

impl<'a> Marks<'a> {
    /// There are none if the ladder is too short.
    pub fn of(ladder: &[&'a SummaryRecord]) -> Option<Self> {
        let top = ladder.last().copied().filter(|top| top.n >= LEAST_TOP);
        let below =
            |above: &&SummaryRecord| ladder.iter().copied().rfind(|row| row.n <= above.n / LEAST_STEP);
        let mut marks: [_; MARKS] = std::iter::successors(top, below).next_array()?;
        marks.reverse();
        Some(Self(marks))
    }

    pub fn least_n(&self) -> u64 {
        self.0[0].n
    }

    /// Whether the ratio slows down from each step to the next.
    pub fn slows_down(&self, ratio: fn(&SummaryRecord) -> f64) -> bool {
        let slopes = self.slopes(|row| (ratio(row), ratio_error(row)));
        slopes.windows(2).zip(self.0.windows(3)).all(|(slopes, rungs)| {
            // The middles of the two steps are half as far apart as their outer ends.
            let decades = (rungs[2].n as f64 / rungs[0].n as f64).log10() / 2.0;
            let factor = MOST_SPEED_KEPT.powf(decades);
            let noise = Z_95 * slopes[1].error.hypot(factor * slopes[0].error);
            slopes[1].value.abs() <= factor * slopes[0].value.abs() + noise
        })
    }

    /// The n from which the waste grows as one power of n, if it does. Every mark must have some waste.
    pub fn steady_waste_from(&self) -> Option<u64> {
        let slopes = self.slopes(|row| (row.mean_waste.ln(), log_waste_error(row)));
        let last = slopes[MARKS - 2];
        if (last.value - 1.0).abs() + Z_95 * last.error <= NEARLY_LINEAR {
            return Some(self.0[MARKS - 2].n);
        }
        let mean = slopes.iter().map(|slope| slope.value).sum::<f64>() / slopes.len() as f64;
        if PASSING_SLOPES.contains(&mean) {
            return None;
        }
        let agree = |(earlier, later): (&Slope, &Slope)| {
            let noise = Z_95 * earlier.error.hypot(later.error);
            (-MOST_FALL - noise..=MOST_RISE + noise).contains(&(later.value - earlier.value))
        };
        slopes.iter().tuple_combinations().all(agree).then_some(self.least_n())
    }

    /// `measure` gives a value and its standard error.
    fn slopes(&self, measure: impl Fn(&SummaryRecord) -> (f64, f64)) -> [Slope; MARKS - 1] {
        std::array::from_fn(|step| {
            let lower = self.0[step];
            let upper = self.0[step + 1];
            let (from, from_error) = measure(lower);
            let (to, to_error) = measure(upper);
            let run = (upper.n as f64 / lower.n as f64).ln();
            Slope { value: (to - from) / run, error: from_error.hypot(to_error) / run }
        })
    }
}

/// The standard error of the ratio. Either end of the bracket is taken to be as noisy as the ratio over the bound.
pub fn ratio_error(row: &SummaryRecord) -> f64 {
    // Instances that all agree show no spread, but one more might have differed by a bin.
    let least = 1.0 / (row.n as f64 * row.instances as f64);
    (row.margin().unwrap_or(0.0) / Z_95).max(least).max(1e-9)
}

/// The standard error of the logarithm of the mean waste.
pub fn log_waste_error(row: &SummaryRecord) -> f64 {
    row.sd_waste.unwrap_or(row.mean_waste) / (row.instances as f64).sqrt() / row.mean_waste
}
