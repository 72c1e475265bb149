//! Draws one chart: axes, series of points, and a legend.

use std::error::Error;
use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::markup::{self, printable};
use crate::palette::{Look, Shape};

const SIZE: (u32, u32) = (1200, 720);
const LEGEND_WIDTH: u32 = 250;
const FONT: &str = "sans-serif";
const MARKER: i32 = 7;
const GREY: RGBColor = RGBColor(90, 90, 90);

pub type Point = (f64, f64);
type Drawn<T = ()> = Result<T, Box<dyn Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;

/// An axis with ticks of its own choosing. A logarithmic one is given logarithms.
#[derive(Clone)]
pub struct Axis {
    title: String,
    range: Range<f64>,
    ticks: Vec<(f64, String)>,
}

fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

impl Axis {
    /// A place for each name, at 0, 1, 2, …
    pub fn named(title: &str, names: Vec<String>) -> Self {
        let range = -0.5..names.len() as f64 - 0.5;
        Self { title: title.to_owned(), range, ticks: (0..).map(f64::from).zip(names).collect() }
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
        self.ticks
            .iter()
            .find(|(tick, _)| tick == value)
            .map(|(_, label)| shortened(label))
            .unwrap_or_default()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    Thin,
    Line,
    Dashed,
    Thick,
}

/// All that is drawn for one algorithm.
pub struct Series {
    pub name: String,
    pub look: Look,
    pub markers: Vec<Point>,
    pub paths: Vec<(Stroke, Vec<Point>)>,
}

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Lines of explanation for the legend, each beside a sample of its stroke.
    pub key: Vec<(Stroke, &'static str)>,
    /// Whether the legend lists the series, which an axis may do already.
    pub lists_series: bool,
}

fn shortened(name: &str) -> String {
    markup::shortened(&printable(name), 18)
}

fn draw_path(area: &Area<'_>, stroke: Stroke, colour: RGBColor, points: Vec<(i32, i32)>) -> Drawn {
    Ok(match stroke {
        Stroke::Dashed => {
            area.draw(&plotters::element::DashedPathElement::new(points, 9, 4, colour.stroke_width(3)))
        }
        Stroke::Thin => area.draw(&PathElement::new(points, colour.stroke_width(2))),
        Stroke::Line => area.draw(&PathElement::new(points, colour.stroke_width(3))),
        Stroke::Thick => area.draw(&PathElement::new(points, colour.mix(0.45).stroke_width(14))),
    }?)
}

fn draw_marker(area: &Area<'_>, look: Look, (x, y): (i32, i32)) -> Drawn {
    let (fill, edge, r) =
        (if look.is_filled { look.colour() } else { WHITE }.filled(), look.colour().stroke_width(2), MARKER);
    let corners = match look.shape {
        Shape::Circle => {
            return Ok([fill, edge]
                .into_iter()
                .try_for_each(|style| area.draw(&Circle::new((x, y), r, style)))?);
        }
        Shape::Square => vec![(1 - r, 1 - r), (r - 1, 1 - r), (r - 1, r - 1), (1 - r, r - 1)],
        Shape::Triangle => vec![(0, -r - 1), (r, r - 1), (-r, r - 1)],
        Shape::Diamond => vec![(0, -r - 1), (r + 1, 0), (0, r + 1), (-r - 1, 0)],
    };
    let corners: Vec<(i32, i32)> = corners.into_iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
    area.draw(&Polygon::new(corners.clone(), fill))?;
    Ok(area.draw(&PathElement::new([&corners[..], &corners[..2]].concat(), edge))?)
}

impl Chart {
    pub fn to_svg(&self) -> Drawn<String> {
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())?;
        Ok(svg)
    }

    fn draw(&self, root: &Area<'_>) -> Drawn {
        root.fill(&WHITE)?;
        let left = |size: u32| TextStyle::from((FONT, size)).pos(Pos::new(HPos::Left, VPos::Center));
        root.draw_text(&markup::shortened(&printable(&self.title), 90), &left(28), (20, 28))?;
        let widest_label =
            self.y.ticks.iter().map(|(_, label)| shortened(label).chars().count()).max().unwrap_or(0) as u32;
        let mut chart = ChartBuilder::on(root)
            .margin_top(60)
            .margin_right(LEGEND_WIDTH)
            .x_label_area_size(80)
            .y_label_area_size(55 + 12 * widest_label)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        let (x_title, y_title) = (printable(&self.x.title), printable(&self.y.title));
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(x_title)
            .y_desc(y_title)
            .label_style((FONT, 24))
            .axis_desc_style((FONT, 26))
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;

        for series in &self.series {
            for (stroke, points) in series.paths.iter().filter(|(_, points)| points.len() > 1) {
                draw_path(
                    root,
                    *stroke,
                    series.look.colour(),
                    points.iter().map(|point| chart.backend_coord(point)).collect(),
                )?;
            }
        }
        for series in &self.series {
            series
                .markers
                .iter()
                .try_for_each(|point| draw_marker(root, series.look, chart.backend_coord(point)))?;
        }

        // The legend lists the series in the order in which they end, from the top.
        let mut listed: Vec<&Series> = self.series.iter().filter(|_| self.lists_series).collect();
        let end = |series: &Series| series.markers.last().map_or(0.0, |point| point.1);
        listed.sort_by(|a, b| end(b).total_cmp(&end(a)));
        let step = (630 / (listed.len() + self.key.len() + 1) as i32).clamp(1, 30);
        let (x, mut places) = ((SIZE.0 - LEGEND_WIDTH) as i32 + 20, (0..).map(|row| 75 + row * step));
        for (series, y) in listed.into_iter().zip(&mut places) {
            draw_marker(root, series.look, (x + 15, y))?;
            root.draw_text(&shortened(&series.name), &left(24.min(step as u32)), (x + 40, y))?;
        }
        for (&(stroke, text), y) in self.key.iter().zip(places.skip(usize::from(self.lists_series))) {
            draw_path(root, stroke, GREY, vec![(x, y), (x + 30, y)])?;
            root.draw_text(text, &left(22).color(&GREY), (x + 40, y))?;
        }
        Ok(root.present()?)
    }
}
