//! A value in a row of output. It keeps its type until it is printed, as CSV, JSON or a table.

use std::borrow::Cow;
use std::fmt;

use packbench_core::ItemLimit;
use packbench_instances::Number;

use crate::write::inert;

/// Makes a row from values of any types.
#[macro_export]
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($crate::Value::from($cell)),*] };
}

/// One cell.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// There is no value.
    Missing,
    /// Words. They stay text even where they look like a number or a formula.
    Text(String),
    /// Yes or no.
    Flag(bool),
    /// A number with all its digits: a count, or a capacity such as 0.3 or 4/3.
    Exact(Number),
    /// A statistic, and the decimal places that it is printed with.
    Rounded(f64, usize),
    /// A limit on items.
    Limit(ItemLimit),
}

impl Value {
    /// A statistic that may be missing.
    pub fn rounded(value: impl Into<Option<f64>>, places: usize) -> Self {
        value.into().map_or(Self::Missing, |value| Self::Rounded(value, places))
    }

    /// A number that other programs can read: 4/3 becomes 1.3333333333333333.
    pub fn decimal(number: Number) -> Self {
        if number.is_decimal() {
            return Self::Exact(number);
        }
        let places = number.to_decimal().split_once('.').map_or(0, |(_, decimals)| decimals.len());
        Self::Rounded(number.approximately(), places)
    }

    /// The cells `capacity` and `capacity_decimal`. Several capacities are separated by spaces.
    pub fn of_capacities(capacities: impl IntoIterator<Item = Number>) -> [Self; 2] {
        let capacities: Vec<Number> = capacities.into_iter().collect();
        let joined =
            |show: fn(&Number) -> String| capacities.iter().map(show).collect::<Vec<_>>().join(" ").into();
        match capacities[..] {
            [only] => [only.into(), Self::decimal(only)],
            _ => [joined(Number::to_string), joined(|capacity| capacity.to_decimal())],
        }
    }

    /// As a cell of a CSV file.
    pub fn to_csv(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => inert(text),
            other => other.to_string().into(),
        }
    }

    /// As JSON. Numbers are written out, so that 128-bit sizes keep their digits.
    pub fn to_json(&self) -> String {
        let quoted = || serde_json::Value::from(self.to_string()).to_string();
        match self {
            Self::Missing => "null".to_owned(),
            Self::Text(_) | Self::Limit(ItemLimit::NONE) => quoted(),
            Self::Exact(number) if !number.is_decimal() => quoted(),
            Self::Rounded(value, _) if !value.is_finite() => quoted(),
            Self::Flag(_) | Self::Exact(_) | Self::Rounded(..) | Self::Limit(_) => self.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => Ok(()),
            Self::Text(text) => text.fmt(f),
            Self::Flag(flag) => flag.fmt(f),
            Self::Exact(number) => number.fmt(f),
            Self::Rounded(value, places) => write!(f, "{value:.places$}"),
            Self::Limit(k) => k.fmt(f),
        }
    }
}

macro_rules! value_from {
    ($($from:ty: $convert:expr),* $(,)?) => {
        $(impl From<$from> for Value {
            fn from(value: $from) -> Self {
                $convert(value)
            }
        })*
    };
}

value_from! {
    String: Self::Text,
    &String: |text: &String| Self::Text(text.clone()),
    &str: |text: &str| Self::Text(text.to_owned()),
    bool: Self::Flag,
    Number: Self::Exact,
    u128: |count| Self::Exact(Number::whole(count)),
    u64: |count| Self::from(u128::from(count)),
    usize: |count| Self::from(count as u128),
    ItemLimit: Self::Limit,
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

/// A column's name, and how to get its value from a row.
pub type Field<R> = (&'static str, fn(&R) -> Value);

/// Rows with the names of their columns.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Table {
    pub columns: Vec<&'static str>,
    pub rows: Vec<Vec<Value>>,
}

impl Table {
    /// The values that `fields` take from each of `rows`.
    pub fn of<R>(fields: &[Field<R>], rows: &[R]) -> Self {
        let values = |row: &R| fields.iter().map(|(_, value)| value(row)).collect();
        Self {
            columns: fields.iter().map(|&(name, _)| name).collect(),
            rows: rows.iter().map(values).collect(),
        }
    }
}

/// Rows as CSV, with a header.
pub fn table_to_csv<R>(fields: &[Field<R>], rows: &[R]) -> Vec<u8> {
    [csv_header(fields), csv_rows(fields, rows)].concat()
}

/// The header alone.
pub fn csv_header<R>(fields: &[Field<R>]) -> Vec<u8> {
    to_csv([fields.iter().map(|&(name, _)| name)])
}

/// The rows alone.
pub fn csv_rows<R>(fields: &[Field<R>], rows: &[R]) -> Vec<u8> {
    to_csv(rows.iter().map(|row| fields.iter().map(|(_, value)| value(row).to_csv().into_owned())))
}

/// Lines of one length as CSV.
pub fn to_csv<L: IntoIterator<Item: AsRef<[u8]>>>(lines: impl IntoIterator<Item = L>) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = lines.into_iter().try_for_each(|line| writer.write_record(line));
    written
        .ok()
        .and_then(|()| writer.into_inner().ok())
        .expect("lines of one length can be written to memory")
}
