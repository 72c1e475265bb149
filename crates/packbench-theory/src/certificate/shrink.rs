//! Makes a certificate small enough to read. Every change is kept only if the exact limit stays high enough.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::renumber::with_least_numbers;
use super::{Certificate, PlantedBins, Witness};

/// The limit keeps this many decimal places.
const PLACES: u32 = 4;
/// The counts are rounded to totals up to this.
const MAX_PLANTED_BINS: u128 = 600;

impl Certificate {
    /// One with few sizes and small numbers, whose limit is no lower in its first four places. It is a local search,
    /// so a smaller one may exist.
    pub fn shrunk(self) -> Self {
        let scale = BigInt::from(10u32.pow(PLACES));
        let least = (&self.limit * &scale).floor() / scale;
        let mut best = Self { witness: self.witness.tidied(), ..self };
        loop {
            let before = best.witness.clone();
            while let Some(simpler) = best.best_of(best.witness.with_one_thing_less(), &least) {
                best = simpler;
            }
            best = best.with_small_counts(&least);
            if best.witness == before {
                return with_least_numbers(&best).unwrap_or(best);
            }
        }
    }

    /// The one with the highest limit, if that is at least `least`.
    fn best_of(&self, witnesses: Vec<Witness>, least: &BigRational) -> Option<Self> {
        let certified = witnesses.into_iter().filter_map(|witness| witness.tidied().certified().ok());
        certified
            .filter(|other| other.limit >= *least && !other.witness.bins.is_empty())
            .min_by(|a, b| b.limit.cmp(&a.limit))
    }

    /// A search ends near the best shares of the bins. Those mostly have a small total, so rounding to it gains.
    fn with_small_counts(self, least: &BigRational) -> Self {
        let mut enough = None;
        for total in 1..self.witness.planted_bins().min(MAX_PLANTED_BINS + 1) {
            match self.best_of(vec![self.witness.with_total(total)], least) {
                Some(rounded) if rounded.limit >= self.limit => return rounded,
                rounded => enough = enough.or(rounded),
            }
        }
        enough.filter(|_| self.witness.planted_bins() > MAX_PLANTED_BINS).unwrap_or(self)
    }
}

impl Witness {
    fn with_bins(&self, change: impl Fn(usize, &PlantedBins) -> PlantedBins) -> Self {
        Self {
            bins: self.bins.iter().enumerate().map(|(place, bins)| change(place, bins)).collect(),
            ..*self
        }
    }

    fn with_total(&self, total: u128) -> Self {
        let all = self.planted_bins();
        self.with_bins(|_, bins| PlantedBins {
            count: ((u128::from(bins.count) * total + all / 2) / all) as u64,
            ..bins.clone()
        })
    }

    /// Each way to have one kind of bin less, or one size less. Some of them have overfull bins.
    fn with_one_thing_less(&self) -> Vec<Self> {
        let mut simpler = Vec::new();
        let sizes = self.sizes();
        for (dropped, PlantedBins { count, .. }) in self.bins.iter().enumerate() {
            // Its bins go to another kind, or to none if that is itself.
            for heir in 0..self.bins.len() {
                let counted = |place: usize, own: u64| {
                    if place == dropped {
                        0
                    } else if place == heir {
                        own.saturating_add(*count)
                    } else {
                        own
                    }
                };
                simpler.push(self.with_bins(|place, bins| PlantedBins {
                    count: counted(place, bins.count),
                    ..bins.clone()
                }));
            }
        }
        for (place, &gone) in sizes.iter().enumerate() {
            let neighbours = [place.checked_sub(1), Some(place + 1)]
                .into_iter()
                .flatten()
                .filter_map(|place| sizes.get(place));
            for heir in neighbours.copied().map(Some).chain([None]) {
                let resized = |&size: &u128| if size == gone { heir } else { Some(size) };
                simpler.push(self.with_bins(|_, bins| PlantedBins {
                    sizes: bins.sizes.iter().filter_map(resized).collect(),
                    ..*bins
                }));
            }
        }
        simpler
    }
}
