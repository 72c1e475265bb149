//! Reads a value from its text. Flags, the keys of a plan and Python's keywords all share these.

use std::iter::successors;
use std::str::FromStr;
use std::time::Duration;

use packbench_core::{ItemLimit, ParseItemLimitError};
use packbench_instances::{MAX_DIMENSIONS, Number, NumberError};
use packbench_reader::{ReadOptions, parse_capacity};

use crate::Shard;

/// A range may hold at most this many values.
const MAX_IN_RANGE: u32 = 1000;
/// The most threads of a run.
pub const MAX_THREADS: u32 = 4096;

/// A value is not what its setting takes. The front end says which setting that is.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ValueError {
    #[error("'{}' {error}", .text.escape_debug())]
    Number { text: String, error: NumberError },
    #[error(transparent)]
    Limit(#[from] ParseItemLimitError),
    #[error("a range of {0} must rise, and hold at most {MAX_IN_RANGE} values")]
    Range(&'static str),
    #[error("choose from estimate, l1, l2, grid, lp, exact")]
    UnknownBound,
    #[error("write I/N, with I from 0 to N - 1 and N up to {}", Shard::MAX_COUNT)]
    Shard,
    #[error("'{}': {cause}", .text.escape_debug())]
    Word {
        text: String,
        #[source]
        cause: Box<dyn std::error::Error + Send + Sync>,
    },
    #[error("'{0}' is no step or factor; write 100..1000:100, or 10..1e6:x10")]
    Step(String),
    #[error("an instance has from 1 to {MAX_DIMENSIONS} dimensions")]
    Dimensions,
    #[error("{0} must be positive")]
    Zero(&'static str),
    #[error("commas separate the values, so write a thousand as 1000 or 1_000")]
    Thousands,
    #[error("it must be at least 1")]
    BelowOne,
    #[error("the most is {0}")]
    Above(u32),
    #[error("it is too long")]
    TooLong,
    #[error("it is a switch, and takes no value")]
    IsSwitch,
    #[error("it is no switch, so it needs a value")]
    IsNoSwitch,
    #[error("choose from table, csv, json")]
    UnknownStyle,
    #[error("there is no such setting")]
    UnknownKey,
    #[error("expected a number or a string, but found a value of type {0}")]
    WrongType(&'static str),
    #[error("the list is empty")]
    EmptyList,
    #[error("n = {0} is listed twice")]
    RepeatedLength(String),
}

/// Reads a count such as `1000000`, `1_000_000` or `1e6`.
pub fn parse_count(text: &str) -> Result<u64, ValueError> {
    packbench_instances::parse_count(text)
        .map_err(|error| ValueError::Number { text: text.to_owned(), error })
}

/// Reads a count of at least 1.
pub fn parse_positive(text: &str) -> Result<u64, ValueError> {
    match parse_count(text)? {
        0 => Err(ValueError::BelowOne),
        count => Ok(count),
    }
}

/// Reads a count from 1 to `MOST`.
pub fn parse_up_to<const MOST: u32>(text: &str) -> Result<u32, ValueError> {
    match parse_positive(text)? {
        count if count <= MOST.into() => Ok(count as u32),
        _ => Err(ValueError::Above(MOST)),
    }
}

/// Reads a positive number of seconds.
pub fn parse_seconds(text: &str) -> Result<Duration, ValueError> {
    let seconds: Number =
        text.parse().map_err(|error| ValueError::Number { text: text.to_owned(), error })?;
    if seconds.is_zero() {
        return Err(ValueError::Zero("it"));
    }
    Duration::try_from_secs_f64(seconds.approximately()).map_err(|_| ValueError::TooLong)
}

/// Reads a value that has a syntax of its own, such as a bound or a format.
pub fn parse_word<T: FromStr<Err: std::error::Error + Send + Sync + 'static>>(
    word: &str,
) -> Result<T, ValueError> {
    word.parse().map_err(|error: T::Err| ValueError::Word { text: word.to_owned(), cause: error.into() })
}

/// The capacity of one instance in each dimension, with whether it was written as a time.
#[derive(Clone)]
pub struct Capacities(Vec<(Number, bool)>);

impl FromStr for Capacities {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        if text.contains(",00") {
            return Err(ValueError::Thousands);
        }
        // One of several dimensions may have none.
        let capacity = |part: &str| match positive_capacity(part.trim()) {
            Err(ValueError::Zero(_)) if text.contains(',') => Ok((Number::whole(0), false)),
            number => Ok((number?, part.contains(':'))),
        };
        text.split(',').map(capacity).collect::<Result<_, _>>().map(Self)
    }
}

impl Capacities {
    /// Makes them those of the file that is read with `options`.
    pub fn apply_to(&self, options: &mut ReadOptions) {
        match self.0[..] {
            [(only, is_time)] => (options.capacity, options.capacity_is_time) = (Some(only), is_time),
            _ => options.capacities.clone_from(&self.0),
        }
    }
}

fn positive_capacity(text: &str) -> Result<Number, ValueError> {
    let capacity =
        parse_capacity(text).map_err(|error| ValueError::Number { text: text.to_owned(), error })?;
    if capacity.is_zero() { Err(ValueError::Zero("the capacity")) } else { Ok(capacity) }
}

/// Reads numbers of items such as `100,1e4`, `100..1000:100` or `10..1e6:x10`.
pub fn parse_lengths(text: &str) -> Result<Vec<u64>, ValueError> {
    let lengths = counts(text, "n")?;
    if lengths.contains(&0) { Err(ValueError::Zero("n")) } else { Ok(lengths) }
}

/// Reads numbers of dimensions such as `2,3,5` or `2..10`.
pub fn parse_dimensions(text: &str) -> Result<Vec<usize>, ValueError> {
    let within = |count: u64| Some(count as usize).filter(|_| (1..=MAX_DIMENSIONS as u64).contains(&count));
    counts(text, "dimensions")?.into_iter().map(|count| within(count).ok_or(ValueError::Dimensions)).collect()
}

/// Reads seeds such as `7`, `1,2,3` or `0..9`.
pub fn parse_seeds(text: &str) -> Result<Vec<u64>, ValueError> {
    counts(text, "seeds")
}

/// Reads capacities such as `2.5`, `100,150` or `128..4096:x2`.
pub fn parse_capacities(text: &str) -> Result<Vec<Number>, ValueError> {
    refuse_thousands(text)?;
    let mut capacities = Vec::new();
    for part in text.split(',').map(str::trim) {
        if part.contains("..") {
            capacities.extend(
                counts(part, "capacities")?.into_iter().map(|capacity| Number::whole(capacity.into())),
            );
        } else {
            capacities.push(positive_capacity(part)?);
        }
    }
    if capacities.iter().any(|capacity| capacity.is_zero()) {
        Err(ValueError::Zero("the capacity"))
    } else {
        Ok(capacities)
    }
}

fn refuse_thousands(text: &str) -> Result<(), ValueError> {
    let is_group = |part: &str| matches!(part.as_bytes(), [b'0', b'0'..=b'9', b'0'..=b'9']);
    if text.split(',').skip(1).any(is_group) { Err(ValueError::Thousands) } else { Ok(()) }
}

fn counts(text: &str, what: &'static str) -> Result<Vec<u64>, ValueError> {
    if text.contains(",000") {
        return Err(ValueError::Thousands);
    }
    let mut counts = Vec::new();
    for part in text.split(',') {
        let Some((first, rest)) = part.split_once("..") else {
            counts.push(parse_count(part)?);
            continue;
        };
        let (last, step) =
            rest.trim_start_matches('=').split_once(':').unwrap_or((rest.trim_start_matches('='), "1"));
        let first = parse_count(first)?;
        let last = parse_count(last)?;
        let range: Vec<u64> = rising(first, step.trim())?
            .take_while(|&count| count <= last)
            .take(MAX_IN_RANGE as usize + 1)
            .collect();
        if range.is_empty() || range.len() > MAX_IN_RANGE as usize {
            return Err(ValueError::Range(what));
        }
        counts.extend(range);
    }
    Ok(counts)
}

/// The numbers from `first` on, by a step such as `100` or a factor such as `x10`.
fn rising(first: u64, step: &str) -> Result<Box<dyn Iterator<Item = u64>>, ValueError> {
    let bad_step = || ValueError::Step(step.to_owned());
    let Some(factor) = step.strip_prefix(['x', '*']) else {
        let step = parse_count(step).ok().filter(|&step| step > 0).ok_or_else(bad_step)?;
        return Ok(Box::new(successors(Some(first), move |count| count.checked_add(step))));
    };
    let factor: Number = factor.parse().map_err(|_| bad_step())?;
    if factor.approximately() <= 1.0 || first == 0 {
        return Err(bad_step());
    }
    if let Some(factor) = factor.as_whole() {
        return Ok(Box::new(successors(Some(first), move |&count| {
            u128::from(count).checked_mul(factor)?.try_into().ok()
        })));
    }
    // Each value is rounded on its own, so that no error piles up. Products of floats are the same everywhere.
    let exact = successors(Some(first as f64), move |value| Some(value * factor.approximately()));
    Ok(Box::new(exact.take_while(|&value| value < u64::MAX as f64).map(|value| value.round() as u64)))
}

/// Reads limits on items such as `3`, `inf`, `2..5,inf` or `2..10:2`. A range includes both ends.
pub fn parse_limits(text: &str) -> Result<Vec<ItemLimit>, ValueError> {
    let one = |text: &str| text.trim().parse::<ItemLimit>();
    let mut limits = Vec::new();
    for part in text.split(',') {
        if !part.contains("..") {
            limits.push(one(part)?);
            continue;
        }
        if part.split("..").any(|end| one(end).ok() == Some(ItemLimit::NONE)) {
            return Err(ValueError::Range("k"));
        }
        for k in counts(part, "k")? {
            limits.push(one(&k.to_string())?);
        }
    }
    Ok(limits)
}
