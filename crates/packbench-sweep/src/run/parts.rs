//! The statistics of finished chunks, which the threads add up among themselves.
//!
//! A thread that has finished instances 200..300 takes out the part 100..200, if that is there, adds the two, and then
//! looks for a neighbour of 100..300. Many threads can do so at once, and no more parts wait than there are gaps
//! between them. All statistics are integers, so the order of adding changes nothing.

use std::collections::BTreeMap;

use crate::state::{CellProgress, State};

/// Each by its cell and its first instance.
#[derive(Default)]
pub struct Parts(BTreeMap<(usize, u64), CellProgress>);

impl Parts {
    pub fn insert(&mut self, cell: usize, part: CellProgress) {
        self.0.insert((cell, part.start), part);
    }

    /// Takes out a part that lies just before `part` or just behind it.
    pub fn take_neighbour(&mut self, cell: usize, part: &CellProgress) -> Option<CellProgress> {
        let start = match self.0.range((cell, 0)..(cell, part.start)).next_back() {
            Some((_, before)) if before.next == part.start => before.start,
            _ => part.next,
        };
        self.0.remove(&(cell, start))
    }

    /// Takes out the parts that continue `state` without a gap, each with its cell.
    pub fn take_following(&mut self, state: &State) -> Vec<(usize, CellProgress)> {
        let mut taken = Vec::new();
        for (cell, progress) in state.cells.iter().enumerate() {
            let mut next = progress.next;
            while let Some(part) = self.0.remove(&(cell, next)) {
                next = part.next;
                taken.push((cell, part));
            }
            if next < progress.end {
                break;
            }
        }
        taken
    }
}
