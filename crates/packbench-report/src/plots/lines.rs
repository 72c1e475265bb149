//! The ratio as a line for each algorithm, against n or against k.

use packbench_core::ItemLimit;

use super::{BRACKET_KEY, Plot, Plotter, coordinates, ratio_title};
use crate::axis::Axis;
use crate::chart::{Chart, Point, Series, Stroke};
use crate::exact::ExactLimits;
use crate::markup::grouped;
use crate::results::SummaryRecord;

const ABOUT_BRACKETS: &str = "A marker is the ratio over the bound. The true ratio lies in the pale band, which ends at the ratio over the \
     best packing.";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Ratio,
    /// The ratio less 1 on a logarithmic axis, which separates the algorithms that lie near 1.
    Excess,
}

/// Where a ratio is drawn.
struct Heights {
    view: View,
    /// The logarithm that stands for an excess of 0, below all others.
    zero: f64,
}

impl Heights {
    fn new(view: View, lines: &[Vec<&SummaryRecord>]) -> Self {
        let excesses = lines.iter().flatten().map(|row| row.ratio - 1.0);
        let least = excesses.filter(|&excess| excess > 0.0).fold(0.1, f64::min);
        Self { view, zero: least.log10() - 0.7 }
    }

    fn of(&self, ratio: f64) -> f64 {
        match self.view {
            View::Ratio => ratio,
            View::Excess => (ratio - 1.0).max(0.0).log10().max(self.zero),
        }
    }

    fn axis(&self, lines: &[Vec<&SummaryRecord>], heights: impl Iterator<Item = f64>) -> Axis {
        match self.view {
            View::Ratio => Axis::of_ratios(&ratio_title(lines), heights),
            View::Excess => {
                Axis::logarithmic_from_zero(&format!("({}) − 1", ratio_title(lines)), self.zero, heights)
            }
        }
    }
}

impl View {
    /// For file names, and for titles.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Ratio => ("ratio", "Ratio"),
            Self::Excess => ("excess", "Ratio − 1"),
        }
    }

    fn caption(self, about_ratios: &str) -> String {
        match self {
            Self::Ratio => format!("{ABOUT_BRACKETS} {about_ratios}"),
            Self::Excess => {
                "The same on a logarithmic axis. Its lowest line stands for 0, and for whatever of a band \
                             or a bar lies lower."
                    .to_owned()
            }
        }
    }
}

