//! An algorithm that was chosen by name: a built-in one or a user's.

use std::fmt;
use std::sync::Arc;

use crate::description::{Description, Needs, Numbers, Workload};
use crate::drive::AnyDrive;
use crate::guarantees::{Fraction, Guarantee, approximately};
use crate::heuristic::Code;
use crate::{Class, Heuristic, ItemLimit, Limits, Rule, Size, VectorRule};

/// A registered algorithm with its parameter settled, such as `mm` or `nkf:3`. Cheap to clone.
#[derive(Clone)]
pub struct Algorithm {
    name: Arc<str>,
    /// A user's heuristic has the blank one.
    pub(crate) description: &'static Description,
    numbers: Numbers,
    /// It is asked for on each instance.
    rule: Option<Rule>,
    added: Option<Arc<Heuristic>>,
}

/// An algorithm has no meaning for these limits or this many items.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unsuitable(pub(crate) String);

impl Algorithm {
    /// `given` is what followed the name, if anything did.
    pub(crate) fn built_in(description: &'static Description, given: Option<Numbers>) -> Self {
        let mut numbers = Numbers::default();
        let mut name = description.name.to_owned();
        for (place, parameter) in description.parameters.iter().enumerate() {
            numbers[place] = given.map_or(parameter.default, |given| given[place]);
            if given.is_some() || parameter.spelt_out {
                name += &format!(":{}", numbers[place]);
            }
        }
        Self { name: name.into(), description, numbers, rule: (description.rule)(numbers), added: None }
    }

    pub(crate) fn added(heuristic: Heuristic) -> Self {
        let name = heuristic.name.as_str().into();
        Self { name, added: Some(Arc::new(heuristic)), ..Self::built_in(&Description::BLANK, None) }
    }

    /// The name that results carry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it may see of an instance.
    pub fn class(&self) -> Class {
        self.added.as_ref().map_or(self.description.class, |heuristic| heuristic.class)
    }

    /// A line of explanation.
    pub fn summary(&self) -> &str {
        self.added.as_ref().map_or(self.description.summary, |heuristic| &heuristic.summary)
    }

    /// The most bins that it keeps open at once, if that is bounded.
    pub fn open_bins(&self, k: ItemLimit) -> Option<u32> {
        match &self.added {
            None => (self.description.open_bins)(self.numbers, k),
            Some(heuristic) => heuristic.open_bins,
        }
    }

    /// The best upper bound on its asymptotic ratio that is proved, where one is on record.
    pub fn proven_ratio(&self, k: ItemLimit) -> Option<f64> {
        if k.get() == Some(1) {
            return Some(1.0);
        }
        Some(approximately(self.sharper_ratio(k).or(self.guarantee(k).map(|guarantee| guarantee.ratio))?))
    }

    /// A ratio below that of its [`guarantee`](Self::guarantee), if this project proves one.
    #[doc(hidden)]
    pub fn sharper_ratio(&self, k: ItemLimit) -> Option<Fraction> {
        (self.description.sharper_ratio)(k)
    }

    /// Its guarantee with a constant, under a `k` of 2 or more.
    #[doc(hidden)]
    pub fn guarantee(&self, k: ItemLimit) -> Option<Guarantee> {
        (self.description.guarantee)(self.numbers, k)
    }

    /// Whether its time in one dimension can grow with the square of n.
    #[doc(hidden)]
    pub fn is_quadratic(&self) -> bool {
        self.description.is_quadratic
    }

    /// Whether it is made for several dimensions, so that only their code can run it.
    #[doc(hidden)]
    pub fn is_for_vectors(&self) -> bool {
        matches!(self.description.needs, Needs::VectorCode)
    }

    pub(crate) fn bytes(&self, workload: Workload) -> u64 {
        (self.description.bytes)(self.numbers, workload)
    }

    /// Whether it can pack `n` items of one dimension under these limits.
    #[inline]
    pub fn suits(&self, limits: Limits, n: usize) -> Result<(), Unsuitable> {
        if self.is_suited(limits, n) { Ok(()) } else { Err(self.refusal(limits, n)) }
    }

    /// The same without the reason, which takes time to word.
    #[doc(hidden)]
    #[inline]
    pub fn is_suited(&self, limits: Limits, n: usize) -> bool {
        match self.description.needs {
            Needs::Nothing => true,
            Needs::FiniteK => limits.k != ItemLimit::NONE,
            Needs::KFromTo(least, most) => (least..=most).contains(&limits.k.slots()),
            Needs::CapacityUpTo(most) => limits.capacity <= most,
            Needs::ItemsUpTo(most) => n <= most,
            Needs::VectorCode => false,
        }
    }

