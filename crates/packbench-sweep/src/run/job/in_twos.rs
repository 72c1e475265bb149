//! Packs two long instances side by side, for the algorithms in which each item waits long for the last.

use packbench_core::Size;
use packbench_simd::Solo;

use super::Job;
use crate::run::stopwatch::Stage;

impl<S: Size> Job<'_, S> {
    /// Sets the bins of the columns that gain by this, and marks them as done.
    pub(super) fn pack_in_twos(&mut self, solo: &mut Solo<S>, first_index: u64) {
        let cell = self.cell;
        let columns: Vec<_> =
            cell.columns_in_twos(self.level).filter(|&(place, _)| !self.is_done[place]).collect();
        if self.counts.instances < 2 || columns.is_empty() {
            return;
        }
        // An odd last instance is paired with the next, whose bins are not looked at.
        for first in (0..self.counts.instances).step_by(2) {
            if self.is_dismissed() {
                return;
            }
            let index = first_index + first as u64;
            self.space.generator.fill(self.source, index, &mut self.space.given);
            self.space.generator.fill(self.source, index.wrapping_add(1), &mut self.space.second);
            self.stopwatch.lap(Stage::Generate);
            for &(place, (k, algorithm)) in &columns {
                let bins = solo.count_two(algorithm, [&self.space.given, &self.space.second], self.limits(k));
                self.counts.bins[place][first..first + 2].copy_from_slice(&bins.map(|bins| bins as u32));
                self.is_done[place] = true;
                self.stopwatch.lap(Stage::Column(place));
            }
        }
    }
}
