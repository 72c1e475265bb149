//! The worst-case instances. Each function takes parameters that its entry in `ADVERSARIES` has accepted.

use std::iter::repeat_n;

use packbench_core::ItemLimit;
use packbench_core::guarantees::{SYLVESTER, heavy_terms};

use crate::Planted;

fn copies(m: u32, capacity: u128, k: ItemLimit, bin: Vec<u128>) -> Planted {
    Planted::from_bins(capacity, k, repeat_n(bin, m as usize))
}

/// The gaps halve from bin to bin, so a large item has room for no small one before its own.
pub fn theorem_2(m: u32, k: ItemLimit) -> Planted {
    let quarter = 1u128 << (m + 7);
    let bin = |gap: u128| vec![2 * quarter + gap, quarter + 1, quarter - 1 - gap];
    Planted::from_bins(4 * quarter, k, (1..=m).map(|i| bin(1 << (m + 4 - i))))
}

pub fn theorem_3(m: u32, k: ItemLimit) -> Planted {
    copies(m, 600, k, vec![301, 201, 98])
}

/// The first of Theorem 4's two instances.
pub fn theorem_4(m: u32, k: ItemLimit) -> Planted {
    copies(m, 300, k, vec![102, 101, 97])
}

/// The second: no 101s. A bin takes a 102 and two 97s, two 102s, or three 97s.
pub fn theorem_4_without_middle(large: usize, small: usize, k: ItemLimit) -> Planted {
    let mixed = large.min(small.div_ceil(2));
    let larges = vec![102; large];
    let smalls = vec![97; small];
    let (paired, alone) = smalls.split_at(small.min(2 * mixed));
    let with_large = paired.chunks(2).map(|pair| [&[102], pair].concat());
    let rest = larges[mixed..].chunks(2).chain(alone.chunks(3)).map(<[u128]>::to_vec);
    Planted::from_bins(300, k, with_large.chain(rest))
}

/// Just over C/2, C/3, C/7, …: `levels` sizes that fill a bin together and waste most of it apart.
pub fn theorem_6(m: u32, levels: ItemLimit) -> Planted {
    let levels = levels.slots() as usize;
    let capacity = levels as u128 * (SYLVESTER[levels] - 1);
    copies(m, capacity, ItemLimit::NONE, SYLVESTER[..levels].iter().map(|pi| capacity / pi + 1).collect())
}

pub fn theorem_10(m: u32, k: ItemLimit) -> Planted {
    let places = u128::from(k.slots());
    let capacity = 120 * places;
    let large = [capacity / 2 + 1, capacity / 3 + 1, capacity / 6 - places + 1];
    copies(m, capacity, k, large.into_iter().chain(repeat_n(1, places as usize - 3)).collect())
}

pub fn theorem_12(m: u32, k: ItemLimit) -> Planted {
    let terms = heavy_terms(k.slots());
    let capacity = u128::from(k.slots()) * terms.iter().product::<u128>();
    let ones = repeat_n(1, k.slots() as usize - terms.len());
    copies(m, capacity, k, terms.iter().map(|pi| capacity / pi + 1).chain(ones).collect())
}

/// Exactly C/2, C/3, C/7, …, which Max-Min packs so tightly that the 1s must wait for bins of their own.
pub fn max_min(m: u32, k: ItemLimit) -> Planted {
    let terms = heavy_terms(k.slots());
    let ones = k.slots() as usize - terms.len();
    let capacity = ones as u128 * terms.iter().product::<u128>();
    copies(m, capacity, k, terms.iter().map(|pi| capacity / pi).chain(repeat_n(1, ones)).collect())
}

