//! What a campaign found. Floats enter only here, after all sums are final.

mod interval;
mod notes;
mod pairs;
mod ratio;
mod summary;

use packbench_core::ItemLimit;
use packbench_instances::Number;
use packbench_vector::Measure;

use crate::{Bound, CellSpec, ColumnSpec};
pub use notes::notes;
pub use pairs::{PAIR_FIELDS, PairRow, pair_rows};
pub use summary::{SUMMARY_FIELDS, SummaryRow, summary_rows};

/// The `bound` of rows that are over every instance's optimum.
pub const KNOWN_OPTIMUM: &str = "optimum";

/// The name of what a ratio is over.
pub fn denominator(bound: Option<Bound>) -> String {
    bound.map_or(KNOWN_OPTIMUM.to_owned(), |bound| bound.to_string())
}

/// What a row of any result file is about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct RowKey {
    pub dist: String,
    pub capacity: Number,
    pub n: u64,
    pub k: ItemLimit,
    pub algo: String,
    pub seed: u64,
    /// What tells apart empirical distributions of the same name.
    pub data_fingerprint: Option<String>,
    pub dimensions: usize,
    /// `None` in one dimension.
    pub measure: Option<Measure>,
}

impl RowKey {
    fn of(cell: &CellSpec, column: &ColumnSpec) -> Self {
        Self {
            dist: cell.dist.clone(),
            capacity: cell.capacity,
            n: cell.n,
            k: column.k,
            algo: column.algo.clone(),
            seed: cell.seed,
            data_fingerprint: cell.data_fingerprint.clone(),
            dimensions: cell.dimensions(),
            measure: cell.vectors.map(|vectors| vectors.measure),
        }
    }
}
