//! What a sweep's ratios tend to as n grows, computed and not measured.

use std::path::Path;

use packbench_instances::random::Distribution;
use packbench_limit::{ALGORITHMS, Asymptotics, Limit, NoLimit};
use packbench_machine::{MemoryLimits, thread_pool};
use packbench_output::{Field, Value};
use packbench_reader::{ReadOptions, resolve_distribution};
use packbench_sweep::{Notes, Observer, check_values, keys};
use rayon::prelude::*;

use crate::{Algorithm, Error, ItemLimit, Limits, Number, Registry, Settings, SweepPlan};

const PLACES: usize = 9;

/// What one algorithm tends to on one distribution under one k, as n grows. The numbers are good to 10⁻⁹.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct LimitRow {
    pub dist: String,
    pub capacity: Number,
    pub k: ItemLimit,
    pub algo: String,
    pub bins_per_item: f64,
    /// The same as a fraction, if that is short.
    pub exact: Option<Number>,
    /// A lower and an upper bound on the optimum's bins per item. Both are certified.
    pub optimum: (f64, f64),
    /// The same for the algorithm's bins over the optimum. `None` if the items need no bins.
    pub ratio: Option<(f64, f64)>,
}

/// The columns of `packbench limit`. They may be added to at the end, and never change.
pub const LIMIT_FIELDS: [Field<LimitRow>; 10] = [
    ("dist", |row| (&row.dist).into()),
    ("capacity", |row| row.capacity.into()),
    ("k", |row| row.k.into()),
    ("algo", |row| (&row.algo).into()),
    ("bins_per_item", |row| Value::rounded(row.bins_per_item, PLACES)),
    ("exact", |row| row.exact.map(as_fraction).into()),
    ("optimum_low", |row| Value::rounded(row.optimum.0, PLACES)),
    ("optimum_high", |row| Value::rounded(row.optimum.1, PLACES)),
    ("ratio_low", |row| Value::rounded(row.ratio.map(|(low, _)| low), PLACES)),
    ("ratio_high", |row| Value::rounded(row.ratio.map(|(_, high)| high), PLACES)),
];

/// A number prints as a decimal where it can, and 1/2 should not.
fn as_fraction(number: Number) -> String {
    match number.as_whole() {
        Some(whole) => whole.to_string(),
        None => format!("{}/{}", number.numerator(), number.denominator()),
    }
}

/// What [`limit`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LimitResults {
    /// A row for each distribution, capacity, k and algorithm.
    pub rows: Vec<LimitRow>,
    /// What was decided for you.
    pub notes: Vec<String>,
}

/// Computes what the ratios of a sweep tend to as n grows. Its n, seeds, instances and bound do not matter, and of the
/// settings only the threads and the memory do. Without names of algorithms, it takes all that have a limit.
///
/// ```
/// use packbench::{Settings, SweepPlan, limit};
///
/// let sweep = SweepPlan {
///     distributions: vec!["uniform:20:100".into()],
///     capacities: vec![150.into()],
///     algorithms: vec!["mm".into()],
///     ..Default::default()
/// };
/// let rows = limit(&sweep, &Settings::default())?.rows;
/// assert_eq!(rows[0].exact.unwrap().to_string(), "229/486");
/// # Ok::<(), packbench::Error>(())
/// ```
pub fn limit(sweep: &SweepPlan, settings: &Settings) -> Result<LimitResults, Error> {
    let mut notes = Notes::default();
    let rows = limit_rows(sweep, &Registry::new(), settings, &mut notes).map_err(keys::error_for_program)?;
    Ok(LimitResults { rows, notes: notes.for_program() })
}

