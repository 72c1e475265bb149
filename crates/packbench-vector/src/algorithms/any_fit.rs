//! The algorithms that choose among several open bins.

use packbench_core::Pick;

use super::{ToPack, fits, take};
use crate::{Coordinate, Items};

/// The open bins, oldest first. One with k items is closed at once.
#[derive(Default)]
pub struct OpenBins<S> {
    /// For each, its room in every dimension.
    rooms: Vec<S>,
    /// For each, its number and its free places.
    labels: Vec<(u32, u32)>,
    opened: u32,
}

impl<S: Coordinate> OpenBins<S> {
    fn start(&mut self, most_open: usize, dimensions: usize) {
        self.rooms.clear();
        self.labels.clear();
        self.rooms.reserve(most_open * dimensions);
        self.labels.reserve(most_open);
        self.opened = 0;
    }

    /// The place of the bin that `pick` takes among those whose room passes `test`.
    fn find(&self, items: &Items<S>, pick: Pick, test: impl Fn(&[S]) -> bool) -> Option<usize> {
        let mut passed =
            self.rooms.chunks_exact(items.dimensions()).enumerate().filter(|(_, room)| test(room));
        let emptiness = |room: &[S]| items.shares(room).sum::<u128>();
        let found = match pick {
            Pick::First => passed.next(),
            Pick::Best => passed.min_by_key(|(_, room)| emptiness(room)),
            Pick::Worst => passed.min_by_key(|(_, room)| std::cmp::Reverse(emptiness(room))),
        };
        found.map(|(place, _)| place)
    }

    fn open(&mut self, job: &ToPack<'_, S>) -> usize {
        self.rooms.extend_from_slice(job.items.capacities());
        self.labels.push((self.opened, job.k.slots()));
        self.opened += 1;
        self.labels.len() - 1
    }

    fn close(&mut self, place: usize, dimensions: usize) {
        self.rooms.drain(place * dimensions..(place + 1) * dimensions);
        self.labels.remove(place);
    }

    fn room(&mut self, place: usize, dimensions: usize) -> &mut [S] {
        &mut self.rooms[place * dimensions..][..dimensions]
    }

    /// Returns whether the bin is still open.
    fn put(&mut self, job: &mut ToPack<'_, S>, item: u32, place: usize) -> bool {
        take(job.items.get(item), self.room(place, job.items.dimensions()));
        let (number, slots) = self.labels[place];
        job.assignment[item as usize] = number;
        self.labels[place] = (number, slots - 1);
        if slots == 1 {
            self.close(place, job.items.dimensions());
        }
        slots > 1
    }
}

pub fn any_fit<S: Coordinate>(mut job: ToPack<'_, S>, pick: Pick, bins: &mut OpenBins<S>) -> usize {
    let items = job.items;
    bins.start(job.order.len(), items.dimensions());
    for &item in job.order {
        if job.stop.is_raised() {
            break;
        }
        let found = bins.find(items, pick, |room| fits(items.get(item), room));
        let place = found.unwrap_or_else(|| bins.open(&job));
        bins.put(&mut job, item, place);
    }
    bins.opened as usize
}

pub fn bounded_max_min<S: Coordinate>(
    mut job: ToPack<'_, S>,
    most_open: usize,
    bins: &mut OpenBins<S>,
) -> usize {
    let items = job.items;
    let mut left = job.order;
    let dimensions = job.items.dimensions();
    bins.start(most_open.min(left.len()), dimensions);
    while let [head, others @ ..] = left
        && !job.stop.is_raised()
    {
        let found = bins.find(items, Pick::Best, |room| fits(items.get(*head), room));
        if found.is_some() || bins.labels.len() < most_open {
            let place = found.unwrap_or_else(|| bins.open(&job));
            bins.put(&mut job, *head, place);
            left = others;
            continue;
        }
        let fullest = bins.find(items, Pick::Best, |_| true).expect("at least one bin is open");
        let mut is_open = true;
        while let [rest @ .., tail] = left
            && is_open
            && fits(items.get(*tail), bins.room(fullest, dimensions))
        {
            is_open = bins.put(&mut job, *tail, fullest);
            left = rest;
        }
        if is_open {
            bins.close(fullest, dimensions);
        }
    }
    bins.opened as usize
}
