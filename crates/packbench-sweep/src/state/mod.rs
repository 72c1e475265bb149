//! How far a campaign has come. These types are the checkpoint's format:
//! a change to them needs a default for old files, or a new version with a migration.

mod spec;

use serde::{Deserialize, Serialize};

use crate::Shard;
use crate::pairs::{self, PairStats, pairs_of};
use crate::sample::SampleStats;
use crate::stats::Stats;
pub use spec::{CampaignSpec, CellSpec, ColumnSpec, VectorSpec};

/// The length and the CRC-32 of a cell's rows in `instances.csv`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RowsDigest {
    pub bytes: u64,
    pub crc32: u32,
}

impl RowsDigest {
    pub fn append(&mut self, rows: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.crc32);
        hasher.update(rows);
        *self = Self { bytes: self.bytes + rows.len() as u64, crc32: hasher.finalize() };
    }

    /// The digest of these rows and then the `later` ones.
    fn followed_by(self, later: Self) -> Self {
        let mut hasher = crc32fast::Hasher::new_with_initial_len(self.crc32, self.bytes);
        hasher.combine(&crc32fast::Hasher::new_with_initial_len(later.crc32, later.bytes));
        Self { bytes: self.bytes + later.bytes, crc32: hasher.finalize() }
    }
}

/// The stages that all columns of a cell share, in the order of [`Timing::nanoseconds`].
pub const SHARED_STAGES: [&str; 4] = ["generate", "sort", "bound", "statistics"];

/// The time that a sample of a cell's instances took.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Timing {
    pub instances: u64,
    /// For each of the [`SHARED_STAGES`], and then for each column.
    pub nanoseconds: Vec<u64>,
}

impl Timing {
    pub fn new(columns: usize) -> Self {
        Self { instances: 0, nanoseconds: vec![0; SHARED_STAGES.len() + columns] }
    }

    pub fn absorb(&mut self, other: &Self) {
        self.instances += other.instances;
        self.nanoseconds.iter_mut().zip(&other.nanoseconds).for_each(|(ours, theirs)| *ours += theirs);
    }
}

/// The work on one cell. Instances `start..next` are done, and `next..end` are to do.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CellProgress {
    pub start: u64,
    pub next: u64,
    pub end: u64,
    pub rows: RowsDigest,
    pub timing: Timing,
    /// One for each column.
    pub stats: Vec<Stats>,
    /// One for each of [`pairs_of`] the columns, or none.
    #[serde(default)]
    pub pairs: Vec<PairStats>,
    /// One for each column, or none if no instance was solved for an estimate.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sample: Vec<SampleStats>,
}

impl CellProgress {
    /// Adds the statistics and the times of any other instances of the cell.
    pub fn absorb(&mut self, other: Self) {
        pairs::absorb_all(&mut self.pairs, &other.pairs);
        self.timing.absorb(&other.timing);
        for (ours, theirs) in self.stats.iter_mut().zip(other.stats) {
            ours.absorb(theirs);
        }
        self.sample.resize(self.sample.len().max(other.sample.len()), SampleStats::default());
        for (ours, theirs) in self.sample.iter_mut().zip(other.sample) {
            ours.absorb(theirs);
        }
    }

    /// Adds the work on the instances just before these, or just behind them.
    pub fn join(&mut self, other: Self) {
        let is_behind = other.start == self.next;
        self.rows =
            if is_behind { self.rows.followed_by(other.rows) } else { other.rows.followed_by(self.rows) };
        self.start = self.start.min(other.start);
        self.next = self.next.max(other.next);
        self.end = self.end.max(other.end);
        self.absorb(other);
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub spec: CampaignSpec,
    pub shard: Shard,
    pub cells: Vec<CellProgress>,
}

impl State {
    pub fn new(spec: &CampaignSpec, shard: Shard) -> Self {
        let cells =
            shard.ranges(&spec.cells).into_iter().zip(&spec.cells).map(|(range, cell)| CellProgress {
                start: range.start,
                next: range.start,
                end: range.end,
                rows: RowsDigest::default(),
                timing: Timing::new(cell.columns.len()),
                stats: vec![Stats::default(); cell.columns.len()],
                pairs: Vec::new(),
                sample: Vec::new(),
            });
        Self { spec: spec.clone(), shard, cells: cells.collect() }
    }

    pub fn is_finished(&self) -> bool {
        self.cells.iter().all(|cell| cell.next == cell.end)
    }

    /// The items done and the items in all.
    pub fn items(&self) -> (u64, u64) {
        self.cells.iter().zip(&self.spec.cells).fold((0, 0), |(done, all), (cell, spec)| {
            (
                done.saturating_add((cell.next - cell.start) * spec.n),
                all.saturating_add((cell.end - cell.start) * spec.n),
            )
        })
    }

    /// The bytes of `instances.csv` that are done, without its header.
    pub fn rows_bytes(&self) -> u64 {
        self.cells.iter().map(|cell| cell.rows.bytes).sum()
    }

    /// The share that is done, for a message.
    pub fn percent_done(&self) -> String {
        let (done, all) = self.items();
        format!("{}%", u128::from(done) * 100 / u128::from(all.max(1)))
    }

    /// Whether its parts agree, as they do in any checkpoint that packbench wrote.
    pub fn is_consistent(&self) -> bool {
        let cell_is_consistent = |(cell, spec): (&CellProgress, &CellSpec)| {
            [cell.start, cell.next, cell.end, spec.instances].is_sorted()
                && spec.scaled_capacity > 0
                && cell.stats.len() == spec.columns.len()
                && cell.timing.nanoseconds.len() == SHARED_STAGES.len() + spec.columns.len()
                && cell.stats.iter().all(|stats| stats.instances == cell.next - cell.start)
                && (cell.sample.is_empty() || cell.sample.len() == spec.columns.len())
                && (cell.pairs.is_empty() || cell.pairs.len() == pairs_of(&spec.columns).len())
                && cell
                    .pairs
                    .iter()
                    .all(|pair| pair.is_consistent() && pair.instances <= cell.next - cell.start)
        };
        Shard::new(self.shard.index, self.shard.count).is_some()
            && self.cells.len() == self.spec.cells.len()
            && self.cells.iter().zip(&self.spec.cells).all(cell_is_consistent)
    }
}
