//! The bins per item that an algorithm, and the optimum, tend to on random instances as n grows.
//!
//! docs/theory/limits.md has the argument. This is an inner crate of `packbench`, which re-exports the part that is stable.

mod chain;
mod count;
mod fractions;
mod optimum;
mod shares;
mod tails_kept;

use num_rational::Ratio;
use packbench_core::runs::Fit;
use packbench_core::{Algorithm, ItemLimit, Order, Pick, Rule};
use packbench_instances::random::Distribution;
use packbench_instances::{Number, Units};
use rayon::prelude::*;

pub use count::Count;
pub use fractions::{Pattern, Sorted, Stock};
pub use optimum::Bracket;
use shares::{Shares, Sizes};

/// The algorithms that have a limit, in the order of their rows.
pub const ALGORITHMS: [&str; 9] =
    ["mm", "mm-tails", "mm-weighted", "nfd", "ffd", "bfd", "nf", "harmonic", "cch"];
/// The most sizes of a distribution, and the most loads of Next Fit's open bin.
const MAX_SIZES: u64 = 10_000_000;
/// A fraction is short if its denominator is below this.
const SHORT: i128 = 1_000_000_000_000;

/// Why a limit cannot be computed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum NoLimit {
    #[error("{0} has no exact limit; those that have one are {names}. {LADDER}", names = ALGORITHMS.join(", "))]
    Algorithm(String),
    #[error("its sizes are not independent, so it has no exact limits. {LADDER}")]
    Dependent,
    #[error("it has {0} sizes, and limits are computed for at most {MAX_SIZES}; give a smaller --capacity")]
    TooManySizes(u128),
    #[error(
        "the open bin of {0} can have {1} loads, and its Markov chain is solved for at most {MAX_SIZES}; \
         give a smaller --capacity or sizes with fewer digits, or name other algorithms with --algo"
    )]
    TooManyLoads(String, u64),
    #[error("the Markov chain of {0} does not settle. {LADDER}")]
    Unsettled(String),
}

const LADDER: &str = "For an estimate, sweep over a ladder of growing n: `packbench sweep --n 100..1e6:x10 --bound grid --out DIR`, and then `packbench report DIR`";

/// What one algorithm tends to under one k.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Limit {
    pub bins_per_item: f64,
    /// The same as a fraction, if that is short.
    pub exact: Option<Number>,
    pub optimum: Bracket,
    /// By how much `bins_per_item` may be too high.
    overcount: f64,
}

impl Limit {
    /// Its bins over the optimum. There is none if no bins are needed.
    pub fn ratio(&self) -> Option<Bracket> {
        let Self { bins_per_item, optimum, overcount, .. } = *self;
        (optimum.low > 0.0).then(|| Bracket {
            low: ((bins_per_item - overcount) / optimum.high).max(1.0),
            high: (bins_per_item / optimum.low).max(1.0),
        })
    }
}

impl Bracket {
    /// Rounded outwards to so many places. The last bits of a float do not count.
    pub fn rounded(self, places: i32) -> Self {
        let scale = 10f64.powi(places);
        let noise = 1e-13;
        Self {
            low: ((self.low + noise) * scale).floor() / scale,
            high: ((self.high - noise) * scale).ceil().abs() / scale,
        }
    }
}

/// How an algorithm's bins come about: some sizes go in fractions of bins, and the others through Next Fit's chain.
struct Method<'a> {
    sorted: Sorted,
    in_fractions: Shares<'a>,
    by_chain: Option<Shares<'a>>,
}

