//! Two algorithms on the same instances: the differences of their bins, as integer sums that merge exactly.

use std::cmp::Reverse;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::ColumnSpec;

/// The places of each two columns that have the same k, in the order in which their statistics are kept.
pub fn pairs_of(columns: &[ColumnSpec]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    let mut start = 0;
    for same_k in columns.chunk_by(|a, b| a.k == b.k) {
        pairs.extend((start..start + same_k.len()).tuple_combinations::<(usize, usize)>());
        start += same_k.len();
    }
    pairs
}

/// The most bins by which one algorithm was behind, and the first instance on which it was. The bins are
/// negative if it was always ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorstLoss {
    pub bins: i64,
    pub index: u64,
}

impl Default for WorstLoss {
    fn default() -> Self {
        Self { bins: i32::MIN.into(), index: 0 }
    }
}

impl WorstLoss {
    pub fn keep_worse(&mut self, other: Self) {
        if (other.bins, Reverse(other.index)) > (self.bins, Reverse(self.index)) {
            *self = other;
        }
    }
}

/// A difference is the first algorithm's bins less the second's, so the first wins where it is negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct PairStats {
    pub instances: u64,
    pub wins: u64,
    pub losses: u64,
    pub sum: i64,
    pub squares: u128,
    /// The first algorithm's, and the second's.
    pub worst: [WorstLoss; 2],
}

impl PairStats {
    pub fn record(&mut self, difference: i64, index: u64) {
        self.absorb(&Self {
            instances: 1,
            wins: u64::from(difference < 0),
            losses: u64::from(difference > 0),
            sum: difference,
            squares: difference.pow(2) as u128,
            worst: [difference, -difference].map(|bins| WorstLoss { bins, index }),
        });
    }

    pub fn absorb(&mut self, other: &Self) {
        self.instances += other.instances;
        self.wins += other.wins;
        self.losses += other.losses;
        self.sum += other.sum;
        self.squares += other.squares;
        self.worst[0].keep_worse(other.worst[0]);
        self.worst[1].keep_worse(other.worst[1]);
    }

    pub fn is_consistent(&self) -> bool {
        self.wins.checked_add(self.losses).is_some_and(|decided| decided <= self.instances)
    }
}

/// Adds the statistics of each pair. Either list is empty if it comes from work that kept none.
pub fn absorb_all(ours: &mut Vec<PairStats>, theirs: &[PairStats]) {
    ours.resize(ours.len().max(theirs.len()), PairStats::default());
    ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| ours.absorb(theirs));
}

/// A checkpoint has thousands of pairs, so it stores their fields in order and without names.
type Stored = (u64, u64, u64, i64, u128, [(i64, u64); 2]);

impl From<Stored> for PairStats {
    fn from((instances, wins, losses, sum, squares, worst): Stored) -> Self {
        let worst = worst.map(|(bins, index)| WorstLoss { bins, index });
        Self { instances, wins, losses, sum, squares, worst }
    }
}

impl From<PairStats> for Stored {
    fn from(PairStats { instances, wins, losses, sum, squares, worst }: PairStats) -> Self {
        (instances, wins, losses, sum, squares, worst.map(|loss| (loss.bins, loss.index)))
    }
}
