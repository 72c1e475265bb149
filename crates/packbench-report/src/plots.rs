//! The four kinds of plot of a study.

use std::error::Error;

use itertools::Itertools;
use packbench_core::ItemLimit;
use packbench_sweep::{KNOWN_OPTIMUM, PLOT_PREFIX};

use crate::axis::Axis;
use crate::chart::{Chart, Point, Series, Stroke};
use crate::markup::grouped;
use crate::palette::Palette;
use crate::results::{Row, Study};

/// Quantiles mean little with fewer instances than this.
const ENOUGH_INSTANCES: u64 = 1000;

pub struct Figure {
    pub file_name: String,
    pub caption: String,
    pub svg: String,
}

/// Draws the ratio against n for each k that has a ladder, and the rest at one n and one k.
pub fn draw_all(study: &Study, palette: &Palette) -> Result<Vec<Figure>, Box<dyn Error>> {
    let focus = study.rows.iter().max_by_key(|row| (row.instances.min(ENOUGH_INSTANCES), row.n, row.k));
    let Some(&Row { n, k, .. }) = focus else { return Ok(Vec::new()) };
    let plotter = Plotter { study, palette };
    let has_ladder = |&k: &ItemLimit| study.by_algorithm(|row| row.k == k).iter().any(|rows| rows.len() > 1);
    let mut charts: Vec<_> =
        study.limits().into_iter().filter(has_ladder).map(|k| plotter.ratio_by_n(k)).collect();
    charts.extend([plotter.ratio_by_k(n), plotter.spread(n, k)]);
    charts.extend(plotter.speed(n, k));
    let figure = |Plot { name, caption, chart }: Plot| {
        Ok(Figure {
            file_name: format!("{PLOT_PREFIX}{}-{name}.svg", study.slug),
            caption,
            svg: chart.to_svg()?,
        })
    };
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
fn ratio_title(lines: &[Vec<&Row>]) -> String {
    let name = |row: &&Row| match row.bound.as_str() {
        KNOWN_OPTIMUM => "the known optimum".to_owned(),
        "exact" => "the exact solver's bound".to_owned(),
        bound => format!("lower bound {bound}"),
    };
    format!("bins / {}", lines.iter().flatten().map(name).unique().join(" or "))
}

fn coordinates(series: &[Series]) -> impl Iterator<Item = Point> {
    series
        .iter()
        .flat_map(|series| series.markers.iter().chain(series.paths.iter().flat_map(|(_, points)| points)))
        .copied()
}

impl Plotter<'_> {
    fn series(&self, row: &Row, markers: Vec<Point>, paths: Vec<(Stroke, Vec<Point>)>) -> Series {
        Series { name: row.algo.clone(), look: self.palette.look(&row.algo), markers, paths }
    }

    /// A line through the ratios, with a bar of half-width `cap` for each interval.
    fn line(&self, rows: &[&Row], cap: f64, x: impl Fn(&Row) -> f64) -> Series {
        let markers: Vec<Point> = rows.iter().map(|row| (x(row), row.ratio)).collect();
        let bar = |row: &&Row| {
            let (x, (low, high)) = (x(row), row.interval()?);
            Some((
                Stroke::Thin,
                vec![(x - cap, low), (x + cap, low), (x, low), (x, high), (x - cap, high), (x + cap, high)],
            ))
        };
        self.series(
            rows[0],
            markers.clone(),
            rows.iter().filter_map(bar).chain([(Stroke::Line, markers)]).collect(),
        )
    }

    fn ratio_by_n(&self, k: ItemLimit) -> Plot {
        let (lines, x) = (self.study.by_algorithm(|row| row.k == k), |row: &Row| (row.n as f64).log10());
        let axis = Axis::logarithmic("items in an instance, n", lines.iter().flatten().map(|row| x(row)));
        let lengths = self.study.lengths();
        let cap = ((lengths[lengths.len() - 1] as f64 / lengths[0] as f64).log10() / 80.0).max(0.01);
        let series: Vec<Series> = lines.iter().map(|rows| self.line(rows, cap, x)).collect();
        let y = Axis::of_ratios(&ratio_title(&lines), lines.iter().flatten().map(|row| row.ratio));
        let (title, key) =
            (format!("Ratio against n: {}, k = {k}", self.study.title), vec![(Stroke::Thin, "95% interval")]);
        Plot {
            name: format!("ratio-by-n-k{k}"),
            caption: "The bars are 95% intervals. With many instances they are thinner than the markers."
                .to_owned(),
            chart: Chart { title, x: axis, y, series, key, lists_series: true },
        }
    }

    fn ratio_by_k(&self, n: u64) -> Plot {
        let lines = self.study.by_algorithm(|row| row.n == n);
        let mut limits = self.study.limits();
        limits.retain(|&k| lines.iter().flatten().any(|row| row.k == k));
        let x = |row: &Row| limits.partition_point(|&k| k < row.k) as f64;
        let with_bounds = |rows: &Vec<&Row>| {
            let mut series = self.line(rows, limits.len() as f64 / 80.0, x);
            // The proven ratio steps from k to k, and for some algorithms is known at only a few.
            let step = |row: &&Row| {
                let ratio = row.proven_ratio?;
                let shares_it = |other: &&&Row| (other.k, other.proven_ratio) == (row.k, row.proven_ratio);
                let sharing: Vec<&str> =
                    lines.iter().flatten().filter(shares_it).map(|other| other.algo.as_str()).collect();
                let width = 0.9 / sharing.len() as f64;
                let start = x(row) - 0.45 + width * sharing.iter().position(|&name| name == row.algo)? as f64;
                Some((Stroke::Dashed, vec![(start, ratio), (start + width, ratio)]))
            };
            series.paths.extend(rows.iter().filter_map(step));
            series
        };
        let series: Vec<Series> = lines.iter().map(with_bounds).collect();
        let y = Axis::of_ratios(&ratio_title(&lines), coordinates(&series).map(|point| point.1));
        let every = limits.len().div_ceil(20);
        let labels = limits.iter().enumerate().map(|(place, k)| {
            if (limits.len() - 1 - place).is_multiple_of(every) { k.to_string() } else { String::new() }
        });
        let title = format!("Ratio against k: {}, n = {}", self.study.title, grouped(n));
        Plot {
            name: "ratio-by-k".to_owned(),
            caption: "A dashed line in an algorithm's colour is the proven bound on its asymptotic worst-case ratio. \
                      Algorithms with the same bound share its line."
                .to_owned(),
            chart: Chart {
                title,
                x: Axis::named("most items in a bin, k", labels.collect()),
                y,
                series,
                key: vec![(Stroke::Dashed, "proven worst case")],
                lists_series: true,
            },
        }
    }

    fn spread(&self, n: u64, k: ItemLimit) -> Plot {
        let mut lines = self.study.by_algorithm(|row| (row.n, row.k) == (n, k));
        lines.sort_by(|a, b| b[0].ratio.total_cmp(&a[0].ratio));
        let bar = |(rows, y): (&Vec<&Row>, u32)| {
            let (row, y) = (rows[0], f64::from(y));
            let whisker = vec![
                (row.ratio_p99, y),
                (row.ratio_max, y),
                (row.ratio_max, y - 0.2),
                (row.ratio_max, y + 0.2),
            ];
            self.series(
                row,
                vec![(row.ratio_p50, y)],
                vec![(Stroke::Thick, vec![(row.ratio_p50, y), (row.ratio_p99, y)]), (Stroke::Thin, whisker)],
            )
        };
        let series: Vec<Series> = lines.iter().zip(0..).map(bar).collect();
        let instances = lines.iter().map(|rows| rows[0].instances).min().unwrap_or(0);
        Plot {
            name: "spread".to_owned(),
            caption: format!(
                "The ratios of {} single instances. The marker is the median.",
                grouped(instances)
            ),
            chart: Chart {
                title: format!("Spread of ratios: {}, n = {}, k = {k}", self.study.title, grouped(n)),
                x: Axis::of_ratios(&ratio_title(&lines), coordinates(&series).map(|point| point.0)),
                y: Axis::named("", series.iter().map(|series| series.name.clone()).collect()),
                series,
                key: vec![(Stroke::Thick, "median to 99%"), (Stroke::Thin, "99% to the worst")],
                lists_series: false,
            },
        }
    }

    fn speed(&self, n: u64, k: ItemLimit) -> Option<Plot> {
        let lines = self
            .study
            .by_algorithm(|row| (row.n, row.k) == (n, k) && row.ns_per_item.is_some_and(|time| time > 0.0));
        let point = |rows: &Vec<&Row>| {
            Some(self.series(rows[0], vec![(rows[0].ns_per_item?.log10(), rows[0].ratio)], Vec::new()))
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
                key: Vec::new(),
                lists_series: true,
            },
        })
    }
}
