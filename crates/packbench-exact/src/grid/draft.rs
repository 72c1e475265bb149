//! A packing in the making, and the moves that improve it. Every move keeps each bin within its limits.

use packbench_core::BitTree;

use super::BinRecipe;
use crate::heuristics::{Space, spread_evenly};
use crate::reduce::UNPACKED;

/// How often items are spread again.
const SPREADS: usize = 6;

#[derive(Default)]
pub struct GridDraft {
    /// Largest first.
    pub sizes: Vec<i64>,
    /// What each item is worth. It only steers.
    pub worths: Vec<i64>,
    /// The bin of each item.
    pub assignment: Vec<u32>,
    capacity: i64,
    k: u32,
    bins: Vec<Space<i64>>,
    loose: BitTree,
    /// Scratch space: the worth and the number of each bin, and each bin's new number.
    ranking: Vec<(i64, u32)>,
    renumbered: Vec<u32>,
}

impl GridDraft {
    /// Takes every item out.
    pub fn clear(&mut self, capacity: i64, k: u32) {
        self.capacity = capacity;
        self.k = k;
        self.bins.clear();
        self.loose.fill(self.sizes.len());
        self.assignment.clear();
        self.assignment.resize(self.sizes.len(), UNPACKED);
    }

    pub fn bin_count(&self) -> usize {
        self.bins.len()
    }

    pub fn reaches_k(&self) -> bool {
        self.bins.iter().any(|bin| bin.slots == 0)
    }

    fn open_bin(&mut self) -> usize {
        self.bins.push(Space { room: self.capacity, slots: self.k });
        self.bins.len() - 1
    }

    fn put(&mut self, item: usize, bin: usize) {
        self.loose.remove(item);
        self.assignment[item] = bin as u32;
        let Space { room, slots } = self.bins[bin];
        self.bins[bin] = Space { room: room - self.sizes[item], slots: slots - 1 };
    }

    fn take_out(&mut self, item: usize) {
        let Some(space) = self.bins.get_mut(self.assignment[item] as usize) else { return };
        space.room += self.sizes[item];
        space.slots += 1;
        self.assignment[item] = UNPACKED;
        self.loose.insert(item);
    }

    /// Adds the largest loose item that fits `bin` and is at most `limit`, and says whether there was one.
    fn add_largest(&mut self, bin: usize, limit: i64) -> bool {
        let Space { room, slots } = self.bins[bin];
        let limit = limit.min(room);
        if slots == 0 || limit < self.sizes[self.sizes.len() - 1] {
            return false;
        }
        let Some(item) = self.loose.next_from(self.sizes.partition_point(|&size| size > limit)) else {
            return false;
        };
        self.put(item, bin);
        true
    }

    /// Fills about `bins` bins, shared among the recipes as they ask.
    pub fn follow(&mut self, recipes: &[BinRecipe], bins: f64) {
        let items = bins / recipes.iter().map(|recipe| recipe.bins_per_item).sum::<f64>();
        // Carrying the fractions over keeps similar recipes from all being rounded the same way.
        let mut due = 0.5;
        for recipe in recipes {
            due += recipe.bins_per_item * items;
            while due >= 1.0 {
                due -= 1.0;
                self.fill_by(&recipe.places);
            }
        }
    }

    /// Fills one bin. The room that the recipe leaves, or lacks, is shared evenly by the places still open.
    fn fill_by(&mut self, places: &[(i64, u32)]) {
        let bin = self.open_bin();
        let mut wanted: i64 = places.iter().map(|&(size, count)| size * i64::from(count)).sum();
        let mut open: i64 = places.iter().map(|&(_, count)| i64::from(count)).sum();
        for size in places.iter().flat_map(|&(size, count)| std::iter::repeat_n(size, count as usize)) {
            if !self.add_largest(bin, size + (self.bins[bin].room - wanted) / open) {
                break;
            }
            wanted -= size;
            open -= 1;
        }
        if self.bins[bin].slots == self.k {
            self.bins.pop();
        }
    }

