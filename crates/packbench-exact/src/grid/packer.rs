//! The packing at the upper end of a grid's bracket.

use packbench_core::{ItemLimit, Size};

use super::Grid;
use super::draft::GridDraft;

/// A larger instance is thinned to about this many bins, so that the time does not grow with n.
const THINNED_BINS: usize = 6000;
/// A packing is good enough if it has one bin more than the bound for every so many.
const GOOD_ENOUGH: usize = 600;
/// With one bin more than the bound for every so many, the recipes did poorly and are left out of a second try.
const POOR: usize = 200;
/// How often the poorest bins are emptied and their items packed again.
const REPAIRS: usize = 5;

/// Packs by a grid's recipes, reusing its memory. No result depends on what it packed before.
///
/// Of a large instance it packs only the first of every few sizes, and repeats each bin that many times:
/// the items in between are no larger, so they fit the same places.
#[derive(Default)]
pub struct GridPacker {
    draft: GridDraft,
    /// The bin of each item that was packed, in the best packing.
    best: Vec<u32>,
    best_bins: usize,
    best_reaches_k: bool,
    before_repair: Vec<u32>,
    /// How many items each of those stands for.
    stride: usize,
    items: usize,
}

fn stride(lower_bound: usize) -> usize {
    (lower_bound / THINNED_BINS).max(1)
}

impl GridPacker {
    /// About how many steps a packing and its assignment take.
    pub(crate) fn steps(items: usize, lower_bound: usize) -> usize {
        400 * items / stride(lower_bound) + 10 * items
    }

    /// Whether a packing is so near to the bound that this packer would not look for a better one.
    pub fn is_good_enough(bins: usize, lower_bound: usize) -> bool {
        bins <= lower_bound + lower_bound / GOOD_ENOUGH
    }

    /// Packs sizes that are sorted largest first, and returns the number of bins.
    pub fn pack<S: Size>(&mut self, grid: &Grid, sorted: &[S], k: ItemLimit, lower_bound: usize) -> usize {
        (self.items, self.stride, self.best_bins) = (sorted.len(), stride(lower_bound), usize::MAX);
        self.load(grid, sorted);
        self.draft.clear(grid.scale.capacity, k.slots());
        self.draft.follow(&grid.recipes, lower_bound as f64 / self.stride as f64);
        self.finish_and_repair(lower_bound);
        if self.best_bins * self.stride > lower_bound + lower_bound / POOR {
            self.draft.clear(grid.scale.capacity, k.slots());
            self.finish_and_repair(lower_bound);
        }
        self.bin_count()
    }

    fn finish_and_repair(&mut self, lower_bound: usize) {
        self.before_repair.clear();
        for repairs in 0..=REPAIRS {
            if repairs > 0 {
                let bins = self.draft.bin_count();
                self.draft.drop_poorest((bins / 100 + 2).min(bins - 1));
            }
            self.draft.trade_up();
            self.draft.finish();
            if self.draft.bin_count() < self.best_bins {
                self.best_bins = self.draft.bin_count();
                self.best.clone_from(&self.draft.assignment);
                self.best_reaches_k = self.draft.reaches_k();
            }
            // A repair that ends where it began would do so again.
            let is_stuck = self.draft.assignment == self.before_repair;
            if is_stuck || Self::is_good_enough(self.best_bins * self.stride, lower_bound) {
                return;
            }
            self.before_repair.clone_from(&self.draft.assignment);
        }
    }

    fn load<S: Size>(&mut self, grid: &Grid, sorted: &[S]) {
        let GridDraft { sizes, worths, .. } = &mut self.draft;
        sizes.clear();
        sizes.extend(sorted.iter().step_by(self.stride).map(|&size| grid.scale.up(size)));
        worths.clear();
        grid.for_each_price(
            sizes,
            |size| size,
            |price, items| worths.extend(std::iter::repeat_n(i64::from(price), items)),
        );
        // Many sizes can have one price, and then the fuller bin is the better one.
        let per_size = 0.25 * f64::from(grid.bin_worth) / grid.scale.capacity as f64;
        worths.iter_mut().zip(&*sizes).for_each(|(worth, &size)| *worth += (size as f64 * per_size) as i64);
    }

    /// The last item that was packed can stand for fewer than the others. If it is alone in its bin, some
    /// repeats of that bin are empty. These are their numbers.
    fn empty_repeats(&self) -> std::ops::Range<usize> {
        match self.best.split_last() {
            Some((&bin, others)) if !others.contains(&bin) => {
                let end = (bin as usize + 1) * self.stride;
                end - (self.best.len() * self.stride - self.items)..end
            }
            _ => 0..0,
        }
    }

    fn bin_count(&self) -> usize {
        self.best_bins * self.stride - self.empty_repeats().len()
    }

    /// Whether a bin of the last packing has k items. If none has, a greater k would hardly help.
    pub fn reached_k(&self) -> bool {
        self.best_reaches_k
    }

    /// The bin of each sorted position in the last packing.
    pub fn assignment(&self) -> impl Iterator<Item = u32> {
        let empty = self.empty_repeats();
        (0..self.items).map(move |item| {
            let bin = self.best[item / self.stride] as usize * self.stride + item % self.stride;
            (if bin >= empty.end { bin - empty.len() } else { bin }) as u32
        })
    }
}
