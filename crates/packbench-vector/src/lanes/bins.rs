//! A table of bins. A bin's point is its rooms, and then its free places if those are counted.

use fearless_simd::prelude::*;

use super::table::{Lane, Memory, Point, PointTable, Register, RegisterMask, narrow, uniform};

/// Where a bin is. The block is kept apart from the lane, since the CPU can guess it and need not wait.
#[derive(Clone, Copy)]
pub struct Place {
    block: usize,
    lane_bit: u64,
}

pub struct Bins<'a, S, L> {
    simd: S,
    pub table: PointTable<'a, S, L>,
    counts_places: bool,
    empty: Point<L>,
}

impl<'a, S: Simd, L: Lane> Bins<'a, S, L> {
    const LANES: usize = PointTable::<S, L>::LANES;

    /// Space for `most` bins that have so many `places` each, or any number.
    #[inline(always)]
    pub fn new(
        simd: S,
        memory: &'a mut Memory,
        most: usize,
        capacities: &[u64],
        places: Option<u32>,
    ) -> Self {
        let mut empty = uniform(places.unwrap_or(0).into());
        narrow(capacities, &mut empty);
        let table = PointTable::new(simd, memory, most, capacities.len() + usize::from(places.is_some()));
        Self { simd, table, counts_places: places.is_some(), empty }
    }

    /// Adds a block of empty bins.
    #[inline(always)]
    pub fn open_block(&mut self) {
        self.table.grow(&self.empty);
    }

    /// Makes `bin` an empty one. If it starts a block, the others there have no place.
    #[inline(always)]
    pub fn open(&mut self, bin: usize) {
        self.table.set(bin, &self.empty, &uniform(0));
    }

    #[inline(always)]
    pub fn place_of(&self, bin: usize) -> Place {
        Place { block: bin / Self::LANES, lane_bit: 1 << (bin % Self::LANES) }
    }

    #[inline(always)]
    pub fn bin_at(&self, place: Place) -> usize {
        place.block * Self::LANES + place.lane_bit.trailing_zeros() as usize
    }

    #[inline(always)]
    fn lacking(&self, need: u64, cells: &[L]) -> Register<S, L> {
        Register::<S, L>::splat(self.simd, L::of(need))
            .saturating_sub(Register::<S, L>::from_slice(self.simd, cells))
    }

    /// The lanes of a block whose bins fit an item.
    #[inline(always)]
    pub fn fitting(&self, block: &[L], sizes: &[u64]) -> RegisterMask<S, L> {
        // Gathering what each dimension lacks is quicker than a chain of comparisons, which wait for one another.
        let (rooms, places) = block.split_at(sizes.len() * Self::LANES);
        let mut lacks = Register::<S, L>::splat(self.simd, L::of(0));
        for (cells, &size) in rooms.chunks_exact(Self::LANES).zip(sizes) {
            lacks |= self.lacking(size, cells);
        }
        if self.counts_places {
            lacks |= self.lacking(1, &places[..Self::LANES]);
        }
        lacks.simd_eq(L::of(0))
    }

    /// The first bin that fits an item.
    #[inline(always)]
    pub fn first_fitting(&self, sizes: &[u64]) -> Option<Place> {
        for (number, block) in self.table.blocks().enumerate() {
            let lanes = self.fitting(block, sizes).to_bitmask();
            if lanes != 0 {
                return Some(Place { block: number, lane_bit: lanes & lanes.wrapping_neg() });
            }
        }
        None
    }

    /// Whole rows are written, since the next load of a row would have to wait for the store of a single lane.
    #[inline(always)]
    pub fn put(&mut self, place: Place, sizes: &[u64]) {
        let simd = self.simd;
        let lane = RegisterMask::<S, L>::from_bitmask(self.simd, place.lane_bit);
        let (rooms, places) = self.table.block_mut(place.block).split_at_mut(sizes.len() * Self::LANES);
        for (cells, &size) in rooms.chunks_exact_mut(Self::LANES).zip(sizes) {
            let before = Register::<S, L>::from_slice(simd, cells);
            lane.select(before - L::of(size), before).store_slice(cells);
        }
        if self.counts_places {
            let before = Register::<S, L>::from_slice(simd, &places[..Self::LANES]);
            lane.select(before - L::of(1), before).store_slice(&mut places[..Self::LANES]);
        }
    }
}
