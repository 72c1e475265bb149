//! Whether an instance lists its items in an order in which they could have arrived.

use std::collections::HashSet;

use itertools::Itertools;
use packbench_instances::{Instance, VectorInstance};

/// An online algorithm would gain from any of these orders: sorted, grouped by size, or bin by bin.
pub fn is_arranged(instance: &VectorInstance) -> bool {
    let dimensions = &instance.dimensions;
    dimensions.iter().any(is_sorted) || dimensions.iter().all(is_in_full_bins) || is_grouped(instance)
}

/// In either direction. Equal sizes alone are in no order.
fn is_sorted(instance: &Instance) -> bool {
    let sizes = || instance.sizes.iter();
    sizes().is_sorted() != sizes().is_sorted_by(|a, b| a >= b)
}

/// Whether Next Fit fills two bins or more exactly, and leaves room in none but the last.
fn is_in_full_bins(instance: &Instance) -> bool {
    let mut room = instance.capacity;
    let mut full_bins = 0;
    for size in instance.sizes.iter() {
        let Some(left) = room.checked_sub(size) else { return false };
        full_bins += usize::from(left == 0);
        room = if left == 0 { instance.capacity } else { left };
    }
    full_bins >= 2
}

/// Whether it looks expanded from counts: all equal items stand together, and some of several sizes repeat.
fn is_grouped(instance: &VectorInstance) -> bool {
    let mut dimensions: Vec<_> = instance.dimensions.iter().map(|dimension| dimension.sizes.iter()).collect();
    let items =
        (0..instance.n()).map(|_| dimensions.iter_mut().flat_map(Iterator::next).collect::<Vec<u128>>());
    let mut seen = HashSet::new();
    let mut repeated = 0;
    for (count, sizes) in items.dedup_with_count() {
        repeated += usize::from(count > 1);
        if !seen.insert(sizes) {
            return false;
        }
    }
    repeated > 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_order_that_was_made_is_arranged() {
        let is = |sizes: &[u128]| is_arranged(&Instance::new("", 10, sizes.iter().copied()).into());
        assert!(is(&[7, 5, 5, 1]) && is(&[1, 2, 9]) && is(&[3, 3, 8, 8, 8, 1]) && is(&[3, 7, 5, 1, 4, 2]));
        assert!(
            !is(&[])
                && !is(&[4, 4, 4])
                && !is(&[3, 3, 8, 1])
                && !is(&[3, 3, 8, 8, 3])
                && !is(&[3, 7, 5, 6, 4])
        );
    }
}
