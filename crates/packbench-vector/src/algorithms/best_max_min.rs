//! The best choice of heads and tails. The search is that of one dimension; only what fits a bin differs.

use packbench_core::best_max_min::{BestMaxMin, Room, TrialBin};
use packbench_core::{Sink, Step};
use packbench_instances::MAX_DIMENSIONS;

use super::{ToPack, fits, take};
use crate::{Coordinate, Items};

struct VectorRoom<'a, S> {
    items: &'a Items<S>,
    room: [S; MAX_DIMENSIONS],
}

impl<S: Coordinate> Room for VectorRoom<'_, S> {
    type Item = u32;

    #[inline(always)]
    fn empty(&mut self) {
        self.room.iter_mut().zip(self.items.capacities()).for_each(|(room, &capacity)| *room = capacity);
    }

    #[inline(always)]
    fn fits(&self, item: u32) -> bool {
        fits(self.items.get(item), &self.room)
    }

    #[inline(always)]
    fn put(&mut self, item: u32) {
        take(self.items.get(item), &mut self.room);
    }

    #[inline(always)]
    fn take_out(&mut self, item: u32) {
        self.room.iter_mut().zip(self.items.get(item)).for_each(|(room, &size)| *room = *room + size);
    }
}

struct Assigner<'a, S> {
    job: ToPack<'a, S>,
    bins: usize,
}

impl<S> Sink for Assigner<'_, S> {
    fn record(&mut self, Step { position, bin, .. }: Step) {
        self.job.assignment[self.job.order[position] as usize] = bin as u32;
        self.bins = bin + 1;
    }
}

/// The search, and the most items that it was made for.
#[derive(Default)]
pub struct Search(Option<(BestMaxMin, usize)>);

impl Search {
    pub fn pack<S: Coordinate>(&mut self, job: ToPack<'_, S>) -> usize {
        let order = job.order;
        let n = job.order.len();
        self.0.take_if(|(_, most)| *most < n);
        let (search, _) = self.0.get_or_insert_with(|| (BestMaxMin::new(n), n));
        let mut bin =
            TrialBin { room: VectorRoom { items: job.items, room: [S::ZERO; MAX_DIMENSIONS] }, k: job.k };
        let mut assigner = Assigner { job, bins: 0 };
        search.pack(order, &mut bin, &mut assigner);
        assigner.bins
    }
}
