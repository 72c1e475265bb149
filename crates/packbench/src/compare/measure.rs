//! Bounds and packs one instance.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use packbench_core::{sorted_bytes, with_sizes};
pub use packbench_exact::Solution as Optimum;
use packbench_exact::{Budget, Goal, Solver, narrow_under_each_k};
use packbench_instances::{Instance, VectorInstance};

use super::{Comparison, Member};
use crate::bounds::{cheap_bounds, l1_bounds, l2_bounds, sorted};
use crate::footprint::{bytes_to_pack_instance, bytes_to_solve};
use crate::vectors::{pack_instance, select};
use crate::{Algorithm, Bound, ItemLimit, Limits, Packer, Size};

/// An instance, and under each k the algorithms that are to pack it here.
pub struct Task<'a> {
    pub comparison: &'a Comparison,
    pub member: &'a Member,
    pub bound: Bound,
    pub lineups: &'a [(ItemLimit, Vec<Algorithm>)],
}

/// What came of an instance under one k.
#[derive(Clone)]
pub struct Measured {
    pub optimum: Optimum,
    /// Each algorithm's bins, or why it has none.
    pub bins: Vec<Result<usize, String>>,
}

/// Why the algorithm has no meaning for the instance, if it has none.
pub fn check_suits(algorithm: &Algorithm, instance: &VectorInstance, k: ItemLimit) -> Result<(), String> {
    match one_dimension(algorithm, instance) {
        Some(only) => {
            let limits = Limits { capacity: only.capacity, k };
            let suited =
                algorithm.suits(limits, instance.n()).and_then(|()| algorithm.suits_scale(only.units.scale));
            suited.map_err(|error| error.to_string())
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
    /// One for each k. Once `stop` is raised, the result means nothing.
    pub fn measure(&self, packer: &mut Packer, stop: &Arc<AtomicBool>) -> Vec<Measured> {
        let instance = self.comparison.in_order(self.member);
        let limits: Vec<ItemLimit> = self.lineups.iter().map(|&(k, _)| k).collect();
        let bounds = match self.bound {
            Bound::L1 => l1_bounds(&self.member.instance, &limits),
            Bound::Estimate => cheap_bounds(&self.member.instance, &limits),
            _ => l2_bounds(&self.member.instance, &limits),
        };
        let mut optima = Vec::new();
        let mut all_bins = Vec::new();
        for ((k, algorithms), lower_bound) in self.lineups.iter().zip(bounds) {
            let bins: Vec<_> = algorithms
                .iter()
                .map(|algorithm| self.bins(algorithm, &instance, *k, packer, stop))
                .collect();
            let fewest = bins.iter().flatten().copied().min().unwrap_or(instance.n());
            optima.push(Optimum { lower_bound, bins: fewest, is_cut_short: false });
            all_bins.push(bins);
        }
        if let Some(only) = self.solved_dimension() {
            with_sizes!(&only.sizes, sizes => self.solve(sizes, Limits::new(only.capacity).cast(), &mut optima, stop));
        }
        optima.into_iter().zip(all_bins).map(|(optimum, bins)| Measured { optimum, bins }).collect()
    }

    fn bins(
        &self,
        algorithm: &Algorithm,
        instance: &VectorInstance,
        k: ItemLimit,
        packer: &mut Packer,
        stop: &Arc<AtomicBool>,
    ) -> Result<usize, String> {
        let Some(only) = one_dimension(algorithm, instance) else {
            let packed = pack_instance(algorithm.clone(), instance, k, self.comparison.measure, stop);
            return packed.map(|packing| packing.bin_count()).map_err(|error| error.to_string());
        };
        let limits = Limits { capacity: only.capacity, k };
        let packed = with_sizes!(&only.sizes, sizes => packer.pack(algorithm, sizes, limits.cast()));
        packed.map(|packing| packing.bin_count()).map_err(|error| error.to_string())
    }

    /// The instance, if the solver is to get it.
    fn solved_dimension(&self) -> Option<&Instance> {
        match &self.member.instance.dimensions[..] {
            [only] if !matches!(self.bound, Bound::L1 | Bound::L2) => Some(only),
            _ => None,
        }
    }

    fn solve<S: Size>(&self, sizes: &[S], limits: Limits<S>, optima: &mut [Optimum], stop: &Arc<AtomicBool>) {
        let sorted = sorted(sizes, limits.capacity);
        let goal = if self.bound == Bound::Lp { Goal::LpBound } else { Goal::Optimum };
        let by_rising_k: Vec<usize> =
            (0..optima.len()).sorted_by_key(|&place| self.lineups[place].0).collect();
        narrow_under_each_k(&by_rising_k, optima, |place, known| {
            let budget = Budget::effort(self.comparison.effort).until(stop);
            Solver::default().narrow(
                sorted.sizes(),
                limits.with_k(self.lineups[place].0),
                known,
                goal,
                budget,
            )
        });
    }

    /// The most memory that a thread takes for it.
    pub fn bytes(&self) -> u64 {
        let to_pack = |(k, algorithms): &(ItemLimit, Vec<Algorithm>)| {
            bytes_to_pack_instance(algorithms, &self.member.instance, *k, self.comparison.measure)
        };
        let packing = self.lineups.iter().map(to_pack).max().unwrap_or(0);
        let solving = self.solved_dimension().map_or(0, bytes_to_solve);
        // It may be shuffled, in a copy, and is sorted for its bound.
        let sorted = sorted_bytes(
            self.member.instance.n() as u64,
            self.member.instance.dimensions[0].sizes.width(),
            true,
        );
        self.member.instance.bytes() + sorted + packing + solving
    }
}
