//! The game that forces 10/7 at k = 2. It bisects on the sizes, so it is exact.

use super::referee::opens_a_bin;
use super::{Played, Referee};

/// The last phase takes up to 1.8 m items, and each halves a range of 2¹²³ sizes.
pub const MAX_M: u32 = 60;
const CAPACITY: u128 = 1 << 126;

/// Each item that opens a bin is kept larger than each that does not.
pub(crate) fn play(referee: &mut Referee<'_>, m: u32) -> Played {
    referee.limits.capacity = CAPACITY;
    let mut low = 0u128;
    let mut high = 1 << (m + 1);
    let mut pairs = 0;
    for _ in 0..m {
        let size = low.midpoint(high);
        if referee.give_and_see(size, opens_a_bin)? {
            high = size;
        } else {
            low = size;
            pairs += 1;
        }
    }
    let alone = m - 2 * pairs;
    if 2 * alone >= pairs {
        // These fit beside the second item of each pair, but beside none that is alone.
        return referee.could_end_with(&[(CAPACITY - low, pairs)]);
    }
    give_halves(referee, m)?;
    referee.could_end_with(&[])
}

/// Gives a small item for each large one that found a partner, and else a large one.
fn give_halves(referee: &mut Referee<'_>, tiny_items: u32) -> Played {
    let mut low = CAPACITY / 8 * 3;
    let mut high = CAPACITY / 2;
    let mut large_opened = 0;
    let mut large_joined = 0;
    let mut small_opened = 0;
    let mut small_joined = 0;
    while small_opened < large_joined || large_opened < tiny_items + small_joined {
        let size = low.midpoint(high);
        let is_small = small_opened < large_joined;
        let opened = referee.give_and_see(if is_small { size } else { CAPACITY - size }, opens_a_bin)?;
        match (is_small, opened) {
            (true, true) => (small_opened, high) = (small_opened + 1, size),
            (true, false) => (small_joined, low) = (small_joined + 1, size),
            (false, true) => (large_opened, low) = (large_opened + 1, size),
            (false, false) => (large_joined, high) = (large_joined + 1, size),
        }
    }
    Ok(())
}
