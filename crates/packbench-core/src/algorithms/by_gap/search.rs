//! Follows a [`Preference`] at any capacity, in logarithmic time and without a float.

use super::Preference;
use crate::index::{RoomSet, RoomTree};
use crate::{Limits, Online, Pick, Size};

pub struct Search<S> {
    preference: Preference,
    limits: Limits<S>,
    /// It lists every bin that has a load and a free place.
    by_room: RoomSet<S>,
    /// The same bins, but with 0 for a room below `searched_from`, which spares most of its upkeep under Best Fit.
    by_number: RoomTree<S>,
    searched_from: S,
    /// A bin with only items of size 0. It scores as an empty one and comes before it, so it is always the last.
    weightless: Option<usize>,
    /// No earlier bin has a free place. The tree cannot tell, because room 0 still takes size 0.
    first_with_slot: usize,
    bins: usize,
}

impl<S: Size> Search<S> {
    pub fn new(items: usize, preference: Preference) -> Self {
        Self {
            preference,
            limits: Limits::default(),
            by_room: RoomSet::new(items, items),
            by_number: RoomTree::new(items),
            searched_from: S::ZERO,
            weightless: None,
            first_with_slot: 0,
            bins: 0,
        }
    }

    /// Unlists the best bin. `None` is the empty one, which has the widest gap and comes last among its like.
    #[inline]
    fn take(&mut self, size: S) -> Option<usize> {
        let Preference { tight_up_to, pick, loose_from, last_resorts, .. } = self.preference;
        let widest = self.limits.capacity - size;
        if let Some(tightest) = self.by_room.take_best_up_to(size, size + widest.min(tight_up_to.into())) {
            return Some(self.earliest_of_its_step(tightest, size));
        }
        if widest <= tight_up_to.into() {
            return None;
        }
        if widest.to_u128() < loose_from.into() {
            let least_gap =
                last_resorts.iter().map(|&least| S::from(least)).find(|&least| least <= widest)?;
            return self.take_first(size + least_gap);
        }
        let least = size + S::from_low_bits(loose_from.into());
        match pick {
            Pick::First => self.take_first(least),
            Pick::Best => self.by_room.take_best(least),
            Pick::Worst if self.by_number.greatest() >= least => {
                self.by_room.take_best(self.by_number.greatest())
            }
            Pick::Worst => None,
        }
    }

    /// Swaps the tightest bin for an earlier one of the same step, if there is one. A step has few rooms.
    fn earliest_of_its_step(&mut self, tightest: usize, size: S) -> usize {
        let mut earliest = tightest;
        let mut room = self.by_room.room(tightest);
        let step = self.preference.steps.iter().map(|&most| S::from(most)).find(|&most| room - size <= most);
        let most = step.map_or(room, |gap| size + gap.min(self.limits.capacity - size));
        while room < most
            && let Some(next) = self.by_room.take_best_up_to(room + S::from(1), most)
        {
            room = self.by_room.room(next);
            self.by_room.list(earliest.max(next));
            earliest = earliest.min(next);
        }
        earliest
    }

    #[inline]
    fn take_first(&mut self, least: S) -> Option<usize> {
        let bin =
            if least == S::ZERO { self.earliest_with_slot() } else { self.by_number.first_at_least(least) }?;
        // The earliest of all that qualify is the earliest with its own room too.
        self.by_room.take_best(self.by_room.room(bin))
    }

    #[cold]
    fn earliest_with_slot(&mut self) -> Option<usize> {
        let listed = self.weightless.unwrap_or(self.bins);
        while self.first_with_slot < listed && !self.by_room.fits(self.first_with_slot, S::ZERO) {
            self.first_with_slot += 1;
        }
        Some(self.first_with_slot).filter(|&bin| bin < listed)
    }
}

impl<S: Size> Online<S> for Search<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.weightless = None;
        self.first_with_slot = 0;
        self.bins = 0;
        self.by_room.reset(limits);
        self.by_number.reset();
        // Best Fit needs the tree only as a last resort, for an item that leaves no loose gap even in an empty bin.
        let Preference { pick, loose_from, .. } = self.preference;
        let nearly_empty = limits.capacity.to_u128().saturating_sub(loose_from.into());
        self.searched_from = if pick == Pick::Best { S::from_low_bits(nearly_empty) } else { S::ZERO };
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let bin = self.take(size).or_else(|| self.weightless.take()).unwrap_or_else(|| self.by_room.open());
        let was_searched = self.by_room.room(bin) >= self.searched_from;
        self.by_room.fill(bin, size);
        let mut room = self.by_room.room(bin);
        if room == self.limits.capacity {
            self.weightless = self.by_room.fits(bin, S::ZERO).then_some(bin);
            room = S::ZERO;
        } else if !self.by_room.list(bin) || room < self.searched_from {
            room = S::ZERO;
        }
        if bin == self.bins {
            self.bins += 1;
            self.by_number.push(room);
        } else if was_searched {
            self.by_number.set(bin, room);
        }
        bin
    }
}
