//! Packs the online columns of long instances in lanes, without holding any instance whole.

use packbench_simd::{STREAMED_FROM_INSTANCES, StreamKernel, StreamedBatch};

use super::Job;
use crate::run::stopwatch::Stage;
use packbench_core::Size;

impl<S: Size> Job<'_, S> {
    /// Sets the bins of the columns that have a kernel for this, and marks them as done. Returns the instances'
    /// totals if there were any such.
    pub(super) fn stream(&mut self, first_index: u64) -> Option<Vec<u64>> {
        if self.counts.instances < STREAMED_FROM_INSTANCES {
            return None;
        }
        let kernels = self.cell.stream_kernels(self.source, self.level).enumerate();
        let (places, kernels): (Vec<usize>, Vec<StreamKernel>) =
            kernels.filter_map(|(place, kernel)| Some((place, kernel?))).unzip();
        if kernels.is_empty() {
            return None;
        }
        let mut batch = StreamedBatch::new(self.level, self.source, first_index, &kernels);
        while !self.is_dismissed() && batch.advance() {
            self.stopwatch.lap(Stage::Generate);
            for (number, &place) in places.iter().enumerate() {
                self.counts.bins[place] = batch.pack(number);
                self.is_done[place] = true;
                self.stopwatch.lap(Stage::Column(place));
            }
        }
        Some(batch.totals().to_vec())
    }
}
