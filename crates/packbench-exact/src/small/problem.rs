//! The question whether some items fit so many bins, in numbers of 32 bits.

use packbench_core::{Limits, Size};

use super::bin::MOST_IN_A_BIN;
use crate::reduce::count_fitting;
use crate::scale::Scale;

/// An index of so many bits, and a capacity of so many, share the 31 bits of a key that vectors compare.
pub const INDEX_BITS: u32 = 9;
pub const CAPACITY_BITS: u32 = 22;

#[derive(Default)]
pub struct Problem {
    /// For packings, largest first. They are rounded up if the capacity has more than [`CAPACITY_BITS`].
    pub sizes: Vec<i32>,
    /// For bounds. They are rounded down.
    pub least_sizes: Vec<i32>,
    /// Each item's place in the instance.
    pub places: Vec<u16>,
    pub capacity: i32,
    /// The most items that a bin can hold, by the limit or by their sizes.
    pub k: usize,
    /// Whether it is by the limit.
    pub k_binds: bool,
    /// The bins that the items are to fit.
    pub bins: usize,
    /// The bins that were filled before that.
    pub forced_bins: u32,
}

impl Problem {
    /// Asks whether `sorted` fits `bins` bins.
    pub fn load<S: Size>(&mut self, sorted: &[S], limits: Limits<S>, bins: usize) {
        let scale = Scale::of(limits.capacity, CAPACITY_BITS);
        self.capacity = scale.capacity as i32;
        self.sizes.clear();
        self.sizes.extend(sorted.iter().map(|&size| scale.up(size) as i32));
        self.least_sizes.clear();
        self.least_sizes.extend(sorted.iter().map(|&size| scale.down(size) as i32));
        self.places.clear();
        self.places.extend(0..sorted.len() as u16);
        self.bins = bins;
        self.forced_bins = 0;
        self.set_k(limits.k.slots() as usize);
    }

    fn set_k(&mut self, limit: usize) {
        let smallest = self.least_sizes.iter().rev().map(|&size| size as u32);
        let by_size = count_fitting(smallest, self.capacity as u32);
        self.k = by_size.clamp(1, limit);
        self.k_binds = by_size > limit;
    }

    /// Takes out the bins that so few bins force. They are the first ones, and their items get their numbers in `assignment`.
    ///
    /// With q = n / bins, the bins lack (q + 1) · bins − n items to hold q + 1 each. Set aside the largest items until the
    /// next q fit together: their bins lack at most q each. While more is lacking, another bin has at most q items, and
    /// may as well have those q.
    ///
    /// For example, 10 items in 4 bins leave two bins with at most two. If the largest two fit, they are one such bin.
    pub fn fix_emptiest_bins(&mut self, assignment: &mut [u32]) {
        while (1..self.sizes.len()).contains(&self.bins) {
            let per_bin = self.sizes.len() / self.bins;
            let is_overfull = |items: &&[i32]| items.iter().sum::<i32>() > self.capacity;
            let aside = self.sizes.windows(per_bin).take_while(is_overfull).count();
            let lacking = (per_bin + 1) * self.bins - self.sizes.len();
            let forced = lacking.saturating_sub(per_bin * aside);
            if forced == 0 || per_bin > self.k {
                break;
            }
            let items = aside..aside + per_bin * forced;
            for bin in self.places[items.clone()].chunks(per_bin) {
                bin.iter().for_each(|&place| assignment[usize::from(place)] = self.forced_bins);
                self.forced_bins += 1;
            }
            self.bins -= forced;
            self.sizes.drain(items.clone());
            self.least_sizes.drain(items.clone());
            self.places.drain(items);
        }
        self.set_k(self.k);
    }

    #[inline(always)]
    pub fn size(&self, item: u16) -> i32 {
        self.sizes[usize::from(item)]
    }

    /// The most items that a packing puts in a bin.
    #[inline(always)]
    pub fn slots(&self) -> usize {
        self.k.min(MOST_IN_A_BIN)
    }

    /// Whether bins hold well over three items. Then the LP is slow and seldom of use.
    pub fn has_many_per_bin(&self) -> bool {
        10 * self.sizes.len() > 33 * self.bins
    }
}
