//! Heuristics that give each bin a score, and put the item into the one with the highest.
//!
//! Scores only rank the bins. Which bins an item fits is decided here, in integers.

mod room_index;
mod table;

use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};

use crate::drive::Drive;
use crate::{Cause, End, ItemLimit, Limits, Sink, Size, Step};
pub use room_index::RoomIndex;
use table::ScoreTable;
pub use table::{NOT_A_NUMBER, digest_of_rows, ranks};

/// Up to this capacity the scores are kept in a table.
pub const MAX_TABULATED_CAPACITY: u128 = 4096;

/// The score of a bin, from the item's size, the bin's room and the capacity.
pub(crate) type Score = dyn Fn(u128, u128, u128) -> f64 + Send + Sync;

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

/// A scored heuristic in another language, which is given whole instances. Each thread has its own.
pub trait Foreign: Send {
    /// The bin of each item, numbered by first use.
    fn pack(&mut self, sizes: &[u128], limits: Limits) -> Result<&[u32], ScoreFault>;
}

thread_local! {
    /// The stream and the index of the random instance that this thread is packing, if it works for a sweep. A [`Foreign`]
    /// heuristic seeds its random numbers with them. They go past the drivers, since no other algorithm may know them.
    pub static SWEPT_INSTANCE: Cell<Option<(u128, u64)>> = const { Cell::new(None) };
}

/// Drives a [`Foreign`] heuristic.
pub(crate) struct Whole {
    pub foreign: Box<dyn Foreign>,
    pub fault: Option<ScoreFault>,
}

impl Drive<u128> for Whole {
    fn drive(&mut self, sizes: &[u128], limits: Limits, sink: &mut impl Sink) {
        match self.foreign.pack(sizes, limits) {
            Ok(bins) => {
                for (position, &bin) in bins.iter().enumerate() {
                    sink.record(Step { position, bin: bin as usize, end: End::Head });
                }
            }
            Err(fault) => self.fault = Some(fault),
        }
    }

    fn take_fault(&mut self) -> Option<ScoreFault> {
        self.fault.take()
    }
}

/// A score and its tables, which all threads share.
pub(crate) struct Scoring {
    score: Box<Score>,
    /// The latest last. A sweep's threads are on two capacities at once only while it moves from one to the next.
    tables: Mutex<[Option<Arc<ScoreTable>>; 2]>,
}

impl Scoring {
    pub fn new(score: Box<Score>) -> Arc<Self> {
        Arc::new(Self { score, tables: Mutex::default() })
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

    /// A digest of the whole table, if this capacity has one.
    pub fn fingerprint(&self, capacity: u128) -> Option<u64> {
        (capacity <= MAX_TABULATED_CAPACITY).then(|| self.table(capacity as usize).fingerprint(&*self.score))
    }
}

/// Packs by a [`Scoring`].
pub(crate) struct Scored {
    scoring: Arc<Scoring>,
    table: Option<Arc<ScoreTable>>,
    index: RoomIndex,
    /// Without a table: the room and the free places of each bin in use, and then of an empty one.
    bins: Vec<(u128, u32)>,
    fault: Option<ScoreFault>,
}

impl Scored {
    pub fn new(scoring: Arc<Scoring>) -> Self {
        Self { scoring, table: None, index: RoomIndex::default(), bins: Vec::new(), fault: None }
    }

    fn by_table<S: Size>(
        &mut self,
        sizes: &[S],
        capacity: usize,
        k: ItemLimit,
        sink: &mut impl Sink,
    ) -> Result<(), ScoreFault> {
        self.table.take_if(|table| table.capacity() != capacity);
        let table = self.table.get_or_insert_with(|| self.scoring.table(capacity));
        self.index.reset(capacity, k.slots(), sizes.len());
        for (position, size) in sizes.iter().map(|size| size.shifted(0)).enumerate() {
            let (bin, rank) = self.index.best(size, table.row(size, &*self.scoring.score));
            let room = self.index.put(bin, size);
            if rank == NOT_A_NUMBER {
                return Err(ScoreFault::NotANumber { size: size as u128, room: room as u128 });
            }
            sink.record(Step { position, bin, end: End::Head });
        }
        Ok(())
    }

    fn by_scan<S: Size>(
        &mut self,
        sizes: &[S],
        limits: Limits,
        sink: &mut impl Sink,
    ) -> Result<(), ScoreFault> {
        self.bins.clear();
        self.bins.reserve(sizes.len() + 1);
        self.bins.push((limits.capacity, limits.k.slots()));
        for (position, size) in sizes.iter().enumerate() {
            sink.record(Step { position, bin: self.place_by_scan(size.to_u128(), limits)?, end: End::Head });
        }
        Ok(())
    }

    /// Scores every bin that the item fits, and puts it into the best.
    fn place_by_scan(&mut self, size: u128, Limits { capacity, k }: Limits) -> Result<usize, ScoreFault> {
        let mut best: Option<(usize, f64)> = None;
        for (bin, &(room, slots)) in self.bins.iter().enumerate() {
            if size > room || slots == 0 {
                continue;
            }
            let score = (self.scoring.score)(size, room, capacity);
            if score.is_nan() {
                return Err(ScoreFault::NotANumber { size, room });
            }
            if best.is_none_or(|(_, highest)| score > highest) {
                best = Some((bin, score));
            }
        }
        let (bin, _) = best.expect("every item fits the empty bin");
        self.bins[bin] = (self.bins[bin].0 - size, self.bins[bin].1 - 1);
        if bin + 1 == self.bins.len() {
            self.bins.push((capacity, k.slots()));
        }
        Ok(bin)
    }
}

impl<S: Size> Drive<S> for Scored {
    fn drive(&mut self, sizes: &[S], limits: Limits<S>, sink: &mut impl Sink) {
        let limits: Limits = limits.cast();
        let packed = if limits.capacity <= MAX_TABULATED_CAPACITY {
            self.by_table(sizes, limits.capacity as usize, limits.k, sink)
        } else {
            self.by_scan(sizes, limits, sink)
        };
        self.fault = packed.err();
    }

    fn take_fault(&mut self) -> Option<ScoreFault> {
        self.fault.take()
    }
}