    #[cold]
    fn refusal(&self, limits: Limits, n: usize) -> Unsuitable {
        let reason = match self.description.needs {
            Needs::Nothing => unreachable!("everything suits it"),
            Needs::FiniteK => "needs a finite k, because k sets its size classes".to_owned(),
            Needs::VectorCode => "is made for vector packing, and runs only in pack and sweep".to_owned(),
            Needs::KFromTo(least, most) => {
                let wanted = match (least, most) {
                    (u32::MAX, _) => "k = inf".to_owned(),
                    (least, most) if least == most => format!("k = {least}"),
                    (least, most) if most == u32::MAX - 1 => format!("a finite k from {least} on"),
                    (least, most) => format!("a k from {least} to {most}"),
                };
                format!("is made for {wanted}, not for k = {}", limits.k)
            }
            Needs::CapacityUpTo(most) => {
                format!("needs a capacity of at most {most}, not {}: it tracks every load", limits.capacity)
            }
            Needs::ItemsUpTo(most) => {
                format!("takes at most {most} items, not {n}: its time is quadratic")
            }
        };
        Unsuitable(format!("{} {reason}", self.name))
    }

    /// What kernels and proofs know it as, if any do.
    #[doc(hidden)]
    #[inline]
    pub fn rule(&self) -> Option<Rule> {
        self.rule
    }

    /// What it does in several dimensions, if it has a meaning there.
    #[doc(hidden)]
    pub fn vector_rule(&self) -> Option<VectorRule> {
        (self.description.vector_rule)(self.numbers)
    }

    #[inline]
    pub(crate) fn is_added(&self) -> bool {
        self.added.is_some()
    }

    /// Whether it is a user's heuristic that only ranks the bins.
    #[doc(hidden)]
    pub fn is_scored(&self) -> bool {
        self.added.as_ref().is_some_and(|heuristic| heuristic.fingerprint.is_some())
    }

    /// A digest of its scores at this capacity, if it packs from a table of them.
    #[doc(hidden)]
    pub fn table_fingerprint(&self, capacity: u128) -> Option<u64> {
        self.added.as_ref()?.fingerprint.as_ref()?(capacity)
    }

    /// What tells this version of it from another of the same name.
    #[doc(hidden)]
    pub fn code(&self) -> &Code {
        self.added.as_ref().map_or(&Code::BuiltIn, |heuristic| &heuristic.code)
    }

    /// Whether its packing may change when the sizes and the capacity are all multiplied by one number.
    fn may_depend_on_units(&self) -> bool {
        self.added.as_ref().map_or(self.description.has_absolute_constants, |added| !added.is_scale_invariant)
    }

    /// Refuses sizes that were multiplied by `scale` to make them whole, if that may change its packing.
    #[doc(hidden)]
    pub fn suits_scale(&self, scale: u128) -> Result<(), Unsuitable> {
        if scale == 1 || !self.may_depend_on_units() {
            return Ok(());
        }
        let or_else =
            if self.is_added() { ", or declare it scale_invariant if it has no such constant" } else { "" };
        Err(Unsuitable(format!(
            "{} takes whole sizes only: multiplying these by {scale} to make them whole would change what a constant \
             in it means. Round the sizes{or_else}",
            self.name
        )))
    }

    /// Refuses a capacity that nobody chose, if it is a heuristic of the kind that is learned or tuned for one.
    #[doc(hidden)]
    pub fn suits_any_capacity(&self) -> Result<(), Unsuitable> {
        if self.may_depend_on_units() && (self.is_scored() || !self.is_added()) {
            let name = &self.name;
            return Err(Unsuitable(format!("which capacity is {name} made for? Give a capacity")));
        }
        Ok(())
    }

    /// Whether a user's code decides what fits, so that its packings must be checked.
    #[inline]
    pub(crate) fn needs_checking(&self) -> bool {
        self.is_added() && !self.is_scored()
    }

    /// The name with a letter for each parameter, such as `nkf:B`.
    #[doc(hidden)]
    pub fn syntax(&self) -> String {
        let mut syntax = self.base_name().to_owned();
        syntax.extend(self.description.parameters.iter().map(|parameter| format!(":{}", parameter.letter)));
        syntax
    }

    /// The name without its numbers.
    pub(crate) fn base_name(&self) -> &str {
        self.added.as_ref().map_or(self.description.name, |heuristic| &heuristic.name)
    }

    /// The same algorithm with `number` for each of its parameters in turn.
    pub(crate) fn with_number(&self, number: u32) -> Vec<Self> {
        let variant = |place: usize| {
            let mut numbers = self.numbers;
            numbers[place] = number;
            Self::built_in(self.description, Some(numbers))
        };
        (0..self.description.parameters.len()).map(variant).collect()
    }

    /// Makes it for instances of up to `items` items, which must suit it.
    pub(crate) fn build<S: Size>(&self, items: usize) -> Box<dyn AnyDrive<S>> {
        if let Some(heuristic) = &self.added {
            return S::builder(&heuristic.builders)(items);
        }
        let build = self.description.build.expect("what suits one dimension has code for it");
        S::builder(&build(self.numbers))(items)
    }
}

impl PartialEq for Algorithm {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.added, &other.added) {
            (None, None) => {
                std::ptr::eq(self.description, other.description) && self.numbers == other.numbers
            }
            (Some(ours), Some(theirs)) => Arc::ptr_eq(ours, theirs),
            _ => false,
        }
    }
}

impl fmt::Debug for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
