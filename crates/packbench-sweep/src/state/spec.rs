//! What a campaign is, and how two differ. These types are part of the checkpoint's format too.

use packbench_core::ItemLimit;
use packbench_instances::Number;
use packbench_vector::Measure;
use serde::{Deserialize, Serialize};

use crate::identity::UNKNOWN;
use crate::{Bound, as_text};

/// Everything that decides a campaign's results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CampaignSpec {
    pub per_instance: bool,
    pub cells: Vec<CellSpec>,
    /// Whether `nkf` and `bbf` were measured by their [earlier rule](crate::store::upgrade).
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub keeps_full_bins_open: bool,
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
    /// The column of an empirical file that was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    /// A digest of an empirical file's sizes, the same at each n and seed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data_fingerprint: Option<String>,
    /// `None` in one dimension.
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
    /// Whether every instance's optimum stands in for the bound.
    pub optimum_is_known: bool,
    /// For the summary. It is no part of the campaign's identity, since later versions may know more.
    #[serde(with = "as_text::six_places")]
    pub proven_ratio: Option<f64>,
    /// What tells a user's heuristic from another of the same name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<String>,
}

impl CampaignSpec {
    /// Why its work cannot be resumed or merged, if it has a heuristic whose edits would go unseen.
    pub fn unrecognisable(&self) -> Option<String> {
        let mut columns = self.cells.iter().flat_map(|cell| &cell.columns);
        let unknown = columns.find(|column| column.fingerprint.as_deref() == Some(UNKNOWN))?;
        Some(format!(
            "{}, which may read a file, the environment or a library, so that nothing shows it to be unchanged",
            unknown.algo
        ))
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
        let of_cells = self.cells.iter().zip(&other.cells).find_map(|(ours, theirs)| ours.difference(theirs));
        of_cells.or_else(|| self.unrecognisable())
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

    /// The bound of a column's ratios, and its effort. There is neither if they are over every instance's optimum.
    pub(crate) fn bound_of(&self, column: &ColumnSpec) -> (Option<Bound>, Option<u64>) {
        if column.optimum_is_known { (None, None) } else { (Some(self.bound), self.effort) }
    }

    /// Whether each instance's optimum under k = 2 is its denominator.
    pub(crate) fn needs_pairing(&self) -> bool {
        self.bound == Bound::Estimate
            && self.dimensions() == 1
            && self.columns.iter().any(|column| column.k.slots() == 2)
    }

    /// The most bytes that one instance adds to `instances.csv`.
    pub(crate) fn row_bytes(&self) -> u64 {
        const NUMBERS: usize = 160;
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
        Some(format!("another version of {}: its scores, its code or what that reads differ", edited.algo))
    }
}
