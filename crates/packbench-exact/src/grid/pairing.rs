//! Bins that hold at most two items, whose best packing is known.

use packbench_core::Size;

/// The fewest bins for sorted sizes, two to a bin at most. The largest goes with the smallest if they fit, and else alone.
pub fn bins_for_pairs<S: Size>(sorted: &[S], capacity: S) -> usize {
    let mut bins = 0;
    let mut end = sorted.len();
    while bins < end {
        // If the two are one item, nothing is left either way.
        end -= usize::from(sorted[end - 1] <= capacity - sorted[bins]);
        bins += 1;
    }
    bins
}

/// A lower bound under any k: the bins for the largest items, as far as no three of them fit together.
pub fn bound_by_pairs<S: Size>(sorted: &[S], capacity: S) -> usize {
    let fit_together =
        |three: &[S]| three[1] <= capacity - three[0] && three[2] <= capacity - three[0] - three[1];
    let above_third = sorted.partition_point(|&size| size > capacity / S::from(3));
    let mut large = above_third.max(2).min(sorted.len());
    while large < sorted.len() && !fit_together(&sorted[large - 2..=large]) {
        large += 1;
    }
    bins_for_pairs(&sorted[..large], capacity)
}
