//! One instance at a time, by the fastest kernel for its shape.

use packbench_core::runs::{self, Placed, RunFit};
use packbench_core::{Algorithm, Assign, Count, FirstFit, Limits, PackError, Sink, Size, Sorted, Workspace};

use crate::Level;
use crate::choice::{SoloKernel, solo_kernel};
use crate::level::at_level;
use crate::single::scan::Scan;
use crate::single::wide_rows;
use crate::vector::LANES;

/// Packs single instances, reusing its memory.
///
/// Its methods take the sizes as given and the same sizes sorted; the second matter only to an algorithm
/// that sorts. No size may exceed the capacity.
pub struct Solo<S: Size> {
    level: Level,
    workspace: Workspace<S>,
    run_fit: RunFit<S>,
    scan: Scan,
    tree: FirstFit<u32, LANES>,
    tree_items: usize,
    sorted_bins: Vec<u32>,
}

impl<S: Size> Solo<S> {
    /// Holds no memory until it packs.
    pub fn new(level: Level) -> Self {
        let (workspace, run_fit, scan, sorted_bins) = Default::default();
        Self { level, workspace, run_fit, scan, tree: FirstFit::new(0), tree_items: 0, sorted_bins }
    }

    /// The number of bins that `algorithm` uses.
    pub fn count(
        &mut self,
        algorithm: &Algorithm,
        given: &[S],
        sorted: &Sorted<S>,
        limits: Limits<S>,
    ) -> Result<usize, PackError> {
        let (sizes, runs) =
            if algorithm.class().sorts() { (sorted.sizes(), sorted.runs()) } else { (given, &[][..]) };
        Ok(match solo_kernel(algorithm, sizes.len(), runs.len(), limits, self.level) {
            SoloKernel::Scalar => self.workspace.count(algorithm, sizes, limits)?,
            SoloKernel::MaxMinByRuns => runs::max_min(runs, limits),
            SoloKernel::NextFitByRuns => runs::next_fit(runs, limits),
            SoloKernel::FitByRuns(fit) => self.run_fit.pack(fit, runs, limits, |_| {}),
            kernel => {
                let mut count = Count(0);
                self.run_vector(kernel, sizes, limits, &mut count);
                count.0
            }
        })
    }

    /// Writes each given item's bin into `bins`, and returns the number of bins. `sorted` is sorted stably.
    pub fn assign(
        &mut self,
        algorithm: &Algorithm,
        given: &[S],
        sorted: &Sorted<S>,
        limits: Limits<S>,
        bins: &mut [u32],
    ) -> Result<usize, PackError> {
        if !algorithm.class().sorts() {
            let kernel = solo_kernel(algorithm, given.len(), 0, limits, self.level);
            return self.assign_in_order(kernel, algorithm, given, limits, bins);
        }
        let kernel = solo_kernel(algorithm, given.len(), sorted.runs().len(), limits, self.level);
        if let SoloKernel::FitByRuns(fit) = kernel {
            let mut origins = sorted.origins().iter();
            return Ok(self.run_fit.pack(
                fit,
                sorted.runs(),
                limits,
                |Placed { first_bin, bins: count, per_bin }| {
                    for bin in first_bin..first_bin + count {
                        origins.by_ref().take(per_bin as usize).for_each(|&item| bins[item as usize] = bin);
                    }
                },
            ));
        }
        let mut sorted_bins = std::mem::take(&mut self.sorted_bins);
        sorted_bins.resize(given.len(), 0);
        let count = self.assign_in_order(kernel, algorithm, sorted.sizes(), limits, &mut sorted_bins);
        for (&item, &bin) in sorted.origins().iter().zip(&sorted_bins) {
            bins[item as usize] = bin;
        }
        self.sorted_bins = sorted_bins;
        count
    }

    fn assign_in_order(
        &mut self,
        kernel: SoloKernel,
        algorithm: &Algorithm,
        sizes: &[S],
        limits: Limits<S>,
        bins: &mut [u32],
    ) -> Result<usize, PackError> {
        if !matches!(kernel, SoloKernel::Scan(_) | SoloKernel::WideTree) {
            return self.workspace.assign(algorithm, sizes, limits, bins);
        }
        let mut sink = Assign::new(bins);
        self.run_vector(kernel, sizes, limits, &mut sink);
        Ok(sink.count())
    }

    fn run_vector(&mut self, kernel: SoloKernel, sizes: &[S], limits: Limits<S>, sink: &mut impl Sink) {
        let (sizes, limits) =
            (S::as_u32s(sizes).expect("vector kernels are chosen for u32 alone"), limits.cast());
        if let SoloKernel::Scan(fit) = kernel {
            return at_level!(self.level, simd => self.scan.pack(simd, fit, sizes, limits, sink));
        }
        if self.tree_items < sizes.len() {
            (self.tree, self.tree_items) = (FirstFit::new(sizes.len()), sizes.len());
        }
        at_level!(self.level, simd => wide_rows::first_fit(simd, &mut self.tree, sizes, limits, sink));
    }
}