impl<'a> Method<'a> {
    fn of(algorithm: &Algorithm, shares: Shares<'a>) -> Result<Self, NoLimit> {
        let sorted = |sorted| Ok(Self { sorted, in_fractions: shares, by_chain: None });
        let classes = match algorithm.rule() {
            Some(Rule::MaxMin) => return sorted(Sorted::MaxMin),
            Some(Rule::ChoosyMaxMin(rule)) => return sorted(Sorted::ChoosyMaxMin(rule)),
            Some(Rule::AnyFit(Pick::First, Order::Decreasing)) => return sorted(Sorted::AnyFit(Fit::First)),
            Some(Rule::AnyFit(Pick::Best, Order::Decreasing)) => return sorted(Sorted::AnyFit(Fit::Best)),
            Some(Rule::NextFit(Order::Decreasing) | Rule::ConstrainedHarmonic) => {
                return sorted(Sorted::NextFit);
            }
            // Next Fit is Harmonic with one class.
            Some(Rule::NextFit(Order::Given)) => 1,
            Some(Rule::Harmonic { classes }) => classes.min(shares.limits.k.slots()),
            _ => return Err(NoLimit::Algorithm(algorithm.name().to_owned())),
        };
        // Items that each fit a bin equally often are packed as Next Fit Decreasing packs them, in whatever order they come.
        let [in_fractions, last_class] = shares.split(shares.limits.capacity / u64::from(classes));
        let alone = |size: Option<&u64>| size.map(|&size| shares.alone(size));
        if alone(last_class.sizes.first()) == alone(last_class.sizes.last()) {
            return sorted(Sorted::NextFit);
        }
        match chain::greatest_load(last_class) {
            ..=MAX_SIZES => Ok(Self { sorted: Sorted::NextFit, in_fractions, by_chain: Some(last_class) }),
            loads => Err(NoLimit::TooManyLoads(algorithm.name().to_owned(), loads)),
        }
    }

    fn bins_per_item(&self) -> Option<(f64, Option<Number>)> {
        let of_fractions = self.in_fractions.bins_per_item(self.sorted);
        if let Some(shares) = self.by_chain {
            return Some((of_fractions + chain::bins_per_item(shares)?, None));
        }
        let exact = self.in_fractions.exact_bins_per_item(self.sorted).filter(|exact| *exact.denom() < SHORT);
        let as_number =
            |exact: Ratio<i128>| Units { scale: *exact.denom() as u128 }.show(*exact.numer() as u128);
        Some((of_fractions, exact.map(as_number)))
    }
}

/// A distribution whose limits can be computed.
pub struct Asymptotics(Sizes);

impl Asymptotics {
    /// The most memory that one thread needs for it and these algorithms.
    pub fn bytes(distribution: &Distribution, algorithms: &[Algorithm]) -> Result<u64, NoLimit> {
        const FOR_THE_OPTIMUM: u64 = 80 << 20;
        let has_chain = |algorithm: &Algorithm| {
            matches!(algorithm.rule(), Some(Rule::NextFit(Order::Given) | Rule::Harmonic { .. }))
        };
        let loads = if algorithms.iter().any(has_chain) { Sizes::greatest_load(distribution) } else { 0 };
        Ok(FOR_THE_OPTIMUM + 300 * Sizes::count(distribution)?.max(loads.min(MAX_SIZES)))
    }

    /// Lists the distribution's sizes, with the chances with which they are really drawn.
    pub fn of(distribution: &Distribution) -> Result<Self, NoLimit> {
        Sizes::of(distribution).map(Self)
    }

    /// Says at once whether the algorithm's limit can be computed.
    pub fn check(&self, algorithm: &Algorithm, k: ItemLimit) -> Result<(), NoLimit> {
        Method::of(algorithm, self.0.under(k)).map(|_| ())
    }

    /// The algorithm's bins per item, and that as a fraction if it is short.
    pub fn bins_per_item(
        &self,
        algorithm: &Algorithm,
        k: ItemLimit,
    ) -> Result<(f64, Option<Number>), NoLimit> {
        let found = Method::of(algorithm, self.0.under(k))?.bins_per_item();
        found.ok_or_else(|| NoLimit::Unsettled(algorithm.name().to_owned()))
    }

    /// The optimum's bins per item.
    pub fn optimum(&self, k: ItemLimit) -> Bracket {
        optimum::optimum(self.0.under(k))
    }

    /// Both, for each algorithm and on all threads.
    pub fn limits(&self, algorithms: &[Algorithm], k: ItemLimit) -> Result<Vec<Limit>, NoLimit> {
        algorithms.iter().try_for_each(|algorithm| self.check(algorithm, k))?;
        let (optimum, found) = rayon::join(
            || self.optimum(k),
            || {
                algorithms
                    .par_iter()
                    .map(|algorithm| self.bins_per_item(algorithm, k))
                    .collect::<Result<Vec<_>, _>>()
            },
        );
        let overcount = self.0.under(k).overcount();
        let limit = |(bins_per_item, exact)| Limit { bins_per_item, exact, optimum, overcount };
        Ok(found?.into_iter().map(limit).collect())
    }
}
