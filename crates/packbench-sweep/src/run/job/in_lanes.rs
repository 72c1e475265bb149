//! Measures a chunk a batch at a time. What the lanes leave open is done instance by instance.

use packbench_core::{Algorithm, ItemLimit, Size, bounds};
use packbench_exact::bins_for_pairs;
use packbench_simd::{BATCH, Batch, Counts, Solo, lane_kernel};

use super::{Job, TWO_ITEMS};
use crate::Bound;
use crate::run::recorder::Failure;
use crate::run::stopwatch::Stage;

/// The instances whose bits are set, of the first `instances`.
fn each_of(set: u64, instances: usize) -> impl Iterator<Item = usize> {
    let end = instances.min((u64::BITS - set.leading_zeros()) as usize);
    (0..end).filter(move |instance| set >> instance & 1 == 1)
}

/// The orders in which an instance is needed.
#[derive(Clone, Copy)]
struct Wanted {
    given: bool,
    sorted: bool,
}

impl Wanted {
    const SORTED: Self = Self { given: false, sorted: true };
}

impl<S: Size> Job<'_, S> {
    pub fn in_lanes(&mut self, batch: &mut Batch, solo: &mut Solo<S>) -> Result<(), Failure> {
        let cell = self.cell;
        let sorts = self.cell.sorts_in_lanes();
        let columns: Vec<_> = cell.columns().collect();
        let kernels: Vec<_> = columns
            .iter()
            .map(|&(k, algorithm)| lane_kernel(algorithm, k, self.source, self.level))
            .collect();
        let is_strong = cell.computed_bound().is_some_and(Bound::is_strong);
        // The columns that are left to do, each with a bit for each such instance.
        let mut left = Vec::<(usize, u64)>::new();

        while let Some((first_index, instances)) = self.begin(BATCH) {
            batch.generate(self.source, first_index);
            self.stopwatch.lap(Stage::Generate);
            if sorts {
                batch.sort();
                self.stopwatch.lap(Stage::Sort);
            }
            let by_sizes = self.bounds_by_sizes(batch, first_index, instances);
            self.set_bounds(0, &by_sizes);
            if let Some(max_min) = &cell.pairing {
                self.pair_in_lanes(batch, max_min, first_index);
            }
            self.stopwatch.lap(Stage::Bound);

            for (is_done, kernel) in self.is_done.iter_mut().zip(&kernels) {
                *is_done = kernel.is_some();
            }
            if !self.is_done.iter().all(|&is_done| is_done) {
                self.pack_in_twos(solo, first_index);
            }
            left.clear();
            let mut last = None;
            for (place, kernel) in kernels.iter().enumerate() {
                let mut open = if self.is_done[place] { 0 } else { u64::MAX };
                if let Some(kernel) = *kernel {
                    // Two names can stand for one kernel, as `harmonic` and `cch` do under a small k.
                    let counted = match last {
                        Some((last_kernel, counted)) if last_kernel == kernel => counted,
                        _ => batch.count(kernel),
                    };
                    last = Some((kernel, counted));
                    self.counts.bins[place] = counted.counts;
                    open = counted.doubtful;
                    self.stopwatch.lap(Stage::Column(place));
                }
                left.extend((open != 0).then_some((place, open)));
            }
            let reads =
                |sorted: bool| left.iter().any(|&(place, _)| columns[place].1.class().sorts() == sorted);
            let reads_given = reads(false);
            let reads_sorted = reads(true) || is_strong;
            let unpacked = left.iter().fold(0, |all, &(_, open)| all | open);
            let needed = if is_strong { self.settle_if_met(unpacked) } else { unpacked };
            for instance in each_of(needed, instances) {
                if self.is_dismissed() {
                    return Ok(());
                }
                self.load(batch, first_index, instance, Wanted { given: reads_given, sorted: reads_sorted });
                for &(place, _) in left.iter().filter(|&&(_, open)| open >> instance & 1 == 1) {
                    let current = self.current(instance);
                    self.counts.bins[place][instance] = current.count(solo, columns[place])?;
                    self.stopwatch.lap(Stage::Column(place));
                }
                self.raise_bounds(instance);
            }
            self.record()?;
        }
        Ok(())
    }

    /// Takes the totals, and returns the cheap bound that does not depend on k.
    fn bounds_by_sizes(&mut self, batch: &mut Batch, first_index: u64, instances: usize) -> Counts {
        let mut by_volume = [0; BATCH];
        for (instance, total) in batch.totals().take(instances).enumerate() {
            by_volume[instance] = self.counts.set_total(instance, total, self.source.capacity());
        }
        if !self.cell.computed_bound().is_some_and(Bound::needs_l2) {
            return by_volume;
        }
        let mut l2 = batch.martello_toth();
        let capacity = self.limits(ItemLimit::NONE).capacity;
        for instance in each_of(l2.doubtful, instances) {
            self.load(batch, first_index, instance, Wanted::SORTED);
            l2.counts[instance] = bounds::martello_toth(self.space.sorted.sizes(), capacity) as u32;
        }
        l2.counts
    }

    /// Sets each instance's optimum with two items to a bin.
    fn pair_in_lanes(&mut self, batch: &mut Batch, max_min: &Algorithm, first_index: u64) {
        let counted =
            lane_kernel(max_min, TWO_ITEMS, self.source, self.level).map(|kernel| batch.count(kernel));
        for instance in 0..self.counts.instances {
            let bins = match &counted {
                Some(counted) if counted.doubtful >> instance & 1 == 0 => counted.counts[instance] as usize,
                _ => {
                    self.load(batch, first_index, instance, Wanted::SORTED);
                    bins_for_pairs(self.space.sorted.sizes(), self.limits(TWO_ITEMS).capacity)
                }
            };
            self.set_pairing(instance, bins);
        }
    }

    /// Makes one instance of the batch the current one, as given, or sorted, or both.
    fn load(&mut self, batch: &Batch, first_index: u64, instance: usize, Wanted { given, sorted }: Wanted) {
        if !batch.is_exact() {
            self.source.fill(first_index + instance as u64, &mut self.space.given);
        } else if given {
            self.space.given.clear();
            self.space.given.extend(batch.instance(instance, false).map(S::from));
        }
        self.stopwatch.lap(Stage::Generate);
        if sorted && batch.is_exact() {
            self.space.sorted.adopt(batch.instance(instance, true).map(S::from));
        } else if sorted {
            let capacity = self.limits(ItemLimit::NONE).capacity;
            self.space.sorted.sort(&self.space.given, capacity);
        }
        self.stopwatch.lap(Stage::Sort);
    }
}
