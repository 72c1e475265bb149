//! Theorem 4's adversary, who watches the algorithm and then chooses the instance.

use packbench_core::{Algorithm, ItemLimit, PackError, Workspace, bins_of};

use crate::{Planted, families, trace};

/// An instance with its optimal packing, and the bins that the algorithm used on it.
pub struct Game {
    /// The instance.
    pub planted: Planted,
    /// The algorithm's bins.
    pub bins: usize,
}

/// Plays against `algorithm` with `m` items of each size, and returns the worse of the two instances.
///
/// Until the algorithm has packed all the 102s or all the 97s, it cannot have seen a 101. An instance
/// without any, and with just one more 102 and 97 than it has packed by then, looks the same to it so far.
/// Whatever it did suits only one of the two.
pub fn play_theorem_4(algorithm: &Algorithm, m: u32) -> Result<Game, PackError> {
    let full = families::theorem_4(m, ItemLimit::NONE);
    let steps = trace(&mut Workspace::default(), algorithm, &full.sizes, full.limits)?;
    let (mut large, mut small) = (0, 0);
    for step in &steps {
        if large.max(small) == m as usize {
            break;
        }
        large += usize::from(full.sizes[step.position] == 102);
        small += usize::from(full.sizes[step.position] == 97);
    }
    let cut_short = families::theorem_4_without_middle(large + 1, small + 1);
    let first = Game { bins: bins_of(&steps), planted: full };
    let second = Game { bins: cut_short.bins_used_by(algorithm, ItemLimit::NONE)?, planted: cut_short };
    Ok(if second.bins * first.planted.bins() > first.bins * second.planted.bins() { second } else { first })
}
