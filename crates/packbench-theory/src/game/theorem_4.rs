//! Theorem 4's adversary, who watches a max-min algorithm and then chooses the instance.

use super::{Played, Referee};
use crate::families;

/// Until the algorithm has packed all the 102s or all the 97s, it cannot have seen a 101. An instance
/// without any, and with just one more 102 and 97 than it has packed by then, looks the same to it so far.
/// Whatever it did suits only one of the two.
pub(crate) fn play(referee: &mut Referee<'_>, m: u32) -> Played {
    let full = families::theorem_4(m, referee.limits.k);
    let mut large = 0;
    let mut small = 0;
    for step in referee.could_be(full.clone())? {
        if large.max(small) == m as usize {
            break;
        }
        large += usize::from(full.sizes[step.position] == 102);
        small += usize::from(full.sizes[step.position] == 97);
    }
    referee.could_be(families::theorem_4_without_middle(large + 1, small + 1, full.limits.k)).map(drop)
}
