//! The one list of algorithms. A new built-in algorithm is a file in `algorithms/` and an entry here.

use std::sync::Arc;

use crate::Class::{MaxMin, Offline, Online, PreSorted};
use crate::algorithm::{Needs, Parameter, Space};
use crate::algorithms::{
    BestFit, BestMaxMin, BoundedBestFit, BoundedMaxMin, FirstFit, Harmonic, NextFit, NextKFit, SumOfSquares,
    UnboundedMaxMin, WorstFit, ZhuMaxMin, best_max_min, sum_of_squares,
};
use crate::drive::{BothEnds, OneByOne, builders};
use crate::{Algorithm, Heuristic, Limits, Unsuitable, ratios};

const CLASSES: Parameter = Parameter { letter: 'M', default: 12, spelt_out: false };
const OPEN_BINS: Parameter = Parameter { letter: 'B', default: 2, spelt_out: true };

fn built_in() -> Vec<Heuristic> {
    vec![
        Heuristic::new("mm", MaxMin, builders!(|_| BothEnds(ZhuMaxMin::default())))
            .summary("Max-Min: largest items while they fit the one open bin, then smallest")
            .open_bins(1)
            .proven(ratios::max_min),
        Heuristic::new("nf", Online, builders!(|_| OneByOne(NextFit::default())))
            .summary("Next Fit: the one open bin, or else a new one")
            .open_bins(1)
            .proven(ratios::next_fit),
        Heuristic::new("nfd", PreSorted, builders!(|_| OneByOne(NextFit::default())))
            .summary("Next Fit Decreasing")
            .open_bins(1)
            .proven(ratios::next_fit_decreasing),
        Heuristic::new("ff", Online, builders!(|setup| OneByOne(FirstFit::new(setup.items))))
            .summary("First Fit: the earliest bin that fits")
            .proven(ratios::first_or_best_fit),
        Heuristic::new("ffd", PreSorted, builders!(|setup| OneByOne(FirstFit::new(setup.items))))
            .summary("First Fit Decreasing")
            .proven(ratios::first_fit_decreasing),
        Heuristic::new("bf", Online, builders!(|setup| OneByOne(BestFit::new(setup.items))))
            .summary("Best Fit: the fullest bin that fits")
            .proven(ratios::first_or_best_fit),
        Heuristic::new("bfd", PreSorted, builders!(|setup| OneByOne(BestFit::new(setup.items))))
            .summary("Best Fit Decreasing")
            .proven(ratios::best_fit_decreasing),
        Heuristic::new("wf", Online, builders!(|setup| OneByOne(WorstFit::new(setup.items))))
            .summary("Worst Fit: the emptiest bin in use that fits"),
        Heuristic::new("wfd", PreSorted, builders!(|setup| OneByOne(WorstFit::new(setup.items))))
            .summary("Worst Fit Decreasing"),
        Heuristic::new("harmonic", Online, builders!(|setup| OneByOne(Harmonic::new(setup))))
            .summary("Harmonic: an open bin for each of M size classes (M = 12 unless given)")
            .parameter(CLASSES)
            .space(Space::Classes)
            .proven(ratios::harmonic),
        Heuristic::new("cch", Online, builders!(|setup| OneByOne(Harmonic::new(setup))))
            .summary("Cardinality Constrained Harmonic: harmonic:k, for a finite k")
            .needs(Needs::FiniteK)
            .space(Space::Classes)
            .proven(ratios::harmonic),
        Heuristic::new("nkf", Online, builders!(|setup| OneByOne(NextKFit::new(setup))))
            .summary("First Fit among B open bins, closing the earliest (B = 2 unless given)")
            .parameter(OPEN_BINS)
            .space(Space::Parameter),
        Heuristic::new("bbf", Online, builders!(|setup| OneByOne(BoundedBestFit::new(setup))))
            .summary("Best Fit among B open bins, closing the fullest (B = 2 unless given)")
            .parameter(OPEN_BINS)
            .space(Space::Parameter),
        Heuristic::new("ss", Online, builders!(|setup| OneByOne(SumOfSquares::new(setup.items))))
            .summary("Sum of Squares: keeps the counts of bins by load even; capacities up to 10000")
            .needs(Needs::CapacityUpTo(sum_of_squares::MAX_CAPACITY)),
        Heuristic::new("mmb", MaxMin, builders!(|setup| BothEnds(BoundedMaxMin::new(setup))))
            .summary("Max-Min with B open bins: heads by Best Fit, tails top up the bin that closes")
            .parameter(OPEN_BINS)
            .space(Space::Parameter),
        Heuristic::new("mmu", MaxMin, builders!(|setup| BothEnds(UnboundedMaxMin::new(setup.items))))
            .summary("Unbounded Max-Min: heads by Best Fit, a tail where just one more item can go"),
        Heuristic::new("best-max-min", Offline, builders!(|setup| BestMaxMin::new(setup.items)))
            .summary("The fewest bins that any max-min 1-bounded algorithm could use; runs only by name")
            .open_bins(1)
            .by_name_only()
            .needs(Needs::ItemsUpTo(best_max_min::MAX_ITEMS))
            .proven(ratios::max_min),
    ]
}

