//! Groups rows by what can share a plot.

use std::collections::HashMap;

use itertools::Itertools;
use packbench_core::ItemLimit;
use packbench_instances::Number;
use packbench_sweep::KNOWN_OPTIMUM;

use super::pool::pooled;
use super::rows::Vectors;
use super::{Pair, SummaryRecord};

/// Quantiles mean little with fewer instances than this.
const ENOUGH_INSTANCES: u64 = 1000;

/// The rows of one stream of instances and one denominator.
pub struct Study {
    /// What tells it from the other studies of its folder.
    pub title: String,
    /// The same in letters and digits, for file names.
    pub slug: String,
    /// One for each n, k and algorithm: of several sweeps, the one with the most instances.
    pub rows: Vec<SummaryRecord>,
    /// Those of all its sweeps, for comparing algorithms on the same instances.
    pub all_rows: Vec<SummaryRecord>,
    pub pairs: Vec<Pair>,
}

/// The studies that differ only in their seed.
pub struct Seeds {
    /// It has no pairs, and of each row only what [`pooled`] says.
    pub pooled: Study,
    /// There is at least one.
    pub each: Vec<Study>,
}

impl Study {
    /// The n and k that stand for the study: the largest that have enough instances.
    pub fn focus(&self) -> (u64, ItemLimit) {
        let ranks = self.rows.iter().map(|row| (row.instances.min(ENOUGH_INSTANCES), row.n, row.k));
        let (_, n, k) = ranks.max().unwrap_or_default();
        (n, k)
    }

    /// The largest n of those that have the most rows.
    pub fn greatest_complete_length(&self) -> u64 {
        let rows_by_length = self.rows.iter().map(|row| row.n).counts();
        rows_by_length.into_iter().max_by_key(|&(n, rows)| (rows, n)).map_or(0, |(n, _)| n)
    }

    /// The k under which some algorithm has several n.
    pub fn limits_with_ladders(&self) -> Vec<ItemLimit> {
        let repeated = self.rows.iter().map(|row| (row.k, &row.algo)).duplicates();
        repeated.map(|(k, _)| k).sorted().dedup().collect()
    }

    pub fn lengths(&self) -> Vec<u64> {
        self.rows.iter().map(|row| row.n).sorted().dedup().collect()
    }

    pub fn limits(&self) -> Vec<ItemLimit> {
        self.rows.iter().map(|row| row.k).sorted().dedup().collect()
    }

    /// The rows that pass `test`, by algorithm, each in order of n and k.
    pub fn by_algorithm(&self, test: impl Fn(&SummaryRecord) -> bool) -> Vec<Vec<&SummaryRecord>> {
        let rows: Vec<&SummaryRecord> = self.rows.iter().filter(|row| test(row)).collect();
        let of = |name: &String| {
            let mut own: Vec<&SummaryRecord> = rows.iter().copied().filter(|row| row.algo == *name).collect();
            own.sort_by_key(|row| (row.n, row.k));
            own
        };
        rows.iter().map(|row| &row.algo).unique().map(of).collect()
    }
}

/// What decides the instances, apart from n and the seed.
type InstanceKey<'a> = (&'a str, Number, &'a Option<String>, Vectors<'a>);

fn stream(row: &SummaryRecord) -> InstanceKey<'_> {
    (&row.dist, row.capacity, &row.data_fingerprint, row.vectors())
}

fn denominator(row: &SummaryRecord) -> (&str, Option<u64>, usize) {
    (&row.bound, row.effort, row.namesakes)
}

