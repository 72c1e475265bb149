//! The axes of a chart, with ticks of their own choosing.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::markup;

/// A logarithmic axis is given logarithms.
#[derive(Clone)]
pub struct Axis {
    pub title: String,
    range: Range<f64>,
    ticks: Vec<(f64, String)>,
}

fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

impl Axis {
    /// The characters of the longest label.
    pub fn label_length(&self) -> u32 {
        self.ticks.iter().map(|(_, label)| label.chars().count() as u32).max().unwrap_or(0)
    }

    /// A place for each name, at 0, 1, 2, …
    pub fn named(title: &str, names: Vec<String>) -> Self {
        let range = -0.5..names.len() as f64 - 0.5;
        Self {
            title: title.to_owned(),
            range,
            ticks: (0..).map(f64::from).zip(names.iter().map(|name| markup::label(name))).collect(),
        }
    }

    /// From 0 to 1, in percent.
    pub fn of_shares(title: &str) -> Self {
        let ticks = (0..=5).map(|fifth| (f64::from(fifth) / 5.0, format!("{}%", 20 * fifth)));
        Self { title: title.to_owned(), range: -0.02..1.02, ticks: ticks.collect() }
    }

    /// Covers 1 and the ratios, with round ticks.
    pub fn of_ratios(title: &str, ratios: impl IntoIterator<Item = f64>) -> Self {
        let high = extent(ratios).1.max(1.001);
        let rough = (high - 1.0) / 8.0;
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * power)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let places = (-step.log10().floor()).max(0.0) as usize;
        let ticks = (0..=8)
            .map(|tick| 1.0 + f64::from(tick) * step)
            .map(|value| (value, format!("{value:.places$}")));
        let range = 1.0 - rough / 4.0..high + rough / 4.0;
        Self {
            title: title.to_owned(),
            ticks: ticks.filter(|(value, _)| *value < range.end).collect(),
            range,
        }
    }

    /// Covers these base-10 logarithms, with ticks at powers of ten, and between them if there are few.
    pub fn logarithmic(title: &str, logarithms: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(logarithms);
        let margin = ((high - low) / 25.0).max((0.8 - (high - low)) / 2.0);
        let range = low - margin..high + margin;
        let factors: &[f64] = if high - low < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let label = |factor: f64, power: i32| match power {
            ..0 => format!("{:.*}", -power as usize, factor * 10f64.powi(power)),
            _ => markup::grouped((factor * 10f64.powi(power)).round() as u64),
        };
        let powers = range.start.floor() as i32..=range.end.ceil() as i32;
        let ticks = powers.flat_map(|power| {
            factors.iter().map(move |&factor| (f64::from(power) + factor.log10(), label(factor, power)))
        });
        Self {
            title: title.to_owned(),
            ticks: ticks.filter(|(value, _)| range.contains(value)).collect(),
            range,
        }
    }

    /// The same, with a tick for 0 at the logarithm `zero`, which is below the others.
    pub fn logarithmic_from_zero(title: &str, zero: f64, logarithms: impl IntoIterator<Item = f64>) -> Self {
        let mut axis = Self::logarithmic(title, logarithms.into_iter().chain([zero, zero + 1.0]));
        let clearance = (axis.range.end - axis.range.start) / 16.0;
        axis.ticks.retain(|&(value, _)| value > zero + clearance);
        axis.ticks.insert(0, (zero, "0".to_owned()));
        axis
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let share = ((value - self.range.start) / (self.range.end - self.range.start)).clamp(0.0, 1.0);
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks.iter().map(|&(value, _)| value).filter(|_| !hint.weight().allow_light_points()).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|(tick, _)| tick == value).map(|(_, label)| label.clone()).unwrap_or_default()
    }
}
