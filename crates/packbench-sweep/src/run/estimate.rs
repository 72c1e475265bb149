//! How much time and memory a campaign would take.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use itertools::Itertools;
use packbench_core::Error;
use packbench_machine::{thread_pool, with_base};
use packbench_output::{Field, Table, Value};

use super::measurer::Measurer;
use super::schedule::Chunk;
use crate::sample::Sample;
use crate::{Bound, Campaign, CellSpec, Observer, Settings};

/// A larger instance could take too long to try, so it is judged by a shorter one. That has at most so many items, and gives
/// all its columns together at most so many to pack.
const LARGEST_TRIED: u64 = 1 << 20;
const MOST_PACKED: u64 = 1 << 24;
const SMALLEST_TRIED: u64 = 1 << 10;
/// A quadratic algorithm gets ever longer instances, until one takes so many seconds.
const LONG_ENOUGH: f64 = 0.1;
/// A cell is timed for this long.
const TRIAL: Duration = Duration::from_millis(20);
/// The solver takes far longer on a few instances than on the rest, so it needs more of them.
const SOLVING_TRIAL: Duration = Duration::from_millis(400);
/// After this long, a cell is not timed if one of its [`Kind`] has been.
const ALL_TRIALS: Duration = Duration::from_secs(4);
/// A solver or a grid takes long for each k, so a cell is timed under at most so many.
const MOST_LIMITS: usize = 3;

/// What a run would take.
pub struct Estimate {
    /// A row for each cell.
    pub cells: Table,
    /// A sentence on the time and memory of all.
    pub total: String,
}

/// A shard's part of a cell, and its seconds on one thread.
struct Timed {
    cell: CellSpec,
    instances: u64,
    seconds: f64,
}

const FIELDS: [Field<Timed>; 12] = [
    ("dist", |row| (&row.cell.dist).into()),
    ("capacity", |row| row.cell.capacity.into()),
    ("n", |row| row.cell.n.into()),
    ("k", |row| match row.cell.columns.iter().map(|column| column.k).unique().exactly_one() {
        Ok(k) => k.into(),
        Err(mut several) => several.join(" ").into(),
    }),
    ("algo", |row| row.cell.columns.iter().map(|column| &column.algo).unique().join(" ").into()),
    ("instances", |row| row.instances.into()),
    ("seed", |row| row.cell.seed.into()),
    ("bound", |row| row.cell.bound.to_string().into()),
    ("core_seconds", |row| Value::Rounded(row.seconds, 2)),
    ("capacity_decimal", |row| Value::decimal(row.cell.capacity)),
    ("dimensions", |row| row.cell.dimensions().into()),
    ("measure", |row| row.cell.measure().into()),
];

impl Campaign {
    /// Times a few instances of each cell, or of as many as there is time for.
    pub fn estimate(self, settings: &Settings, observer: &mut dyn Observer) -> Result<Estimate, Error> {
        let allowed = self.fit(settings)?;
        let memory = with_base(self.bytes_on(allowed.threads));
        let cells = self.cells().to_vec();
        let ranges = settings.shard.ranges(&cells);
        let new_grids = self.new_grids();
        let mut measurer = Measurer::new(self, settings.level);
        let timed = thread_pool(1)?.install(|| time_some(&mut measurer, &cells))?;
        // A grid is made once, so its time is counted apart from the instances'.
        let for_a_grid = measurer.campaign.grids.mean_time().as_secs_f64();
        let mut rows = Vec::new();
        for (place, range) in ranges.into_iter().enumerate() {
            let instances = range.end - range.start;
            let power = if measurer.campaign.cells[place].is_quadratic() { 2 } else { 1 };
            let each = seconds_by_nearest(&cells, place, power, &timed);
            let seconds = each * instances as f64 + for_a_grid * new_grids[place] as f64;
            rows.push(Timed { cell: cells[place].clone(), instances, seconds });
        }
        let untimed = cells.len() - timed.values().map(BTreeMap::len).sum::<usize>();
        if untimed > 0 {
            observer.note(&format!(
                "{untimed} of the {} times are scaled from similar rows, and not measured",
                cells.len()
            ));
        }
        allowed.note.iter().for_each(|note| observer.note(note));
        let seconds = rows.iter().map(|row| row.seconds).sum::<f64>();
        let threads = allowed.threads;
        // Threads share out the instances, so fewer instances leave some idle.
        let instances = rows.iter().fold(0, |sum: u64, row| sum.saturating_add(row.instances));
        let wall = seconds / instances.clamp(1, threads as u64) as f64;
        let hours = wall / 3600.0;
        let total = format!(
            "{seconds:.1} core-seconds, so about {wall:.1} s ({hours:.2} h) on {threads} threads, in up to {memory}"
        );
        Ok(Estimate { cells: Table::of(&FIELDS, &rows), total })
    }
}

/// What cells must share for one to stand for another.
#[derive(PartialEq, Eq, Hash)]
struct Kind<'a> {
    algorithms: Vec<&'a str>,
    bound: Bound,
    effort: Option<u64>,
    has_vectors: bool,
    digits_of_n: u32,
}

