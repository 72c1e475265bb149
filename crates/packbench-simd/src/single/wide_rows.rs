//! The nodes of First Fit's tree, 16 wide and searched with one comparison.

use fearless_simd::prelude::*;
use packbench_core::{End, FirstFit, Limits, RowOps, Sink, Step};

use crate::vector::{LANES, Mask, Row, Vector, splat};

#[derive(Clone, Copy)]
struct WideRows<S>(S);

impl<S: Simd> WideRows<S> {
    #[inline(always)]
    fn is_at(self, place: usize) -> Mask<S> {
        Row::LANE_NUMBERS.load(self.0).simd_eq(place as u32)
    }
}

// Rows are written whole: a vector load has to wait for a narrower store to reach the cache.
impl<S: Simd> RowOps<u32, LANES> for WideRows<S> {
    #[inline(always)]
    fn first_at_least(self, row: &[u32; LANES], size: u32) -> usize {
        Vector::load_array_ref(self.0, row).simd_ge(size).to_bitmask().trailing_zeros() as usize
    }

    #[inline(always)]
    fn replace(self, row: &mut [u32; LANES], place: usize, room: u32) -> u32 {
        let (old, here) = (Vector::load_array_ref(self.0, row), self.is_at(place));
        here.select(splat(self.0, room), old).store_array(row);
        // The others' maximum does not wait for `room`, so all levels work on theirs at once.
        here.select(splat(self.0, 0), old).reduce_max().max(room)
    }

    #[inline(always)]
    fn raise(self, row: &mut [u32; LANES], place: usize, room: u32) {
        let old = Vector::load_array_ref(self.0, row);
        self.is_at(place).select(old.max(room), old).store_array(row);
    }
}

#[inline(always)]
pub fn first_fit<S: Simd>(
    simd: S,
    state: &mut FirstFit<u32, LANES>,
    sizes: &[u32],
    limits: Limits<u32>,
    sink: &mut impl Sink,
) {
    state.reset(limits);
    for (position, &size) in sizes.iter().enumerate() {
        sink.record(Step { position, bin: state.place_with(WideRows(simd), size), end: End::Head });
    }
}
