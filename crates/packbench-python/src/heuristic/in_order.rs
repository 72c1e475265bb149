//! Lists the candidates in their order without looking at every bin, and with the empty ones as runs.

use std::ops::Range;

use super::bins::Bins;
use super::evaluation::Group;

/// The rooms are cut into so many equal ranges.
const LEVELS: usize = 32;

#[derive(Default)]
pub struct InOrder {
    capacity: usize,
    /// For each level, a bit for each bin in use that has a room of that level or above.
    at_least: [Vec<u64>; LEVELS],
    /// The empty bins before the last that is in use, in order.
    skipped: Vec<Range<usize>>,
    /// The bins up to that last one.
    known: usize,
}

impl InOrder {
    pub fn rebuild(&mut self, bins: &Bins) {
        self.capacity = bins.capacity as usize;
        self.at_least.iter_mut().for_each(Vec::clear);
        self.skipped.clear();
        self.known = 0;
        for bin in (0..bins.rooms.len()).filter(|&bin| bins.is_used(bin)) {
            self.update(bin, None, bins.rooms[bin]);
        }
    }

    /// The number of levels that a room reaches. A full bin reaches none.
    fn levels(&self, room: i64) -> usize {
        usize::try_from(room).map_or(0, |room| 1 + room * LEVELS / (self.capacity + 1))
    }

    /// Takes note of a bin's new room. `before` is `None` if it was empty.
    pub fn update(&mut self, bin: usize, before: Option<i64>, room: i64) {
        if before.is_none() {
            self.open(bin);
        }
        let from = self.levels(room);
        let to = before.map_or(0, |before| self.levels(before));
        for level in &mut self.at_least[from.min(to)..from.max(to)] {
            level[bin / 64] ^= 1 << (bin % 64);
        }
    }

    fn open(&mut self, bin: usize) {
        if bin < self.known {
            let place = self.skipped.partition_point(|run| run.end <= bin);
            let Range { start, end } = self.skipped[place];
            self.skipped
                .splice(place..=place, [start..bin, bin + 1..end].into_iter().filter(|run| !run.is_empty()));
            return;
        }
        if bin > self.known {
            self.skipped.push(self.known..bin);
        }
        self.known = bin + 1;
        if self.at_least[0].len() <= bin / 64 {
            self.at_least.iter_mut().for_each(|level| level.resize(bin / 64 + 1, 0));
        }
    }

    /// Each bin in use is a group, and so are the first and the last `edge` bins of each run of empty ones.
    pub fn list(&self, bins: &Bins, size: usize, edge: usize, groups: &mut Vec<Group>) {
        groups.clear();
        let mut skipped = self.skipped.iter().peekable();
        for (word, &bits) in self.at_least[self.levels(size as i64) - 1].iter().enumerate() {
            let mut bits = bits;
            while bits != 0 {
                let bin = 64 * word + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if bins.rooms[bin] < size as i64 {
                    continue;
                }
                while let Some(run) = skipped.next_if(|run| run.start < bin) {
                    self.add_run(run.clone(), edge, groups);
                }
                groups.push(Group::new(bins.rooms[bin] as usize, bin, 1));
            }
        }
        skipped.for_each(|run| self.add_run(run.clone(), edge, groups));
        self.add_run(self.known..self.known + bins.trailing(), edge, groups);
    }

    fn add_run(&self, run: Range<usize>, edge: usize, groups: &mut Vec<Group>) {
        let single = |bin: usize| Group::new(self.capacity, bin, 1);
        if run.len() <= 2 * edge {
            return groups.extend(run.map(single));
        }
        groups.extend((run.start..run.start + edge).map(single));
        groups.push(Group::new(self.capacity, run.start + edge, run.len() - 2 * edge));
        groups.extend((run.end - edge..run.end).map(single));
    }
}
