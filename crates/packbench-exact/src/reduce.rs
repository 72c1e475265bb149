//! Fixes bins that some optimal packing is sure to have (Martello and Toth's dominance).

use std::collections::BTreeSet;

use crate::budget::{Budget, Spent};
use crate::problem::{Kinds, Packing, Pattern, extend, remove, repeats};

/// Looking for the best pair of companions takes a pass over the kinds, so it is done only for this many.
const PAIRS_UP_TO_KINDS: usize = 2000;

struct Remaining<'a> {
    kinds: &'a Kinds,
    demand: &'a mut [u32],
    present: BTreeSet<u32>,
}

impl Remaining<'_> {
    /// The kinds of the items that could join an item of kind `beside` in `room`, largest first, with up
    /// to three items of each kind.
    fn companions(&self, beside: u32, room: u128) -> impl DoubleEndedIterator<Item = u32> {
        let first = self.kinds.sizes.partition_point(|&size| size > room) as u32;
        let copies =
            move |kind: u32| (self.demand[kind as usize] - u32::from(kind == beside)).min(3) as usize;
        self.present.range(first..).flat_map(move |&kind| std::iter::repeat_n(kind, copies(kind)))
    }

    /// A bin for an item of `kind` that is as good as any other bin for it.
    fn dominant_bin(&self, kind: u32, k_binds: bool) -> Option<Pattern> {
        let size = |kind: u32| self.kinds.sizes[kind as usize];
        let (room, k) = (self.kinds.limits.capacity - size(kind), self.kinds.limits.k.slots());
        let mut pattern = vec![(kind, 1)];
        let Some(largest) = self.companions(kind, room).next().filter(|_| k > 1) else {
            return Some(pattern);
        };
        let fit_together = |count: usize| {
            let mut smallest = self.companions(kind, room).rev();
            (0..count).try_fold(room, |room, _| room.checked_sub(size(smallest.next()?))).is_some()
        };
        let no_pair_is_larger = || {
            let mut items = self.companions(kind, room).map(size);
            let (mut high, mut low) = (items.next(), items.next_back());
            while let (Some(a), Some(b)) = (high, low) {
                match (b > room - a, b > size(largest) - a) {
                    (true, _) => high = items.next(),
                    (false, true) => return false,
                    (false, false) => low = items.next_back(),
                }
            }
            true
        };
        // Swapping one item for several is safe only if k cannot object.
        let dominates = k == 2
            || !fit_together(2)
            || !k_binds
                && (size(largest) == room
                    || self.present.len() <= PAIRS_UP_TO_KINDS && !fit_together(3) && no_pair_is_larger());
        dominates.then(|| {
            extend(&mut pattern, largest, 1);
            pattern
        })
    }
}

/// A problem less its dominant bins. Its kinds are numbered anew, so that those used up cost nothing more.
pub struct Reduced {
    /// The dominant bins, in the original's kinds.
    pub fixed: Packing,
    pub kinds: Kinds,
    pub demand: Vec<u32>,
    original_kinds: Vec<u32>,
}

impl Reduced {
    pub fn of(kinds: &Kinds, demand: &[u32], budget: &mut Budget) -> Result<Self, Spent> {
        let mut demand = demand.to_vec();
        let fixed = fix_dominant_bins(kinds, &mut demand, budget)?;
        let original_kinds: Vec<u32> =
            (0..demand.len() as u32).filter(|&kind| demand[kind as usize] > 0).collect();
        let sizes = original_kinds.iter().map(|&kind| kinds.sizes[kind as usize]).collect();
        demand.retain(|&count| count > 0);
        Ok(Self { fixed, kinds: Kinds { sizes, limits: kinds.limits }, demand, original_kinds })
    }

    /// A packing of the reduced problem in the original's kinds.
    pub fn restore(&self, packing: &Packing) -> Packing {
        let restore = |&(kind, count): &(u32, u32)| (self.original_kinds[kind as usize], count);
        packing.iter().map(|(pattern, bins)| (pattern.iter().map(restore).collect(), *bins)).collect()
    }
}

/// Takes the dominant bins out of `demand` and returns them.
fn fix_dominant_bins(kinds: &Kinds, demand: &mut [u32], budget: &mut Budget) -> Result<Packing, Spent> {
    let k_binds = kinds.most_in_a_bin(demand) > kinds.limits.k.slots();
    budget.spend(10 * demand.len())?;
    let mut rest = Remaining { kinds, present: (0..demand.len() as u32).collect(), demand };
    let mut fixed = Packing::new();
    loop {
        let fixed_before = fixed.len();
        for kind in 0..kinds.sizes.len() as u32 {
            while rest.demand[kind as usize] > 0 {
                budget.spend(300 + rest.present.len().min(PAIRS_UP_TO_KINDS))?;
                let Some(pattern) = rest.dominant_bin(kind, k_binds) else { break };
                // With fewer items left the same bin is still dominant.
                let bins = repeats(&pattern, rest.demand);
                remove(rest.demand, &pattern, bins);
                for (used_up, _) in pattern.iter().filter(|&&(kind, _)| rest.demand[kind as usize] == 0) {
                    rest.present.remove(used_up);
                }
                fixed.push((pattern, bins));
            }
        }
        if fixed.len() == fixed_before {
            return Ok(fixed);
        }
    }
}
