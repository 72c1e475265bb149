//! From a distribution's name to its recipe and key.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::curves::Curve;
use super::error::{DistributionError, Fault};
use super::parameters::{Amount, number, positive};
use super::size_ranges::{SizeRange, blurred_by_floats, tabulate};
use super::stream::Key;
use super::vector_distribution::is_for_vectors;
use super::{AliasTable, Recipe, Source};
use crate::{Instance, Number, Units};

/// The capacity of a distribution for which none is given.
pub const DEFAULT_CAPACITY: u64 = 1_000_000;

const MAX_PIECES: u128 = 1_000_000;

/// The syntax of each distribution, with a line of explanation.
pub const CATALOGUE: [(&str, &str); 11] = [
    ("uniform", "every size from 1 to the capacity is equally likely"),
    ("uniform:LO:HI", "every size from LO to HI is equally likely"),
    ("normal:MEAN:SD", "a bell curve, rounded to whole sizes and cut to 1..=C"),
    ("lognormal:MEDIAN:SIGMA", "sizes whose logarithm is normal, rounded and cut to 1..=C"),
    ("exponential:MEAN", "mostly small sizes, rounded and cut to 1..=C"),
    ("weibull:SCALE:SHAPE", "Weibull sizes, rounded and cut to 1..=C"),
    ("zipf:S", "size s from 1 to the capacity has weight s^-S"),
    ("bimodal:MEAN:MEAN:SD", "an even mix of two bell curves, rounded and cut to 1..=C"),
    ("empirical:FILE", "sizes drawn with replacement from the items of a file"),
    ("triplets", "Falkenauer's full bins of three items, shuffled; the optimum is known"),
    ("planted:PIECES", "full bins cut into PIECES items, shuffled; the optimum is known"),
];

/// A distribution of sizes at a given capacity.
#[derive(Clone, Debug)]
pub struct Distribution {
    recipe: Arc<Recipe>,
    capacity: u64,
    units: Units,
    /// Made from the resolved parameters, so `uniform` and `uniform:1:100%` are the same stream.
    key: Key,
    is_empirical: bool,
}

impl Distribution {
    /// Resolves a name such as `normal:30%:10%`.
    pub fn new(name: &str, capacity: Option<Number>) -> Result<Self, DistributionError> {
        let resolved = whole_capacity(capacity).and_then(|capacity| Self::by_formula(name, capacity));
        resolved.map_err(|cause| cause.of(name))
    }

    /// The one that draws from the items of these instances.
    pub fn empirical(name: &str, instances: &[Instance]) -> Result<Self, DistributionError> {
        Self::of_items(instances).map_err(|cause| cause.of(name))
    }

    /// A digest of the sizes that an empirical distribution draws from.
    pub fn data_fingerprint(&self) -> Option<u64> {
        self.is_empirical.then_some(self.key.0[0])
    }

    /// The memory of the table that its sizes are drawn from, if there is one.
    pub fn table_bytes(&self) -> u64 {
        if let Recipe::Table(table) = &*self.recipe { table.bytes() } else { 0 }
    }

    /// If its sizes are independent: ranges of equally likely ones by rising size, each with the weight of the whole range.
    pub fn weighted_ranges(&self) -> Option<Vec<(RangeInclusive<u64>, u32)>> {
        let sizes = |(range, weight): (SizeRange, u32)| (range.start..=range.start + range.mask, weight);
        match *self.recipe {
            Recipe::Uniform { low, span } => Some(vec![(low..=low + span, 1)]),
            Recipe::Table(ref table) => Some(table.weights().into_iter().map(sizes).collect()),
            Recipe::Triplets { .. } | Recipe::Planted { .. } => None,
        }
    }

    /// Its instances of `n` items under `seed`.
    pub fn source(&self, n: usize, seed: u64) -> Source {
        let key = self.key.absorb([self.capacity, n as u64, seed]);
        Source { recipe: Arc::clone(&self.recipe), capacity: self.capacity, units: self.units, n, key }
    }

    fn with(recipe: Recipe, capacity: u64, identity: impl IntoIterator<Item = u64>) -> Self {
        let key = Key::default().absorb(identity);
        Self { recipe: Arc::new(recipe), capacity, units: Units::WHOLE, key, is_empirical: false }
    }

