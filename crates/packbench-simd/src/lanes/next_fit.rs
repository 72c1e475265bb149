//! Next Fit as compare and blend.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use crate::batch::BLOCKS;
use crate::vector::{Mask, Row, Vector, count_where, splat};

/// The one open bin of each lane. Without `LIMITED` it does not count items.
#[derive(Clone, Copy)]
pub struct OpenBin<S: Simd, const LIMITED: bool> {
    reach: Vector<S>,
    slots: Vector<S>,
    pub opened: Vector<S>,
}

impl<S: Simd, const LIMITED: bool> OpenBin<S, LIMITED> {
    #[inline(always)]
    pub fn none(simd: S) -> Self {
        Self { reach: splat(simd, 0), slots: splat(simd, 0), opened: splat(simd, 0) }
    }

    #[inline(always)]
    pub fn fits(&self, size: Vector<S>) -> Mask<S> {
        size.simd_lt(self.reach)
    }

    /// Puts `size` into the open bin where it `fits`, and into a new one elsewhere.
    #[inline(always)]
    pub fn place(&mut self, size: Vector<S>, fits: Mask<S>, limits: Limits<u32>) {
        let simd = size.simd;
        self.opened = count_where(!fits, self.opened);
        self.reach = fits.select(self.reach, splat(simd, limits.capacity + 1)) - size;
        if LIMITED {
            self.slots = fits.select(self.slots, splat(simd, limits.k.slots())) - 1;
            self.reach = self.slots.simd_eq(0).select(splat(simd, 0), self.reach);
        }
    }

    /// Takes the state of `other` in the lanes of `mask`.
    #[inline(always)]
    pub fn adopt(&mut self, other: Self, mask: Mask<S>) {
        self.reach = mask.select(other.reach, self.reach);
        self.slots = mask.select(other.slots, self.slots);
        self.opened = mask.select(other.opened, self.opened);
    }
}

/// Each step waits for the last, so the blocks take turns.
#[inline(always)]
pub fn count<S: Simd, const LIMITED: bool>(
    simd: S,
    blocks: [&[Row]; BLOCKS],
    limits: Limits<u32>,
) -> [Row; BLOCKS] {
    let mut open = [OpenBin::<S, LIMITED>::none(simd); BLOCKS];
    let [a, b, c, d] = blocks;
    for (((a, b), c), d) in a.iter().zip(b).zip(c).zip(d) {
        for (open, row) in open.iter_mut().zip([a, b, c, d]) {
            let size = row.load(simd);
            open.place(size, open.fits(size), limits);
        }
    }
    open.map(
        #[inline(always)]
        |open| Row::of(open.opened),
    )
}
