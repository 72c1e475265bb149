//! How much time and memory a campaign would take.

use std::time::{Duration, Instant};

use itertools::Itertools;
use packbench_core::Error;
use packbench_machine::{thread_pool, with_base};
use packbench_output::{Field, Table, Value};

use super::measurer::Measurer;
use super::schedule::Chunk;
use crate::{Campaign, CellSpec, Observer, Settings};

/// A larger instance could take too long to try, so it is judged by one of this size.
const LARGEST_TRIED: u64 = 1 << 20;
const TRIAL: Duration = Duration::from_millis(20);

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
        let measurer = Measurer::new(self.shortened(LARGEST_TRIED), settings.level);
        let pool = thread_pool(1)?;
        let mut rows = Vec::new();
        for (place, (cell, range)) in cells.into_iter().zip(ranges).enumerate() {
            let instances = range.end - range.start;
            let seconds = pool.install(|| seconds_for(&measurer, place, instances * cell.n))?;
            rows.push(Timed { cell, instances, seconds });
        }
        allowed.note.iter().for_each(|note| observer.note(note));
        let (seconds, threads) = (rows.iter().map(|row| row.seconds).sum::<f64>(), allowed.threads);
        let wall = seconds / threads as f64;
        let hours = wall / 3600.0;
        let total = format!(
            "{seconds:.1} core-seconds, so about {wall:.1} s ({hours:.2} h) on {threads} threads, in up to {memory}"
        );
        Ok(Estimate { cells: Table::of(&FIELDS, &rows), total })
    }
}

fn seconds_for(measurer: &Measurer, cell: usize, items: u64) -> Result<f64, Error> {
    let n = measurer.campaign.cells[cell].spec().n;
    // A grid is made once, so its time is counted apart from the instances'.
    let grid_time = || measurer.campaign.grids.time_spent();
    let grids_before_cell = grid_time();
    let mut instances = 1;
    loop {
        let (started, grids_before) = (Instant::now(), grid_time());
        measurer
            .measure(&Chunk { number: 0, cell, instances: 0..instances })
            .map_err(|failure| failure.error)?;
        let elapsed = started.elapsed().saturating_sub(grid_time() - grids_before);
        if elapsed >= TRIAL || instances * n >= items {
            let for_instances = elapsed.as_secs_f64() * items as f64 / (instances * n) as f64;
            return Ok(for_instances + (grid_time() - grids_before_cell).as_secs_f64());
        }
        instances *= 4;
    }
}
