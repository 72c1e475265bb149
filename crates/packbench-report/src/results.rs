//! Reads a result folder, and groups its rows by what can be compared.

use std::collections::HashMap;
use std::path::Path;

use itertools::Itertools;
use packbench_core::ItemLimit;
use packbench_instances::read::read_text_file;
use packbench_sweep::{KNOWN_OPTIMUM, SUMMARY, TIMING};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};

/// A row of `summary.csv`.
#[derive(Clone, Debug, Deserialize)]
pub struct Row {
    pub dist: String,
    pub capacity: String,
    pub n: u64,
    #[serde(deserialize_with = "item_limit")]
    pub k: ItemLimit,
    pub algo: String,
    pub instances: u64,
    pub seed: u64,
    pub bound: String,
    pub ratio: f64,
    pub ratio_ci_low: Option<f64>,
    pub ratio_ci_high: Option<f64>,
    pub ratio_p50: f64,
    pub ratio_p99: f64,
    pub ratio_max: f64,
    pub mean_waste: f64,
    pub proven_ratio: Option<f64>,
    pub sd_waste: Option<f64>,
    /// From `timing.csv`.
    #[serde(skip)]
    pub ns_per_item: Option<f64>,
}

/// pandas and R write back a column that holds `inf` as floats.
fn item_limit<'de, D: Deserializer<'de>>(deserializer: D) -> Result<ItemLimit, D::Error> {
    let text = String::deserialize(deserializer)?;
    text.strip_suffix(".0").unwrap_or(&text).parse().map_err(D::Error::custom)
}

impl Row {
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.ratio_ci_low.zip(self.ratio_ci_high)
    }

    fn is_sane(&self) -> bool {
        let optional =
            [self.ratio_ci_low, self.ratio_ci_high, self.proven_ratio, self.sd_waste].into_iter().flatten();
        let mut numbers =
            optional.chain([self.ratio, self.ratio_p50, self.ratio_p99, self.ratio_max, self.mean_waste]);
        self.n > 0 && self.instances > 0 && numbers.all(|number| number.abs() < 1e12)
    }
}

#[derive(Deserialize)]
struct TimingRow {
    dist: String,
    capacity: String,
    n: u64,
    k: String,
    algo: String,
    ns_per_item: f64,
}

/// The rows of one distribution, capacity, seed and bound.
pub struct Study {
    /// What tells it from the other studies of its folder.
    pub title: String,
    /// The same in letters and digits, for file names.
    pub slug: String,
    pub rows: Vec<Row>,
}

impl Study {
    pub fn lengths(&self) -> Vec<u64> {
        self.rows.iter().map(|row| row.n).sorted().dedup().collect()
    }

    pub fn limits(&self) -> Vec<ItemLimit> {
        self.rows.iter().map(|row| row.k).sorted().dedup().collect()
    }

    /// The rows that pass `test`, by algorithm, each in order of n and k.
    pub fn by_algorithm(&self, test: impl Fn(&Row) -> bool) -> Vec<Vec<&Row>> {
        let rows: Vec<&Row> = self.rows.iter().filter(|row| test(row)).collect();
        let of = |name: &String| {
            let mut own: Vec<&Row> = rows.iter().copied().filter(|row| row.algo == *name).collect();
            own.sort_by_key(|row| (row.n, row.k));
            own
        };
        rows.iter().map(|row| &row.algo).unique().map(of).collect()
    }
}

