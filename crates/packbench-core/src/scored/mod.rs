//! Heuristics that give each bin a score, and put the item into the one with the highest.
//!
//! Scores only rank the bins. Which bins an item fits is decided here, in integers.

mod by_rooms;
mod by_scan;
mod table;

use std::sync::{Arc, Mutex, PoisonError};

use crate::drive::Drive;
use crate::{Cause, Limits, Sink, Size};
use by_rooms::ByRooms;
use by_scan::ByScan;
use table::ScoreTable;

/// Up to this capacity the scores are kept in a table.
pub const MAX_TABULATED_CAPACITY: u128 = 4096;

/// The bins that an item fits, in order: some with these rooms, and then so many empty ones.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Candidates<'a> {
    pub rooms: &'a [u128],
    pub empty_bins: usize,
    pub capacity: u128,
}

impl Candidates<'_> {
    /// The room of the one at `place`.
    pub fn room(self, place: usize) -> u128 {
        self.rooms.get(place).copied().unwrap_or(self.capacity)
    }

    /// The rooms of all.
    pub fn each(self) -> impl ExactSizeIterator<Item = u128> {
        (0..self.rooms.len() + self.empty_bins).map(move |place| self.room(place))
    }
}

/// Why an item has no bin.
#[derive(Debug)]
pub enum ScoreFault {
    /// A score was NaN.
    #[allow(missing_docs)]
    NotANumber { size: u128, room: u128 },
    /// The user's function could not be called, for this reason.
    Failed(String),
    /// It raised this exception.
    Raised(Cause),
}

/// A user's function. It gets many rooms at once, since a call into another language is dear.
pub trait Scorer: Send + Sync {
    /// The score of each candidate.
    fn scores(&self, size: u128, candidates: Candidates<'_>) -> Result<Vec<f64>, ScoreFault>;

    /// The place of the first candidate with the highest score.
    fn choose(&self, size: u128, candidates: Candidates<'_>) -> Result<usize, ScoreFault>;
}

impl<F: Fn(u128, u128) -> f64 + Send + Sync> Scorer for F {
    fn scores(&self, size: u128, candidates: Candidates<'_>) -> Result<Vec<f64>, ScoreFault> {
        Ok(candidates.each().map(|room| self(size, room)).collect())
    }

    fn choose(&self, size: u128, candidates: Candidates<'_>) -> Result<usize, ScoreFault> {
        let (mut chosen, mut highest) = (0, f64::NEG_INFINITY);
        for (place, room) in candidates.each().enumerate() {
            let score = self(size, room);
            if score.is_nan() {
                return Err(ScoreFault::NotANumber { size, room });
            }
            if score > highest {
                (chosen, highest) = (place, score);
            }
        }
        Ok(chosen)
    }
}

/// What a score may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// The size and the bin's own room. One empty bin is among the candidates.
    OwnRoom,
    /// All candidates, as in FunSearch: there is a bin for each item from the start, and any empty one may be taken.
    AllBins,
}

/// A scorer and its tables, which all threads share.
pub(crate) struct Scoring {
    scorer: Box<dyn Scorer>,
    sight: Sight,
    /// The latest last. A sweep's threads are on two capacities at once only while it moves from one to the next.
    tables: Mutex<[Option<Arc<ScoreTable>>; 2]>,
}

impl Scoring {
    pub fn new(scorer: Box<dyn Scorer>, sight: Sight) -> Self {
        Self { scorer, sight, tables: Mutex::default() }
    }

    pub fn is_tabulated(&self, capacity: u128) -> bool {
        self.sight == Sight::OwnRoom && capacity <= MAX_TABULATED_CAPACITY
    }

    fn table(&self, capacity: usize) -> Arc<ScoreTable> {
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(table) = tables.iter().flatten().find(|table| table.capacity() == capacity) {
            return Arc::clone(table);
        }
        let table = Arc::new(ScoreTable::new(capacity));
        *tables = [tables[1].take(), Some(Arc::clone(&table))];
        table
    }

    /// A digest of the table for a capacity that [is tabulated](Self::is_tabulated).
    pub fn fingerprint(&self, capacity: u128) -> u64 {
        self.table(capacity as usize).fingerprint(&*self.scorer)
    }
}

/// Packs by a [`Scoring`].
pub(crate) struct Scored {
    scoring: Arc<Scoring>,
    table: Option<Arc<ScoreTable>>,
    by_rooms: ByRooms,
    by_scan: ByScan,
    fault: Option<ScoreFault>,
}

impl Scored {
    pub fn new(scoring: Arc<Scoring>) -> Self {
        Self { scoring, table: None, by_rooms: ByRooms::default(), by_scan: ByScan::default(), fault: None }
    }
}

impl<S: Size> Drive<S> for Scored {
    fn drive(&mut self, sizes: &[S], limits: Limits<S>, sink: &mut impl Sink) {
        let (scoring, capacity) = (&*self.scoring, limits.capacity.to_u128());
        let packed = if scoring.is_tabulated(capacity) {
            self.table.take_if(|table| table.capacity() != capacity as usize);
            let table = self.table.get_or_insert_with(|| scoring.table(capacity as usize));
            self.by_rooms.pack(table, &*scoring.scorer, sizes, limits.k, sink)
        } else {
            self.by_scan.pack(&*scoring.scorer, scoring.sight, sizes, limits.cast(), sink)
        };
        self.fault = packed.err();
    }

    fn take_fault(&mut self) -> Option<ScoreFault> {
        self.fault.take()
    }
}
