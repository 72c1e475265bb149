//! Compares each two columns of a chunk, instance by instance.
//!
//! Pairs grow with the square of the algorithms, and a small instance takes only nanoseconds. So the counts
//! of small instances are buffered, and compared a few hundred at a time in vectors.

use packbench_simd::{COMPARED_BINS, COMPARED_INSTANCES, Counts, Differences, Level, compare};

use crate::pairs::{PairStats, WorstLoss};

pub struct Comparer<'a> {
    pairs: &'a [(usize, usize)],
    stats: Vec<PairStats>,
    /// The level to compare at, if counts are buffered.
    level: Option<Level>,
    /// For each column.
    buffered: &'a mut [Vec<i16>],
    /// The first instance that has not been compared.
    next_index: u64,
}

impl<'a> Comparer<'a> {
    /// `buffered` has a list for each column. `n` is the number of items, which no count exceeds.
    pub fn new(
        pairs: &'a [(usize, usize)],
        n: usize,
        level: Level,
        first_index: u64,
        buffered: &'a mut [Vec<i16>],
    ) -> Self {
        buffered.iter_mut().for_each(Vec::clear);
        let level = (n <= COMPARED_BINS && !pairs.is_empty()).then_some(level);
        Self {
            pairs,
            stats: vec![PairStats::default(); pairs.len()],
            level,
            buffered,
            next_index: first_index,
        }
    }

    /// Takes each column's bins for the next `instances` instances.
    #[inline(always)]
    pub fn add(&mut self, bins: &[Counts], instances: usize) {
        if self.level.is_none() {
            for (&(ours, theirs), stats) in self.pairs.iter().zip(&mut self.stats) {
                for (index, (&ours, &theirs)) in
                    (self.next_index..).zip(bins[ours][..instances].iter().zip(&bins[theirs]))
                {
                    stats.record(i64::from(ours) - i64::from(theirs), index);
                }
            }
            self.next_index += instances as u64;
            return;
        }
        if self.buffered[0].len() + instances > COMPARED_INSTANCES {
            self.compare_held();
        }
        for (buffered, bins) in self.buffered.iter_mut().zip(bins) {
            buffered.extend(bins[..instances].iter().map(|&bins| bins as i16));
        }
    }

    fn compare_held(&mut self) {
        let Some(level) = self.level else { return };
        if self.buffered[0].is_empty() {
            return;
        }
        let total = |buffered: &Vec<i16>| buffered.iter().copied().map(i32::from).sum::<i32>();
        let totals: Vec<i32> = self.buffered.iter().map(total).collect();
        for (&(first, second), stats) in self.pairs.iter().zip(&mut self.stats) {
            let ours = &self.buffered[first];
            let theirs = &self.buffered[second];
            // With very few items most algorithms agree throughout, and that is quicker to see.
            let are_equal = totals[first] == totals[second] && ours == theirs;
            let found = if are_equal { Differences::default() } else { compare(level, ours, theirs) };
            let mut worst = stats.worst;
            // Records are rare, so only then is the instance looked for.
            for (worst, (difference, sign)) in worst.iter_mut().zip([(found.greatest, 1), (found.least, -1)])
            {
                let bins = sign * i64::from(difference);
                if bins > worst.bins {
                    let before = ours.iter().zip(theirs).take_while(|&(a, b)| a - b != difference).count();
                    *worst = WorstLoss { bins, index: self.next_index + before as u64 };
                }
            }
            stats.absorb(&PairStats {
                instances: ours.len() as u64,
                wins: found.negative as u64,
                losses: found.positive as u64,
                sum: i64::from(totals[first] - totals[second]),
                squares: found.squares as u128,
                worst,
            });
        }
        self.next_index += self.buffered[0].len() as u64;
        self.buffered.iter_mut().for_each(Vec::clear);
    }

    pub fn finish(mut self) -> Vec<PairStats> {
        self.compare_held();
        self.stats
    }
}

#[cfg(test)]
mod tests {
    use packbench_simd::BATCH;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn every_level_agrees_with_one_instance_at_a_time() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
        let pairs = [(0, 0), (0, 1), (0, 2), (1, 2), (2, 3)];
        let most = COMPARED_BINS as u32;
        for steps in 0..40 {
            // The last two columns are as far apart as columns can be.
            let ranges = [50..=52, 1..=most, most..=most, 1..=1];
            let mut draw = || {
                let bins: [Counts; 4] =
                    ranges.clone().map(|range| std::array::from_fn(|_| rng.random_range(range.clone())));
                (bins, if steps % 2 == 0 { BATCH } else { rng.random_range(1..=BATCH) })
            };
            let steps: Vec<_> = (0..steps).map(|_| draw()).collect();
            let at = |level: Level, n: usize| {
                let mut buffered = vec![Vec::new(); 4];
                let mut comparer = Comparer::new(&pairs, n, level, 1 << 40, &mut buffered);
                assert_eq!(comparer.level.is_none(), n > COMPARED_BINS);
                steps.iter().for_each(|(bins, instances)| comparer.add(bins, *instances));
                comparer.finish()
            };
            for level in Level::supported() {
                assert_eq!(at(level, COMPARED_BINS), at(level, COMPARED_BINS + 1), "{level}");
            }
        }
    }
}