impl Plotter<'_> {
    /// A line through the ratios, with a band for each bracket and a bar of half-width `cap` for each interval.
    fn line(
        &self,
        rows: &[&SummaryRecord],
        cap: f64,
        x: impl Fn(&SummaryRecord) -> f64,
        y: &Heights,
    ) -> Series {
        let markers: Vec<Point> = rows.iter().map(|row| (x(row), y.of(row.ratio))).collect();
        let mut paths = Vec::new();
        for (row, &(x, top)) in rows.iter().zip(&markers) {
            paths.push((Stroke::Band, vec![(x, y.of(row.ratio_over_best)), (x, top)]));
            if let Some((low, high)) = row.interval() {
                let low = y.of(low);
                let high = y.of(high);
                let bar = [(-cap, low), (cap, low), (0.0, low), (0.0, high), (-cap, high), (cap, high)];
                paths.push((Stroke::Thin, bar.map(|(offset, height)| (x + offset, height)).into()));
            }
        }
        paths.push((Stroke::Line, markers.clone()));
        self.series(rows[0], markers, paths)
    }

    pub(super) fn by_n(&self, k: ItemLimit, exact: &ExactLimits, view: View) -> Plot {
        let lines = self.study.by_algorithm(|row| row.k == k);
        let x = |row: &SummaryRecord| (row.n as f64).log10();
        let lengths = self.study.lengths();
        let heights = Heights::new(view, &lines);
        let (name, title) = view.names();
        let cap = ((lengths[lengths.len() - 1] as f64 / lengths[0] as f64).log10() / 80.0).max(0.01);
        let mut series = Vec::new();
        let mut key = vec![BRACKET_KEY, (Stroke::Thin, "95% interval")];
        let mut shown: Vec<f64> = lines.iter().flatten().map(|row| heights.of(row.ratio)).collect();
        let mut caption = "The bars are 95% intervals, and with many instances too short to show.".to_owned();
        for rows in &lines {
            let mut line = self.line(rows, cap, x, &heights);
            let limit = exact.of(rows[0]).and_then(|limit| limit.ratio());
            for y in
                limit.into_iter().flat_map(|ratio| [ratio.low, ratio.high]).map(|ratio| heights.of(ratio))
            {
                line.paths.push((Stroke::Dashed, vec![(x(rows[0]), y), (x(rows[rows.len() - 1]), y)]));
                shown.push(y);
            }
            series.push(line);
        }
        if lines.iter().any(|rows| exact.of(rows[0]).is_some()) {
            key.push((Stroke::Dashed, "exact limit"));
            caption += " A dashed line is the exact limit of the true ratio. Where there are two, it lies between them.";
        }
        Plot {
            name: format!("{name}-by-n-k{k}"),
            caption: view.caption(&caption),
            chart: Chart {
                title: format!("{title} against n: {}, k = {k}", self.study.title),
                x: Axis::logarithmic("items in an instance, n", lines.iter().flatten().map(|row| x(row))),
                y: heights.axis(&lines, shown.into_iter()),
                series,
                key,
                lists_series: true,
            },
        }
    }

    pub(super) fn by_k(&self, n: u64, view: View, shows_worst_cases: bool) -> Plot {
        let lines = self.study.by_algorithm(|row| row.n == n);
        let mut limits = self.study.limits();
        let heights = Heights::new(view, &lines);
        let (name, title) = view.names();
        limits.retain(|&k| lines.iter().flatten().any(|row| row.k == k));
        let x = |row: &SummaryRecord| limits.partition_point(|&k| k < row.k) as f64;
        let mut series = Vec::new();
        let mut key = vec![BRACKET_KEY];
        for rows in &lines {
            let mut line = self.line(rows, limits.len() as f64 / 80.0, x, &heights);
            if shows_worst_cases {
                line.paths.extend(rows.iter().filter_map(|row| proven_step(row, x(row), &lines)));
            }
            series.push(line);
        }
        key.extend(shows_worst_cases.then_some((Stroke::Dashed, "proven worst case")));
        let every = limits.len().div_ceil(20);
        let labels = limits.iter().enumerate().map(|(place, k)| {
            if (limits.len() - 1 - place).is_multiple_of(every) { k.to_string() } else { String::new() }
        });
        Plot {
            name: format!("{name}-by-k"),
            caption: view.caption(
                "A dashed line in an algorithm's colour is the proved bound on its asymptotic worst-case ratio. \
                 Algorithms with the same bound share its line.",
            ),
            chart: Chart {
                title: format!("{title} against k: {}, n = {}", self.study.title, grouped(n)),
                x: Axis::named("most items in a bin, k", labels.collect()),
                y: heights.axis(&lines, coordinates(&series).map(|point| point.1)),
                series,
                key,
                lists_series: true,
            },
        }
    }
}

/// The proven ratio steps from k to k, and for some algorithms is known at only a few.
fn proven_step(row: &SummaryRecord, x: f64, lines: &[Vec<&SummaryRecord>]) -> Option<(Stroke, Vec<Point>)> {
    let ratio = row.proven_ratio?;
    let shares_it = |other: &&&SummaryRecord| (other.k, other.proven_ratio) == (row.k, row.proven_ratio);
    let sharing: Vec<&str> =
        lines.iter().flatten().filter(shares_it).map(|other| other.algo.as_str()).collect();
    let width = 0.9 / sharing.len() as f64;
    let start = x - 0.45 + width * sharing.iter().position(|&name| name == row.algo)? as f64;
    Some((Stroke::Dashed, vec![(start, ratio), (start + width, ratio)]))
}
