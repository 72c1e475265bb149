//! Bounds and packs one instance.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use packbench_core::{Sorted, bounds, sorted_bytes, with_sizes};
pub use packbench_exact::Solution as Optimum;
use packbench_exact::{Budget, Goal, Solver};
use packbench_instances::{Instance, VectorInstance};
use packbench_simd::Level;
use packbench_vector::{AnyItems, Bounds, Ranking, with_items};

use super::Comparison;
use crate::footprint::{bytes_to_pack_instance, bytes_to_solve};
use crate::vectors::{pack_instance, select};
use crate::{Algorithm, Bound, ItemLimit, Limits, Packer, Size};

/// An instance under one k, and the algorithms that are to pack it here.
pub struct Task<'a> {
    pub comparison: &'a Comparison,
    pub instance: &'a VectorInstance,
    pub k: ItemLimit,
    pub algorithms: &'a [Algorithm],
}

/// What is known of the optimum, and each algorithm's bins or why it has none.
pub type Measured = (Optimum, Vec<Result<usize, String>>);

/// Why the algorithm has no meaning for the instance, if it has none.
pub fn check_suits(algorithm: &Algorithm, instance: &VectorInstance, k: ItemLimit) -> Result<(), String> {
    match one_dimension(algorithm, instance) {
        Some(only) => {
            let limits = Limits { capacity: only.capacity, k };
            algorithm.suits(limits, instance.n()).map_err(|error| error.to_string())
        }
        None => {
            select(std::slice::from_ref(algorithm), instance).map(drop).map_err(|error| error.to_string())
        }
    }
}

/// The instance, if the code of one dimension packs it.
fn one_dimension<'a>(algorithm: &Algorithm, instance: &'a VectorInstance) -> Option<&'a Instance> {
    match &instance.dimensions[..] {
        [only] if !algorithm.is_for_vectors() => Some(only),
        _ => None,
    }
}

impl Task<'_> {
    /// Once `stop` is raised, the result means nothing.
    pub fn measure(&self, packer: &mut Packer, stop: &Arc<AtomicBool>) -> Measured {
        let (instance, k) = (self.comparison.in_order(self.instance), self.k);
        let bins = |algorithm: &Algorithm| match one_dimension(algorithm, &instance) {
            Some(only) => {
                let limits = Limits { capacity: only.capacity, k };
                let packed = with_sizes!(&only.sizes, sizes => packer.pack(algorithm, sizes, limits.cast()));
                packed.map(|packing| packing.bin_count()).map_err(|error| error.to_string())
            }
            None => {
                let packed = pack_instance(algorithm.clone(), &instance, k, self.comparison.measure, stop);
                packed.map(|packing| packing.bin_count()).map_err(|error| error.to_string())
            }
        };
        (self.optimum(stop), self.algorithms.iter().map(bins).collect())
    }

    fn optimum(&self, stop: &Arc<AtomicBool>) -> Optimum {
        let dimensions = &self.instance.dimensions;
        let limits = |dimension: &Instance| Limits { capacity: dimension.capacity, k: self.k };
        let lower_bound = match (self.comparison.bound, &dimensions[..]) {
            (Bound::L1, _) => {
                let l1 =
                    |one: &Instance| with_sizes!(&one.sizes, sizes => bounds::l1(sizes, limits(one).cast()));
                dimensions.iter().map(l1).max().unwrap_or(0)
            }
            (_, [only]) => {
                return with_sizes!(&only.sizes, sizes => self.by_sorting(sizes, limits(only).cast(), stop));
            }
            _ => with_items!(&AnyItems::new(self.instance), items => {
                let by_sizes = Bounds::new(Level::best()).l2(items, &mut Ranking::new(Level::best()));
                by_sizes.max(bounds::by_count(items.n(), self.k))
            }),
        };
        Optimum { lower_bound, bins: usize::MAX, is_cut_short: false }
    }

    fn by_sorting<S: Size>(&self, sizes: &[S], limits: Limits<S>, stop: &Arc<AtomicBool>) -> Optimum {
        let mut sorted = Sorted::default();
        sorted.sort_stably(sizes, limits.capacity);
        let goal = match self.comparison.bound {
            Bound::Lp => Goal::LpBound,
            Bound::Exact => Goal::Optimum,
            _ => {
                return Optimum {
                    lower_bound: bounds::l2(sorted.sizes(), limits),
                    bins: usize::MAX,
                    is_cut_short: false,
                };
            }
        };
        let budget = Budget::effort(self.comparison.effort).until(stop);
        Solver::default().solve(sorted.sizes(), limits, goal, budget)
    }

    /// The most memory that a thread takes for it.
    pub fn bytes(&self) -> u64 {
        let packing = bytes_to_pack_instance(self.algorithms, self.instance, self.k, self.comparison.measure);
        let solving = if self.comparison.bound.needs_solver() {
            bytes_to_solve(&self.instance.dimensions[0])
        } else {
            0
        };
        // It may be shuffled, in a copy, and is sorted for its bound.
        let sorted = sorted_bytes(self.instance.n() as u64, self.instance.dimensions[0].sizes.width(), true);
        self.instance.bytes() + sorted + packing + solving
    }
}
