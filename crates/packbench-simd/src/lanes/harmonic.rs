//! Harmonic: all classes but the last need only their number of items.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use super::next_fit::{Clock, OpenBin};
use crate::vector::{Row, count_where, splat};

#[inline(always)]
pub fn count<S: Simd>(simd: S, classes: u32, sizes: &[Row], limits: Limits<u32>) -> Row {
    let (mut open, mut clock) = (OpenBin::<S, true>::none(simd), Clock::new(simd, limits));
    let last_class_up_to = splat(simd, limits.capacity / classes);
    for size in sizes {
        let (size, mut placed) = (size.load(simd), open);
        placed.place(size, open.fits(size, clock), clock);
        open.adopt(placed, size.simd_le(last_class_up_to));
        clock.tick_where(size.simd_le(last_class_up_to));
    }

    let (mut bins, mut larger) = (open.bins(clock), splat(simd, 0));
    for class in 1..classes {
        let (above, mut up_to_class) = (splat(simd, limits.capacity / (class + 1)), splat(simd, 0));
        for size in sizes {
            up_to_class = count_where(size.load(simd).simd_gt(above), up_to_class);
        }
        for (bins, items) in bins.0.iter_mut().zip((up_to_class - larger).to_array()) {
            *bins += items.div_ceil(class);
        }
        larger = up_to_class;
    }
    bins
}
