//! What a campaign is and how far it has come. These types are the checkpoint's format:
//! a change to them needs a default for old files, or a new version with a migration.

use itertools::Itertools;
use packbench_core::ItemLimit;
use packbench_instances::Number;
use packbench_vector::Measure;
use serde::{Deserialize, Serialize};

use crate::as_text;
use crate::identity::is_of_sample;
use crate::pairs::{self, PairStats, pairs_of};
use crate::stats::Stats;
use crate::{Bound, Shard};

/// Everything that decides a campaign's results.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CampaignSpec {
    pub per_instance: bool,
    /// Whether those rows end with the seed and the capacity as a decimal. It is no part of the campaign's
    /// identity, since version 0.1.0 never wrote them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_long_rows: bool,
    pub cells: Vec<CellSpec>,
}

/// The instances of one distribution and n, and the ways in which they are packed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CellSpec {
    /// The distribution, as it was written.
    pub dist: String,
    /// The capacity in the user's units.
    #[serde(with = "as_text")]
    pub capacity: Number,
    /// The capacity in the units that make all sizes whole.
    pub scaled_capacity: u64,
    /// The items in each instance.
    pub n: u64,
    /// The instances in the whole campaign.
    pub instances: u64,
    /// The seed.
    pub seed: u64,
    /// The bound that was asked for.
    pub bound: Bound,
    /// The solver's limit, if the bound needs one.
    pub effort: Option<u64>,
    /// The key of the instances' streams, which covers the contents of an empirical file.
    pub fingerprint: String,
    /// The column of an empirical file that was asked for. Version 0.1.0 did not keep it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    /// A digest of an empirical file's sizes, the same at each n and seed. Version 0.1.0 did not keep it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data_fingerprint: Option<String>,
    /// `None` in one dimension. A campaign that has any needs format version 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vectors: Option<VectorSpec>,
    /// One for each row of the summary.
    pub columns: Vec<ColumnSpec>,
}

/// What a cell has in several dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct VectorSpec {
    /// How many: 2 or more.
    pub dimensions: usize,
    /// The order of the items.
    #[serde(with = "as_text")]
    pub measure: Measure,
}

/// An algorithm under one k.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ColumnSpec {
    /// The limit on items.
    #[serde(with = "as_text")]
    pub k: ItemLimit,
    /// The algorithm's name.
    pub algo: String,
    /// Whether the distribution's own optimum stands in for the bound.
    pub optimum_is_known: bool,
    /// For the summary. It is no part of the campaign's identity, since later versions may know more.
    #[serde(with = "as_text::six_places")]
    pub proven_ratio: Option<f64>,
    /// What tells a scored heuristic from another of the same name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<String>,
}

impl CampaignSpec {
    pub fn has_vectors(&self) -> bool {
        self.cells.iter().any(|cell| cell.vectors.is_some())
    }

    /// Takes from `same`, which does not differ, what an earlier version did not keep.
    pub fn complete_from(&mut self, same: &Self) {
        for (ours, theirs) in self.cells.iter_mut().zip(&same.cells) {
            if ours.data_fingerprint.is_none() {
                (ours.column, ours.data_fingerprint) =
                    (theirs.column.clone(), theirs.data_fingerprint.clone());
            }
            for (ours, theirs) in ours.columns.iter_mut().zip(&theirs.columns) {
                ours.proven_ratio = ours.proven_ratio.or(theirs.proven_ratio);
            }
        }
    }

    /// A warning for work that is taken over, if it has heuristics whose edits may go unseen.
    pub fn doubt_on_identity(&self) -> Option<String> {
        let columns = self.cells.iter().flat_map(|cell| &cell.columns);
        let by_sample = columns.filter(|column| column.fingerprint.as_deref().is_some_and(is_of_sample));
        let names = by_sample.map(|column| &column.algo).unique().join(", ");
        (!names.is_empty()).then(|| format!("without a table, {names} is known only by its packing of a sample; if you edited it, run with --force"))
    }

    /// How `other` differs, if it does.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.per_instance != other.per_instance {
            return Some("another plan: only one of the two keeps a row for each instance".to_owned());
        }
        if self.cells.len() != other.cells.len() {
            return Some(format!(
                "another plan: it has {} cells, not {}",
                other.cells.len(),
                self.cells.len()
            ));
        }
        self.cells.iter().zip(&other.cells).find_map(|(ours, theirs)| ours.difference(theirs))
    }
}

impl CellSpec {
    /// The number of dimensions.
    pub fn dimensions(&self) -> usize {
        self.vectors.map_or(1, |vectors| vectors.dimensions)
    }

    /// The name of the measure. In one dimension all measures agree, and there is none.
    pub fn measure(&self) -> Option<String> {
        self.vectors.map(|vectors| vectors.measure.to_string())
    }

    /// The most bytes that one instance adds to `instances.csv`.
    pub(crate) fn row_bytes(&self) -> u64 {
        const NUMBERS: usize = 64;
        self.columns.iter().map(|column| (self.dist.len() + column.algo.len() + NUMBERS) as u64).sum()
    }

    /// The columns of each k.
    pub(crate) fn lineups(&self) -> impl Iterator<Item = &[ColumnSpec]> {
        self.columns.chunk_by(|a, b| a.k == b.k)
    }

    /// Whether both have the same algorithms under the same k.
    pub(crate) fn has_columns_of(&self, other: &Self) -> bool {
        self.columns.iter().map(|c| (&c.k, &c.algo)).eq(other.columns.iter().map(|c| (&c.k, &c.algo)))
    }

    fn settings(&self) -> [(&'static str, String); 9] {
        [
            ("dist", self.dist.clone()),
            ("dimensions", self.dimensions().to_string()),
            ("measure", self.measure().unwrap_or_default()),
            ("capacity", self.capacity.to_string()),
            ("n", self.n.to_string()),
            ("instances", self.instances.to_string()),
            ("seed", self.seed.to_string()),
            ("bound", self.bound.to_string()),
            ("effort", self.effort.unwrap_or(0).to_string()),
        ]
    }

    fn difference(&self, other: &Self) -> Option<String> {
        if let Some(((name, ours), (_, theirs))) =
            self.settings().into_iter().zip(other.settings()).find(|(a, b)| a != b)
        {
            return Some(format!("another plan: it has {name} = {theirs}, not {ours}"));
        }
        if !self.has_columns_of(other) {
            return Some("another plan: it has other algorithms or other k".to_owned());
        }
        if self.fingerprint != other.fingerprint {
            return Some(format!("other input data: the sizes of {} differ", self.dist));
        }
        let (edited, _) =
            self.columns.iter().zip(&other.columns).find(|(a, b)| a.fingerprint != b.fingerprint)?;
        Some(format!("another version of {}: its scores differ", edited.algo))
    }
}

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
    /// One for each of [`pairs_of`] the columns, or none. They lack the instances that version 0.1.0 measured.
    #[serde(default)]
    pub pairs: Vec<PairStats>,
}

impl CellProgress {
    /// Adds the statistics and the times of any other instances of the cell.
    pub fn absorb(&mut self, other: Self) {
        pairs::absorb_all(&mut self.pairs, &other.pairs);
        self.timing.absorb(&other.timing);
        for (ours, theirs) in self.stats.iter_mut().zip(other.stats) {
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
