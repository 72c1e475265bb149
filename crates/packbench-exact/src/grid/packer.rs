//! The packing at the upper end of a grid's bracket.

use packbench_core::{ItemLimit, Size};

use super::draft::GridDraft;
use super::thinned::ThinnedPacking;
use super::{Grid, counted_limit};

/// A larger instance is thinned to about this many bins, so that the time does not grow with n.
const THINNED_BINS: usize = 6000;
/// A packing is good enough if it has one bin more than the bound for every so many.
const GOOD_ENOUGH: usize = 600;
/// With one bin more than the bound for every so many, the recipes did poorly and are left out of a second try.
const POOR: usize = 200;
/// How often the poorest bins are emptied and their items packed again.
const REPAIRS: usize = 5;
/// Under a large k, the items below a bin over each of these are spread evenly in a further try.
const SPREAD_BELOW: [i64; 3] = [1, 8, 32];

/// Packs by a grid's recipes, reusing its memory. No result depends on what it packed before.
#[derive(Default)]
pub struct GridPacker {
    pub(super) draft: GridDraft,
    pub(super) best: ThinnedPacking,
    best_reaches_k: bool,
    before_repair: Vec<u32>,
}

fn stride(lower_bound: usize) -> usize {
    (lower_bound / THINNED_BINS).max(1)
}

impl GridPacker {
    /// About how many steps a packing takes.
    pub(crate) fn steps(items: usize, lower_bound: usize) -> usize {
        400 * items / stride(lower_bound)
    }

    /// Whether a packing is so near to the bound that this packer would not look for a better one.
    pub fn is_good_enough(bins: usize, lower_bound: usize) -> bool {
        bins <= lower_bound + lower_bound / GOOD_ENOUGH
    }

    /// Packs sizes that are sorted largest first, and returns the number of bins.
    pub fn pack<S: Size>(&mut self, grid: &Grid, sorted: &[S], k: ItemLimit, lower_bound: usize) -> usize {
        self.best.items = sorted.len();
        self.best.stride = stride(lower_bound);
        self.best.bins = usize::MAX;
        self.load(grid, sorted);
        let capacity = grid.scale.capacity;
        let bins = lower_bound as f64 / self.best.stride as f64;
        self.draft.clear(capacity, k.slots());
        self.draft.follow(&grid.recipes, bins);
        self.finish_and_repair(lower_bound);
        if !grid.recipes.is_empty() && self.best.all_bins() > lower_bound + lower_bound / POOR {
            self.draft.clear(capacity, k.slots());
            self.finish_and_repair(lower_bound);
        }
        // The recipes know nothing of such a k. They leave too many small items, which then go k to a bin.
        for parts in SPREAD_BELOW {
            let is_good = Self::is_good_enough(self.best.all_bins(), lower_bound);
            if is_good || counted_limit(k) == k || !self.best_reaches_k {
                break;
            }
            self.draft.clear(capacity, k.slots());
            self.draft.follow(&grid.recipes, bins);
            self.draft.finish();
            self.draft.unpack_below(capacity / parts + 1);
            self.draft.spread(bins.ceil() as usize);
            self.finish_and_repair(lower_bound);
        }
        self.best.all_bins()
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
            if self.draft.bin_count() < self.best.bins {
                self.best.bins = self.draft.bin_count();
                self.best.assignment.clone_from(&self.draft.assignment);
                self.best_reaches_k = self.draft.reaches_k();
            }
            // A repair that ends where it began would do so again.
            let is_stuck = self.draft.assignment == self.before_repair;
            if is_stuck || Self::is_good_enough(self.best.bins * self.best.stride, lower_bound) {
                return;
            }
            self.before_repair.clone_from(&self.draft.assignment);
        }
    }

    fn load<S: Size>(&mut self, grid: &Grid, sorted: &[S]) {
        let GridDraft { sizes, worths, .. } = &mut self.draft;
        sizes.clear();
        sizes.extend(sorted.iter().step_by(self.best.stride).map(|&size| grid.scale.up(size)));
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

    /// Whether a bin of the last packing has k items. If none has, a greater k would hardly help.
    pub fn reached_k(&self) -> bool {
        self.best_reaches_k
    }

    /// The bin of each sorted position in the last packing.
    pub fn assignment(&self) -> impl Iterator<Item = u32> {
        self.best.whole_assignment()
    }
}