pub fn group(rows: &[SummaryRecord], pairs: &[Pair]) -> Vec<Seeds> {
    let rows_by_stream = rows.iter().into_group_map_by(|row| stream(row));
    let pairs_by_stream = pairs.iter().into_group_map_by(|pair| {
        ((&*pair.dist, pair.capacity, &pair.data_fingerprint, pair.vectors()), pair.seed)
    });
    let mut groups = Vec::<Seeds>::new();
    for own_stream in rows.iter().map(stream).unique() {
        let own = &rows_by_stream[&own_stream];
        // A known optimum stands in for any bound, so its rows belong with each of the others.
        let bounded = own.iter().copied().filter(|row| row.bound != KNOWN_OPTIMUM);
        let mut firsts: Vec<&SummaryRecord> = bounded.unique_by(|row| denominator(row)).collect();
        if firsts.is_empty() {
            firsts.push(own[0]);
        }
        for first in &firsts {
            let belongs =
                |row: &&SummaryRecord| row.bound == KNOWN_OPTIMUM || denominator(row) == denominator(first);
            let by_seed = own.iter().copied().filter(belongs).cloned().into_group_map_by(|row| row.seed);
            let title = title(first, &firsts, rows);
            let slug = slug(first, &groups);
            let seeds = by_seed.len();
            let of_seed = |(seed, all_rows): (u64, Vec<SummaryRecord>)| Study {
                title: if seeds > 1 { format!("{title}, seed {seed}") } else { title.clone() },
                slug: slug.clone(),
                rows: best_sampled(&all_rows),
                all_rows,
                pairs: pairs_by_stream
                    .get(&(own_stream, seed))
                    .into_iter()
                    .flatten()
                    .copied()
                    .cloned()
                    .collect(),
            };
            let each: Vec<Study> =
                by_seed.into_iter().sorted_by_key(|(seed, _)| *seed).map(of_seed).collect();
            let rows = pooled(each.iter().flat_map(|study| &study.rows));
            groups.push(Seeds {
                pooled: Study { title, slug, rows, all_rows: Vec::new(), pairs: Vec::new() },
                each,
            });
        }
    }
    groups
}

/// `siblings` has a row of each study of the same stream, and `all` is the whole folder.
fn title(row: &SummaryRecord, siblings: &[&SummaryRecord], all: &[SummaryRecord]) -> String {
    let mut parts = vec![row.dist.clone()];
    parts.extend(row.column.as_ref().map(|column| format!("column {column}")));
    let has_other_data = |other: &SummaryRecord| {
        (&other.dist, &other.column) == (&row.dist, &row.column)
            && other.data_fingerprint != row.data_fingerprint
    };
    if all.iter().any(has_other_data) {
        parts.extend(row.data_fingerprint.as_ref().map(|fingerprint| format!("data {fingerprint}")));
    }
    parts.push(format!("C = {}", row.capacity));
    parts.extend(row.vectors().map(|(dimensions, measure)| format!("{dimensions} dimensions, by {measure}")));
    if siblings.iter().any(|other| other.bound != row.bound) {
        parts.push(format!("over {}", row.bound));
    }
    if siblings.iter().any(|other| other.bound == row.bound && other.effort != row.effort) {
        parts.extend(row.effort.map(|effort| format!("effort {effort}")));
    }
    if siblings.iter().any(|other| other.namesakes > 0) {
        parts.push(format!("sweep {}", row.namesakes + 1));
    }
    parts.join(", ")
}

/// Where two sweeps measured the same thing, the one with more instances includes the other's.
fn best_sampled(rows: &[SummaryRecord]) -> Vec<SummaryRecord> {
    let mut kept = Vec::<SummaryRecord>::new();
    let mut places = HashMap::new();
    for row in rows {
        let place = *places.entry((row.n, row.k, &row.algo)).or_insert(kept.len());
        match kept.get_mut(place) {
            None => kept.push(row.clone()),
            Some(earlier) if earlier.instances < row.instances => earlier.clone_from(row),
            Some(_) => {}
        }
    }
    kept
}

/// The letters and digits of a text, with dashes between its words.
fn plain(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).join("-");
    words.to_ascii_lowercase().chars().take(40).collect()
}

fn slug(row: &SummaryRecord, earlier: &[Seeds]) -> String {
    let mut base = plain(&row.dist);
    base.extend(row.vectors().map(|(dimensions, measure)| format!("-d{dimensions}-{}", plain(measure))));
    if earlier.iter().any(|seeds| seeds.pooled.slug == base) {
        format!("{base}_{}", earlier.len() + 1)
    } else {
        base
    }
}
