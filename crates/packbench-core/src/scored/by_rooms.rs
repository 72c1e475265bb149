//! Packs from a table. Bins with equal rooms have equal scores, so only the earliest of each room can win, and an
//! item looks at one bin for each room that is in use.

use super::table::{NOT_A_NUMBER, ScoreTable};
use super::{ScoreFault, Scorer};
use crate::index::{NIL, Node, pairing_heap};
use crate::{End, ItemLimit, Sink, Size, Step};

#[derive(Default)]
pub struct ByRooms {
    /// For each room, the root of a heap of its bins that have a free place, which is the earliest.
    earliest: Vec<u32>,
    /// A bit for each room that has such a bin.
    in_use: Vec<u64>,
    bins: Vec<Node<u32>>,
}

/// The least key is the highest score, and of equal ones the earliest bin.
fn key(rank: u16, bin: u32) -> u64 {
    u64::from(rank) << 32 | u64::from(bin)
}

impl ByRooms {
    pub fn pack<S: Size>(
        &mut self,
        table: &ScoreTable,
        scorer: &dyn Scorer,
        sizes: &[S],
        k: ItemLimit,
        sink: &mut impl Sink,
    ) -> Result<(), ScoreFault> {
        let capacity = table.capacity();
        self.reset(capacity, sizes.len());
        for (position, size) in sizes.iter().map(|size| size.shifted(0)).enumerate() {
            let best = self.least_key(size, table.row(size, scorer)?);
            let bin = best as u32 as usize;
            if bin == self.bins.len() {
                self.bins.push(Node { links: [NIL; 2], room: capacity as u32, slots: k.slots() });
            } else {
                let rest = pairing_heap::pop(&mut self.bins, bin as u32);
                self.set_earliest(self.bins[bin].room as usize, rest);
            }
            let Node { room, slots, .. } = &mut self.bins[bin];
            if best >> 32 == NOT_A_NUMBER.into() {
                return Err(ScoreFault::NotANumber { size: size as u128, room: (*room).into() });
            }
            (*room, *slots) = (*room - size as u32, *slots - 1);
            if *slots > 0 {
                let room = *room as usize;
                let root = pairing_heap::push(&mut self.bins, self.earliest[room], bin as u32);
                self.set_earliest(room, root);
            }
            sink.record(Step { position, bin, end: End::Head });
        }
        Ok(())
    }

    fn reset(&mut self, capacity: usize, items: usize) {
        self.earliest.clear();
        self.earliest.resize(capacity + 1, NIL);
        self.in_use.clear();
        self.in_use.resize(capacity / 64 + 1, 0);
        self.bins.clear();
        self.bins.reserve(items);
    }

    /// `ranks` are those of the rooms from `size` up. The last is the empty bin's.
    #[inline]
    fn least_key(&self, size: usize, ranks: &[u16]) -> u64 {
        let mut least = key(ranks[ranks.len() - 1], self.bins.len() as u32);
        let mut fitting = u64::MAX << (size % 64);
        for (word, &in_use) in self.in_use.iter().enumerate().skip(size / 64) {
            let mut rooms = in_use & std::mem::replace(&mut fitting, u64::MAX);
            while rooms != 0 {
                let room = 64 * word + rooms.trailing_zeros() as usize;
                least = least.min(key(ranks[room - size], self.earliest[room]));
                rooms &= rooms - 1;
            }
        }
        least
    }

    #[inline]
    fn set_earliest(&mut self, room: usize, bin: u32) {
        self.earliest[room] = bin;
        let word = &mut self.in_use[room / 64];
        *word = *word & !(1 << (room % 64)) | u64::from(bin != NIL) << (room % 64);
    }
}
