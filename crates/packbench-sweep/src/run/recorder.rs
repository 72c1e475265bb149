//! Turns the counts of a chunk's instances into outcomes, sums and rows.

use std::ops::Range;

use itertools::izip;
use packbench_core::{Error, ItemLimit};
use packbench_simd::Level;

use super::batch_counts::BatchCounts;
use super::comparer::Comparer;
use super::tally::Tally;
use crate::sample::SampleStats;
use crate::state::{CampaignSpec, CellProgress, CellSpec, RowsDigest, Timing};
use crate::stats::{Outcome, Stats, Sums, WASTE_BITS};
use crate::store::RowText;

/// An instance could not be measured.
pub struct Failure {
    pub index: u64,
    pub k: ItemLimit,
    pub error: Error,
}

/// What a chunk adds to its cell.
pub struct Measured {
    pub progress: CellProgress,
    pub rows: Vec<u8>,
}

impl Measured {
    /// About the memory that it takes.
    pub fn bytes(&self) -> u64 {
        let CellProgress { stats, pairs, sample, .. } = &self.progress;
        (self.rows.capacity() + size_of_val(&**stats) + size_of_val(&**pairs) + size_of_val(&**sample)) as u64
    }
}

/// A recorder's memory for each column, which the next chunk uses again.
#[derive(Default)]
pub struct RecorderSpace {
    tallies: Vec<Tally>,
    buffered: Vec<Vec<i16>>,
}

pub struct Recorder<'a> {
    cell: &'a CellSpec,
    tallies: &'a mut [Tally],
    comparer: Comparer<'a>,
    /// For each column, if rows are wanted.
    row_texts: Vec<RowText>,
    start: u64,
    recorded: u32,
    /// For each column.
    columns: Vec<(Vec<Outcome>, Sums)>,
    /// For each column, once an instance was solved. The outcomes are those over a proved optimum.
    sample: Vec<(Vec<Outcome>, SampleStats)>,
    rows: Vec<u8>,
}

impl<'a> Recorder<'a> {
    pub fn new(
        (cell, pairs): (&'a CellSpec, &'a [(usize, usize)]),
        instances: Range<u64>,
        spec: &CampaignSpec,
        level: Level,
        space: &'a mut RecorderSpace,
    ) -> Self {
        let start = instances.start;
        let columns = cell.columns.len();
        let RecorderSpace { tallies, buffered } = space;
        buffered.resize_with(columns.max(buffered.len()), Vec::new);
        let comparer = Comparer::new(pairs, cell.n as usize, level, start, &mut buffered[..columns]);
        tallies.resize_with(columns.max(tallies.len()), Tally::default);
        let row_texts = if spec.per_instance { RowText::of(cell) } else { Vec::new() };
        let digits = |number: u64| number.max(1).ilog10() as usize + 1;
        let numbers = digits(instances.end) + 2 * (digits(cell.n) + 1);
        let instance_bytes: usize =
            row_texts.iter().map(|text| text.start.len() + numbers + text.end.len()).sum();
        let rows_bytes = (instances.end - start) as usize * instance_bytes;
        Self {
            cell,
            tallies,
            comparer,
            row_texts,
            start,
            recorded: 0,
            columns: vec![Default::default(); columns],
            sample: Vec::new(),
            rows: Vec::with_capacity(rows_bytes),
        }
    }

    /// The index of the next instance.
    pub fn next_index(&self) -> u64 {
        self.start + u64::from(self.recorded)
    }

    #[inline(always)]
    pub fn record(&mut self, counts: &mut BatchCounts) -> Result<(), Failure> {
        let instances = counts.instances;
        let mut first_column = 0;
        for (lineup, bounds, best, cut_short) in
            izip!(self.cell.lineups(), &counts.bounds, &counts.best, &counts.cut_short)
        {
            let columns = first_column..first_column + lineup.len();
            first_column = columns.end;
            let mut best = *best;
            let bounds = &bounds[..instances];
            for bins in &counts.bins[columns.clone()] {
                best.iter_mut().zip(bins).for_each(|(best, &bins)| *best = bins.min(*best));
            }
            if let Some(instance) = best.iter().zip(bounds).position(|(best, bound)| best < bound) {
                let error = Error::Failed(format!(
                    "a bug in packbench: {} bins were used where the bound is {}",
                    best[instance], bounds[instance]
                ));
                return Err(Failure { index: self.next_index() + instance as u64, k: lineup[0].k, error });
            }
            let shared = Sums {
                total_size: counts.total_size,
                best_bins: best[..instances].iter().copied().map(u64::from).sum(),
                proved: best.iter().zip(bounds).filter(|(best, bound)| best == bound).count() as u64,
                cut_short: cut_short[..instances].iter().copied().map(u64::from).sum(),
                ..Sums::default()
            };
            for column in columns {
                let (outcomes, sums) = &mut self.columns[column];
                let tally = &mut self.tallies[column];
                let bins = &counts.bins[column][..instances];
                for (instance, (&bins, &bound)) in (self.recorded..).zip(bins.iter().zip(bounds)) {
                    tally.add(bins, bound, instance, outcomes);
                }
                let (waste, waste_squared) = waste_sums(bins, &counts.volumes, self.cell.n);
                sums.absorb(&Sums { waste, waste_squared, ..shared });
            }
        }
        self.comparer.add(&counts.bins, instances);
        if !counts.sampled.is_empty() {
            self.record_sample(counts);
        }
        if !self.row_texts.is_empty() {
            (0..instances).for_each(|instance| self.write_rows(counts, instance));
        }
        self.recorded += instances as u32;
        Ok(())
    }

