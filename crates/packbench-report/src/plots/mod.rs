//! The plots of a study.

mod lines;

use itertools::Itertools;
use packbench_core::{Error, ItemLimit};
use packbench_sweep::KNOWN_OPTIMUM;
use packbench_sweep::report_files::PLOT_PREFIX;

use crate::axis::Axis;
use crate::chart::{Chart, Point, Series, Stroke};
use crate::exact::ExactLimits;
use crate::markup::grouped;
use crate::palette::Palette;
use crate::results::{Seeds, Study, SummaryRecord};
use lines::View;

const BRACKET_KEY: (Stroke, &str) = (Stroke::Band, "the true ratio");

pub struct Figure {
    pub file_name: String,
    pub caption: String,
    pub svg: String,
}

impl Figure {
    pub fn new(name: &str, caption: String, chart: &Chart) -> Result<Self, Error> {
        let svg = chart.to_svg().map_err(|error| Error::Failed(format!("cannot draw a plot: {error}")))?;
        Ok(Self { file_name: format!("{PLOT_PREFIX}{name}.svg"), caption, svg })
    }
}

/// The overview comes first. Then it draws the ratio against n for each k that has a ladder, and the rest at one n and one k.
pub fn draw_all(seeds: &Seeds, exact: &ExactLimits, palette: &Palette) -> Result<Vec<Figure>, Error> {
    let study = &seeds.pooled;
    let plotter = Plotter { study, palette };
    let mut charts = vec![plotter.overview()];
    for k in study.limits_with_ladders() {
        charts.extend([View::Ratio, View::Excess].map(|view| plotter.by_n(k, exact, view)));
    }
    charts.extend(
        [View::Ratio, View::Excess].map(|view| plotter.by_k(study.focus().0, view, view == View::Ratio)),
    );
    // Quantiles and times cannot be pooled.
    let (n, k) = seeds.each[0].focus();
    let first_seed = Plotter { study: &seeds.each[0], palette };
    charts.extend(first_seed.spread(n, k));
    charts.extend(first_seed.speed(n, k));
    let figure =
        |Plot { name, caption, chart }: Plot| Figure::new(&format!("{}-{name}", study.slug), caption, &chart);
    charts.into_iter().map(figure).collect()
}

struct Plot {
    name: String,
    caption: String,
    chart: Chart,
}

struct Plotter<'a> {
    study: &'a Study,
    palette: &'a Palette,
}

/// Names the denominator, which for a planted distribution can differ from one k to another.
pub fn denominators(lines: &[Vec<&SummaryRecord>]) -> String {
    let has_estimates = lines.iter().flatten().any(|row| row.is_estimate());
    let name = |row: &&SummaryRecord| match row.bound.as_str() {
        _ if has_estimates => "the estimated optimum".to_owned(),
        KNOWN_OPTIMUM => "the known optimum".to_owned(),
        "exact" => "the exact solver's bound".to_owned(),
        bound => format!("lower bound {bound}"),
    };
    lines.iter().flatten().map(name).unique().join(" or ")
}

fn ratio_title(lines: &[Vec<&SummaryRecord>]) -> String {
    format!("bins / {}", denominators(lines))
}

fn coordinates(series: &[Series]) -> impl Iterator<Item = Point> {
    series
        .iter()
        .flat_map(|series| series.markers.iter().chain(series.paths.iter().flat_map(|(_, points)| points)))
        .copied()
}

