//! Compares two algorithms' counts over many instances at once, in 16-bit lanes.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;

use crate::Level;
use crate::level::at_level;

/// The most instances in one comparison, and the most bins in any of them. Together they keep the sum of
/// squares within 31 bits.
pub const COMPARED_INSTANCES: usize = 512;
/// See [`COMPARED_INSTANCES`].
pub const COMPARED_BINS: usize = 2000;

/// What the differences `ours - theirs` come to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Differences {
    pub negative: i16,
    pub positive: i16,
    pub least: i16,
    pub greatest: i16,
    pub squares: i32,
}

/// Compares two lists of the same length, within the limits above.
pub fn compare(level: Level, ours: &[i16], theirs: &[i16]) -> Differences {
    at_level!(level, simd => compare_in_lanes(simd, ours, theirs))
}

/// Each lane keeps its own counts and extremes, and the lanes are combined once, at the end.
#[inline(always)]
fn compare_in_lanes<S: Simd>(simd: S, ours: &[i16], theirs: &[i16]) -> Differences {
    let splat = |value: i16| i16x16::splat(simd, value);
    let mut negative = splat(0);
    let mut positive = splat(0);
    let mut least = splat(i16::MAX);
    let mut greatest = splat(i16::MIN);
    let (our_rows, our_rest) = ours.as_chunks();
    let (their_rows, their_rest) = theirs.as_chunks();
    for (ours, theirs) in our_rows.iter().zip(their_rows) {
        let difference = i16x16::load_array_ref(simd, ours) - i16x16::load_array_ref(simd, theirs);
        // Shifting the sign across the lane gives -1 for a negative number, and else 0.
        negative -= difference >> 15;
        positive -= (splat(0) - difference) >> 15;
        least = least.min(difference);
        greatest = greatest.max(difference);
    }
    let mut found = Differences {
        negative: negative.to_array().into_iter().fold(0, i16::wrapping_add),
        positive: positive.to_array().into_iter().fold(0, i16::wrapping_add),
        least: least.to_array().into_iter().fold(i16::MAX, i16::min),
        greatest: greatest.to_array().into_iter().fold(i16::MIN, i16::max),
        squares: 0,
    };
    for (ours, theirs) in our_rest.iter().zip(their_rest) {
        found.negative += i16::from(ours < theirs);
        found.positive += i16::from(ours > theirs);
        found.least = found.least.min(ours - theirs);
        found.greatest = found.greatest.max(ours - theirs);
    }
    // The compiler makes this a multiply-add of 16-bit lanes. Nothing wraps, but a check would prevent that.
    for (ours, theirs) in ours.iter().zip(theirs) {
        let difference = i32::from(ours.wrapping_sub(*theirs));
        found.squares = found.squares.wrapping_add(difference.wrapping_mul(difference));
    }
    found
}
