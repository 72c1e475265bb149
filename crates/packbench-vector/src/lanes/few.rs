//! Sorts a few keys without a branch: a key's place is the number of those that are greater.

use fearless_simd::prelude::*;
use fearless_simd::u16x32;
use packbench_simd::{Level, at_level};

const LANES: usize = 32;
/// The time is quadratic, and from here on a radix sort is as fast.
const MOST: usize = 256;

/// Fills `order` with the keys' numbers, greatest key first. `false` if there are too many, or they are too great.
pub fn order_few(level: Level, keys: &[u32], greatest: u32, order: &mut Vec<u32>) -> bool {
    if level.token.is_none() || keys.len() > MOST || greatest > u16::MAX.into() {
        return false;
    }
    let mut narrow = [0; MOST];
    let mut places = [0; MOST];
    narrow.iter_mut().zip(keys).for_each(|(narrow, &key)| *narrow = key as u16);
    at_level!(level, simd => count_greater(simd, &narrow, keys.len(), &mut places));
    // Equal keys have the same count, and follow one another in their given order.
    let mut taken = [0; MOST];
    order.resize(keys.len(), 0);
    for (number, place) in (0..).zip(places[..keys.len()].iter().map(|&place| usize::from(place))) {
        order[place + taken[place]] = number;
        taken[place] += 1;
    }
    true
}

#[inline(always)]
fn count_greater<S: Simd>(simd: S, keys: &[u16; MOST], n: usize, counts: &mut [u16; MOST]) {
    // Two registers at a time, so that neither count waits for the one before it.
    for first in (0..n).step_by(2 * LANES) {
        let own = [
            u16x32::from_slice(simd, &keys[first..][..LANES]),
            u16x32::from_slice(simd, &keys[first + LANES..][..LANES]),
        ];
        let mut greater = [u16x32::splat(simd, 0); 2];
        for &other in &keys[..n] {
            let other = u16x32::splat(simd, other);
            for (greater, own) in greater.iter_mut().zip(own) {
                *greater = other.simd_gt(own).select(*greater + 1, *greater);
            }
        }
        greater[0].store_slice(&mut counts[first..][..LANES]);
        greater[1].store_slice(&mut counts[first + LANES..][..LANES]);
    }
}
