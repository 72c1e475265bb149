//! Instances on which one algorithm from the literature reaches its ratio. Each function takes parameters that its
//! entry in `ADVERSARIES` has accepted.

use std::iter::repeat_n;

use packbench_core::{ItemLimit, Limits};

use crate::{Planted, families};

/// The items of `bin` in the given order, again and again.
fn repeated(m: u32, capacity: u128, k: ItemLimit, bin: &[u128]) -> Planted {
    Planted::from_items(capacity, k, (0..m).flat_map(|number| bin.iter().map(move |&size| (size, number))))
}

fn times(size: u128, count: u32) -> impl Iterator<Item = u128> + Clone {
    repeat_n(size, count as usize)
}

pub fn first_fit_small_k(m: u32, k: ItemLimit) -> Planted {
    let ones = k.slots() - 2;
    let sixth = u128::from(k.slots());
    let sizes = times(1, ones * m).chain(times(2 * sixth + 1, m)).chain(times(3 * sixth + 1, m));
    let bin: Vec<u128> = times(1, ones).chain([2 * sixth + 1, 3 * sixth + 1]).collect();
    Planted::from_places(Limits { capacity: 6 * sixth, k }, sizes.collect(), repeat_n(bin, m as usize))
}

/// Items a little above and below C/4, whose offsets shrink fourfold, so that First Fit puts only three in a bin.
pub fn first_fit_middle_k(m: u32, k: ItemLimit) -> Planted {
    let places = u128::from(k.slots());
    let offset = |j: u32| places << (2 * (m + 2 - j));
    let quarter = 8 * offset(1);
    let above = |j: u32| quarter + offset(j);
    let below = |j: u32| quarter - offset(j) - (places - 2);
    let half = 2 * quarter - places + 1;
    let large = 2 * quarter + 1;

    let mut sizes: Vec<u128> = times(1, (3 * k.slots() - 8) * m).collect();
    sizes.extend((1..=m).flat_map(|j| [above(j), below(j + 1), below(j + 1)]));
    sizes.extend((1..=m).flat_map(|j| [half, above(j)]));
    sizes.extend(times(large, 3 * m));

    let beside_large = |others: &[u128]| {
        others.iter().copied().chain([large]).chain(times(1, k.slots())).take(places as usize).collect()
    };
    let mut bins: Vec<Vec<u128>> = vec![vec![below(m + 1); 2]];
    bins.extend(repeat_n(beside_large(&[above(1)]), 2));
    bins.extend((2..=m).flat_map(|j| repeat_n(beside_large(&[above(j), below(j)]), 2)));
    bins.extend(repeat_n(beside_large(&[half]), m as usize));
    Planted::from_places(Limits { capacity: 4 * quarter, k }, sizes, bins)
}

/// The classic list, stretched so that each bin of three has room for k − 3 items of size 1, which come first.
pub fn first_fit_large_k(m: u32, k: ItemLimit) -> Planted {
    let classic = families::first_fit(m, k);
    let ones = k.slots() - 3;
    let factor = u128::from(k.slots() - 2);
    let tiny = (0..10 * m).flat_map(|bin| repeat_n((1, bin), ones as usize));
    let stretched = classic.sizes.iter().map(|size| size * factor).zip(classic.assignment);
    Planted::from_items(classic.limits.capacity * factor + u128::from(ones), k, tiny.chain(stretched))
}

pub fn epstein(m: u32, k: ItemLimit) -> Planted {
    let bin: &[u128] = match k.slots() {
        3 => &[1, 1, 24_001],
        4 => &[1, 3001, 3001, 27_001],
        5 => &[1, 1801, 2401, 2401, 28_801],
        _ => &[1, 1201, 1201, 1501, 2001, 30_001],
    };
    repeated(m, 36_000, k, bin)
}

pub fn epstein_tuned(m: u32, k: ItemLimit) -> Planted {
    repeated(
        m,
        36_000,
        k,
        if k.slots() == 5 { &[1, 1, 1, 7201, 27_001] } else { &[1, 1, 1, 1, 6001, 28_801] },
    )
}

