//! The bins of FunSearch's loop: as many as there are items, of which any empty one may be taken.

use packbench::ItemLimit;

/// The room of a bin that has k items, which not even a size of 0 fits.
const FULL: i64 = -1;
const UNUSED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct Bins {
    pub capacity: i64,
    slots: u32,
    /// How many there are, or `None` if one empty bin always follows those in use.
    pub count: Option<usize>,
    /// Of each bin up to the last that is in use.
    pub rooms: Vec<i64>,
    /// Their free places, and their numbers in the order of first use.
    labels: Vec<(u32, u32)>,
    used: u32,
    /// The bins up to the last in use that were candidates when those were last listed.
    listed: Vec<u32>,
    /// The number of each packed item's bin.
    pub assignment: Vec<u32>,
    pub has_met_nan: bool,
}

impl Bins {
    pub fn reset(&mut self, capacity: i64, k: ItemLimit, count: Option<usize>) {
        self.capacity = capacity;
        self.slots = k.slots();
        self.count = count;
        self.empty_all();
    }

    pub fn empty_all(&mut self) {
        self.rooms.clear();
        self.labels.clear();
        self.assignment.clear();
        self.used = 0;
        self.has_met_nan = false;
    }

    pub fn room(&self, bin: usize) -> i64 {
        self.rooms.get(bin).copied().unwrap_or(self.capacity)
    }

    pub fn is_used(&self, bin: usize) -> bool {
        self.labels.get(bin).is_some_and(|&(_, number)| number != UNUSED)
    }

    /// The empty bins after the last that is in use.
    pub fn trailing(&self) -> usize {
        self.count.map_or(1, |count| count - self.rooms.len())
    }

    /// The room of each bin that `size` fits, in order.
    pub fn candidates(&mut self, size: i64) -> Vec<i64> {
        // Writing every bin and keeping some spares an unpredictable branch.
        self.listed.resize(self.rooms.len(), 0);
        let mut fitting = 0;
        for (&room, bin) in self.rooms.iter().zip(0..) {
            self.listed[fitting] = bin;
            fitting += usize::from(size <= room);
        }
        self.listed.truncate(fitting);
        let mut rooms = Vec::with_capacity(fitting + self.trailing());
        rooms.extend(self.listed.iter().map(|&bin| self.rooms[bin as usize]));
        rooms.resize(fitting + self.trailing(), self.capacity);
        rooms
    }

    /// The bin at `place` among the latest [`candidates`](Self::candidates).
    pub fn candidate(&self, place: usize) -> usize {
        match self.listed.get(place) {
            Some(&bin) => bin as usize,
            None => self.rooms.len() + place - self.listed.len(),
        }
    }

    #[inline]
    pub fn put(&mut self, bin: usize, size: i64) {
        while self.rooms.len() <= bin {
            self.rooms.push(self.capacity);
            self.labels.push((self.slots, UNUSED));
        }
        let (slots, number) = &mut self.labels[bin];
        if *number == UNUSED {
            *number = self.used;
            self.used += 1;
        }
        *slots -= 1;
        self.rooms[bin] = if *slots == 0 { FULL } else { self.rooms[bin] - size };
        self.assignment.push(*number);
    }
}
