//! How much time and memory a campaign would take.

use std::time::{Duration, Instant};

use itertools::Itertools;
use packbench_core::Error;
use packbench_machine::{thread_pool, with_base};
use packbench_output::{Field, Table, Value};

use super::measurer::Measurer;
use super::schedule::Chunk;
use crate::{Campaign, CellSpec, Observer, Settings};

/// A larger instance could take too long to try, so it is judged by a shorter one. That has at most so many items, and gives
/// all its columns together at most so many to pack.
const LARGEST_TRIED: u64 = 1 << 20;
const MOST_PACKED: u64 = 1 << 24;
const SMALLEST_TRIED: u64 = 1 << 10;
/// A quadratic algorithm gets ever longer instances, until one takes so many seconds.
const LONG_ENOUGH: f64 = 0.1;
/// A cell is timed for this long, or for its share of the time for all if that is less.
const TRIAL: Duration = Duration::from_millis(20);
const ALL_TRIALS: Duration = Duration::from_secs(2);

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
    /// Times a few instances of each cell.
    pub fn estimate(self, settings: &Settings, observer: &mut dyn Observer) -> Result<Estimate, Error> {
        let allowed = self.fit(settings)?;
        let memory = with_base(self.bytes_on(allowed.threads));
        let cells = self.cells().to_vec();
        let ranges = settings.shard.ranges(&cells);
        let (mut measurer, pool) = (Measurer::new(self, settings.level), thread_pool(1)?);
        let trial = TRIAL.min(ALL_TRIALS / cells.len() as u32);
        let (mut rows, mut each) = (Vec::<Timed>::new(), 0.0);
        for (place, (cell, range)) in cells.into_iter().zip(ranges).enumerate() {
            let (instances, grids_before) = (range.end - range.start, measurer.campaign.grids.time_spent());
            if !rows.last().is_some_and(|last| differ_only_in_seed(&last.cell, &cell)) {
                each = pool.install(|| seconds_for_one(&mut measurer, place, trial))?;
            }
            // A grid is made once, so its time is counted apart from the instances'.
            let for_grids = (measurer.campaign.grids.time_spent() - grids_before).as_secs_f64();
            rows.push(Timed { cell, instances, seconds: each * instances as f64 + for_grids });
        }
        allowed.note.iter().for_each(|note| observer.note(note));
        let (seconds, threads) = (rows.iter().map(|row| row.seconds).sum::<f64>(), allowed.threads);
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

fn differ_only_in_seed(a: &CellSpec, b: &CellSpec) -> bool {
    (&a.dist, a.capacity, a.n, a.bound, a.effort, a.vectors)
        == (&b.dist, b.capacity, b.n, b.bound, b.effort, b.vectors)
        && a.data_fingerprint == b.data_fingerprint
        && a.has_columns_of(b)
}

/// The time of one of a cell's instances.
fn seconds_for_one(measurer: &mut Measurer, place: usize, trial: Duration) -> Result<f64, Error> {
    let cell = &measurer.campaign.cells[place];
    let (n, columns) = (cell.spec().n, cell.spec().columns.len() as u64);
    let longest = n.min((MOST_PACKED / columns.max(1)).clamp(SMALLEST_TRIED, LARGEST_TRIED));
    let mut tried = if cell.is_quadratic() { longest.min(SMALLEST_TRIED) } else { longest };
    let mut per_item = seconds_per_item(measurer, place, tried, trial)?;
    // A quadratic algorithm's time per item rises along a line, which the last two lengths give.
    let mut slope = 0.0;
    while tried < longest && (tried == SMALLEST_TRIED || per_item * (tried as f64) < LONG_ENOUGH) {
        let longer = longest.min(2 * tried);
        let later = seconds_per_item(measurer, place, longer, trial)?;
        slope = ((later - per_item) / (longer - tried) as f64).max(0.0);
        (tried, per_item) = (longer, later);
    }
    Ok(n as f64 * (per_item + slope * (n - tried) as f64))
}

fn seconds_per_item(measurer: &mut Measurer, cell: usize, n: u64, trial: Duration) -> Result<f64, Error> {
    measurer.campaign.set_length(cell, n);
    let (grid_time, most) =
        (|| measurer.campaign.grids.time_spent(), measurer.campaign.cells[cell].spec().instances);
    let mut instances = 1;
    loop {
        let (started, grids_before) = (Instant::now(), grid_time());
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