/// The same for a front end.
pub fn limit_rows(
    sweep: &SweepPlan,
    registry: &Registry,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<Vec<LimitRow>, Error> {
    check_values(sweep)?;
    if sweep.dimensions != [1] {
        return Err(Error::Refused("exact limits are computed in one dimension only".to_owned()));
    }
    let lineups = lineups(sweep, registry)?;
    let memory = MemoryLimits::find(settings.memory);
    let distributions = distributions(sweep, &memory, observer)?;

    // All is checked before the work starts.
    let tables = distributions.iter().map(|(_, one)| one.table_bytes()).sum::<u64>();
    let mut bytes = 0;
    for (name, distribution) in &distributions {
        for (_, algorithms) in &lineups {
            bytes = Asymptotics::bytes(distribution, algorithms).map_err(about(name))?.max(bytes);
        }
    }
    let fit = memory.fit(settings.threads, |threads| tables + threads as u64 * bytes);
    let allowed = fit.map_err(|shortage| Error::input_at("one thread ", shortage))?;
    allowed.note.iter().for_each(|note| observer.note(note));
    for (name, distribution) in &distributions {
        let asymptotics = Asymptotics::of(distribution).map_err(about(name))?;
        for (k, algorithms) in &lineups {
            algorithms
                .iter()
                .try_for_each(|algorithm| asymptotics.check(algorithm, *k))
                .map_err(about(name))?;
        }
    }

    let mut cases = Vec::new();
    for distribution in &distributions {
        cases.extend(lineups.iter().map(|lineup| (distribution, lineup)));
    }
    let pool = thread_pool(allowed.threads)?;
    let mut rows = Vec::new();
    for (done, batch) in (0..).step_by(allowed.threads).zip(cases.chunks(allowed.threads)) {
        observer.progress(done, cases.len() as u64);
        if observer.should_stop() {
            return Err(Error::Failed("stopped".to_owned()));
        }
        let of_case = |&((name, distribution), (k, algorithms)): &(&(&str, _), &(_, Vec<_>))| {
            rows_of(name, distribution, *k, algorithms).map_err(about(name))
        };
        let found: Result<Vec<_>, Error> = pool.install(|| batch.par_iter().map(of_case).collect());
        rows.extend(found?.into_iter().flatten());
    }
    Ok(rows)
}

fn about(distribution: &str) -> impl Fn(NoLimit) -> Error {
    move |cause| match cause {
        NoLimit::Algorithm(_) => Error::input(cause),
        _ => Error::input_at(format_args!("distribution '{}': ", distribution.escape_debug()), cause),
    }
}

fn distinct<T: PartialEq + Clone>(values: &[T]) -> impl Iterator<Item = T> {
    values
        .iter()
        .enumerate()
        .filter(|(place, value)| !values[..*place].contains(value))
        .map(|(_, value)| value.clone())
}

/// The algorithms under each k.
fn lineups(sweep: &SweepPlan, registry: &Registry) -> Result<Vec<(ItemLimit, Vec<Algorithm>)>, Error> {
    let named = registry.find_all(&sweep.algorithms)?;
    let all = Registry::new().find_all(&ALGORITHMS)?;
    let mut lineups = Vec::new();
    for k in distinct(&sweep.limits) {
        let limits = Limits { capacity: 1, k };
        let suitable = all.iter().filter(|algorithm| algorithm.suits(limits, 0).is_ok()).cloned();
        lineups.push((
            k,
            if named.is_empty() { suitable.collect() } else { registry.select(&named, limits, 0)? },
        ));
    }
    Ok(lineups)
}

fn distributions<'a>(
    sweep: &'a SweepPlan,
    memory: &MemoryLimits,
    observer: &mut dyn Observer,
) -> Result<Vec<(&'a str, Distribution)>, Error> {
    let mut capacities: Vec<Option<Number>> = distinct(&sweep.capacities).map(Some).collect();
    if capacities.is_empty() {
        capacities.push(None);
    }
    let names: Vec<&str> = sweep.distributions.iter().map(|name| name.trim()).collect();
    let mut distributions = Vec::new();
    let mut tables = 0;
    for name in distinct(&names) {
        for &capacity in &capacities {
            let options = ReadOptions {
                capacity,
                memory: Some(memory.bytes().saturating_sub(tables)),
                ..sweep.input.clone()
            };
            let resolved = resolve_distribution(name, 1, Path::new(""), &options)?;
            resolved.summary.iter().for_each(|summary| observer.file_was_read(summary));
            resolved.notes.iter().for_each(|note| observer.note(note));
            distributions.push((name, resolved.distribution.base().clone()));
            tables += resolved.distribution.base().table_bytes();
            let so_far = format_args!("with only {} of its distributions, it ", distributions.len());
            memory.check(tables).map_err(|shortage| Error::input_at(so_far, shortage))?;
        }
    }
    Ok(distributions)
}

fn rows_of(
    name: &str,
    distribution: &Distribution,
    k: ItemLimit,
    algorithms: &[Algorithm],
) -> Result<Vec<LimitRow>, NoLimit> {
    let source = distribution.source(1, 0);
    let row = |(algorithm, limit): (&Algorithm, Limit)| {
        let ends = |bracket: packbench_limit::Bracket| {
            let rounded = bracket.rounded(PLACES as i32);
            (rounded.low, rounded.high)
        };
        LimitRow {
            dist: name.to_owned(),
            capacity: source.units().show(source.capacity().into()),
            k,
            algo: algorithm.name().to_owned(),
            bins_per_item: limit.bins_per_item,
            exact: limit.exact,
            optimum: ends(limit.optimum),
            ratio: limit.ratio().map(ends),
        }
    };
    Ok(algorithms.iter().zip(Asymptotics::of(distribution)?.limits(algorithms, k)?).map(row).collect())
}
