//! The distribution of the instances' ratios, as a histogram that lists only the buckets in use.
//!
//! The buckets are those of an HDR histogram with three digits. Its table takes up to 100 kB however little is in it,
//! which is too much to make and add for each column of each chunk.

use serde::{Deserialize, Serialize};

/// The histogram holds `ratio - 1` in units of one over this.
const EXCESS_UNITS: u64 = 1_000_000;
/// The values in one bucket agree in so many leading bits.
const SIGNIFICANT_BITS: u32 = 11;

/// A bucket's least value, and its number of instances.
type Bucket = (u64, u64);

/// The buckets are in rising order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Bucket>")]
pub struct Ratios(Vec<Bucket>);

fn bucket_width(excess: u64) -> u64 {
    1 << (u64::BITS - excess.leading_zeros()).saturating_sub(SIGNIFICANT_BITS)
}

/// The ratio less 1, in the histogram's units. The bins are at least the bound, which is positive.
pub fn excess(bins: u64, bound: u64) -> u64 {
    ((bins - bound) * EXCESS_UNITS + bound / 2) / bound
}

/// From values of [`excess`] in any order, each with its number of instances.
impl From<Vec<Bucket>> for Ratios {
    fn from(mut buckets: Vec<Bucket>) -> Self {
        for (excess, _) in &mut buckets {
            *excess &= !(bucket_width(*excess) - 1);
        }
        // The stable sort sees stretches that are in order, so adding two histograms takes one pass.
        buckets.sort_by_key(|&(excess, _)| excess);
        buckets.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            if is_same {
                kept.1 += later.1;
            }
            is_same
        });
        buckets.shrink_to_fit();
        Self(buckets)
    }
}

impl Ratios {
    pub fn absorb(&mut self, other: Self) {
        *self = if self.0.is_empty() { other } else { [&self.0[..], &other.0].concat().into() };
    }

    /// The ratio at a quantile, by nearest rank. It is within 0.05% of its excess over 1.
    pub fn quantile(&self, quantile: f64) -> f64 {
        let all: u64 = self.0.iter().map(|&(_, instances)| instances).sum();
        let rank = (quantile * all as f64).ceil() as u64;
        let mut passed = 0;
        for &(excess, instances) in &self.0 {
            passed += instances;
            if passed >= rank {
                return 1.0 + (excess + bucket_width(excess) / 2) as f64 / EXCESS_UNITS as f64;
            }
        }
        1.0
    }
}

#[cfg(test)]
mod tests {
    use hdrhistogram::Histogram;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn buckets_and_quantiles_are_those_of_an_hdr_histogram() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(4);
        for _ in 0..300 {
            let mut ours = Ratios::default();
            let mut twin = Histogram::<u64>::new(3).unwrap();
            let greatest = 1 << rng.random_range(0..40);
            for _ in 0..rng.random_range(1..5) {
                let part: Vec<Bucket> = (0..rng.random_range(1..200))
                    .map(|_| (rng.random_range(0..=greatest), rng.random_range(1..9)))
                    .collect();
                part.iter().for_each(|&(excess, instances)| twin.record_n(excess, instances).unwrap());
                ours.absorb(part.into());
            }
            let buckets = twin
                .iter_recorded()
                .map(|bucket| (twin.lowest_equivalent(bucket.value_iterated_to()), bucket.count_at_value()));
            assert_eq!(ours.0, buckets.collect::<Vec<_>>());
            for quantile in [0.5, 0.99] {
                let expected = twin.median_equivalent(twin.value_at_quantile(quantile));
                assert_eq!(ours.quantile(quantile), 1.0 + expected as f64 / 1e6);
            }
        }
    }
}
