//! The scores of one capacity, as ranks.
//!
//! Only the order of the scores for one size matters. Scores of 0.5, 2 and 0.5 for three rooms become the ranks
//! 2, 1 and 2, so that the least rank wins and no float is needed again.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use super::Score;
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
    pub fn row(&self, size: usize, score: &Score) -> &[u16] {
        self.rows[size].get_or_init(|| self.make_row(size as u128, score))
    }

    #[cold]
    fn make_row(&self, size: u128, score: &Score) -> Box<[u16]> {
        let capacity = self.capacity() as u128;
        ranks(&(size..=capacity).map(|room| score(size, room, capacity)).collect::<Vec<f64>>())
    }

    pub fn fingerprint(&self, score: &Score) -> u64 {
        let row = |size: usize| catch_unwind(AssertUnwindSafe(|| self.row(size, score))).ok();
        *self.fingerprint.get_or_init(|| digest_of_rows((0..self.rows.len()).map(row)))
    }
}

/// A digest of a table. A row that cannot be made is an error only when it is needed, so here it is `None`.
pub fn digest_of_rows(rows: impl Iterator<Item = Option<impl AsRef<[u16]>>>) -> u64 {
    let mut digest = Fingerprint::default();
    for row in rows {
        match row {
            Some(ranks) => ranks.as_ref().iter().for_each(|&rank| digest.absorb(rank.into())),
            None => digest.absorb(u64::MAX),
        }
    }
    digest.0
}

/// The rank of each score. The highest has 1.
pub fn ranks(scores: &[f64]) -> Box<[u16]> {
    let mut falling: Vec<(f64, usize)> = scores.iter().copied().zip(0..).collect();
    falling.retain(|(score, _)| !score.is_nan());
    falling.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let mut ranks = vec![NOT_A_NUMBER; scores.len()];
    for (equal, rank) in falling.chunk_by(|a, b| a.0 == b.0).zip(1..) {
        equal.iter().for_each(|&(_, place)| ranks[place] = rank);
    }
    ranks.into()
}
