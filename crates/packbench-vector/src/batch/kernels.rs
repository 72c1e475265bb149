//! The kernels for sixteen instances of several dimensions.
//!
//! A bin is a row for each dimension, with its room plus 1: a size fits if it is below that. Zeros are no bin.

use fearless_simd::prelude::*;
use packbench_core::ItemLimit;
use packbench_simd::rows::{LANES, LaneRow, Mask, Vector, count_where, gather, places, scatter, splat};

use crate::Measure;

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub sizes: &'a [LaneRow],
    pub dimensions: usize,
    pub capacity: u32,
}

#[inline(always)]
fn fits<S: Simd>(simd: S, item: &[LaneRow], bin: &[LaneRow]) -> Mask<S> {
    let mut fits = Mask::splat(simd, true);
    for (size, cutoff) in item.iter().zip(bin) {
        fits &= size.load(simd).simd_lt(cutoff.load(simd));
    }
    fits
}

/// The one open bin of each lane.
struct OpenBin<'a, S: Simd> {
    cutoffs: &'a mut [LaneRow],
    slots: Vector<S>,
    opened: Vector<S>,
    capacity: u32,
    k: ItemLimit,
}

impl<S: Simd> OpenBin<'_, S> {
    #[inline(always)]
    fn fits(&self, item: &[LaneRow]) -> Mask<S> {
        self.slots.simd_ne(0) & fits(self.slots.simd, item, self.cutoffs)
    }

    /// Counts an item that goes into the open bin where it `fits`, and into a new one elsewhere.
    #[inline(always)]
    fn count_item(&mut self, fits: Mask<S>) {
        self.slots = fits.select(self.slots, splat(self.slots.simd, self.k.slots())) - 1;
        self.opened = count_where(!fits, self.opened);
    }

    /// Takes that item's size in one dimension.
    #[inline(always)]
    fn take(&mut self, dimension: usize, size: Vector<S>, fits: Mask<S>) {
        let cutoff = &mut self.cutoffs[dimension];
        *cutoff =
            LaneRow::of(fits.select(cutoff.load(size.simd), splat(size.simd, self.capacity + 1)) - size);
    }
}

impl Block<'_> {
    #[inline(always)]
    fn no_bin<S: Simd>(self, simd: S, k: ItemLimit, cutoffs: &mut [LaneRow]) -> OpenBin<'_, S> {
        OpenBin { cutoffs, slots: splat(simd, 0), opened: splat(simd, 0), capacity: self.capacity, k }
    }

    /// A key is an item's measure, above its number with the bits flipped.
    #[inline(always)]
    pub fn write_keys<S: Simd>(self, simd: S, measure: Measure, number_bits: u32, keys: &mut [LaneRow]) {
        for (number, (key, item)) in
            (0u32..).zip(keys.iter_mut().zip(self.sizes.chunks_exact(self.dimensions)))
        {
            let mut measured = splat(simd, 0);
            for size in item {
                let size = size.load(simd);
                measured = match measure {
                    Measure::Sum => measured + size,
                    Measure::Max => measured.max(size),
                    Measure::L2 => measured + size * size,
                };
            }
            *key = LaneRow::of((measured << number_bits) | (!number & ((1 << number_bits) - 1)));
        }
    }

    /// Writes the items with these numbers, in turn.
    #[inline(always)]
    pub fn arrange<S: Simd>(self, simd: S, order: &[LaneRow], sorted: &mut [LaneRow]) {
        for (number, item) in order.iter().zip(sorted.chunks_exact_mut(self.dimensions)) {
            let first = places(number.load(simd) * self.dimensions as u32);
            for (dimension, size) in item.iter_mut().enumerate() {
                *size = LaneRow::of(gather(bytemuck::cast_slice(&self.sizes[dimension..]), first));
            }
        }
    }

    /// The members of the greedy clique: an item joins if it fits beside none of them.
    #[inline(always)]
    pub fn clique<S: Simd>(self, simd: S, members: &mut Vec<LaneRow>) -> LaneRow {
        members.clear();
        members.resize(self.sizes.len(), LaneRow::default());
        let mut counts = splat(simd, 0);
        let mut most = 0;
        for item in self.sizes.chunks_exact(self.dimensions) {
            let mut shares = Mask::splat(simd, false);
            for member in members.chunks_exact(self.dimensions).take(most) {
                shares |= fits(simd, item, member);
            }
            if shares.all_true() {
                continue;
            }
            let first = places(counts * self.dimensions as u32);
            for (dimension, size) in item.iter().enumerate() {
                let cutoff = shares.select(splat(simd, 0), splat(simd, self.capacity + 1) - size.load(simd));
                scatter(bytemuck::cast_slice_mut(&mut members[dimension..]), first, cutoff);
            }
            counts = count_where(!shares, counts);
            most += usize::from(counts.simd_gt(most as u32).any_true());
        }
        LaneRow::of(counts)
    }

    #[inline(always)]
    pub fn next_fit<S: Simd>(self, simd: S, k: ItemLimit, scratch: &mut Vec<LaneRow>) -> LaneRow {
        scratch.resize(self.dimensions, LaneRow::default());
        let mut bin = self.no_bin(simd, k, scratch);
        for item in self.sizes.chunks_exact(self.dimensions) {
            let fits = bin.fits(item);
            bin.count_item(fits);
            for (dimension, size) in item.iter().enumerate() {
                bin.take(dimension, size.load(simd), fits);
            }
        }
        LaneRow::of(bin.opened)
    }

    /// A head that does not fit stays too large while the bin fills, so each step may simply try the head first.
    #[inline(always)]
    pub fn max_min<S: Simd>(self, simd: S, k: ItemLimit, scratch: &mut Vec<LaneRow>) -> LaneRow {
        let Self { sizes, dimensions, .. } = self;
        scratch.resize(3 * dimensions, LaneRow::default());
        let (cutoffs, ends) = scratch.split_at_mut(dimensions);
        let (head, tail) = ends.split_at_mut(dimensions);
        head.copy_from_slice(&sizes[..dimensions]);
        tail.copy_from_slice(&sizes[sizes.len() - dimensions..]);
        let mut bin = self.no_bin(simd, k, cutoffs);
        let item_stride = (dimensions * LANES) as u32;
        let mut head_at = places(splat(simd, 0));
        let mut tail_at = places(splat(simd, (sizes.len() - dimensions) as u32));
        for _ in 0..sizes.len() / dimensions {
            let head_fits = bin.fits(head);
            let takes_tail = bin.fits(tail) & !head_fits;
            bin.count_item(head_fits | takes_tail);
            head_at = takes_tail.select(head_at, head_at + item_stride);
            tail_at = takes_tail.select(tail_at - item_stride, tail_at);
            // After the last item this gathers something that is never used.
            let next_at = takes_tail.select(tail_at, head_at);
            for (dimension, (head, tail)) in head.iter_mut().zip(tail.iter_mut()).enumerate() {
                let largest = head.load(simd);
                let smallest = tail.load(simd);
                bin.take(dimension, takes_tail.select(smallest, largest), head_fits | takes_tail);
                let next = gather(bytemuck::cast_slice(&sizes[dimension..]), next_at);
                *head = LaneRow::of(takes_tail.select(largest, next));
                *tail = LaneRow::of(takes_tail.select(next, smallest));
            }
        }
        LaneRow::of(bin.opened)
    }
}