    /// It leaves the solver's bounds in `counts`, for the rows.
    #[inline(never)]
    fn record_sample(&mut self, counts: &mut BatchCounts) {
        self.sample.resize_with(self.cell.columns.len(), Default::default);
        for &(instance, ref solutions) in &counts.sampled {
            let before = counts.known_of(self.cell, instance);
            let mut columns = self.sample.iter_mut().zip(&counts.bins);
            for (lineup, before, &solved, bounds) in
                izip!(self.cell.lineups(), before, solutions, &mut counts.bounds)
            {
                let bound = solved.lower_bound as u32;
                bounds[instance] = bound;
                for ((outcomes, stats), bins) in columns.by_ref().take(lineup.len()) {
                    let bins = bins[instance];
                    stats.moments.record(bins, before, solved);
                    stats.cut_short += u64::from(solved.is_cut_short);
                    if solved.is_optimal() {
                        outcomes.push(Outcome {
                            bins,
                            bound,
                            instances: 1,
                            first: self.recorded + instance as u32,
                        });
                    }
                }
            }
        }
    }

    fn write_rows(&mut self, counts: &BatchCounts, instance: usize) {
        let index = self.next_index() + instance as u64;
        let mut digits = itoa::Buffer::new();
        let lineups = self.cell.lineups().zip(&counts.bounds);
        let bounds = lineups.flat_map(|(lineup, bounds)| std::iter::repeat_n(bounds[instance], lineup.len()));
        let rows = &mut self.rows;
        for ((text, bins), bound) in self.row_texts.iter().zip(&counts.bins).zip(bounds) {
            rows.extend_from_slice(&text.start);
            for number in [index, bins[instance].into()] {
                rows.extend_from_slice(digits.format(number).as_bytes());
                rows.push(b',');
            }
            rows.extend_from_slice(digits.format(bound).as_bytes());
            rows.extend_from_slice(&text.end);
        }
    }

    pub fn finish(self, timing: Timing) -> Measured {
        let start = self.start;
        let end = self.next_index();
        let mut stats = Vec::with_capacity(self.columns.len());
        for (tally, (mut outcomes, sums)) in self.tallies.iter_mut().zip(self.columns) {
            tally.drain(&mut outcomes);
            stats.push(Stats::of(&outcomes, sums, start));
        }
        let mut sample = Vec::with_capacity(self.sample.len());
        for (outcomes, stats) in self.sample {
            sample.push(SampleStats { proved: Stats::of(&outcomes, Sums::default(), start), ..stats });
        }
        let mut digest = RowsDigest::default();
        digest.append(&self.rows);
        let pairs = self.comparer.finish();
        let progress = CellProgress { start, next: end, end, rows: digest, timing, stats, pairs, sample };
        Measured { progress, rows: self.rows }
    }
}

/// The sums of the instances' wastes and of their squares. `n` is the number of items.
#[inline(always)]
fn waste_sums(bins: &[u32], volumes: &[u64], n: u64) -> (u128, u128) {
    /// Up to this n the squares of a batch sum to less than 2⁶⁴, and so can be summed in vectors.
    const NARROW_UP_TO: u64 = 1 << 12;
    let wastes = bins.iter().zip(volumes).map(|(&bins, volume)| (u64::from(bins) << WASTE_BITS) - volume);
    let squares = if n <= NARROW_UP_TO {
        wastes.clone().map(|waste| u64::from(waste as u32).pow(2)).sum::<u64>().into()
    } else {
        wastes.clone().map(|waste| u128::from(waste).pow(2)).sum()
    };
    (wastes.sum::<u64>().into(), squares)
}
