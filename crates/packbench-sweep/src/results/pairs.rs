//! The rows of `pairs.csv`.

use packbench_output::{Field, Value};

use super::{RowKey, denominator, interval};
use crate::Bound;
use crate::pairs::{WorstLoss, pairs_of};
use crate::state::State;

/// A row of `pairs.csv`: two algorithms on the same instances. A difference is the bins of `key.algo` less those of `versus`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct PairRow {
    pub key: RowKey,
    pub versus: String,
    pub instances: u64,
    /// The instances on which `key.algo` has fewer bins.
    pub wins: u64,
    pub ties: u64,
    pub losses: u64,
    /// `None` if no instance was paired.
    pub mean_difference: Option<f64>,
    /// A conservative interval for it, which allows for a rare large difference that the sample missed.
    pub difference_ci: Option<(f64, f64)>,
    /// Student's 95% interval for it, or the conservative one where few instances make up the spread.
    pub student_ci: Option<(f64, f64)>,
    /// The index of the instance on which `key.algo` loses the most bins, and their number.
    pub algo_worst: Option<(u64, u64)>,
    /// The same for `versus`.
    pub versus_worst: Option<(u64, u64)>,
    /// These two are as in the summary. They tell apart the rows of sweeps that agree in all else.
    pub bound: Option<Bound>,
    pub effort: Option<u64>,
}

/// The columns of `pairs.csv`. They may be added to at the end, and never change.
pub const PAIR_FIELDS: [Field<PairRow>; 26] = [
    ("dist", |row| (&row.key.dist).into()),
    ("capacity", |row| row.key.capacity.into()),
    ("n", |row| row.key.n.into()),
    ("k", |row| row.key.k.into()),
    ("algo", |row| (&row.key.algo).into()),
    ("versus", |row| (&row.versus).into()),
    ("instances", |row| row.instances.into()),
    ("seed", |row| row.key.seed.into()),
    ("wins", |row| row.wins.into()),
    ("ties", |row| row.ties.into()),
    ("losses", |row| row.losses.into()),
    ("mean_difference", |row| row.difference(row.mean_difference)),
    ("difference_ci_low", |row| row.difference(row.difference_ci.map(|(low, _)| low))),
    ("difference_ci_high", |row| row.difference(row.difference_ci.map(|(_, high)| high))),
    ("algo_worst_index", |row| row.algo_worst.map(|(index, _)| index).into()),
    ("versus_worst_index", |row| row.versus_worst.map(|(index, _)| index).into()),
    ("algo_worst_loss", |row| row.algo_worst.map_or(0, |(_, bins)| bins).into()),
    ("versus_worst_loss", |row| row.versus_worst.map_or(0, |(_, bins)| bins).into()),
    ("data_fingerprint", |row| row.key.data_fingerprint.clone().into()),
    ("capacity_decimal", |row| Value::decimal(row.key.capacity)),
    ("dimensions", |row| row.key.dimensions.into()),
    ("measure", |row| row.key.measure.map(|measure| measure.to_string()).into()),
    ("student_ci_low", |row| row.difference(row.student_ci.map(|(low, _)| low))),
    ("student_ci_high", |row| row.difference(row.student_ci.map(|(_, high)| high))),
    ("bound", |row| denominator(row.bound).into()),
    ("effort", |row| row.effort.into()),
];

fn index_and_bins(loss: WorstLoss) -> Option<(u64, u64)> {
    (loss.bins > 0).then_some((loss.index, loss.bins as u64))
}

impl PairRow {
    /// One bin on one instance still shows with three digits, however many instances there are.
    fn difference(&self, bins: Option<f64>) -> Value {
        Value::rounded(bins, (self.instances.max(1).ilog10() as usize + 3).max(6))
    }
}

/// A row for each two algorithms within a cell and k, for the cells that have any instance.
pub fn pair_rows(state: &State) -> Vec<PairRow> {
    let mut rows = Vec::new();
    for (cell, progress) in
        state.spec.cells.iter().zip(&state.cells).filter(|(_, cell)| cell.next > cell.start)
    {
        for (place, (algo, versus)) in pairs_of(&cell.columns).into_iter().enumerate() {
            let stats = progress.pairs.get(place).copied().unwrap_or_default();
            let (bound, effort) = cell.bound_of(&cell.columns[algo]);
            let jump_of = |column: usize| interval::rare_jump(&cell.columns[column].algo, cell.n);
            let jump = jump_of(algo).max(jump_of(versus));
            rows.push(PairRow {
                key: RowKey::of(cell, &cell.columns[algo]),
                versus: cell.columns[versus].algo.clone(),
                instances: stats.instances,
                wins: stats.wins,
                ties: stats.instances - stats.wins - stats.losses,
                losses: stats.losses,
                algo_worst: index_and_bins(stats.worst[0]),
                versus_worst: index_and_bins(stats.worst[1]),
                mean_difference: (stats.instances > 0).then(|| stats.sum as f64 / stats.instances as f64),
                difference_ci: interval::conservative(&stats, cell.n, jump),
                student_ci: interval::student(&stats, cell.n, jump),
                bound,
                effort,
            });
        }
    }
    rows
}
