//! Finds the place of each chunk's rows in `instances.csv`. It is known once all chunks before it are measured.

use std::collections::BTreeMap;

use super::recorder::Measured;
use super::schedule::CHUNK_ROWS_BYTES;

pub struct RowQueue {
    /// By the chunk's number, and with its cell.
    waiting: BTreeMap<u64, (usize, Measured)>,
    waiting_bytes: u64,
    next_number: u64,
    next_offset: u64,
}

/// A chunk whose rows can be written.
pub struct Placed {
    pub cell: usize,
    pub measured: Measured,
    /// The bytes of all rows before them.
    pub offset: u64,
}

impl RowQueue {
    /// The first chunk goes to `offset`.
    pub fn new(offset: u64) -> Self {
        Self { waiting: BTreeMap::new(), waiting_bytes: 0, next_number: 0, next_offset: offset }
    }

    pub fn push(&mut self, number: u64, cell: usize, measured: Measured) {
        self.waiting_bytes += measured.bytes();
        self.waiting.insert(number, (cell, measured));
    }

    pub fn pop(&mut self) -> Option<Placed> {
        let (cell, measured) = self.waiting.remove(&self.next_number)?;
        let offset = self.next_offset;
        self.waiting_bytes -= measured.bytes();
        self.next_number += 1;
        self.next_offset += measured.rows.len() as u64;
        Some(Placed { cell, measured, offset })
    }

    /// While it is, no new chunk is started.
    pub fn is_full(&self, threads: usize) -> bool {
        self.waiting_bytes >= CHUNK_ROWS_BYTES * threads as u64
    }
}