/// The algorithms that can be named: the built-in ones, and any that were added.
///
/// ```
/// # use packbench_core::{Class, Registry};
/// let registry = Registry::new();
/// assert_eq!(registry.find("nkf:3").unwrap().class(), Class::Online);
/// assert!(registry.find("nkf:0").is_err());
/// ```
#[derive(Clone)]
pub struct Registry {
    definitions: Vec<Arc<Heuristic>>,
}

/// A name cannot be looked up or registered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NameError(String);

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl Registry {
    /// The built-in algorithms.
    pub fn new() -> Self {
        let definitions = built_in().into_iter().map(|entry| Arc::new(Heuristic { built_in: true, ..entry }));
        Self { definitions: definitions.collect() }
    }

    /// Adds an algorithm. Its name starts with a letter and goes on with letters, digits, `-` and `_`.
    /// It takes the place of nothing: a name that is in use is an error.
    pub fn register(&mut self, heuristic: Heuristic) -> Result<(), NameError> {
        let name = &heuristic.name;
        let well_formed = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
        if !well_formed {
            return Err(NameError(format!(
                "'{}' cannot name an algorithm: start with a letter, then use letters, digits, - and _",
                name.escape_debug()
            )));
        }
        if self.definition(name).is_some() {
            return Err(NameError(format!("an algorithm named '{name}' is already registered")));
        }
        self.definitions.push(Arc::new(heuristic));
        Ok(())
    }

    /// Looks up a name such as `mm` or `harmonic:7`, in any letter case.
    pub fn find(&self, name: &str) -> Result<Algorithm, NameError> {
        let (base, number) = name.split_once(':').map_or((name, None), |(base, n)| (base, Some(n)));
        let name = name.escape_debug();
        let definition = self.definition(base).ok_or_else(|| {
            let known: Vec<String> = self.algorithms().map(|algorithm| algorithm.syntax()).collect();
            NameError(format!("unknown algorithm '{name}'; choose from {}", known.join(", ")))
        })?;
        let parameter = match (number, definition.parameter) {
            (None, _) => None,
            (Some(_), None) => return Err(NameError(format!("'{name}': {base} takes no parameter"))),
            (Some(number), Some(Parameter { letter, .. })) => {
                Some(number.parse().ok().filter(|&number: &u32| number > 0).ok_or_else(|| {
                    NameError(format!("'{name}': {letter} must be a whole number from 1 to {}", u32::MAX))
                })?)
            }
        };
        Ok(Algorithm::new(definition, parameter))
    }

    /// Every algorithm, with its default parameter.
    pub fn algorithms(&self) -> impl Iterator<Item = Algorithm> {
        self.definitions.iter().map(|definition| Algorithm::new(definition, None))
    }

    /// The algorithms that run when none is named. Users' scripts and checkpoints rely on this set, so a
    /// built-in algorithm that is added to a released version runs by name only.
    #[doc(hidden)]
    pub fn defaults(&self) -> impl Iterator<Item = Algorithm> {
        self.algorithms().filter(|algorithm| !algorithm.definition.by_name_only)
    }

    /// The `named` algorithms, once each, which must suit the instance; or, if there are none, those of the
    /// defaults that do.
    #[doc(hidden)]
    pub fn select(
        &self,
        named: &[Algorithm],
        limits: Limits,
        n: usize,
    ) -> Result<Vec<Algorithm>, Unsuitable> {
        if named.is_empty() {
            return Ok(self.defaults().filter(|algorithm| algorithm.suits(limits, n).is_ok()).collect());
        }
        let once = named.iter().enumerate().filter(|&(place, algorithm)| !named[..place].contains(algorithm));
        once.map(|(_, algorithm)| algorithm.suits(limits, n).map(|()| algorithm.clone())).collect()
    }

    fn definition(&self, name: &str) -> Option<&Arc<Heuristic>> {
        self.definitions.iter().find(|definition| definition.name.eq_ignore_ascii_case(name))
    }
}