/// No two sizes are alike, which misleads Max-Min's rivals. docs/theory/conjecture.md has the argument.
pub fn drift(m: u32, k: ItemLimit) -> Planted {
    // Without k, the instance for k = 3 serves.
    let m = u128::from(m);
    let places = u128::from(k.get().unwrap_or(3));
    let bins_of_halves = 4 * m * (places - 3);
    let pairs = 6 * m * places;
    let tiny_items = (2 * bins_of_halves + 1) * (places - 1) - 1;
    let mut tiny = (1..=tiny_items).map(|number| 2 * number);
    // It is so large that each bin of thirds has room for any tiny items.
    let unit = 2 * places * tiny_items * pairs.pow(3);
    let capacity = 60 * unit;
    let gap = |number: u128| unit / number.pow(2);
    let over_third = |i| capacity / 3 + 2 * gap(i);
    let under_third = |i| capacity / 3 - gap(i);

    let mut bins: Vec<Vec<u128>> = Vec::new();
    for _ in 0..bins_of_halves {
        let beside: Vec<u128> = tiny.by_ref().take(places as usize - 2).collect();
        let half = (capacity - beside.iter().sum::<u128>()) / 2;
        bins.push([vec![half; 2], beside].concat());
    }
    // These put the algorithm out of step with the optimum, and give the last half a partner that is no third.
    let leading = [vec![33 * unit, 24 * unit], vec![over_third(1)]];
    let mixed = (1..=pairs / 2).map(|i| vec![under_third(i), over_third(2 * i), over_third(2 * i + 1)]);
    let under = (pairs / 2 + 1..=pairs).step_by(3).map(|i| (i..i + 3).map(under_third).collect());
    for mut bin in leading.into_iter().chain(mixed).chain(under) {
        bin.extend(tiny.by_ref().take(places as usize - bin.len()));
        bins.push(bin);
    }
    Planted::from_bins(capacity, k, bins)
}

/// No two neighbours among the first 2m items fit together, but each large one fits the next pair's small one.
pub fn theorem_14(m: u32, k: ItemLimit) -> Planted {
    let step = u128::from(k.slots() - 1);
    let half = 2 * u128::from(m) * step + u128::from(k.slots());
    let pair = |i: u32| {
        [
            (half + u128::from(i) * step, i - 1),
            (half + 1 - u128::from(i) * step, i.checked_sub(2).unwrap_or(m)),
        ]
    };
    let ones = (0..m - 1).flat_map(|bin| repeat_n((1, bin), k.slots() as usize - 2));
    Planted::from_items(2 * half, k, (1..=m).flat_map(pair).chain(ones))
}

pub fn johnson(m: u32, k: ItemLimit) -> Planted {
    let triples = repeat_n(vec![51, 26, 23], 6 * m as usize);
    let quadruples = repeat_n(vec![27, 27, 23, 23], 3 * m as usize);
    Planted::from_bins(100, k, triples.chain(quadruples))
}

/// A 1 after each half keeps the next half out.
pub fn next_fit(m: u32, k: ItemLimit) -> Planted {
    Planted::from_items(4 * u128::from(m), k, (0..2 * m).flat_map(|i| [(2 * u128::from(m), i / 2), (1, m)]))
}

/// Johnson, Demers, Ullman, Garey and Graham's list: m blocks of ten items near C/6, m blocks of ten near
/// C/3, and 10m just over C/2. Each block's offsets are 18 times the next one's, so no later item fits a
/// bin of an earlier block.
pub fn first_fit(m: u32, k: ItemLimit) -> Planted {
    const NEAR_SIXTH: [i128; 10] = [33, -3, -7, -7, -13, 9, -2, -2, -2, -2];
    const NEAR_THIRD: [i128; 10] = [46, -34, 6, 6, 12, -10, 1, 1, 1, 1];
    let unit = |block: u32| 18i128.pow(m - 1 - block);
    let sixth = 200 * unit(0);
    let places = move || (0..m).flat_map(|block| (0..10).map(move |place| (block, place)));
    let sixths =
        places().map(|(block, place)| (sixth + NEAR_SIXTH[place as usize] * unit(block), 10 * block + place));
    let thirds = places().map(|(block, place)| {
        // The first two change partners: one with its own block's first sixth, one with the last block's second.
        let bin = match place {
            0 => block.checked_sub(1).map_or(10 * m, |before| 10 * before + 1),
            1 => 10 * block,
            _ => 10 * block + place,
        };
        (2 * sixth + NEAR_THIRD[place as usize] * unit(block), bin)
    });
    let halves = (0..10 * m).map(|bin| (3 * sixth + 1, bin));
    Planted::from_items(
        6 * sixth as u128,
        k,
        sixths.chain(thirds).chain(halves).map(|(size, bin)| (size as u128, bin)),
    )
}