impl Plotter<'_> {
    fn series(&self, row: &SummaryRecord, markers: Vec<Point>, paths: Vec<(Stroke, Vec<Point>)>) -> Series {
        Series { name: self.palette.full_name(&row.algo), look: self.palette.look(&row.algo), markers, paths }
    }

    /// The ratio against k. With only one k, each algorithm has a row instead.
    fn overview(&self) -> Plot {
        let n = self.study.greatest_complete_length();
        let mut lines = self.study.by_algorithm(|row| row.n == n);
        let name = "overview".to_owned();
        let Ok(k) = lines.iter().flatten().map(|row| row.k).all_equal_value() else {
            let caption = "The ratio over the optimum lies in the pale band under each marker.".to_owned();
            return Plot { name, caption, ..self.by_k(n, View::Ratio, false) };
        };
        lines.sort_by(|a, b| b[0].ratio.total_cmp(&a[0].ratio));
        let dot = |(rows, y): (&Vec<&SummaryRecord>, u32)| {
            let row = rows[0];
            let y = f64::from(y);
            self.series(
                row,
                vec![(row.ratio, y)],
                vec![(Stroke::Band, vec![(row.ratio_over_best, y), (row.ratio, y)])],
            )
        };
        let series: Vec<Series> = lines.iter().zip(0..).map(dot).collect();
        Plot {
            name,
            caption: "The ratio over the optimum lies in the pale band to the left of each marker."
                .to_owned(),
            chart: Chart {
                title: format!("Ratio: {}, n = {}, k = {k}", self.study.title, grouped(n)),
                x: Axis::of_ratios(&ratio_title(&lines), coordinates(&series).map(|point| point.0)),
                y: Axis::named("", series.iter().map(|series| series.name.clone()).collect()),
                series,
                key: vec![BRACKET_KEY],
                lists_series: false,
            },
        }
    }

    fn spread(&self, n: u64, k: ItemLimit) -> Option<Plot> {
        let mut lines = self.study.by_algorithm(|row| (row.n, row.k) == (n, k) && row.singles().is_some());
        lines.sort_by(|a, b| b[0].ratio.total_cmp(&a[0].ratio));
        let bar = |(rows, y): (&Vec<&SummaryRecord>, u32)| {
            let y = f64::from(y);
            let [median, high, worst] = rows[0].singles()?;
            let whisker = vec![(high, y), (worst, y), (worst, y - 0.2), (worst, y + 0.2)];
            let paths = vec![(Stroke::Thick, vec![(median, y), (high, y)]), (Stroke::Thin, whisker)];
            Some(self.series(rows[0], vec![(median, y)], paths))
        };
        let series: Vec<Series> = lines.iter().zip(0..).filter_map(bar).collect();
        let is_estimate = lines.first()?[0].is_estimate();
        let counted = |row: &SummaryRecord| row.known_optima.filter(|_| is_estimate).unwrap_or(row.instances);
        let instances = lines.iter().map(|rows| counted(rows[0])).sorted().dedup().map(grouped).join(" or ");
        let which = if is_estimate { ", whose optimum is known" } else { "" };
        Some(Plot {
            name: "spread".to_owned(),
            caption: format!("The ratios of {instances} single instances{which}. The marker is the median."),
            chart: Chart {
                title: format!("Spread of ratios: {}, n = {}, k = {k}", self.study.title, grouped(n)),
                x: Axis::of_ratios(&ratio_title(&lines), coordinates(&series).map(|point| point.0)),
                y: Axis::named("", series.iter().map(|series| series.name.clone()).collect()),
                series,
                key: vec![(Stroke::Thick, "median to 99%"), (Stroke::Thin, "99% to the worst")],
                lists_series: false,
            },
        })
    }

    fn speed(&self, n: u64, k: ItemLimit) -> Option<Plot> {
        let lines = self
            .study
            .by_algorithm(|row| (row.n, row.k) == (n, k) && row.ns_per_item.is_some_and(|time| time > 0.0));
        let point = |rows: &Vec<&SummaryRecord>| {
            let row = rows[0];
            let x = rows[0].ns_per_item?.log10();
            let bracket = (Stroke::Band, vec![(x, row.ratio_over_best), (x, row.ratio)]);
            Some(self.series(row, vec![(x, row.ratio)], vec![bracket]))
        };
        let series: Vec<Series> = lines.iter().filter_map(point).collect();
        (!series.is_empty()).then(|| Plot {
            name: "speed".to_owned(),
            caption: "Lower left is better. The time is for counting bins in this sweep, without the sort, and some \
                      algorithms have vector kernels where others have none."
                .to_owned(),
            chart: Chart {
                title: format!("Speed against quality: {}, n = {}, k = {k}", self.study.title, grouped(n)),
                x: Axis::logarithmic("packing time, nanoseconds per item", coordinates(&series).map(|point| point.0)),
                y: Axis::of_ratios(&ratio_title(&lines), coordinates(&series).map(|point| point.1)),
                series,
                key: vec![BRACKET_KEY],
                lists_series: true,
            },
        })
    }
}