    fn by_formula(name: &str, capacity: u64) -> Result<Self, Fault> {
        let name = name.to_ascii_lowercase();
        let words: Vec<&str> = name.split(':').map(str::trim).collect();
        let size = |what: &'static str, text: &str| Amount::parse(what, text, capacity)?.within_capacity();
        let spread =
            |what: &'static str, text: &str| positive(what, Amount::parse(what, text, capacity)?.value);
        let plain = |what: &'static str, text: &str| positive(what, number(what, text)?);
        let curve = match words[..] {
            ["uniform"] => return Self::uniform("1", "100%", capacity),
            ["uniform", low, high] => return Self::uniform(low, high, capacity),
            ["triplets"] => return Self::triplets(capacity),
            ["planted", pieces] => return Self::planted(pieces, capacity),
            ["normal", mean, sd] => {
                Curve::Normal { mean: size("MEAN", mean)?.approximately(), sd: spread("SD", sd)? }
            }
            ["lognormal", median, sigma] => Curve::LogNormal {
                median: positive("MEDIAN", size("MEDIAN", median)?)?,
                sigma: plain("SIGMA", sigma)?,
            },
            ["exponential", mean] => Curve::Exponential { mean: positive("MEAN", size("MEAN", mean)?)? },
            ["weibull", scale, shape] => Curve::Weibull {
                scale: positive("SCALE", size("SCALE", scale)?)?,
                shape: plain("SHAPE", shape)?,
            },
            ["zipf", exponent] => Curve::Zipf { exponent: number("S", exponent)?.approximately() },
            ["bimodal", first, second, sd] => Curve::Bimodal {
                means: [size("MEAN", first)?, size("MEAN", second)?].map(Number::approximately),
                sd: spread("SD", sd)?,
            },
            _ if is_for_vectors(words[0]) => return Err(Fault::NeedsDimensions),
            _ => return Err(Fault::Syntax { family: words[0].to_owned() }),
        };
        let ranges = tabulate(&curve.weight_below(), capacity).ok_or(Fault::OutOfRange { capacity })?;
        if let Some((size, step)) = blurred_by_floats(&ranges) {
            return Err(Fault::TooNarrow { size, step });
        }
        Ok(Self::with(Recipe::Table(AliasTable::new(&ranges)), capacity, curve.identity()))
    }

    pub(super) fn uniform(low: &str, high: &str, capacity: u64) -> Result<Self, Fault> {
        let low = Amount::parse("LO", low, capacity)?.rounded(u128::div_ceil)?;
        let high = Amount::parse("HI", high, capacity)?.rounded(|above, below| above / below)?;
        let span = high.checked_sub(low).ok_or(Fault::EmptyRange { low, high })?;
        Ok(Self::with(Recipe::Uniform { low, span }, capacity, [1, low, high]))
    }

    fn triplets(capacity: u64) -> Result<Self, Fault> {
        if capacity < 20 {
            return Err(Fault::SmallCapacity { least: 20, capacity });
        }
        let percent = |share: u128| u128::from(capacity) * share;
        let first_low = percent(38).div_ceil(100) as u64;
        let first_high = (percent(49) / 100) as u64;
        let recipe =
            Recipe::Triplets { first_low, first_span: first_high - first_low, second_low: capacity / 4 };
        Ok(Self::with(recipe, capacity, [9]))
    }

    fn planted(pieces: &str, capacity: u64) -> Result<Self, Fault> {
        let most = MAX_PIECES.min(capacity.into());
        let pieces = number("PIECES", pieces)?.as_whole().filter(|pieces| (1..=most).contains(pieces));
        let pieces = pieces.ok_or(Fault::Pieces { most })? as u32;
        Ok(Self::with(Recipe::Planted { pieces }, capacity, [10, pieces.into()]))
    }

    fn of_items(instances: &[Instance]) -> Result<Self, Fault> {
        let Some(first) = instances.first() else { return Err(Fault::NoItems) };
        let shown = |instance: &Instance| instance.units.show(instance.capacity);
        if instances.iter().any(|other| shown(other) != shown(first)) {
            return Err(Fault::SeveralCapacities);
        }
        let common = |common: u128, next: u128| (common / num_integer::gcd(common, next)).checked_mul(next);
        let capacity = instances.iter().map(|instance| instance.capacity).try_fold(1, common);
        let capacity = capacity.and_then(|capacity| u64::try_from(capacity).ok()).ok_or(Fault::TooFine)?;
        let finer = |instance: &Instance| u128::from(capacity) / instance.capacity;
        let scale = first.units.scale.checked_mul(finer(first)).ok_or(Fault::TooFine)?;

        let mut sizes = Vec::new();
        for instance in instances {
            let finer = finer(instance);
            sizes.extend(instance.sizes.iter().map(|size| (size * finer) as u64));
        }
        sizes.sort_unstable();
        let weigh = |equal: &[u64]| (SizeRange { start: equal[0], mask: 0 }, equal.len() as u32);
        let ranges: Vec<(SizeRange, u32)> = sizes.chunk_by(|a, b| a == b).map(weigh).collect();
        if ranges.is_empty() {
            return Err(Fault::NoItems);
        }
        let identity =
            [8].into_iter().chain(ranges.iter().flat_map(|&(range, count)| [range.start, count.into()]));
        let distribution = Self::with(Recipe::Table(AliasTable::new(&ranges)), capacity, identity);
        Ok(Self { units: Units { scale }, is_empirical: true, ..distribution })
    }
}

pub(super) fn whole_capacity(given: Option<Number>) -> Result<u64, Fault> {
    let Some(given) = given else { return Ok(DEFAULT_CAPACITY) };
    match given.as_count() {
        Ok(capacity @ 1..) => Ok(capacity),
        _ => Err(Fault::BadCapacity(given)),
    }
}
