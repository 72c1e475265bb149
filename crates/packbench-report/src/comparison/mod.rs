//! The report of a comparison on fixed sets.

mod page;
mod plots;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use itertools::Itertools;
use packbench_core::{Error, ItemLimit};
use packbench_reader::read_text_file;
use packbench_sweep::{PAIRS, ROWS, SUMMARY};
use serde::Deserialize;

use crate::palette::Palette;
use crate::plots::Figure;
use crate::results::{ResultsError, are_sane, cell, read_table};

/// A row of `summary.csv`.
#[derive(Deserialize)]
struct SetRecord {
    set: String,
    #[serde(deserialize_with = "cell")]
    k: ItemLimit,
    algo: String,
    status: String,
    #[serde(deserialize_with = "cell")]
    instances: u64,
    excess: Option<f64>,
    cause: Option<String>,
    bound: String,
    #[serde(default)]
    excess_over_best: Option<f64>,
}

impl SetRecord {
    /// The least that the excess over the optimum can be, if the solver was to find that and left a gap.
    fn least_excess(&self) -> Option<f64> {
        let is_solved = ["exact", "estimate"].contains(&self.bound.as_str());
        self.excess_over_best.filter(|_| is_solved && self.excess_over_best < self.excess)
    }
}

/// A row of `instances.csv`.
#[derive(Deserialize)]
struct InstanceRecord {
    set: String,
    #[serde(deserialize_with = "cell")]
    k: ItemLimit,
    algo: String,
    #[serde(deserialize_with = "cell")]
    position: u64,
    #[serde(deserialize_with = "cell")]
    bins: u64,
}

/// A row of `pairs.csv`.
#[derive(Deserialize)]
struct PairRecord {
    set: String,
    #[serde(deserialize_with = "cell")]
    k: ItemLimit,
    algo: String,
    versus: String,
    p_holm: f64,
}

/// The rows of one k.
struct Standing<'a> {
    k: ItemLimit,
    summary: Vec<&'a SetRecord>,
    instances: Vec<&'a InstanceRecord>,
    by_set: HashMap<&'a str, Vec<&'a SetRecord>>,
    pairs_by_set: HashMap<&'a str, Vec<&'a PairRecord>>,
}

impl Standing<'_> {
    fn sets(&self) -> Vec<&str> {
        self.summary.iter().map(|row| row.set.as_str()).unique().collect()
    }

    /// Those that failed on the fewest sets first, and among them by the mean of their excesses.
    fn algorithms(&self) -> Vec<&str> {
        let standing = |algo: &str| {
            let excesses = self.summary.iter().filter(|row| row.algo == algo).filter_map(|row| row.excess);
            excesses.fold((0, 0.0), |(finished, sum), excess| (finished + 1, sum + excess))
        };
        let mut algorithms: Vec<(&str, (usize, f64))> = self
            .summary
            .iter()
            .map(|row| row.algo.as_str())
            .unique()
            .map(|algo| (algo, standing(algo)))
            .collect();
        algorithms.sort_by(|(_, a), (_, b)| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)));
        algorithms.into_iter().map(|(algo, _)| algo).collect()
    }

    fn row(&self, set: &str, algo: &str) -> Option<&SetRecord> {
        self.by_set.get(set)?.iter().copied().find(|row| row.algo == algo)
    }

    /// What the excess is over.
    fn bound(&self) -> String {
        let name = |row: &&SetRecord| match row.bound.as_str() {
            "exact" | "estimate" if row.excess_over_best.is_some() => "the optimum".to_owned(),
            "exact" => "the exact solver's bound".to_owned(),
            bound => format!("lower bound {bound}"),
        };
        let finished = self.summary.iter().filter(|row| row.excess.is_some());
        let names = finished.map(name).unique().join(" or ");
        if names.is_empty() { "the bound".to_owned() } else { names }
    }
}

/// Whether the folder's summary is that of a comparison, and not of a sweep.
pub fn is_in(folder: &Path) -> bool {
    let is_set = |column: &str| column.trim().trim_matches('"').eq_ignore_ascii_case("set");
    let text = read_text_file(&folder.join(SUMMARY)).unwrap_or_default();
    let header = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default().to_lowercase();
    // Somebody may have added such a column to a sweep's.
    header.split([',', ';', '\t']).any(is_set) && !header.contains("ratio")
}

/// The page and its plots. `notes` gets a line for each thing that they lack.
pub fn render(folder: &Path, notes: &mut Vec<String>) -> Result<(String, Vec<Figure>), Error> {
    let (summary, instances, pairs) = read(folder, notes).map_err(Error::input)?;
    let palette = Palette::new(summary.iter().map(|row| &row.algo));
    let mut sections = Vec::new();
    for k in summary.iter().map(|row| row.k).unique() {
        let standing = Standing {
            k,
            summary: summary.iter().filter(|row| row.k == k).collect(),
            instances: instances.iter().filter(|row| row.k == k).collect(),
            by_set: summary.iter().filter(|row| row.k == k).into_group_map_by(|row| row.set.as_str()),
            pairs_by_set: pairs.iter().filter(|row| row.k == k).into_group_map_by(|row| row.set.as_str()),
        };
        let figures = plots::draw_all(&standing, &palette, notes)?;
        sections.push((standing, figures));
    }
    let page = page::render(&sections, &palette);
    Ok((page, sections.into_iter().flat_map(|(_, figures)| figures).collect()))
}

type Records = (Vec<SetRecord>, Vec<InstanceRecord>, Vec<PairRecord>);

fn read(folder: &Path, notes: &mut Vec<String>) -> Result<Records, ResultsError> {
    let is_sane = |row: &SetRecord| {
        row.instances > 0
            && are_sane(row.excess)
            && are_sane(row.excess_over_best)
            && row.excess.is_none_or(|excess| excess >= 0.0)
    };
    let summary = read_table(&folder.join(SUMMARY), is_sane)?;
    if summary.is_empty() {
        return Err(ResultsError::NoRows(folder.join(SUMMARY)));
    }
    let mut instances: Vec<InstanceRecord> = Vec::new();
    let mut pairs = Vec::new();
    if folder.join(ROWS).exists() {
        instances = read_table(&folder.join(ROWS), |row: &InstanceRecord| are_sane([row.bins as f64]))?;
    }
    let listed: HashSet<_> = summary.iter().map(|row| (&row.set, row.k, &row.algo)).collect();
    if !instances.iter().all(|row| listed.contains(&(&row.set, row.k, &row.algo))) {
        return Err(ResultsError::Cut(folder.join(SUMMARY)));
    }
    if folder.join(PAIRS).exists() {
        pairs = read_table(&folder.join(PAIRS), |row: &PairRecord| (0.0..=1.0).contains(&row.p_holm))?;
    } else {
        notes
            .push(format!("there is no {PAIRS}, so the page does not say which differences are significant"));
    }
    Ok((summary, instances, pairs))
}
