//! Sixteen 32-bit lanes, in memory and in registers, and the operations that `fearless_simd` lacks.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{mask32x16, u32x16, u64x8};

pub const LANES: usize = 16;

pub type Vector<S> = u32x16<S>;
pub type Mask<S> = mask32x16<S>;

/// One number for each lane, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Row(pub [u32; LANES]);

impl Row {
    pub const LANE_NUMBERS: Self = Self([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn of<S: Simd>(vector: Vector<S>) -> Self {
        Self(vector.to_array())
    }
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: u32) -> Vector<S> {
    Vector::splat(simd, value)
}

/// Adds 1 in the lanes of `mask`.
#[inline(always)]
pub fn count_where<S: Simd>(mask: Mask<S>, counts: Vector<S>) -> Vector<S> {
    mask.select(counts + 1, counts)
}

/// The high and the low halves of each lane's 64-bit product.
#[inline(always)]
pub fn wide_product<S: Simd>(a: Vector<S>, b: Vector<S>) -> (Vector<S>, Vector<S>) {
    const LOW: u64 = u32::MAX as u64;
    let (wide_a, wide_b): (u64x8<S>, u64x8<S>) = (a.bitcast(), b.bitcast());
    let (even, odd) = ((wide_a & LOW) * (wide_b & LOW), (wide_a >> 32) * (wide_b >> 32));
    (((even >> 32) | (odd & !LOW)).bitcast(), a * b)
}

/// `table[place]` in each lane. A place beyond the table reads its last entry.
#[inline(always)]
#[allow(unsafe_code)]
pub fn gather<S: Simd>(table: &[u32], places: Vector<S>) -> Vector<S> {
    assert!((1..=i32::MAX as usize).contains(&table.len()));
    let (simd, places) = (places.simd, places.min(table.len() as u32 - 1));
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx512().is_some() {
        let offsets = bytemuck::cast(places.to_array());
        // SAFETY: the level proves that the CPU has AVX-512F. Each offset was clamped to the table's
        // last entry, which is below 2^31 and so is not taken as negative.
        let found = unsafe { std::arch::x86_64::_mm512_i32gather_epi32::<4>(offsets, table.as_ptr().cast()) };
        return Vector::load_array(simd, bytemuck::cast(found));
    }
    let mut found = places.to_array();
    for place in &mut found {
        // SAFETY: each place was clamped to the table's last entry.
        *place = unsafe { *table.get_unchecked(*place as usize) };
    }
    Vector::load_array(simd, found)
}
