//! The bins in order of opening under a tree of their greatest rooms, for First Fit.

use crate::Size;

/// The operations on a node of `W` rooms. A vector unit does each in a few instructions.
pub trait RowOps<S, const W: usize>: Copy {
    /// The first place with at least `size`. There is one.
    fn first_at_least(self, row: &[S; W], size: S) -> usize;

    /// Writes `room` at `place`, and returns the row's greatest room.
    fn replace(self, row: &mut [S; W], place: usize, room: S) -> S;

    /// Writes `room` at `place` if it is greater than what is there.
    fn raise(self, row: &mut [S; W], place: usize, room: S);
}

/// [`RowOps`] without vectors and without branches.
#[derive(Clone, Copy)]
pub struct ScalarRows;

impl<S: Size> RowOps<S, 4> for ScalarRows {
    #[inline(always)]
    fn first_at_least(self, row: &[S; 4], size: S) -> usize {
        let [a, b, c, _] = row.map(|room| room < size);
        usize::from(a) + usize::from(a & b) + usize::from(a & b & c)
    }

    #[inline(always)]
    fn replace(self, row: &mut [S; 4], place: usize, room: S) -> S {
        row[place] = room;
        row[place ^ 1].max(row[place ^ 2]).max(row[place ^ 3]).max(room)
    }

    #[inline(always)]
    fn raise(self, row: &mut [S; 4], place: usize, room: S) {
        row[place] = row[place].max(room);
    }
}

/// A `W`-way tree that grows with the bins. A bin that is closed or not yet open has room 0.
pub struct RoomTree<S, const W: usize> {
    /// The rooms of the bins come first; each later level holds the maxima of the rows below.
    levels: Vec<Vec<[S; W]>>,
    height: usize,
    bins: usize,
    greatest: S,
}

impl<S: Size, const W: usize> RoomTree<S, W> {
    pub fn new(bins: usize) -> Self {
        let height = u32::BITS.div_ceil(W.ilog2());
        let rows = |level: u32| bins / W.saturating_pow(level) + 1;
        let levels = (1..=height).map(|level| Vec::with_capacity(rows(level))).collect();
        Self { levels, height: 1, bins: 0, greatest: S::ZERO }
    }

    pub fn reset(&mut self) {
        self.levels.iter_mut().for_each(Vec::clear);
        (self.height, self.bins, self.greatest) = (1, 0, S::ZERO);
    }

    #[inline(always)]
    pub fn room(&self, bin: usize) -> S {
        self.levels[0][bin / W][bin % W]
    }

    /// The earliest bin with room for `size`, which is positive.
    #[inline(always)]
    pub fn first_at_least(&self, ops: impl RowOps<S, W>, size: S) -> Option<usize> {
        if size > self.greatest {
            return None;
        }
        let mut place = 0;
        for level in self.levels[..self.height].iter().rev() {
            place = place * W + ops.first_at_least(&level[place], size);
        }
        Some(place)
    }

    #[inline(always)]
    pub fn set(&mut self, ops: impl RowOps<S, W>, bin: usize, mut room: S) {
        let mut place = bin;
        for level in &mut self.levels[..self.height] {
            room = ops.replace(&mut level[place / W], place % W, room);
            place /= W;
        }
        self.greatest = room;
    }

    /// Appends a bin.
    #[inline(always)]
    pub fn push(&mut self, ops: impl RowOps<S, W>, room: S) {
        if self.bins.is_multiple_of(W) {
            self.grow();
        }
        let mut place = self.bins;
        for level in &mut self.levels[..self.height] {
            ops.raise(&mut level[place / W], place % W, room);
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
