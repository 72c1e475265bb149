//! Measures a chunk one instance at a time.

use std::time::Instant;

use packbench_core::{Algorithm, ItemLimit, Size, bounds};
use packbench_exact::bins_for_pairs;
use packbench_simd::{BATCH, Solo, suits_runs};
use rayon::prelude::*;

use super::{Job, SHARED_FROM, TWO_ITEMS};
use crate::Bound;
use crate::run::pool::Pool;
use crate::run::recorder::Failure;
use crate::run::stopwatch::Stage;

/// Each with its place among all of the cell's.
type Columns<'a> = [(usize, (ItemLimit, &'a Algorithm))];

/// The least that must be known of each instance, for its bound and for the columns that are left.
enum Form {
    /// Its total size, which streaming has found.
    Totals(Vec<u64>),
    /// How many items have each size.
    Runs,
    Lists,
    /// The same, for instances so long that other threads may help.
    SharedLists,
}

impl<S: Size> Job<'_, S> {
    pub fn one_by_one(&mut self, solos: &Pool<Solo<S>>) -> Result<(), Failure> {
        let cell = self.cell;
        let level = self.level;
        let new_solo = || Solo::new(level);
        // Recording costs a tiny instance more than packing it, so that is done for a batch at once.
        while let Some((first_index, _)) = self.begin(BATCH) {
            let streamed_totals = self.stream(first_index);
            solos.lend(new_solo, |solo| {
                self.pack_in_twos(solo, first_index);
                Ok(())
            })?;
            let columns: Vec<_> =
                cell.columns().enumerate().filter(|&(place, _)| !self.is_done[place]).collect();
            match self.form_for(&columns, streamed_totals) {
                Form::Totals(totals) => {
                    for (instance, total) in totals.into_iter().enumerate().take(self.counts.instances) {
                        self.set_cheap_bounds(instance, total.into(), None);
                    }
                }
                Form::Runs => solos.lend(new_solo, |solo| {
                    self.by_runs(solo, &columns, first_index);
                    Ok(())
                })?,
                Form::SharedLists => self.by_lists(&columns, first_index, |job, instance| {
                    job.count_with_help(solos, &columns, instance)
                })?,
                Form::Lists => solos.lend(new_solo, |solo| {
                    self.by_lists(&columns, first_index, |job, instance| {
                        job.count_alone(solo, &columns, instance)
                    })
                })?,
            }
            if self.is_dismissed() {
                break;
            }
            self.record()?;
        }
        Ok(())
    }

    fn form_for(&self, columns: &Columns, streamed_totals: Option<Vec<u64>>) -> Form {
        let cell = self.cell;
        let algorithms = columns.iter().map(|&(_, (_, algorithm))| algorithm).chain(&cell.pairing);
        match streamed_totals {
            Some(totals) if columns.is_empty() && !cell.needs_sorting() => Form::Totals(totals),
            _ if !cell.spec.bound.is_strong() && suits_runs(algorithms, self.source, self.level) => {
                Form::Runs
            }
            _ if cell.spec.n >= SHARED_FROM => Form::SharedLists,
            _ => Form::Lists,
        }
    }

    /// `l2` is Martello and Toth's bound, if the cell needs it.
    fn set_cheap_bounds(&mut self, instance: usize, total: u128, l2: Option<usize>) {
        let by_volume = self.counts.set_total(instance, total, self.source.capacity());
        self.set_bounds(instance, &[l2.map_or(by_volume, |bins| bins as u32)]);
        self.stopwatch.lap(Stage::Bound);
    }

    /// Bounds and packs the batch's instances from how many items have each size.
    fn by_runs(&mut self, solo: &mut Solo<S>, columns: &Columns, first_index: u64) {
        let uses_l2 = self.cell.computed_bound().is_some_and(Bound::needs_l2);
        let capacity = self.limits(ItemLimit::NONE).capacity;
        for (index, instance) in (first_index..).zip(0..self.counts.instances) {
            if self.is_dismissed() {
                return;
            }
            let total = self.space.generator.runs(self.source, index, &mut self.space.runs);
            self.stopwatch.lap(Stage::Generate);
            let l2 = uses_l2.then(|| bounds::martello_toth_by_runs(&self.space.runs, capacity));
            self.set_cheap_bounds(instance, total, l2);
            if let Some(max_min) = &self.cell.pairing {
                let bins = solo.count_runs(max_min, &self.space.runs, self.limits(TWO_ITEMS));
                self.set_pairing(instance, bins.expect("it suits runs"));
                self.stopwatch.lap(Stage::Bound);
            }
            for &(place, (k, algorithm)) in columns {
                let bins = solo.count_runs(algorithm, &self.space.runs, self.limits(k));
                self.counts.bins[place][instance] = bins.expect("the columns suit runs") as u32;
                self.stopwatch.lap(Stage::Column(place));
            }
        }
    }

    /// Lists and bounds the batch's instances in turn. `count` gets each one's place, and sets its bins in the columns.
    fn by_lists(
        &mut self,
        columns: &Columns,
        first_index: u64,
        mut count: impl FnMut(&mut Self, usize) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let sorts = self.cell.needs_sorting();
        let uses_l2 = self.cell.computed_bound().is_some_and(Bound::needs_l2);
        let reads_given = !sorts || columns.iter().any(|(_, (_, algorithm))| !algorithm.class().sorts());
        let capacity = self.limits(ItemLimit::NONE).capacity;
        for (index, instance) in (first_index..).zip(0..self.counts.instances) {
            if self.is_dismissed() {
                return Ok(());
            }
            let total = self.make_current(index, reads_given, sorts);
            let l2 = uses_l2.then(|| {
                self.level.run(
                    #[inline(always)]
                    || self.space.sorted.martello_toth(capacity),
                )
            });
            self.set_cheap_bounds(instance, total, l2);
            if self.cell.pairing.is_some() {
                self.set_pairing(instance, bins_for_pairs(self.space.sorted.sizes(), capacity));
                self.stopwatch.lap(Stage::Bound);
            }
            count(self, instance)?;
            self.raise_bounds(instance);
        }
        Ok(())
    }

    /// Draws an instance, as given, or sorted, or both. Returns its total size.
    fn make_current(&mut self, index: u64, given: bool, sorted: bool) -> u128 {
        let source = self.source;
        let capacity = self.limits(ItemLimit::NONE).capacity;
        let space = &mut *self.space;
        if !given && let Some(total) = space.generator.fill_sorted(source, index, &mut space.sorted) {
            self.stopwatch.lap(Stage::Sort);
            return total;
        }
        let total = space.generator.fill(source, index, &mut space.given);
        self.stopwatch.lap(Stage::Generate);
        if sorted {
            space.sorted.sort(&space.given, capacity);
            self.stopwatch.lap(Stage::Sort);
        }
        total
    }

    fn count_alone(&mut self, solo: &mut Solo<S>, columns: &Columns, instance: usize) -> Result<(), Failure> {
        for &(place, column) in columns {
            self.counts.bins[place][instance] = self.current(instance).count(solo, column)?;
            self.stopwatch.lap(Stage::Column(place));
        }
        Ok(())
    }

    /// Offers the columns of one huge instance to the threads that have nothing else to do.
    fn count_with_help(
        &mut self,
        solos: &Pool<Solo<S>>,
        columns: &Columns,
        instance: usize,
    ) -> Result<(), Failure> {
        let current = self.current(instance);
        let level = self.level;
        let count = |&(place, column): &(usize, (ItemLimit, &Algorithm))| {
            let started = Instant::now();
            let bins = solos.lend(|| Solo::new(level), |solo| current.count(solo, column));
            (place, bins, started.elapsed())
        };
        let counted: Vec<_> = columns.par_iter().with_max_len(1).map(count).collect();
        for (place, bins, elapsed) in counted {
            self.counts.bins[place][instance] = bins?;
            self.stopwatch.add(Stage::Column(place), elapsed.as_nanos() as u64);
        }
        Ok(())
    }
}
