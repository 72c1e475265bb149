//! The one open bin of the algorithms that keep no other.

use packbench_instances::MAX_DIMENSIONS;

use super::{ToPack, fits, take};
use crate::{Coordinate, Match};

pub struct OpenBin<'a, S> {
    job: ToPack<'a, S>,
    room: [S; MAX_DIMENSIONS],
    /// Its free places. Before the first bin is opened there are none, so nothing fits.
    slots: u32,
    /// How many were opened, this one included.
    pub bins: usize,
}

impl<'a, S: Coordinate> OpenBin<'a, S> {
    pub fn new(job: ToPack<'a, S>) -> Self {
        Self { job, room: [S::ZERO; MAX_DIMENSIONS], slots: 0, bins: 0 }
    }

    /// Closes it, and opens the next.
    #[inline]
    pub fn open(&mut self) {
        self.room.iter_mut().zip(self.job.items.capacities()).for_each(|(room, &capacity)| *room = capacity);
        self.slots = self.job.k.slots();
        self.bins += 1;
    }

    #[inline]
    fn has_place(&self) -> bool {
        self.slots > 0
    }

    #[inline]
    pub fn fits(&self, item: u32) -> bool {
        self.has_place() && fits(self.job.items.get(item), &self.room)
    }

    /// The item must fit.
    #[inline]
    pub fn put(&mut self, item: u32) {
        take(self.job.items.get(item), &mut self.room);
        self.slots -= 1;
        self.job.assignment[item as usize] = self.bins as u32 - 1;
    }

    /// The better an item matches the room, the higher its score. It is 0 exactly if the item does not fit.
    #[inline(always)]
    fn score(&self, by: Match, item: u32) -> u128 {
        let sizes = self.job.items.get(item);
        let capacities = self.job.items.capacities();
        let mut fits = true;
        let mut sum = 0;
        for ((&size, &room), &capacity) in sizes.iter().zip(&self.room).zip(capacities) {
            let x = size.share(capacity);
            let r = room.share(capacity);
            fits &= size <= room;
            sum += match by {
                Match::Dot => u128::from(x) * u128::from(r),
                Match::Distance => u128::from(x.abs_diff(r)).pow(2),
            };
        }
        u128::from(fits) * if by == Match::Dot { 1 + sum } else { u128::MAX - sum }
    }

    /// The place of the first of the `candidates` that fits and matches the room best. Each is a place and an item.
    #[inline(always)]
    pub fn best_match(&self, by: Match, candidates: impl Iterator<Item = (usize, u32)>) -> Option<usize> {
        if !self.has_place() {
            return None;
        }
        let mut best_place = 0;
        let mut best_score = 0;
        // The candidates are chained lists, which `for_each` walks much faster than `for` does.
        candidates.for_each(|(place, item)| {
            let score = self.score(by, item);
            best_place = std::hint::select_unpredictable(score > best_score, place, best_place);
            best_score = best_score.max(score);
        });
        (best_score > 0).then_some(best_place)
    }
}
