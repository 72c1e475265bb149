//! Lower bounds for one instance of any number of dimensions. Each function gives one for each k.

use packbench_core::{Sorted, bounds, with_sizes};
use packbench_exact::cheap_bound;
use packbench_instances::{Instance, VectorInstance};
use packbench_simd::Level;
use packbench_vector::{AnyItems, Bounds, Ranking, with_items};

use crate::{ItemLimit, Limits, Size};

pub fn l1_bounds(instance: &VectorInstance, limits: &[ItemLimit]) -> Vec<usize> {
    let by_volume = |dimension: &Instance| with_sizes!(&dimension.sizes, sizes => bounds::l1(sizes, Limits::new(dimension.capacity).cast()));
    with_counts(instance, limits, instance.dimensions.iter().map(by_volume).max().unwrap_or(0))
}

pub fn l2_bounds(instance: &VectorInstance, limits: &[ItemLimit]) -> Vec<usize> {
    let level = Level::best();
    let by_sizes = match &instance.dimensions[..] {
        [only] => with_sizes!(&only.sizes, sizes => {
            let limits = Limits::new(only.capacity).cast();
            bounds::l2(sorted(sizes, limits.capacity).sizes(), limits)
        }),
        _ => {
            with_items!(&AnyItems::new(instance), items => Bounds::new(level).l2(items, &mut Ranking::new(level)))
        }
    };
    with_counts(instance, limits, by_sizes)
}

/// The best that are quick: `l2`, and each dimension's own.
pub fn cheap_bounds(instance: &VectorInstance, limits: &[ItemLimit]) -> Vec<usize> {
    let mut bounds = l2_bounds(instance, limits);
    for dimension in &instance.dimensions {
        with_sizes!(&dimension.sizes, sizes => {
            let unlimited = Limits::new(dimension.capacity).cast();
            let sorted = sorted(sizes, unlimited.capacity);
            for (bound, &k) in bounds.iter_mut().zip(limits) {
                *bound = cheap_bound(sorted.sizes(), unlimited.with_k(k)).max(*bound);
            }
        });
    }
    bounds
}

pub fn sorted<S: Size>(sizes: &[S], capacity: S) -> Sorted<S> {
    let mut sorted = Sorted::default();
    sorted.sort(sizes, capacity);
    sorted
}

fn with_counts(instance: &VectorInstance, limits: &[ItemLimit], by_sizes: usize) -> Vec<usize> {
    limits.iter().map(|&k| by_sizes.max(bounds::by_count(instance.n(), k))).collect()
}
