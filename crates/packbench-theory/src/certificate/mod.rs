//! A lower bound on an algorithm's asymptotic ratio that can be checked: planted bins, and the limit that they give.

pub(crate) mod file;
mod renumber;
mod shrink;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use packbench_core::runs::fitting;
use packbench_core::{ItemLimit, Limits};

use crate::Planted;
use crate::limit::staircase::MAX_HEADS_IN_BIN;
use crate::limit::{Pattern, Stock, Subject};
pub use file::FileError;

/// The class's limit takes time and memory for each pair of sizes.
const MAX_SIZES_FOR_CLASS: usize = 300;

/// So many planted bins, each with these sizes.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs)]
pub struct PlantedBins {
    pub count: u64,
    pub sizes: Vec<u128>,
}

/// An instance to be repeated, and whom it is for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Witness {
    pub subject: Subject,
    pub limits: Limits,
    pub bins: Vec<PlantedBins>,
}

/// The claim that the algorithm's bins over the planted ones tend to `limit`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Certificate {
    pub witness: Witness,
    pub limit: BigRational,
}

/// Why a witness gives no limit. Bins are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Flaw {
    #[error("the sizes of bins[{0}] add up to more than the capacity")]
    Overfull(usize),
    #[error("bins[{0}] has more than k = {1} items")]
    TooManyItems(usize, ItemLimit),
    /// The claim may be true, but it cannot be checked.
    #[error("it is too large to check: {0}")]
    TooLarge(String),
}

impl Witness {
    /// Gathers the equal bins of a packing.
    pub fn of(subject: Subject, planted: &Planted) -> Self {
        let mut contents = vec![Vec::new(); planted.bins()];
        planted
            .sizes
            .iter()
            .zip(&planted.assignment)
            .for_each(|(&size, &bin)| contents[bin as usize].push(size));
        let bins = contents.into_iter().map(|sizes| PlantedBins { count: 1, sizes }).collect();
        Self { subject, limits: planted.limits, bins }.tidied()
    }

    /// The same with equal bins gathered, empty ones left out, and the largest sizes first.
    fn tidied(self) -> Self {
        let mut gathered = BTreeMap::<Vec<u128>, u64>::new();
        for PlantedBins { count, mut sizes } in self.bins {
            sizes.sort_unstable_by_key(|&size| Reverse(size));
            if count > 0 && !sizes.is_empty() {
                let all = gathered.entry(sizes).or_default();
                *all = all.saturating_add(count);
            }
        }
        Self {
            bins: gathered.into_iter().rev().map(|(sizes, count)| PlantedBins { count, sizes }).collect(),
            ..self
        }
    }

    /// The number of planted bins.
    pub fn planted_bins(&self) -> u128 {
        self.bins.iter().map(|bins| u128::from(bins.count)).sum()
    }

    /// Its distinct sizes, largest first. Without k a size of 0 takes nothing, and is left out.
    pub fn sizes(&self) -> Vec<u128> {
        let all = self.bins.iter().flat_map(|bins| bins.sizes.iter().copied());
        let mut sizes: Vec<u128> = all.filter(|&size| size > 0 || self.limits.k != ItemLimit::NONE).collect();
        sizes.sort_unstable_by_key(|&size| Reverse(size));
        sizes.dedup();
        sizes
    }

    /// The instance with each bin repeated so often.
    pub fn repeated(&self, times: usize) -> Planted {
        let copies =
            |bins: &PlantedBins| std::iter::repeat_n(bins.sizes.clone(), bins.count as usize * times);
        Planted::from_bins(self.limits.capacity, self.limits.k, self.bins.iter().flat_map(copies))
    }

    fn check_bins(&self) -> Result<(), Flaw> {
        for (place, PlantedBins { sizes, .. }) in self.bins.iter().enumerate() {
            sizes
                .iter()
                .try_fold(self.limits.capacity, |room, &size| room.checked_sub(size))
                .ok_or(Flaw::Overfull(place))?;
            if self.limits.k.can_bind(sizes.len()) {
                return Err(Flaw::TooManyItems(place, self.limits.k));
            }
        }
        Ok(())
    }

    fn check_reach(&self, sizes: &[u128]) -> Result<(), Flaw> {
        let alone = |size: u128| fitting(size, self.limits.capacity, self.limits.k.slots());
        let cause = match *sizes {
            [.., least] if alone(least) == u32::MAX => {
                format!("size {least} fits a bin more than {} times", u32::MAX - 1)
            }
            _ if self.subject != Subject::Class => return Ok(()),
            [.., next, _] if alone(next) > MAX_HEADS_IN_BIN => {
                format!("two sizes fit a bin more than {MAX_HEADS_IN_BIN} times")
            }
            _ if sizes.len() > MAX_SIZES_FOR_CLASS => format!("it has more than {MAX_SIZES_FOR_CLASS} sizes"),
            _ => return Ok(()),
        };
        Err(Flaw::TooLarge(cause))
    }

    /// The limit, and the patterns that it rests on.
    fn pack(&self) -> Result<(BigRational, Vec<Pattern>), Flaw> {
        self.check_bins()?;
        let sizes = self.sizes();
        self.check_reach(&sizes)?;
        if sizes.is_empty() {
            return Ok((BigInt::ZERO.into(), Vec::new()));
        }
        let mut counts = vec![BigInt::ZERO; sizes.len()];
        for bins in &self.bins {
            let places =
                bins.sizes.iter().filter_map(|size| sizes.binary_search_by(|other| size.cmp(other)).ok());
            places.for_each(|place| counts[place] += bins.count);
        }
        let counts: Vec<BigRational> = counts.into_iter().map(BigRational::from).collect();
        let packed = self.subject.pack(&Stock { sizes: &sizes, counts: &counts, limits: self.limits });
        let (bins, patterns) = packed
            .ok_or_else(|| Flaw::TooLarge("too many staircases are each the best somewhere".to_owned()))?;
        Ok((bins / BigInt::from(self.planted_bins()), patterns))
    }

    /// Checks the planted bins, and computes the limit of the algorithm's bins over them.
    pub fn limit(&self) -> Result<BigRational, Flaw> {
        Ok(self.pack()?.0)
    }

    /// The witness with its true limit.
    pub fn certified(self) -> Result<Certificate, Flaw> {
        Ok(Certificate { limit: self.limit()?, witness: self })
    }
}

/// A limit to six places. Rounding down keeps it a lower bound.
pub fn rounded_down(limit: &BigRational) -> f64 {
    (limit * BigInt::from(1_000_000)).floor().to_f64().unwrap_or(f64::NAN) / 1e6
}

/// A ratio to six places. Rounding up keeps it an upper bound.
pub fn rounded_up(ratio: &BigRational) -> f64 {
    -rounded_down(&-ratio)
}
