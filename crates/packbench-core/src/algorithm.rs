//! An algorithm's entry in the registry, and an algorithm chosen from it by name.

use std::fmt;
use std::sync::Arc;

use crate::drive::{BothEnds, Builders, OneByOne, Widened, builders};
use crate::{Class, ItemLimit, Limits, MaxMin, Online};

/// How many bins an algorithm keeps open at once.
#[derive(Clone, Copy)]
pub(crate) enum Space {
    Unbounded,
    Bins(u32),
    /// As many as the number in its name.
    Parameter,
    /// One for each size class: as many as the number in its name, and no more than k.
    Classes,
}

/// The number that may follow a name, as in `nkf:3`.
#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    pub letter: char,
    pub default: u32,
    /// Whether results spell the default out, because the literature has no usual value.
    pub spelt_out: bool,
}

/// What an algorithm needs of an instance.
#[derive(Clone, Copy)]
pub(crate) enum Needs {
    Nothing,
    FiniteK,
    CapacityUpTo(u128),
    ItemsUpTo(usize),
}

/// The definition of an algorithm, ready for a [`Registry`](crate::Registry).
///
/// Every packing that it makes is checked before it is counted. It must be deterministic: the same
/// instance has to give the same packing, whatever was packed before.
pub struct Heuristic {
    pub(crate) name: String,
    pub(crate) summary: String,
    pub(crate) class: Class,
    pub(crate) space: Space,
    pub(crate) parameter: Option<Parameter>,
    pub(crate) needs: Needs,
    pub(crate) proven: fn(u32, ItemLimit) -> Option<f64>,
    pub(crate) built_in: bool,
    pub(crate) by_name_only: bool,
    pub(crate) builders: Builders,
}

impl Heuristic {
    pub(crate) fn new(name: &str, class: Class, builders: Builders) -> Self {
        Self {
            name: name.to_owned(),
            summary: String::new(),
            class,
            space: Space::Unbounded,
            parameter: None,
            needs: Needs::Nothing,
            proven: |_, _| None,
            built_in: false,
            by_name_only: false,
            builders,
        }
    }

    /// An algorithm that gets the items in the given order. `make` is called for each thread.
    pub fn online<A: Online + 'static>(name: &str, make: impl Fn() -> A + Send + Sync + 'static) -> Self {
        let make = Arc::new(make);
        Self::new(name, Class::Online, builders!(clone make, |_| Widened::new(OneByOne(make()))))
    }

    /// An algorithm that gets the items largest first.
    pub fn pre_sorted<A: Online + 'static>(name: &str, make: impl Fn() -> A + Send + Sync + 'static) -> Self {
        Self { class: Class::PreSorted, ..Self::online(name, make) }
    }

    /// An algorithm that works from both ends of the sorted items.
    pub fn max_min<A: MaxMin + 'static>(name: &str, make: impl Fn() -> A + Send + Sync + 'static) -> Self {
        let make = Arc::new(make);
        Self::new(name, Class::MaxMin, builders!(clone make, |_| Widened::new(BothEnds(make()))))
    }

    /// Sets the line that `packbench list` shows.
    pub fn summary(self, summary: &str) -> Self {
        Self { summary: summary.to_owned(), ..self }
    }

    /// Declares that at most `bins` are open at once, so that `packbench verify` checks the claim
    /// and holds the algorithm to the theorems on bounded space.
    pub fn open_bins(self, bins: u32) -> Self {
        self.space(Space::Bins(bins))
    }

    pub(crate) fn space(self, space: Space) -> Self {
        Self { space, ..self }
    }

    pub(crate) fn parameter(self, parameter: Parameter) -> Self {
        Self { parameter: Some(parameter), ..self }
    }

    pub(crate) fn by_name_only(self) -> Self {
        Self { by_name_only: true, ..self }
    }

    pub(crate) fn needs(self, needs: Needs) -> Self {
        Self { needs, ..self }
    }

    pub(crate) fn proven(self, proven: fn(u32, ItemLimit) -> Option<f64>) -> Self {
        Self { proven, ..self }
    }
}

/// A registered algorithm with its parameter settled, such as `mm` or `nkf:3`. Cheap to clone.
#[derive(Clone)]
pub struct Algorithm {
    pub(crate) definition: Arc<Heuristic>,
    parameter: u32,
    name: Arc<str>,
}

/// An algorithm has no meaning for these limits or this many items.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unsuitable(String);

impl Algorithm {
    pub(crate) fn new(definition: &Arc<Heuristic>, parameter: Option<u32>) -> Self {
        let shown = parameter.or(definition.parameter.filter(|p| p.spelt_out).map(|p| p.default));
        let name = shown.map_or_else(|| definition.name.clone(), |p| format!("{}:{p}", definition.name));
        let parameter = parameter.or(definition.parameter.map(|p| p.default)).unwrap_or(u32::MAX);
        Self { definition: Arc::clone(definition), parameter, name: name.into() }
    }

    /// The name that results carry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it may see of an instance.
    pub fn class(&self) -> Class {
        self.definition.class
    }

    /// A line of explanation.
    pub fn summary(&self) -> &str {
        &self.definition.summary
    }

    /// The most bins that it keeps open at once, if that is bounded.
    pub fn open_bins(&self, k: ItemLimit) -> Option<u32> {
        match self.definition.space {
            Space::Unbounded => None,
            Space::Bins(bins) => Some(bins),
            Space::Parameter => Some(self.parameter),
            Space::Classes => Some(self.parameter.min(k.slots())),
        }
    }

    /// The proven upper bound on its asymptotic ratio, where one is on record.
    pub fn proven_ratio(&self, k: ItemLimit) -> Option<f64> {
        if k.get() == Some(1) { Some(1.0) } else { (self.definition.proven)(self.parameter, k) }
    }

    /// Whether it can pack `n` items under these limits.
    pub fn suits(&self, limits: Limits, n: usize) -> Result<(), Unsuitable> {
        let reason = match self.definition.needs {
            Needs::FiniteK if limits.k == ItemLimit::NONE => {
                "needs a finite k, because k sets its size classes".to_owned()
            }
            Needs::CapacityUpTo(most) if limits.capacity > most => {
                format!("needs a capacity of at most {most}, not {}: it tracks every load", limits.capacity)
            }
            Needs::ItemsUpTo(most) if n > most => {
                format!("takes at most {most} items, not {n}: its time is quadratic")
            }
            _ => return Ok(()),
        };
        Err(Unsuitable(format!("{} {reason}", self.name)))
    }

    /// The name without its parameter, if the algorithm is built in.
    #[doc(hidden)]
    pub fn built_in_name(&self) -> Option<&str> {
        self.definition.built_in.then_some(&self.definition.name)
    }

    /// The number in its name, or `u32::MAX` if it takes none.
    #[doc(hidden)]
    pub fn parameter(&self) -> u32 {
        self.parameter
    }

    /// The name with a letter for its parameter, such as `nkf:B`.
    #[doc(hidden)]
    pub fn syntax(&self) -> String {
        let name = &self.definition.name;
        self.definition.parameter.map_or_else(|| name.clone(), |p| format!("{name}:{}", p.letter))
    }
}

impl PartialEq for Algorithm {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.definition, &other.definition) && self.parameter == other.parameter
    }
}

impl fmt::Debug for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
