//! What is known of a batch of instances, until it is recorded.

use packbench_exact::Solution;
use packbench_simd::{BATCH, Counts};

use crate::CellSpec;
use crate::stats::WASTE_BITS;

/// The numbers of up to [`BATCH`] instances.
pub struct BatchCounts {
    pub instances: usize,
    /// Each instance's total size in bins, rounded up to a unit of waste.
    pub volumes: [u64; BATCH],
    pub total_size: u128,
    /// For each k.
    pub bounds: Vec<Counts>,
    /// For each k, the bins of the solver's, the grid's or the planted packing, or else `u32::MAX`.
    pub best: Vec<Counts>,
    /// For each k, whether the solver stopped short.
    pub cut_short: Vec<[bool; BATCH]>,
    /// For each column.
    pub bins: Vec<Counts>,
    /// The instances that are in the sample, each with what the solver found under each k.
    pub sampled: Vec<(usize, Vec<Solution>)>,
}

impl BatchCounts {
    /// `known_optima` has an entry for each k.
    pub fn new(cell: &CellSpec, known_optima: impl Iterator<Item = Option<usize>>) -> Self {
        let best: Vec<Counts> =
            known_optima.map(|optimum| [optimum.map_or(u32::MAX, |bins| bins as u32); BATCH]).collect();
        let bins = vec![[0; BATCH]; cell.columns.len()];
        Self {
            instances: 0,
            volumes: [0; BATCH],
            total_size: 0,
            bounds: best.clone(),
            cut_short: vec![[false; BATCH]; best.len()],
            best,
            bins,
            sampled: Vec::new(),
        }
    }

    /// Makes way for a batch of so many instances.
    pub fn begin(&mut self, instances: usize) {
        self.instances = instances;
        self.total_size = 0;
        self.sampled.clear();
    }

    /// For each k, an instance's bound and the fewest bins of any algorithm.
    pub fn known_of(&self, cell: &CellSpec, instance: usize) -> Vec<Solution> {
        let mut columns = self.bins.iter();
        let mut known = Vec::with_capacity(self.bounds.len());
        for (lineup, bounds) in cell.lineups().zip(&self.bounds) {
            let bound = bounds[instance] as usize;
            let of_algorithms = columns.by_ref().take(lineup.len()).map(|bins| bins[instance] as usize);
            let fewest = of_algorithms.fold(usize::MAX, usize::min);
            let bins = if lineup[0].optimum_is_known { bound } else { fewest };
            known.push(Solution { lower_bound: bound, bins, is_cut_short: false });
        }
        known
    }

    /// `place` is that of its k.
    pub fn set_solution(&mut self, place: usize, instance: usize, solution: Solution) {
        self.bounds[place][instance] = solution.lower_bound as u32;
        self.best[place][instance] = solution.bins as u32;
        self.cut_short[place][instance] = solution.is_cut_short;
    }

    /// Takes an instance's total size, and returns ⌈total/C⌉.
    #[inline]
    pub fn set_total(&mut self, instance: usize, total: u128, capacity: u64) -> u32 {
        self.total_size += total;
        self.volumes[instance] = match u64::try_from(total << WASTE_BITS) {
            Ok(scaled) => scaled.div_ceil(capacity),
            Err(_) => (total << WASTE_BITS).div_ceil(capacity.into()) as u64,
        };
        self.volumes[instance].div_ceil(1 << WASTE_BITS) as u32
    }
}
