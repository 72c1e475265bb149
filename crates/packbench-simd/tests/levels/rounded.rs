//! Batches whose sizes are rounded: a lane is either right or doubtful.

use packbench_core::{ItemLimit, Limits, Registry, Workspace, bounds};
use packbench_instances::Instance;
use packbench_instances::random::{Distribution, Source};
use packbench_simd::{BATCH, Batch, Counted, Level, lane_kernel, suits_lanes};
use rand::{Rng, SeedableRng};

use crate::lanes::must_have_kernel;
use crate::{DISTRIBUTIONS, source};

const CAPACITIES: [u64; 6] = [1 << 31, (1 << 32) - 1, 1_000_000_000_000, 1 << 63, (1 << 63) + 1, u64::MAX];

/// Lanes, by what became of them.
#[derive(Default, Debug)]
struct Tally {
    trusted: usize,
    doubtful: usize,
    /// Of the doubtful ones, those that were wrong indeed.
    wrong: usize,
}

impl Tally {
    fn check(&mut self, Counted { counts, doubtful }: Counted, expected: &[usize], context: &str) {
        for (lane, (&count, &expected)) in counts.iter().zip(expected).enumerate() {
            let is_doubtful = doubtful >> lane & 1 == 1;
            let is_wrong = count as usize != expected;
            assert!(is_doubtful || !is_wrong, "{count} and not {expected} in lane {lane}: {context}");
            self.trusted += usize::from(!is_doubtful);
            self.doubtful += usize::from(is_doubtful);
            self.wrong += usize::from(is_wrong);
        }
    }

    fn check_batch(&mut self, source: &Source) {
        let capacity = source.capacity();
        let mut workspace = Workspace::default();
        let mut given = vec![Vec::<u64>::new(); BATCH];
        (0..).zip(&mut given).for_each(|(index, sizes)| source.fill(index, sizes));
        let mut sorted = given.clone();
        sorted.iter_mut().for_each(|sizes| sizes.sort_by(|a, b| b.cmp(a)));
        let l2: Vec<usize> = sorted.iter().map(|sizes| bounds::martello_toth(sizes, capacity)).collect();
        let mut batches = Vec::new();
        for level in Level::supported().into_iter().filter(|&level| suits_lanes(source, 1000, level)) {
            let mut batch = Batch::new(level);
            batch.generate(source, 0);
            batch.sort();
            let totals = given.iter().map(|sizes| sizes.iter().copied().map(u128::from).sum::<u128>());
            assert!(!batch.is_exact() && batch.totals().eq(totals), "{level} {source:?}");
            self.check(batch.martello_toth(), &l2, &format!("l2, {level}, C = {capacity}"));
            batches.push((level, batch));
        }
        for algorithm in Registry::new().variants(&[3]) {
            for k in [3, 4, u32::MAX].map(|k| ItemLimit::new(k).unwrap()) {
                if !must_have_kernel(&algorithm, k, source) {
                    continue;
                }
                let read = if algorithm.class().sorts() { &sorted } else { &given };
                let count =
                    |sizes: &Vec<u64>| workspace.count(&algorithm, sizes, Limits { capacity, k }).unwrap();
                let expected: Vec<usize> = read.iter().map(count).collect();
                for (level, batch) in &mut batches {
                    let counted = batch.count(lane_kernel(&algorithm, k, source, *level).unwrap());
                    self.check(
                        counted,
                        &expected,
                        &format!("{algorithm:?}, k = {k}, {level}, C = {capacity}"),
                    );
                }
            }
        }
    }
}

#[test]
fn every_distribution_is_drawn_exactly_and_uniform_sizes_leave_no_doubt() {
    for capacity in CAPACITIES {
        for (name, n) in
            DISTRIBUTIONS.into_iter().chain(["uniform:5:1000"]).zip([40, 1, 17].into_iter().cycle())
        {
            let mut tally = Tally::default();
            tally.check_batch(&source(name, capacity, n).unwrap());
            assert!(name != "uniform" || tally.doubtful * 100 < tally.trusted, "{tally:?}");
        }
    }
}

#[test]
fn fits_that_rounding_could_change_are_doubted() {
    let mut tally = Tally::default();
    for capacity in CAPACITIES {
        for (parts, units) in [(2, 1), (2, 30), (3, 1), (3, 300), (4, 5), (13, 2)] {
            let middle = capacity / parts;
            let width = (capacity >> 30) * units;
            let name = format!("uniform:{}:{}", middle - width, middle + width);
            [4, 30].into_iter().for_each(|n| tally.check_batch(&source(&name, capacity, n).unwrap()));
        }
    }
    assert!(tally.wrong > 1000 && tally.trusted > 1000, "{tally:?}");
}

/// Sizes that are all near multiples of one step make rooms that nearly tie. With 20½ steps to a bin no fit
/// is close, so only the order of the bins is in doubt. With 20, fits are too.
#[test]
fn choices_that_rounding_could_change_are_doubted() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(4);
    let capacity = 1u64 << 40;
    for half_steps in [41, 40] {
        let mut tally = Tally::default();
        for units in [1, 3, 10, 100, 2, 5] {
            let mut size =
                || rng.random_range(1..15) * (2 * capacity / half_steps) + rng.random_range(0..units << 10);
            let items = Instance::new("", capacity.into(), (0..500).map(|_| size().into()));
            let steps = Distribution::empirical("empirical", &[items]).unwrap();
            for n in [6, 12, 60] {
                tally.check_batch(&steps.source(n, 5));
            }
        }
        assert!(tally.wrong > 20 && tally.trusted > 1000, "{tally:?}");
    }
}
