//! The exact limits of a study's ladders.

use std::collections::HashMap;
use std::path::Path;

use itertools::iproduct;
use packbench_core::{Algorithm, Error, ItemLimit, Registry};
use packbench_instances::random::Distribution;
use packbench_limit::{Asymptotics, Limit, NoLimit};
use packbench_machine::{Bytes, MemoryLimits, default_threads, thread_pool};
use packbench_reader::{Column, ReadOptions, resolve_distribution};

use crate::results::{Study, SummaryRecord};

/// Each takes up to some seconds.
const MAX_LADDERS: usize = 50;
const MAX_COUNT_COLUMN: usize = 8;

/// By k and algorithm.
#[derive(Default)]
pub struct ExactLimits(HashMap<(ItemLimit, String), Limit>);

impl ExactLimits {
    pub fn of(&self, row: &SummaryRecord) -> Option<&Limit> {
        self.0.get(&(row.k, row.algo.clone()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Those of each study. `notes` says why some that exist are missing.
pub fn compute<'a>(
    studies: impl Iterator<Item = &'a Study>,
    folder: &Path,
    memory: Option<Bytes>,
    notes: &mut Vec<String>,
) -> Vec<ExactLimits> {
    let mut all = Vec::new();
    let mut ladders = 0;
    for study in studies {
        let mut limits = study.limits_with_ladders();
        if study.rows[0].vectors().is_some() {
            limits.clear();
        }
        let allowed = MAX_LADDERS.saturating_sub(ladders);
        ladders += limits.len();
        limits.truncate(allowed);
        all.push(of_study(study, &limits, folder, memory, notes).unwrap_or_else(|cause| {
            notes.push(format!("{} has no exact limits: {cause}", study.title.escape_debug()));
            ExactLimits::default()
        }));
    }
    if ladders > MAX_LADDERS {
        notes.push(format!(
            "only the first {MAX_LADDERS} of {ladders} combinations of distribution and k have their exact limits; `packbench limit` computes the others"
        ));
    }
    all
}

fn of_study(
    study: &Study,
    limits: &[ItemLimit],
    folder: &Path,
    memory: Option<Bytes>,
    notes: &mut Vec<String>,
) -> Result<ExactLimits, Error> {
    let mut found = ExactLimits::default();
    if limits.is_empty() {
        return Ok(found);
    }
    let memory = MemoryLimits::find(memory);
    let distribution = distribution_of(&study.rows[0], folder, &memory)?;
    let registry = Registry::new();
    let built_in: Vec<Algorithm> =
        study.by_algorithm(|_| true).iter().filter_map(|rows| registry.find(&rows[0].algo).ok()).collect();
    let bytes = match Asymptotics::bytes(&distribution, &built_in) {
        Err(NoLimit::Dependent) => return Ok(found),
        bytes => bytes.map_err(Error::input)?,
    };
    let allowed = memory.fit(default_threads(), |threads| threads as u64 * bytes).map_err(Error::input)?;
    let pool = thread_pool(allowed.threads)?;
    let asymptotics = Asymptotics::of(&distribution).map_err(Error::input)?;
    for &k in limits {
        let mut names = Vec::new();
        let mut algorithms = Vec::<Algorithm>::new();
        for rows in study.by_algorithm(|row| row.k == k) {
            let Ok(algorithm) = registry.find(&rows[0].algo) else { continue };
            match asymptotics.check(&algorithm, k) {
                Ok(()) => {
                    names.push((k, rows[0].algo.clone()));
                    algorithms.push(algorithm);
                }
                Err(NoLimit::Algorithm(_)) => {}
                Err(cause) => notes.push(format!("{}, k = {k}: {cause}", study.title.escape_debug())),
            }
        }
        if !algorithms.is_empty() {
            let limits = pool.install(|| asymptotics.limits(&algorithms, k)).map_err(Error::input)?;
            found.0.extend(names.into_iter().zip(limits));
        }
    }
    Ok(found)
}

/// The results name an empirical file, but do not say where it was. So it is looked for, and known by its fingerprint.
fn distribution_of(row: &SummaryRecord, folder: &Path, memory: &MemoryLimits) -> Result<Distribution, Error> {
    let Some((_, file)) =
        row.dist.split_once(':').filter(|(family, _)| family.eq_ignore_ascii_case("empirical"))
    else {
        return Distribution::new(&row.dist, Some(row.capacity)).map_err(Error::input);
    };
    let mut options = ReadOptions {
        capacity: Some(row.capacity),
        column: row.column.as_ref().and_then(|column| column.parse().ok()),
        memory: Some(memory.bytes()),
        ..ReadOptions::default()
    };
    // Nor do they say which column had the counts.
    let numbered = (1..=MAX_COUNT_COLUMN).map(|number| Some(Column::Numbered(number)));
    let count_columns = [None, Some(Column::Named("none".to_owned()))].into_iter().chain(numbered);
    let places = folder.ancestors().chain([Path::new("")]).filter(|place| place.join(file).is_file());
    for (count_column, place) in iproduct!(count_columns, places) {
        options.count_column = count_column;
        let Ok(resolved) = resolve_distribution(&row.dist, 1, place, &options) else { continue };
        let distribution = resolved.distribution.base();
        if distribution.data_fingerprint().map(|digest| format!("x{digest:016x}")) == row.data_fingerprint {
            return Ok(distribution.clone());
        }
    }
    Err(Error::Refused(
        "no file of that name in this folder, above it or in the working one gives the same sizes, when it is read with no \
         flags but those for columns; run `packbench limit` with the sweep's flags"
            .to_owned(),
    ))
}
