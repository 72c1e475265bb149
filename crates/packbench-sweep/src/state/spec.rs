//! What a campaign is, and how two differ. These types are part of the checkpoint's format too.

use itertools::Itertools;
use packbench_core::ItemLimit;
use packbench_instances::Number;
use packbench_vector::Measure;
use serde::{Deserialize, Serialize};

use crate::identity::is_of_sample;
use crate::{Bound, as_text};

/// Everything that decides a campaign's results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CampaignSpec {
    pub per_instance: bool,
    /// It is no part of the campaign's identity, since earlier versions wrote fewer columns.
    #[serde(flatten)]
    pub row_ends: RowEnds,
    pub cells: Vec<CellSpec>,
}

/// `instances.csv` can have billions of rows, so it gets its last columns only if they say something.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RowEnds {
    /// The seed, and the capacity as a decimal.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_long_rows: bool,
    /// The bound, its effort and the fingerprint of the data, which tell apart sweeps that agree in all else.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_bounds_in_rows: bool,
}

impl RowEnds {
    pub fn needed_by(cells: &[CellSpec]) -> Self {
        // A merge lengthens rows at their line ends, so a name must have none of its own.
        if cells.iter().any(|cell| cell.dist.contains('\n')) {
            return Self::default();
        }
        let by_key = cells.iter().into_group_map_by(|cell| {
            (&cell.dist, cell.capacity, cell.n, cell.seed, cell.dimensions(), cell.measure())
        });
        let differ = |cells: &Vec<&CellSpec>| {
            !cells.iter().map(|cell| (cell.bound, cell.effort, &cell.data_fingerprint)).all_equal()
        };
        Self {
            has_long_rows: cells.iter().any(|cell| cell.seed != cells[0].seed || !cell.capacity.is_decimal()),
            has_bounds_in_rows: by_key.values().any(differ),
        }
    }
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
                "another plan: it has {} combinations of distribution, capacity, seed and n, not {}",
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
        const NUMBERS: usize = 96;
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
