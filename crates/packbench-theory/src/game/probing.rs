//! Games whose proofs bisect on the sizes thousands of times, which no width allows.
//!
//! They probe with two sizes in place of that: the greater if it would pass a test, and else the lesser. Each ending
//! is a true instance either way. The bound is sure only if every lesser item then fails the test too.

use super::referee::opens_a_bin;
use super::{Played, Referee};

/// Each probe replays all items before it.
pub const MAX_M: u32 = 6000;

fn is_first_above_a_third(capacity: u128, sizes: &[u128], bins: &[u32]) -> bool {
    let last = sizes.len() - 1;
    !(0..last).any(|item| bins[item] == bins[last] && 3 * sizes[item] > capacity)
}

/// Returns how many of the items were the greater size.
fn probe_often(
    referee: &mut Referee<'_>,
    items: u32,
    sizes: [u128; 2],
    test: super::referee::Test,
) -> Played<u32> {
    let mut greater = 0;
    for _ in 0..items {
        greater += u32::from(referee.probe(sizes[0], sizes[1], test)?);
    }
    Ok(greater)
}

/// For k ≥ 3. Its first ending alone forces 2k/(k + 1), which tends to 2.
pub(crate) fn towards_two(referee: &mut Referee<'_>, m: u32) -> Played {
    let k = referee.limits.k.slots();
    let tiny = u128::from(k);
    let unit = u128::from(k * k);
    referee.limits.capacity = 30 * unit;

    let openers = probe_often(referee, m, [tiny, 1], opens_a_bin)?;
    // Each of these fits beside k − 1 items of size 1, but in none of the algorithm's bins.
    referee.could_end_with(&[(30 * unit - (tiny - 1), (m - openers).div_ceil(k - 1))])?;

    // The bound that is claimed needs none of what follows.
    referee.settle_exactness()?;
    let thirds = m / (k - 2);
    let firsts = probe_often(referee, thirds, [12 * unit, 11 * unit], is_first_above_a_third)?;
    referee.could_end_with(&[(17 * unit, thirds)])?;

    let seconds = thirds - firsts;
    let pairs_of_firsts = firsts.div_ceil(2);
    let for_the_rest = m.saturating_sub((k - 2) * (seconds + pairs_of_firsts)).div_ceil(k - 1);
    referee.could_end_with(&[(19 * unit - tiny * (tiny - 2), seconds + for_the_rest)])
}

/// After Balogh, Békési, Dósa, Epstein and Levin, with three batches before the branches. 12 divides `m`.
pub(crate) fn branching(referee: &mut Referee<'_>, m: u32) -> Played {
    referee.limits.capacity = 86_730_001;
    for size in [294_010, 1_770_010] {
        referee.give(size, m);
        referee.could_end_with(&[])?;
    }
    let openers = probe_often(referee, m, [12_390_012, 12_390_010], opens_a_bin)?.next_multiple_of(12);
    referee.could_end_with(&[])?;

    let half = 43_365_010;
    let third = (28_910_010, m);
    // This one leaves room for a lesser item in a bin, where it has none for a greater.
    let wide_third = (30_974_990, 7 * (m - openers) / 6);
    let narrow_half = (43_365_001, (7 * m - 5 * openers) / 6);
    let branches: [&[_]; 5] =
        [&[(half, m / 3)], &[third], &[third, (half, m)], &[wide_third], &[wide_third, narrow_half]];
    branches.into_iter().try_for_each(|branch| referee.could_end_with(branch))
}
