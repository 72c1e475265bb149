//! Turns the counts of a chunk's instances into outcomes, sums and rows.

use itertools::izip;
use packbench_core::ItemLimit;
use packbench_simd::{BATCH, Counts};

use super::tally::Tally;

use crate::campaign::Cell;
use crate::state::Timing;
use crate::stats::{Outcome, Sums, WASTE_BITS};
use crate::store::row_prefixes;

/// An instance could not be measured.
pub struct Failure {
    pub index: u64,
    pub k: ItemLimit,
    pub cause: String,
}

/// The numbers of up to [`BATCH`] instances.
pub struct Step {
    pub instances: usize,
    /// Each instance's total size in bins, rounded up to a unit of waste.
    volumes: [u64; BATCH],
    total_size: u128,
    /// For each k.
    pub bounds: Vec<Counts>,
    /// For each k, the bins of the solver's packing or of the planted one, or else `u32::MAX`.
    pub best: Vec<Counts>,
    /// For each k, whether the solver stopped short.
    pub cut_short: Vec<[bool; BATCH]>,
    /// For each column.
    pub bins: Vec<Counts>,
}

impl Step {
    pub fn new(cell: &Cell) -> Self {
        let best: Vec<Counts> = cell
            .groups
            .iter()
            .map(|group| [group.known_optimum.map_or(u32::MAX, |bins| bins as u32); BATCH])
            .collect();
        let bins = vec![[0; BATCH]; cell.spec.columns.len()];
        Self {
            instances: 0,
            volumes: [0; BATCH],
            total_size: 0,
            bounds: best.clone(),
            cut_short: vec![[false; BATCH]; best.len()],
            best,
            bins,
        }
    }

    /// Takes the instances' total sizes, and returns ⌈total/C⌉ for each.
    #[inline]
    pub fn set_totals(&mut self, totals: impl ExactSizeIterator<Item = u128>, capacity: u64) -> Counts {
        (self.instances, self.total_size) = (totals.len(), 0);
        for (volume, total) in self.volumes.iter_mut().zip(totals) {
            self.total_size += total;
            *volume = match u64::try_from(total << WASTE_BITS) {
                Ok(scaled) => scaled.div_ceil(capacity),
                Err(_) => (total << WASTE_BITS).div_ceil(capacity.into()) as u64,
            };
        }
        self.volumes.map(|volume| volume.div_ceil(1 << WASTE_BITS) as u32)
    }
}

/// What a chunk adds to its cell.
#[derive(Default)]
pub struct Measured {
    pub columns: Vec<(Vec<Outcome>, Sums)>,
    pub rows: Vec<u8>,
    pub timing: Timing,
}

pub struct Recorder<'a> {
    cell: &'a Cell,
    tallies: &'a mut [Tally],
    /// The start of each column's rows, if rows are wanted.
    prefixes: Vec<Vec<u8>>,
    start: u64,
    recorded: u32,
    measured: Measured,
}

impl<'a> Recorder<'a> {
    pub fn new(cell: &'a Cell, start: u64, with_rows: bool, tallies: &'a mut Vec<Tally>) -> Self {
        let columns = cell.spec.columns.len();
        tallies.resize_with(columns.max(tallies.len()), Tally::default);
        let measured = Measured { columns: vec![Default::default(); columns], ..Measured::default() };
        let prefixes = if with_rows { row_prefixes(&cell.spec) } else { Vec::new() };
        Self { cell, tallies, prefixes, start, recorded: 0, measured }
    }

    /// The index of the next instance.
    pub fn next_index(&self) -> u64 {
        self.start + u64::from(self.recorded)
    }

    pub fn record(&mut self, step: &Step) -> Result<(), Failure> {
        let (instances, mut first_column) = (step.instances, 0);
        for (group, bounds, best, cut_short) in
            izip!(&self.cell.groups, &step.bounds, &step.best, &step.cut_short)
        {
            let columns = first_column..first_column + group.algorithms.len();
            first_column = columns.end;
            let (mut best, bounds) = (*best, &bounds[..instances]);
            for bins in &step.bins[columns.clone()] {
                best.iter_mut().zip(bins).for_each(|(best, &bins)| *best = bins.min(*best));
            }
            if let Some(instance) = best.iter().zip(bounds).position(|(best, bound)| best < bound) {
                let cause = format!(
                    "a bug in packbench: {} bins were used where the bound is {}",
                    best[instance], bounds[instance]
                );
                return Err(Failure { index: self.next_index() + instance as u64, k: group.k, cause });
            }
            let shared = Sums {
                total_size: step.total_size,
                best_bins: best[..instances].iter().copied().map(u64::from).sum(),
                proved: best.iter().zip(bounds).filter(|(best, bound)| best == bound).count() as u64,
                cut_short: cut_short[..instances].iter().copied().map(u64::from).sum(),
                ..Sums::default()
            };
            for column in columns {
                let ((outcomes, sums), tally) =
                    (&mut self.measured.columns[column], &mut self.tallies[column]);
                let (mut wastes, mut squares) = (0u64, 0u128);
                for (instance, ((&bins, &bound), volume)) in
                    (self.recorded..).zip(step.bins[column].iter().zip(bounds).zip(&step.volumes))
                {
                    tally.add(bins, bound, instance, outcomes);
                    let waste = (u64::from(bins) << WASTE_BITS) - volume;
                    (wastes, squares) = (wastes + waste, squares + u128::from(waste) * u128::from(waste));
                }
                sums.absorb(&Sums { waste: wastes.into(), waste_squared: squares, ..shared });
            }
        }
        if !self.prefixes.is_empty() {
            (0..instances).for_each(|instance| self.write_rows(step, instance));
        }
        self.recorded += instances as u32;
        Ok(())
    }

    fn write_rows(&mut self, step: &Step, instance: usize) {
        let (index, mut digits) = (self.next_index() + instance as u64, itoa::Buffer::new());
        let groups = self.cell.groups.iter().zip(&step.bounds);
        let bounds =
            groups.flat_map(|(group, bounds)| std::iter::repeat_n(bounds[instance], group.algorithms.len()));
        let rows = &mut self.measured.rows;
        for ((prefix, bins), bound) in self.prefixes.iter().zip(&step.bins).zip(bounds) {
            rows.extend_from_slice(prefix);
            for (number, end) in [(index, b','), (bins[instance].into(), b','), (bound.into(), b'\n')] {
                rows.extend_from_slice(digits.format(number).as_bytes());
                rows.push(end);
            }
        }
    }

    pub fn finish(mut self, timing: Timing) -> Measured {
        self.tallies
            .iter_mut()
            .zip(&mut self.measured.columns)
            .for_each(|(tally, (outcomes, _))| tally.drain(outcomes));
        Measured { timing, ..self.measured }
    }
}