pub fn harmonic_plus_plus(m: u32, k: ItemLimit) -> Planted {
    repeated(m, 7224, k, &[3613, 2409, 1033, 169])
}

/// The unit of the instances with sand. It dwarfs the few that each size is off a round share.
const UNIT: u128 = 1 << 30;
/// Enough to make up for what all the sand in a bin is short of its round share.
const SPACER: u128 = 1000;

/// Each bin has items just above C/2, C/4 and C/5, and one of sand just below C/20. A spacer after each 19 of
/// those keeps the 20th out of their bin.
pub fn refined_harmonic(m: u32, k: ItemLimit) -> Planted {
    let others = [10 * UNIT + 1, 5 * UNIT + 1, 4 * UNIT + 1];
    let grain = UNIT - 3;
    let sand = repeat_n(times(grain, 19).chain([SPACER]), m as usize / 19).flatten();
    with_sand(m, Limits { capacity: 20 * UNIT, k }, &others, &[grain], sand)
}

/// Each bin has items just above C/2 and C/3, and C/6 of sand: six items just below C/38, and one of a third of that.
/// They come so that Next Fit fills its bins only to 37/38.
pub fn modified_harmonic(m: u32, k: ItemLimit) -> Planted {
    let others = [57 * UNIT + 1, 38 * UNIT + 1];
    let coarse = 3 * UNIT - 1;
    let fine = UNIT - 1;
    let sand_bin = |coarse_items: u32| {
        times(coarse, coarse_items).chain(times(fine, 3 * (37 - coarse_items))).chain([SPACER])
    };
    // These 19 bins hold the sand of 111 planted ones.
    let round = repeat_n(sand_bin(35), 18).flatten().chain(sand_bin(36));
    let in_each_bin: Vec<u128> = times(coarse, 6).chain([fine]).collect();
    with_sand(
        m,
        Limits { capacity: 114 * UNIT, k },
        &others,
        &in_each_bin,
        repeat_n(round, m as usize / 111).flatten(),
    )
}

/// `m` bins with the `others` and `grains`, and one more for the spacers.
fn with_sand(
    m: u32,
    limits: Limits,
    others: &[u128],
    grains: &[u128],
    sand: impl Iterator<Item = u128>,
) -> Planted {
    let sizes: Vec<u128> = sand.chain(repeat_n(others, m as usize).flatten().copied()).collect();
    let spacers = sizes.iter().copied().filter(|&size| size == SPACER).collect();
    Planted::from_places(limits, sizes, repeat_n([others, grains].concat(), m as usize).chain([spacers]))
}

/// All but the large items are in the last class, where First Fit puts only three in a bin.
pub fn refined_first_fit(m: u32, k: ItemLimit) -> Planted {
    let offset = |j: u32| 1u128 << (2 * (m + 2 - j));
    let quarter = 8 * offset(1);
    let above = |j: u32| quarter + offset(j);
    let below = |j: u32| quarter - offset(j) - 1;
    let large = 2 * quarter + 1;
    let sizes = (1..=m).flat_map(|j| [above(j), below(j + 1), below(j + 1)]).chain(times(large, 3 * m / 2));

    let mut bins = vec![vec![large, above(1)], vec![below(m + 1)]];
    bins.extend((2..=m).map(|j| vec![large, above(j), below(j)]));
    bins.extend((2..=m).step_by(2).map(|j| vec![large, below(j), below(j + 1)]));
    Planted::from_places(Limits { capacity: 4 * quarter, k }, sizes.collect(), bins)
}

/// No item is above C/3, so the algorithm is plain First Fit Decreasing here.
pub fn modified_first_fit_decreasing(m: u32, k: ItemLimit) -> Planted {
    Planted::from_bins(71, k, repeat_n(vec![20, 15, 12, 12, 12], 60 * m as usize))
}
