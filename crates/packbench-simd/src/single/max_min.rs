//! Max-Min, when only the bins are counted.
//!
//! In a long list the sizes change slowly, so the same *pattern*, say one head and two tails, fills many bins in a row.
//! Four sizes tell whether it fills the next hundred: their largest head and tail show that the pattern always fits, and
//! their smallest that nothing more ever does. Those bins are then skipped.

use packbench_core::{Limits, Size};

/// So many bins are packed item by item between two tries at skipping.
const PLAIN_BINS: usize = 24;
const FEWEST_SKIPPED: usize = 16;

#[derive(Clone, Copy, Default)]
struct Pattern {
    heads: usize,
    tails: usize,
}

pub fn count<S: Size>(sorted: &[S], limits: Limits<S>) -> usize {
    if limits.k.can_bind(sorted.len()) {
        count_bins::<S, true>(sorted, limits)
    } else {
        count_bins::<S, false>(sorted, limits)
    }
}

/// Without `LIMITED` it does not heed k.
#[inline(never)]
fn count_bins<S: Size, const LIMITED: bool>(mut left: &[S], limits: Limits<S>) -> usize {
    let mut bins = 0;
    loop {
        let mut pattern = Pattern::default();
        for _ in 0..PLAIN_BINS {
            if left.is_empty() {
                return bins;
            }
            pattern = fill_bin::<S, LIMITED>(&mut left, limits);
            bins += 1;
        }
        let mut skipped = FEWEST_SKIPPED;
        while skipped >= FEWEST_SKIPPED {
            if pattern.fills(skipped, left, limits) {
                left = &left[skipped * pattern.heads..left.len() - skipped * pattern.tails];
                bins += skipped;
                skipped *= 2;
            } else {
                skipped /= 2;
            }
        }
    }
}

/// Takes one bin's items from a list that is not empty. A loop for each end spares them the question of which is due.
#[inline(always)]
fn fill_bin<S: Size, const LIMITED: bool>(left: &mut &[S], limits: Limits<S>) -> Pattern {
    let before = left.len();
    let mut room = limits.capacity - left[0];
    let mut slots = limits.k.slots() - 1;
    *left = &left[1..];
    while let &[head, ref others @ ..] = *left
        && head <= room
        && (!LIMITED || slots > 0)
    {
        *left = others;
        room = room - head;
        slots -= 1;
    }
    let between = left.len();
    while let &[ref others @ .., tail] = *left
        && tail <= room
        && (!LIMITED || slots > 0)
    {
        *left = others;
        room = room - tail;
        slots -= 1;
    }
    Pattern { heads: before - between, tails: between - left.len() }
}

impl Pattern {
    /// Whether each of the next `bins` bins is sure to be like this.
    fn fills<S: Size>(self, bins: usize, left: &[S], limits: Limits<S>) -> bool {
        let Self { heads, tails } = self;
        if bins * (heads + tails) >= left.len() || limits.capacity.bits() > 64 {
            return false;
        }
        let load = |heads: usize, head: S, tails: usize, tail: S| {
            heads as u128 * head.to_u128() + tails as u128 * tail.to_u128()
        };
        let last = left.len() - 1;
        let largest_head = left[0];
        let smallest_head = left[bins * heads];
        let largest_tail = left[last - bins * tails];
        let smallest_tail = left[last];
        let capacity = limits.capacity.to_u128();
        let k = limits.k.slots() as usize;
        load(heads, largest_head, tails, largest_tail) <= capacity
            && (heads == k || load(heads + 1, smallest_head, 0, S::ZERO) > capacity)
            && (heads + tails == k || load(heads, smallest_head, tails + 1, smallest_tail) > capacity)
    }
}
