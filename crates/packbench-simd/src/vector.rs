//! Sixteen 32-bit lanes, in memory and in registers, and the operations that `fearless_simd` lacks.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::_mm512_i32gather_epi32;

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{mask32x16, u32x16, u64x8};

/// The instances in a block, or the numbers in a [`LaneRow`].
pub const LANES: usize = 16;
/// The low half of a 64-bit number.
pub const LOW: u64 = u32::MAX as u64;

/// A [`LaneRow`] in registers.
pub type Vector<S> = u32x16<S>;
/// A yes or no for each lane.
pub type Mask<S> = mask32x16<S>;
/// The lanes of one register.
pub type Part<S> = <S as Simd>::u32s;

/// The parts of a row.
#[inline(always)]
pub fn parts<S: Simd>() -> std::ops::Range<usize> {
    0..LANES / Part::<S>::LEN
}

/// One number for each lane, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct LaneRow(pub [u32; LANES]);

impl LaneRow {
    pub(crate) const LANE_NUMBERS: Self = Self([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

    /// From memory into registers.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    /// As many lanes as one register holds: all of them with AVX-512, half with AVX2, and else a quarter.
    #[inline(always)]
    pub(crate) fn load_part<S: Simd>(&self, simd: S, part: usize) -> Part<S> {
        Part::<S>::from_slice(simd, &self.0[part * Part::<S>::LEN..][..Part::<S>::LEN])
    }

    #[inline(always)]
    pub(crate) fn store_part<S: Simd>(&mut self, part: usize, lanes: Part<S>) {
        lanes.store_slice(&mut self.0[part * Part::<S>::LEN..][..Part::<S>::LEN]);
    }

    /// And back.
    #[inline(always)]
    pub fn of<S: Simd>(vector: Vector<S>) -> Self {
        Self(vector.to_array())
    }
}

/// Where each lane's row is among the numbers of a list of rows, for [`gather`] and [`scatter`].
#[inline(always)]
pub fn places<S: Simd>(rows: Vector<S>) -> Vector<S> {
    (rows << LANES.ilog2()) + LaneRow::LANE_NUMBERS.load(rows.simd)
}

/// The same value in every lane.
#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: u32) -> Vector<S> {
    Vector::splat(simd, value)
}

/// Adds 1 in the lanes of `mask`.
#[inline(always)]
pub fn count_where<S: Simd>(mask: Mask<S>, counts: Vector<S>) -> Vector<S> {
    mask.select(counts + 1, counts)
}

/// Runs `$body` with `$i` as each number below `$n`, at most 16, spelt out.
macro_rules! unrolled {
    ($i:ident < $n:expr => $body:expr) => { unrolled!(@ $i $n, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) };
    (@ $i:ident $n:expr, $body:expr, $($value:literal)*) => {
        $({ let $i: usize = $value; if $i < $n { $body; } })*
    };
}
pub(crate) use unrolled;

/// Lane j of row i becomes lane i of row j. Shuffling the rows' halves together four times does that.
#[inline(always)]
pub fn transpose<S: Simd>(simd: S, tile: &[LaneRow; LANES]) -> [Vector<S>; LANES] {
    let mut rows = [splat(simd, 0); LANES];
    unrolled!(i < LANES => rows[i] = tile[i].load(simd));
    unrolled!(_round < 4 => {
            let before = rows;
            unrolled!(i < LANES => {
    let first = before[i / 2];
    let second = before[i / 2 + LANES / 2];
                rows[i] = if i.is_multiple_of(2) { first.zip_low(second) } else { first.zip_high(second) };
            });
        });
    rows
}

/// Combines all lanes into each of them. Staying in the vector unit saves the way to a scalar and back.
macro_rules! across_lanes {
    ($vector:ident, $combine:ident) => {{
        let vector = $vector.$combine($vector.slide_within_blocks::<1>($vector));
        let vector = vector.$combine(vector.slide_within_blocks::<2>(vector));
        let half = vector.$combine(vector.rotate_elements_left::<4>());
        half.$combine(vector.rotate_elements_left::<8>().$combine(vector.rotate_elements_left::<12>()))
    }};
}

#[inline(always)]
pub fn least_in_every_lane<S: Simd>(vector: Vector<S>) -> Vector<S> {
    across_lanes!(vector, min)
}

#[inline(always)]
pub fn greatest_in_every_lane<S: Simd>(vector: Vector<S>) -> Vector<S> {
    across_lanes!(vector, max)
}

/// The high and the low halves of each lane's 64-bit product.
#[inline(always)]
pub fn wide_product<S: Simd>(a: Vector<S>, b: Vector<S>) -> (Vector<S>, Vector<S>) {
    let wide_a: u64x8<S> = a.bitcast();
    let wide_b: u64x8<S> = b.bitcast();
    let even = (wide_a & LOW) * (wide_b & LOW);
    let odd = (wide_a >> 32) * (wide_b >> 32);
    (((even >> 32) | (odd & !LOW)).bitcast(), a * b)
}

/// [`divide`] takes divisors below this, and dividends below twice this.
const DIVIDES_BELOW: usize = 1 << 15;

/// 2^31 / divisor, rounded up.
pub static RECIPROCALS: [u32; DIVIDES_BELOW] = {
    let mut reciprocals = [0; DIVIDES_BELOW];
    let mut divisor = 1;
    while divisor < DIVIDES_BELOW {
        reciprocals[divisor] = (1u32 << 31).div_ceil(divisor as u32);
        divisor += 1;
    }
    reciprocals
};

/// `dividend / divisor` from the divisor's reciprocal. It is exact, as their product is below 2^31.
#[inline(always)]
pub fn divide<S: Simd>(dividend: Vector<S>, reciprocal: Vector<S>) -> Vector<S> {
    wide_product(dividend + dividend, reciprocal).0
}

/// A 64-bit number for each lane: those of the even lanes, and those of the odd ones.
pub type Long<S> = [u64x8<S>; 2];

/// Each lane as a 64-bit number.
#[inline(always)]
pub fn spread<S: Simd>(vector: Vector<S>) -> Long<S> {
    let pairs: u64x8<S> = vector.bitcast();
    [pairs & LOW, pairs >> 32]
}

/// The low half of each lane's number.
#[inline(always)]
pub fn interleave<S: Simd>([even, odd]: Long<S>) -> Vector<S> {
    ((even & LOW) | (odd << 32)).bitcast()
}

/// `table[place]` in each lane. A place beyond the table reads its last entry.
#[inline(always)]
#[allow(unsafe_code)]
pub fn gather<S: Simd>(table: &[u32], places: Vector<S>) -> Vector<S> {
    assert!((1..=i32::MAX as usize).contains(&table.len()));
    let simd = places.simd;
    let mut places = places.min(table.len() as u32 - 1).to_array();
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx512().is_some() {
        // SAFETY: the level proves that the CPU has AVX-512F. Every place was clamped to the table's last
        // entry, which is below 2^31 and so is not taken as negative.
        let found = unsafe { _mm512_i32gather_epi32::<4>(bytemuck::cast(places), table.as_ptr().cast()) };
        return Vector::load_array(simd, bytemuck::cast(found));
    }
    for place in &mut places {
        // SAFETY: every place was clamped to the table's last entry.
        *place = unsafe { *table.get_unchecked(*place as usize) };
    }
    Vector::load_array(simd, places)
}

/// Sets `table[place]` in each lane. A place beyond the table sets its last entry. The CPU's own scatter is
/// no faster.
#[inline(always)]
#[allow(unsafe_code)]
pub fn scatter<S: Simd>(table: &mut [u32], places: Vector<S>, values: Vector<S>) {
    assert!((1..=i32::MAX as usize).contains(&table.len()));
    // Read back from memory, the lanes come sooner than when the compiler extracts them one by one.
    let lanes = [places.min(table.len() as u32 - 1).to_array(), values.to_array()];
    let [places, values] = std::hint::black_box(&lanes);
    for (&place, &value) in places.iter().zip(values) {
        // SAFETY: every place was clamped to the table's last entry.
        unsafe { *table.get_unchecked_mut(place as usize) = value };
    }
}