fn read_table<T: DeserializeOwned>(path: &Path, is_sane: impl Fn(&T) -> bool) -> Result<Vec<T>, String> {
    let text = read_text_file(path).map_err(|error| error.to_string())?;
    let mut reader =
        csv::ReaderBuilder::new().trim(csv::Trim::All).flexible(true).from_reader(text.as_bytes());
    let header = reader.headers().map_err(|error| format!("{}: {error}", path.display()))?;
    let header: csv::StringRecord = header.iter().map(str::to_lowercase).collect();
    let read = |record: csv::StringRecord| {
        let place = format!("{}, line {}", path.display(), record.position().map_or(0, csv::Position::line));
        if record.len() != header.len() {
            return Err(format!(
                "{place}: {} cells, but the header has {}; is it the file that packbench wrote?",
                record.len(),
                header.len()
            ));
        }
        let row: T = record.deserialize(Some(&header)).map_err(|error| match error.kind() {
            csv::ErrorKind::Deserialize { err, .. } => match err.field().map(|column| column as usize) {
                Some(column) => format!(
                    "{place}: {} '{}': {}",
                    &header[column],
                    record[column].escape_debug(),
                    err.kind()
                ),
                None => {
                    format!("{place}: {}; is it the comma-separated file that packbench wrote?", err.kind())
                }
            },
            _ => format!("{place}: {error}"),
        })?;
        if is_sane(&row) { Ok(row) } else { Err(format!("{place}: a number is out of range")) }
    };
    let records =
        reader.records().map(|record| record.map_err(|error| format!("{}: {error}", path.display())));
    records
        .filter(|record| !record.as_ref().is_ok_and(|record| record.iter().all(str::is_empty)))
        .map(|record| read(record?))
        .collect()
}

pub fn read(folder: &Path) -> Result<Vec<Study>, String> {
    if !folder.join(SUMMARY).exists() {
        return Err(format!(
            "{} has no {SUMMARY}; give the --out folder of a sweep, run or merge, and resume it if it is unfinished",
            folder.display()
        ));
    }
    let mut rows = read_table(&folder.join(SUMMARY), Row::is_sane)?;
    if rows.is_empty() {
        return Err(format!("{} has no rows", folder.join(SUMMARY).display()));
    }
    if folder.join(TIMING).exists() {
        let timings =
            read_table(&folder.join(TIMING), |row: &TimingRow| (0.0..1e12).contains(&row.ns_per_item))?;
        let by_key: HashMap<_, _> = timings
            .iter()
            .map(|row| ((&row.dist, &row.capacity, row.n, row.k.clone(), &row.algo), row.ns_per_item))
            .collect();
        for row in &mut rows {
            row.ns_per_item =
                by_key.get(&(&row.dist, &row.capacity, row.n, row.k.to_string(), &row.algo)).copied();
        }
    }
    Ok(into_studies(&rows))
}

fn into_studies(rows: &[Row]) -> Vec<Study> {
    let instances_of = |row: &Row| (row.dist.clone(), row.capacity.clone(), row.seed);
    let shows_seed = !rows.iter().map(|row| row.seed).all_equal();
    let mut studies = Vec::<Study>::new();
    for (dist, capacity, seed) in rows.iter().map(instances_of).unique() {
        let own: Vec<&Row> = rows
            .iter()
            .filter(|row| (&row.dist, &row.capacity, row.seed) == (&dist, &capacity, seed))
            .collect();
        // A known optimum stands in for any bound, so its rows belong with each of the others.
        let mut bounds: Vec<&str> = own
            .iter()
            .map(|row| row.bound.as_str())
            .filter(|&bound| bound != KNOWN_OPTIMUM)
            .unique()
            .collect();
        bounds.extend(Some(KNOWN_OPTIMUM).filter(|_| bounds.is_empty()));
        for &bound in &bounds {
            let mut title = format!("{dist}, C = {capacity}");
            title.extend(shows_seed.then(|| format!(", seed {seed}")));
            title.extend((bounds.len() > 1).then(|| format!(", over {bound}")));
            let rows = own.iter().copied().filter(|row| [bound, KNOWN_OPTIMUM].contains(&row.bound.as_str()));
            studies.push(Study { slug: slug(&dist, &studies), title, rows: best_sampled(rows) });
        }
    }
    studies
}

/// Where two sweeps measured the same thing, the one with more instances includes the other's.
fn best_sampled<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<Row> {
    let (mut kept, mut places) = (Vec::<Row>::new(), HashMap::new());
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

fn slug(name: &str, earlier: &[Study]) -> String {
    let words: Vec<&str> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let base: String = words.join("-").to_ascii_lowercase().chars().take(40).collect();
    if earlier.iter().any(|study| study.slug == base) {
        format!("{base}_{}", earlier.len() + 1)
    } else {
        base
    }
}