impl<'a> Kind<'a> {
    fn of(cell: &'a CellSpec) -> Self {
        Self {
            algorithms: cell.columns.iter().map(|column| &*column.algo).unique().collect(),
            bound: cell.bound,
            effort: cell.effort,
            has_vectors: cell.dimensions() > 1,
            digits_of_n: cell.n.ilog10() + 1,
        }
    }
}

/// The seconds for one instance of each cell that was timed, by its kind and its place.
type Timings<'a> = HashMap<Kind<'a>, BTreeMap<usize, f64>>;

fn time_some<'a>(measurer: &mut Measurer, cells: &'a [CellSpec]) -> Result<Timings<'a>, Error> {
    let started = Instant::now();
    let mut timings = Timings::new();
    // This order spreads over the plan: 0, then the middle, then the quarters and so on.
    for place in (0..cells.len()).sorted_by_key(|place| place.reverse_bits()) {
        let alike = timings.entry(Kind::of(&cells[place])).or_default();
        if alike.is_empty() || started.elapsed() < ALL_TRIALS {
            let share_timed = measurer.campaign.keep_limits(place, MOST_LIMITS);
            alike.insert(place, seconds_with_sample(measurer, place)? / share_timed);
        }
    }
    Ok(timings)
}

/// The seconds for one instance of a cell, scaled from the nearest one of its kind that was timed. Time grows with n to that
/// `power`.
fn seconds_by_nearest(cells: &[CellSpec], place: usize, power: i32, timings: &Timings<'_>) -> f64 {
    let work =
        |cell: &CellSpec| (cell.n as f64).powi(power) * (cell.dimensions() * cell.columns.len()) as f64;
    let alike = &timings[&Kind::of(&cells[place])];
    let neighbours = alike.range(..place).next_back().into_iter().chain(alike.range(place..).next());
    let nearest = neighbours.min_by_key(|(other, _)| other.abs_diff(place));
    nearest.map_or(0.0, |(&other, seconds)| seconds * work(&cells[place]) / work(&cells[other]))
}

/// The mean time of a cell's instances, of which only some may be solved.
fn seconds_with_sample(measurer: &mut Measurer, place: usize) -> Result<f64, Error> {
    let Some(sample) = measurer.campaign.cells[place].sample() else {
        return seconds_for_one(measurer, place);
    };
    let n = measurer.campaign.cells[place].spec().n;
    measurer.campaign.set_sample(place, None);
    let unsolved = seconds_for_one(measurer, place)?;

    let tried = measurer.campaign.cells[place].spec().n;
    let without_solving = seconds_per_item(measurer, place, tried)?;
    measurer.campaign.set_sample(place, Some(Sample { size: sample.out_of, ..sample }));
    let solving = (seconds_per_item(measurer, place, tried)? - without_solving).max(0.0) * n as f64;
    Ok(unsolved + solving * sample.size as f64 / sample.out_of as f64)
}

/// The time of one of a cell's instances.
fn seconds_for_one(measurer: &mut Measurer, place: usize) -> Result<f64, Error> {
    let cell = &measurer.campaign.cells[place];
    let n = cell.spec().n;
    let columns = cell.spec().columns.len() as u64;
    let longest = n.min((MOST_PACKED / columns.max(1)).clamp(SMALLEST_TRIED, LARGEST_TRIED));
    let mut tried = if cell.is_quadratic() { longest.min(SMALLEST_TRIED) } else { longest };
    let mut per_item = seconds_per_item(measurer, place, tried)?;
    // A quadratic algorithm's time per item rises along a line. It is drawn from the steepest of several earlier points,
    // since one slow timing would make it flat.
    let mut earlier = Vec::new();
    while tried < longest && (earlier.len() < 2 || per_item * (tried as f64) < LONG_ENOUGH) {
        earlier.push((tried, per_item));
        tried = longest.min(2 * tried);
        per_item = seconds_per_item(measurer, place, tried)?;
    }
    let slopes = earlier.into_iter().map(|(shorter, then)| (per_item - then) / (tried - shorter) as f64);
    Ok(n as f64 * (per_item + slopes.fold(0.0, f64::max) * (n - tried) as f64))
}

fn seconds_per_item(measurer: &mut Measurer, cell: usize, n: u64) -> Result<f64, Error> {
    measurer.campaign.set_length(cell, n);
    let grid_time = || measurer.campaign.grids.time_spent();
    let most = measurer.campaign.cells[cell].spec().instances;
    let trial = if measurer.campaign.cells[cell].sample().is_some() { SOLVING_TRIAL } else { TRIAL };
    let mut instances = 1;
    loop {
        let started = Instant::now();
        let grids_before = grid_time();
        measurer
            .measure(&Chunk { number: 0, cell, instances: 0..instances })
            .map_err(|failure| failure.error)?;
        let elapsed = started.elapsed().saturating_sub(grid_time() - grids_before);
        if elapsed >= trial || instances >= most {
            return Ok(elapsed.as_secs_f64() / (instances * n) as f64);
        }
        instances *= 4;
    }
}