    /// Takes out the items that are smaller than `least`. Bins that this empties stay.
    pub fn unpack_below(&mut self, least: i64) {
        for item in self.sizes.partition_point(|&size| size >= least)..self.sizes.len() {
            self.take_out(item);
        }
    }

    /// Spreads the loose items over the bins in use and new ones, so that there are `bins`. While some find no place, the
    /// bins that have k items trade theirs for larger ones, and all other items are spread again.
    pub fn spread(&mut self, bins: usize) {
        self.keep_bins(|bin, k| bin.slots < k);
        for round in 0..=SPREADS {
            while self.bins.len() < bins {
                self.open_bin();
            }
            spread_evenly(&self.sizes, &mut self.bins, &mut self.assignment);
            for item in (0..self.sizes.len()).filter(|&item| self.assignment[item] != UNPACKED) {
                self.loose.remove(item);
            }
            if round == SPREADS || self.loose.next_from(0).is_none() {
                break;
            }
            self.keep_bins(|bin, _| bin.slots == 0);
            self.trade_up();
        }
        self.keep_bins(|bin, k| bin.slots < k);
    }

    fn keep_bins(&mut self, is_kept: impl Fn(Space<i64>, u32) -> bool) {
        self.renumbered.clear();
        self.renumbered.extend(self.bins.iter().map(|&bin| if is_kept(bin, self.k) { 0 } else { UNPACKED }));
        self.remove_bins();
    }

    /// Swaps each packed item, largest first, for the largest loose one that fits in its place. That turns
    /// crumbs of room in many bins into loose items that are smaller, and so easier to place.
    pub fn trade_up(&mut self) {
        // The smallest loose item among those passed. If that one does not fit, none does.
        let mut nearest = None;
        for item in 0..self.sizes.len() {
            let bin = self.assignment[item];
            if bin == UNPACKED {
                nearest = Some(self.sizes[item]);
                continue;
            }
            let bin = bin as usize;
            let size = self.sizes[item];
            let space = self.bins[bin];
            if nearest.is_some_and(|nearest| nearest <= size + space.room && space.room > 0) {
                self.take_out(item);
                self.add_largest(bin, self.capacity);
                nearest = Some(size);
            }
        }
    }

    /// Packs all loose items by First Fit Decreasing.
    pub fn finish(&mut self) {
        // Most bins are too full for any loose item, and those are passed without a search.
        let Some(smallest) = self.assignment.iter().rposition(|&bin| bin == UNPACKED) else { return };
        for bin in 0..self.bins.len() {
            while self.bins[bin].room >= self.sizes[smallest] && self.add_largest(bin, self.capacity) {}
        }
        while let Some(largest) = self.loose.next_from(0) {
            let bin = self.open_bin();
            self.put(largest, bin);
            while self.bins[bin].room >= self.sizes[smallest] && self.add_largest(bin, self.capacity) {}
        }
    }

    /// Empties the `count` bins of a finished packing that are worth least. `count` is below their number.
    pub fn drop_poorest(&mut self, count: usize) {
        self.ranking.clear();
        self.ranking.extend((0..self.bins.len() as u32).map(|bin| (0, bin)));
        for (&bin, worth) in self.assignment.iter().zip(&self.worths) {
            self.ranking[bin as usize].0 += worth;
        }
        self.renumbered.clear();
        self.renumbered.resize(self.bins.len(), 0);
        for &(_, bin) in &*self.ranking.select_nth_unstable(count).0 {
            self.renumbered[bin as usize] = UNPACKED;
        }
        self.remove_bins();
    }

    /// Removes the bins that are marked in `renumbered`. Their items get loose.
    fn remove_bins(&mut self) {
        let mut kept = 0;
        for (bin, number) in self.renumbered.iter_mut().enumerate().filter(|(_, number)| **number != UNPACKED)
        {
            self.bins[kept] = self.bins[bin];
            *number = kept as u32;
            kept += 1;
        }
        self.bins.truncate(kept);
        for (item, bin) in self.assignment.iter_mut().enumerate() {
            *bin = self.renumbered.get(*bin as usize).copied().unwrap_or(UNPACKED);
            if *bin == UNPACKED {
                self.loose.insert(item);
            }
        }
    }
}
