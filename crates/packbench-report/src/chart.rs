//! Draws one chart: series of points, and a legend.

use std::error::Error;

use itertools::Itertools;
use packbench_sweep::report_files::PLOT_MARK;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::axis::Axis;
use crate::markup::{self, printable};
use crate::palette::{Look, Shape};

const HEIGHT: u32 = 720;
/// Without the labels on its left and the legend.
const PLOT_WIDTH: u32 = 820;
const LEAST_LEGEND_WIDTH: u32 = 250;
/// About what a character of a label takes.
const CHARACTER_WIDTH: u32 = 10;
const FONT: &str = "sans-serif";
const MARKER: i32 = 7;
const GREY: RGBColor = RGBColor(90, 90, 90);

pub type Point = (f64, f64);
type Drawn<T = ()> = Result<T, Box<dyn Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;

#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    Thin,
    Line,
    Dashed,
    Thick,
    /// Pale and wide, behind the rest.
    Band,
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

fn draw_path(area: &Area<'_>, stroke: Stroke, colour: RGBColor, points: Vec<(i32, i32)>) -> Drawn {
    Ok(match stroke {
        Stroke::Dashed => {
            area.draw(&plotters::element::DashedPathElement::new(points, 9, 4, colour.stroke_width(3)))
        }
        Stroke::Thin => area.draw(&PathElement::new(points, colour.stroke_width(2))),
        Stroke::Line => area.draw(&PathElement::new(points, colour.stroke_width(3))),
        Stroke::Thick => area.draw(&PathElement::new(points, colour.mix(0.45).stroke_width(14))),
        Stroke::Band => area.draw(&PathElement::new(points, colour.mix(0.25).stroke_width(12))),
    }?)
}

/// A band or an interval without height would only smudge its marker.
fn is_hidden(stroke: Stroke, points: &[(i32, i32)]) -> bool {
    let is_flat = points.iter().all(|point| (point.1 - points[0].1).abs() <= 1);
    let is_narrow = points.iter().all(|point| (point.0 - points[0].0).abs() <= 1);
    points.len() < 2 || is_flat && (stroke == Stroke::Thin || stroke == Stroke::Band && is_narrow)
}

fn draw_marker(area: &Area<'_>, look: Look, (x, y): (i32, i32)) -> Drawn {
    let fill = if look.is_filled { look.colour() } else { WHITE }.filled();
    let edge = look.colour().stroke_width(2);
    let r = MARKER;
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
        let width = self.labels_width() + PLOT_WIDTH + self.legend_width();
        self.draw(&SVGBackend::with_string(&mut svg, (width, HEIGHT)).into_drawing_area())?;
        Ok(svg + PLOT_MARK + "\n")
    }

    fn labels_width(&self) -> u32 {
        65 + CHARACTER_WIDTH * self.y.label_length()
    }

    fn legend_width(&self) -> u32 {
        let listed = self.series.iter().filter(|_| self.lists_series);
        let longest = listed.map(|series| markup::label(&series.name).chars().count()).max().unwrap_or(0);
        LEAST_LEGEND_WIDTH.max(60 + CHARACTER_WIDTH * longest as u32)
    }

    fn draw(&self, root: &Area<'_>) -> Drawn {
        root.fill(&WHITE)?;
        let left = |size: u32| TextStyle::from((FONT, size)).pos(Pos::new(HPos::Left, VPos::Center));
        root.draw_text(&markup::shortened(&printable(&self.title), 90), &left(28), (20, 28))?;
        let mut chart = ChartBuilder::on(root)
            .margin(12)
            .margin_top(60)
            .margin_right(self.legend_width())
            .x_label_area_size(80)
            .y_label_area_size(self.labels_width())
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        let x_title = printable(&self.x.title);
        let y_title = printable(&self.y.title);
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(x_title)
            .y_desc(y_title)
            .label_style((FONT, 24))
            .axis_desc_style((FONT, 26))
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;

        let back_to_front = || self.series.iter().sorted_by_key(|series| series.look.is_in_front());
        let paths = back_to_front().flat_map(|series| series.paths.iter().map(|path| (series.look, path)));
        for (look, (stroke, points)) in paths.sorted_by_key(|(_, (stroke, _))| *stroke != Stroke::Band) {
            let points: Vec<(i32, i32)> = points.iter().map(|point| chart.backend_coord(point)).collect();
            if !is_hidden(*stroke, &points) {
                draw_path(root, *stroke, look.colour(), points)?;
            }
        }
        for series in back_to_front() {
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
        let x = (self.labels_width() + PLOT_WIDTH) as i32 + 20;
        let mut places = (0..).map(|row| 75 + row * step);
        for (series, y) in listed.into_iter().zip(&mut places) {
            draw_marker(root, series.look, (x + 15, y))?;
            root.draw_text(&markup::label(&series.name), &left(24.min(step as u32)), (x + 40, y))?;
        }
        for (&(stroke, text), y) in self.key.iter().zip(places.skip(usize::from(self.lists_series))) {
            draw_path(root, stroke, GREY, vec![(x, y), (x + 30, y)])?;
            root.draw_text(text, &left(22).color(&GREY), (x + 40, y))?;
        }
        Ok(root.present()?)
    }
}
