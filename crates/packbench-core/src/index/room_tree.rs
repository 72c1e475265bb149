//! The bins in order of opening under a tree of their greatest rooms, for First Fit.

use crate::Size;

/// Four children make the tree half as tall as two, and are still searched without a branch.
const W: usize = 4;

/// A tree that grows with the bins. A bin that is closed or not yet open has room 0.
pub struct RoomTree<S> {
    /// The rooms of the bins come first; each later level holds the maxima of the rows below.
    levels: Vec<Vec<[S; W]>>,
    height: usize,
    bins: usize,
    greatest: S,
}

impl<S: Size> RoomTree<S> {
    pub fn new(bins: usize) -> Self {
        let height = u32::BITS.div_ceil(W.ilog2());
        let rows = |level: u32| bins / W.saturating_pow(level) + 1;
        let levels = (1..=height).map(|level| Vec::with_capacity(rows(level))).collect();
        Self { levels, height: 1, bins: 0, greatest: S::ZERO }
    }

    #[inline]
    pub fn reset(&mut self) {
        self.levels[..self.height].iter_mut().for_each(Vec::clear);
        self.height = 1;
        self.bins = 0;
        self.greatest = S::ZERO;
    }

    #[inline]
    pub fn room(&self, bin: usize) -> S {
        self.levels[0][bin / W][bin % W]
    }

    #[inline]
    pub fn greatest(&self) -> S {
        self.greatest
    }

    /// Calls `visit` with each bin that has room for `size`, and that room, earliest first.
    #[inline]
    pub fn each_at_least(&self, size: S, mut visit: impl FnMut(usize, S)) {
        self.visit_row(self.height - 1, 0, size, &mut visit);
    }

    fn visit_row(&self, level: usize, row: usize, size: S, visit: &mut impl FnMut(usize, S)) {
        for (place, &room) in (row * W..).zip(self.levels[level].get(row).into_iter().flatten()) {
            if room >= size && level > 0 {
                self.visit_row(level - 1, place, size, visit);
            } else if room >= size && place < self.bins {
                visit(place, room);
            }
        }
    }

    /// The earliest bin with room for `size`, which is positive.
    #[inline]
    pub fn first_at_least(&self, size: S) -> Option<usize> {
        if size > self.greatest {
            return None;
        }
        let mut place = 0;
        for level in self.levels[..self.height].iter().rev() {
            let [a, b, c, _] = level[place].map(|room| room < size);
            place = place * W + usize::from(a) + usize::from(a & b) + usize::from(a & b & c);
        }
        Some(place)
    }

    #[inline]
    pub fn set(&mut self, bin: usize, mut room: S) {
        let mut place = bin;
        for level in &mut self.levels[..self.height] {
            let row = &mut level[place / W];
            let at = place % W;
            let others = row[at ^ 1].max(row[at ^ 2]).max(row[at ^ 3]);
            row[at] = room;
            room = room.max(others);
            place /= W;
        }
        self.greatest = room;
    }

    /// Appends a bin.
    #[inline]
    pub fn push(&mut self, room: S) {
        if self.bins.is_multiple_of(W) {
            self.grow();
        }
        let mut place = self.bins;
        for level in &mut self.levels[..self.height] {
            let greatest = &mut level[place / W][place % W];
            *greatest = room.max(*greatest);
            place /= W;
        }
        self.greatest = self.greatest.max(room);
        self.bins += 1;
    }

    fn grow(&mut self) {
        if self.bins == W.pow(self.height as u32) {
            let mut root = [S::ZERO; W];
            root[0] = self.greatest;
            self.levels[self.height].push(root);
            self.height += 1;
        }
        let mut row = self.bins;
        for level in &mut self.levels[..self.height] {
            row /= W;
            if row == level.len() {
                level.push([S::ZERO; W]);
            }
        }
    }
}
