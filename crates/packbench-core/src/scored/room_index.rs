//! The bins in use, by their room. Where equal rooms have equal scores, only the earliest bin of each room can win, so
//! an item need look at no other.

use crate::index::{NIL, Node, pairing_heap};

/// Bins are numbered from 0 as they are opened. The next number stands for an empty bin.
#[derive(Default)]
pub struct RoomIndex {
    /// For each room, the root of a heap of its bins that have a free place, which is the earliest.
    earliest: Vec<u32>,
    /// A bit for each room that has such a bin.
    in_use: Vec<u64>,
    bins: Vec<Node<u32>>,
    empty: Option<Node<u32>>,
}

/// The least key is the highest score, and of equal ones the earliest bin.
fn key(rank: u16, bin: u32) -> u64 {
    u64::from(rank) << 32 | u64::from(bin)
}

impl RoomIndex {
    /// Makes way for an instance of so many items, of which a bin takes at most `slots`.
    pub fn reset(&mut self, capacity: usize, slots: u32, items: usize) {
        self.earliest.clear();
        self.earliest.resize(capacity + 1, NIL);
        self.in_use.clear();
        self.in_use.resize(capacity / 64 + 1, 0);
        self.bins.clear();
        self.bins.reserve(items);
        self.empty = Some(Node { links: [NIL; 2], room: capacity as u32, slots });
    }

    /// The number of bins in use.
    #[inline]
    pub fn opened(&self) -> usize {
        self.bins.len()
    }

    /// The earliest bin in use that has this room and a free place.
    #[inline]
    pub fn earliest(&self, room: usize) -> Option<usize> {
        Some(self.earliest[room]).filter(|&bin| bin != NIL).map(|bin| bin as usize)
    }

    /// Visits each room from `size` up that has such a bin, with that bin.
    #[inline(always)]
    pub fn each_from(&self, size: usize, mut visit: impl FnMut(usize, u32)) {
        let mut fitting = u64::MAX << (size % 64);
        for (word, &in_use) in self.in_use.iter().enumerate().skip(size / 64) {
            let mut rooms = in_use & std::mem::replace(&mut fitting, u64::MAX);
            while rooms != 0 {
                let room = 64 * word + rooms.trailing_zeros() as usize;
                visit(room, self.earliest[room]);
                rooms &= rooms - 1;
            }
        }
    }

    /// The first bin with the least rank, and that rank. `ranks` are those of the rooms from `size` up to the capacity.
    #[inline]
    pub fn best(&self, size: usize, ranks: &[u16]) -> (usize, u16) {
        let mut least = key(ranks[ranks.len() - 1], self.bins.len() as u32);
        self.each_from(size, |room, bin| least = least.min(key(ranks[room - size], bin)));
        (least as u32 as usize, (least >> 32) as u16)
    }

    /// Puts an item into the empty bin or the earliest of some room, and returns the room that it had.
    #[inline]
    pub fn put(&mut self, bin: usize, size: usize) -> usize {
        if bin == self.bins.len() {
            self.bins.extend(self.empty);
        } else {
            let rest = pairing_heap::pop(&mut self.bins, bin as u32);
            self.set_earliest(self.bins[bin].room as usize, rest);
        }
        let Node { room, slots, .. } = &mut self.bins[bin];
        *room -= size as u32;
        *slots -= 1;
        let left = *room as usize;
        if *slots > 0 {
            let root = pairing_heap::push(&mut self.bins, self.earliest[left], bin as u32);
            self.set_earliest(left, root);
        }
        left + size
    }

    #[inline]
    fn set_earliest(&mut self, room: usize, bin: u32) {
        self.earliest[room] = bin;
        let word = &mut self.in_use[room / 64];
        *word = *word & !(1 << (room % 64)) | u64::from(bin != NIL) << (room % 64);
    }
}
