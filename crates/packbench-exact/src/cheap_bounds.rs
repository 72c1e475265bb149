//! Lower bounds that take a few passes over the distinct sizes.

use packbench_core::runs::{Run, fitting};
use packbench_core::{Limits, Size, bounds};

use crate::budget::{Budget, Spent};
use crate::problem::Kinds;
use crate::scale::Scale;
use crate::{bins_for_pairs, bound_by_pairs};

/// Fekete and Schepers's functions are tried for parameters up to this.
const MAX_PARTS: u128 = 12;
/// Of a longer instance, [`cheap_bound`] tries its slower bounds on only so many items.
const MOST_TRIED: usize = 1 << 13;

/// The best bound that takes a few passes over the sizes, which are sorted largest first. For k ≤ 2 it is the optimum.
pub fn cheap_bound<S: Size>(sorted: &[S], limits: Limits<S>) -> usize {
    if limits.k.slots() == 2 || sorted.is_empty() {
        return bins_for_pairs(sorted, limits.capacity);
    }
    let plain = bounds::l2(sorted, limits).max(bound_by_pairs(sorted, limits.capacity));
    // The last of every few items stands for those few. If these need more than b bins, even in fractions, all need more
    // than b for each of the few.
    let stride = sorted.len().div_ceil(MOST_TRIED);
    let thinned: Vec<S> = sorted.chunks_exact(stride).map(|few| few[stride - 1]).collect();
    let (kinds, demand) = Kinds::of(&thinned, limits);
    let mut bins = plain.div_ceil(stride);
    let unlimited = &mut Budget::steps(u64::MAX);
    raise(&mut bins, &kinds.runs(&demand), kinds.limits, usize::MAX, unlimited)
        .expect("the budget has no end");
    bins = Crowding::default().raise(&thinned, limits.capacity, bins);
    plain.max((bins - 1) * stride + 1)
}

/// Raises `bound` by each of the bounds in turn, and stops early once it reaches `enough`.
pub fn raise(
    bound: &mut usize,
    runs: &[Run<u128>],
    limits: Limits,
    enough: usize,
    budget: &mut Budget,
) -> Result<(), Spent> {
    budget.spend(40 * runs.len())?;
    *bound = (*bound).max(by_largest_items(runs, limits)).max(by_places(runs, limits));
    // The products below must not overflow.
    if limits.capacity < 1 << 96 {
        for parts in 1..=MAX_PARTS {
            if *bound >= enough {
                break;
            }
            budget.spend(20 * runs.len())?;
            *bound = (*bound).max(by_dual_feasible_function(runs, limits.capacity, parts));
        }
    }
    Ok(())
}

/// Of the i largest items, a bin holds no more than k, nor more than the smallest of them that fit.
fn by_largest_items(runs: &[Run<u128>], limits: Limits) -> usize {
    // Looking this far back is enough for bins of few items, which is where the bound is strong.
    const LOOK_BACK: usize = 16;
    let mut items = 0;
    let mut bound = 0;
    for (last, run) in runs.iter().enumerate() {
        items += run.count as usize;
        let mut room = limits.capacity;
        let mut per_bin = 0;
        for (steps, other) in runs[..=last].iter().rev().enumerate() {
            let most = if steps == LOOK_BACK { u32::MAX - per_bin } else { other.count };
            let count = if other.size > room { 0 } else { fitting(other.size, room, most) };
            room -= other.size * u128::from(count);
            per_bin += count;
            if count < other.count || steps == LOOK_BACK {
                break;
            }
        }
        bound = bound.max(items.div_ceil(per_bin.min(limits.k.slots()) as usize));
    }
    bound
}

/// An item above C/2 leaves places for only so many of the smallest; the rest go k to a bin.
fn by_places(runs: &[Run<u128>], limits: Limits) -> usize {
    let Some(k) = limits.k.get() else { return 0 };
    let (large, small) = runs.split_at(runs.partition_point(|run| run.size > limits.capacity - run.size));
    let mut without_place: usize = small.iter().map(|run| run.count as usize).sum();
    let mut smallest = small.iter().rev().peekable();
    let mut load = 0;
    let mut companions = 0;
    let mut bins = 0;
    // Rooms grow along the large items, so each one's companions extend the last one's.
    for run in large {
        let room = limits.capacity - run.size;
        while let Some(whole) =
            smallest.next_if(|next| fitting(next.size, room - load, next.count) == next.count)
        {
            load += whole.size * u128::from(whole.count);
            companions += whole.count;
        }
        let partly = smallest.peek().map_or(0, |next| fitting(next.size, room - load, next.count));
        without_place =
            without_place.saturating_sub((companions + partly).min(k - 1) as usize * run.count as usize);
        bins += run.count as usize;
    }
    bins + without_place.div_ceil(k as usize)
}

/// Fekete and Schepers: round each size down to a number of (p + 1)-ths of a bin and count those as
/// p-ths, unless it is such a number exactly. Before that, for each threshold, drop the items below it
/// and count as whole bins those that leave less room than it.
fn by_dual_feasible_function(runs: &[Run<u128>], capacity: u128, parts: u128) -> usize {
    let whole = parts * (parts + 1);
    let weight = |run: &Run<u128>| {
        let scaled = run.size * (parts + 1);
        let shares = scaled / capacity;
        u128::from(run.count) * shares * if shares * capacity == scaled { parts } else { parts + 1 }
    };
    let mut total: u128 = runs.iter().map(weight).sum();
    let mut best = total;
    let mut large = runs.iter().peekable();
    for threshold in runs.iter().rev().take_while(|run| run.size <= capacity - run.size) {
        while let Some(run) = large.next_if(|run| capacity - run.size < threshold.size) {
            total = total - weight(run) + u128::from(run.count) * whole;
        }
        best = best.max(total);
        total -= weight(threshold);
    }
    best.div_ceil(whole) as usize
}

/// Of the q · bins + t largest items, some t bins hold (q + 1) · t. So the smallest so many of them must fit t bins.
///
/// For example, if 10 items go into 4 bins, the two bins with the most items have at least six.
#[derive(Default)]
pub struct Crowding {
    /// The total size of the first 0, 1, 2, … items.
    totals: Vec<i64>,
}

impl Crowding {
    /// The sum of [`MOST_TRIED`] sizes of so many bits cannot overflow.
    const CAPACITY_BITS: u32 = 48;

    /// The fewest bins from `bins` on that it allows.
    pub fn raise<S: Size>(&mut self, sorted: &[S], capacity: S, mut bins: usize) -> usize {
        let scale = Scale::of(capacity, Self::CAPACITY_BITS);
        let mut total = 0;
        self.totals.clear();
        self.totals.push(0);
        self.totals.extend(sorted.iter().map(|&size| {
            total += scale.down(size);
            total
        }));
        while bins > 0 && self.are_too_few(bins, scale.capacity) {
            bins += 1;
        }
        bins
    }

    fn are_too_few(&self, bins: usize, capacity: i64) -> bool {
        let items = self.totals.len() - 1;
        for q in 1..items.div_ceil(bins) {
            for t in 1..=bins.min(items - q * bins) {
                let largest = q * bins + t;
                if self.totals[largest] - self.totals[largest - (q + 1) * t] > t as i64 * capacity {
                    return true;
                }
            }
        }
        false
    }
}
