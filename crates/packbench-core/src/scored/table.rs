//! The scores of one capacity, as ranks.
//!
//! Only the order of the scores for one size matters. Scores of 0.5, 2 and 0.5 for three rooms become the ranks
//! 2, 1 and 2, so that the least rank wins and no float is needed again.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use super::{Candidates, ScoreFault, Scorer};
use crate::Fingerprint;

/// The rank of NaN. It beats every other, so it shows exactly when a bin with that room is a candidate.
pub const NOT_A_NUMBER: u16 = 0;

pub struct ScoreTable {
    /// For each size, the rank of each room from that size up. A row is made when its size first comes, since
    /// a function may well fail on one that never does, such as 0.
    rows: Vec<OnceLock<Box<[u16]>>>,
    fingerprint: OnceLock<u64>,
}

impl ScoreTable {
    pub fn new(capacity: usize) -> Self {
        Self { rows: vec![OnceLock::new(); capacity + 1], fingerprint: OnceLock::new() }
    }

    pub fn capacity(&self) -> usize {
        self.rows.len() - 1
    }

    #[inline]
    pub fn row(&self, size: usize, scorer: &dyn Scorer) -> Result<&[u16], ScoreFault> {
        match self.rows[size].get() {
            Some(row) => Ok(row),
            None => self.make_row(size, scorer),
        }
    }

    #[cold]
    fn make_row(&self, size: usize, scorer: &dyn Scorer) -> Result<&[u16], ScoreFault> {
        let capacity = self.capacity() as u128;
        let rooms: Vec<u128> = (size as u128..capacity).collect();
        let scores = scorer.scores(size as u128, Candidates { rooms: &rooms, empty_bins: 1, capacity })?;
        Ok(self.rows[size].get_or_init(|| ranks(&scores)))
    }

    pub fn fingerprint(&self, scorer: &dyn Scorer) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let mut digest = Fingerprint::default();
            for size in 0..self.rows.len() {
                // A row that cannot be made is an error only when it is needed.
                match catch_unwind(AssertUnwindSafe(|| self.row(size, scorer))) {
                    Ok(Ok(row)) => row.iter().for_each(|&rank| digest.absorb(rank.into())),
                    _ => digest.absorb(u64::MAX),
                }
            }
            digest.0
        })
    }
}

fn ranks(scores: &[f64]) -> Box<[u16]> {
    let mut distinct: Vec<f64> = scores.iter().copied().filter(|score| !score.is_nan()).collect();
    distinct.sort_unstable_by(|a, b| b.total_cmp(a));
    distinct.dedup();
    let rank = |&score: &f64| {
        if score.is_nan() {
            NOT_A_NUMBER
        } else {
            1 + distinct.partition_point(|&higher| higher > score) as u16
        }
    };
    scores.iter().map(rank).collect()
}
