//! Martello and Toth's bound for a long list, without walking all of it.
//!
//! The bound is the highest point of a walk that adds each small item and takes off each room that it fits.
//! The height at the end of a stretch of items takes only two sums and a search. Inside, the walk cannot rise
//! by more than the stretch's items, so only the few stretches that could pass the highest point so far are
//! looked into. Each of those is halved, and so on.

use super::total;
use crate::Size;

/// The most stretches that the whole list is cut into.
const PARTS: usize = 128;
const SHORTEST_PART: usize = 128;
/// A stretch with no more items than this is walked.
const WALKED_UP_TO: usize = 16;

/// The bins that the small items need beside those of the large ones. The capacity fits 64 bits.
#[inline(always)]
pub fn extra_bins<S: Size>(large: &[S], small: &[S], capacity: S) -> usize {
    let mut walk = Walk { capacity, highest: 0 };
    // The rest is only ever cut, so its total does not matter.
    let mut rest = Stretch { large, small, height: 0, items_total: 0 };
    let length = small.len().div_ceil(PARTS).next_multiple_of(SHORTEST_PART);
    // All are cut before any is looked into, so that the highest of their ends is known by then.
    let mut parts = [Stretch::default(); PARTS];
    let parts = &mut parts[..small.len().div_ceil(length)];
    for part in parts.iter_mut() {
        (*part, rest) = walk.cut(rest, length.min(rest.small.len()));
    }
    for part in parts {
        walk.look_into(*part);
    }
    (walk.highest / capacity.to_u128() as i128) as usize
}

struct Walk<S> {
    capacity: S,
    /// The highest point so far, rounded up to whole bins.
    highest: i128,
}

#[derive(Clone, Copy, Default)]
struct Stretch<'a, S> {
    /// The large items whose rooms have not been taken off. The last has the largest room.
    large: &'a [S],
    small: &'a [S],
    /// The height before it.
    height: i128,
    items_total: i128,
}

impl<S: Size> Walk<S> {
    fn reach(&mut self, height: i128) {
        if height > self.highest {
            self.highest = (height as u128).next_multiple_of(self.capacity.to_u128()) as i128;
        }
    }

    /// Cuts a stretch behind so many items, and takes in the height there.
    #[inline(always)]
    fn cut<'a>(&mut self, whole: Stretch<'a, S>, items: usize) -> (Stretch<'a, S>, Stretch<'a, S>) {
        let (small, later_small) = whole.small.split_at(items);
        let items_total = total(small) as i128;
        let fitted_up_to = self.capacity - small[items - 1];
        let (later_large, large) =
            whole.large.split_at(whole.large.partition_point(|&size| size > fitted_up_to));
        let rooms_total = large.len() as u128 * self.capacity.to_u128() - total(large);
        let height = whole.height + items_total - rooms_total as i128;
        self.reach(height);
        (
            Stretch { large, small, height: whole.height, items_total },
            Stretch {
                large: later_large,
                small: later_small,
                height,
                items_total: whole.items_total - items_total,
            },
        )
    }

    fn look_into(&mut self, stretch: Stretch<'_, S>) {
        if stretch.height + stretch.items_total <= self.highest {
            return;
        }
        if stretch.small.len() > WALKED_UP_TO {
            let (first, second) = self.cut(stretch, stretch.small.len() / 2);
            self.look_into(first);
            return self.look_into(second);
        }
        let Stretch { mut large, small, mut height, .. } = stretch;
        for &size in small {
            while let [rest @ .., last] = large
                && self.capacity - *last >= size
            {
                large = rest;
                height -= (self.capacity - *last).to_u128() as i128;
            }
            height += size.to_u128() as i128;
            self.reach(height);
        }
    }
}
