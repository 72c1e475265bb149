//! The excess by set, and the performance profile.

use std::collections::HashMap;

use itertools::Itertools;
use packbench_core::Error;
use packbench_sweep::ROWS;

use super::Standing;
use crate::axis::Axis;
use crate::chart::{Chart, Point, Series, Stroke};
use crate::markup::grouped;
use crate::palette::Palette;
use crate::plots::Figure;

/// The share of a set's line over which its markers are spread, so that equal ones do not hide one another.
const SPREAD: f64 = 0.6;

pub fn draw_all(
    standing: &Standing<'_>,
    palette: &Palette,
    notes: &mut Vec<String>,
) -> Result<Vec<Figure>, Error> {
    let k = standing.k;
    let mut figures = Vec::new();
    if standing.summary.iter().all(|row| row.excess.is_none()) {
        return Ok(figures);
    }
    let caption =
        "Further left is better. The scale is logarithmic. A pale band is the range that the excess lies in.";
    figures.push(Figure::new(
        &format!("excess-by-set-k{k}"),
        caption.to_owned(),
        &excess_by_set(standing, palette),
    )?);

    let finished = standing.summary.iter().filter(|row| row.excess.is_some());
    let expected = finished.map(|row| u128::from(row.instances)).sum::<u128>();
    let found = standing.instances.len();
    if expected != found as u128 {
        notes.push(format!(
            "{ROWS} has {found} rows for k = {k} in place of {expected}, so there is no performance profile"
        ));
        return Ok(figures);
    }
    let caption = "The share of all instances on which an algorithm is within so much of the fewest bins of any. Higher is \
                   better, and the marker is its share of wins. The instances of a set on which it failed count against it.";
    figures.push(Figure::new(&format!("profile-k{k}"), caption.to_owned(), &profile(standing, palette))?);
    Ok(figures)
}

/// Places percentages on a logarithmic axis that has a 0.
struct Percentages {
    /// The logarithm that stands for 0, below all others.
    zero: f64,
    highest: f64,
}

impl Percentages {
    fn new(shares: impl Iterator<Item = f64>) -> Self {
        let logarithms = shares.filter(|&share| share > 0.0).map(|share| (100.0 * share).log10());
        let (least, highest) = logarithms.minmax().into_option().unwrap_or((0.0, 0.0));
        Self { zero: least - 0.5, highest }
    }

    fn place(&self, share: f64) -> f64 {
        (100.0 * share).log10().max(self.zero)
    }

    fn axis(&self, title: &str) -> Axis {
        Axis::logarithmic_from_zero(title, self.zero, [self.highest])
    }
}

fn excess_by_set(standing: &Standing<'_>, palette: &Palette) -> Chart {
    let sets = standing.sets();
    let algorithms = standing.algorithms();
    let x = Percentages::new(standing.summary.iter().filter_map(|row| row.excess));
    let mut series = Vec::new();
    for (place, &algo) in algorithms.iter().enumerate() {
        let offset = SPREAD * (0.5 - (place as f64 + 0.5) / algorithms.len() as f64);
        let marker = |(line, set): (usize, &&str)| {
            Some((x.place(standing.row(set, algo)?.excess?), line as f64 + offset))
        };
        let markers: Vec<Point> = sets.iter().rev().enumerate().filter_map(marker).collect();
        let range = |(line, set): (usize, &&str)| {
            let row = standing.row(set, algo)?;
            let ends =
                [row.least_excess()?, row.excess?].map(|excess| (x.place(excess), line as f64 + offset));
            Some((Stroke::Band, ends.into()))
        };
        if !markers.is_empty() {
            series.push(Series {
                name: palette.full_name(algo),
                look: palette.look(algo),
                markers,
                paths: sets.iter().rev().enumerate().filter_map(range).collect(),
            });
        }
    }
    Chart {
        title: format!("Excess by set, k = {}", standing.k),
        x: x.axis(&format!("bins above {}, %", standing.bound())),
        y: Axis::named("", sets.iter().rev().map(|&set| set.to_owned()).collect()),
        series,
        key: Vec::new(),
        lists_series: true,
    }
}

/// After Dolan and Moré.
fn profile(standing: &Standing<'_>, palette: &Palette) -> Chart {
    let mut fewest = HashMap::<(&str, u64), u64>::new();
    for row in &standing.instances {
        let least = fewest.entry((&row.set, row.position)).or_insert(row.bins);
        *least = row.bins.min(*least);
    }
    let mut behind = HashMap::<&str, Vec<f64>>::new();
    for row in &standing.instances {
        let least = fewest[&(row.set.as_str(), row.position)];
        behind.entry(&row.algo).or_default().push((row.bins - least) as f64 / least.max(1) as f64);
    }
    let x = Percentages::new(behind.values().flatten().copied());
    let mut series = Vec::new();
    for algo in standing.algorithms() {
        let Some(own) = behind.get_mut(algo) else { continue };
        own.sort_by(f64::total_cmp);
        let mut path = vec![(x.zero, 0.0)];
        let mut within = 0;
        // Steps that are closer than a pixel are drawn as one.
        for step in own.chunk_by(|a, b| (x.place(*a) * 200.0).round() == (x.place(*b) * 200.0).round()) {
            let share = |instances: usize| instances as f64 / fewest.len() as f64;
            path.extend([(x.place(step[0]), share(within)), (x.place(step[0]), share(within + step.len()))]);
            within += step.len();
        }
        path.push((x.highest, within as f64 / fewest.len() as f64));
        // The rise at 0 is no part of the curve.
        let start = path.iter().rposition(|point| point.0 == x.zero).unwrap_or(0);
        let markers = vec![path[start]];
        let paths = vec![(Stroke::Line, path.split_off(start))];
        series.push(Series { name: palette.full_name(algo), look: palette.look(algo), markers, paths });
    }
    Chart {
        title: format!(
            "Performance profile of {} instances, k = {}",
            grouped(fewest.len() as u64),
            standing.k
        ),
        x: x.axis("bins above the best algorithm's, %"),
        y: Axis::of_shares("instances"),
        series,
        key: Vec::new(),
        lists_series: true,
    }
}
