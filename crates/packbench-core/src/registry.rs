//! Finds algorithms by name.

use crate::algorithms::BUILT_IN;
use crate::description::{Needs, Numbers, Parameter};
use crate::{Algorithm, Heuristic, Limits, Unsuitable, VectorRule};

/// Above this n, the algorithms that are quadratic in several dimensions run only by name.
const QUADRATIC_BY_DEFAULT_UP_TO: usize = 100_000;

/// The algorithms that can be named: the built-in ones, for one dimension and for several, and any that were added.
///
/// ```
/// # use packbench_core::{Class, Registry};
/// let registry = Registry::new();
/// assert_eq!(registry.find("nkf:3").unwrap().class(), Class::Online);
/// assert!(registry.find("nkf:0").is_err());
/// ```
#[derive(Clone)]
pub struct Registry {
    /// Each with its default parameters.
    listed: Vec<Algorithm>,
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

fn built_in() -> impl Iterator<Item = Algorithm> {
    BUILT_IN.iter().map(|description| Algorithm::built_in(description, None))
}

impl Registry {
    /// The built-in algorithms.
    pub fn new() -> Self {
        Self { listed: built_in().collect() }
    }

    /// Adds an algorithm. Its name starts with a letter and goes on with letters, digits, `-` and `_`.
    ///
    /// It is an error if the name is taken, by a built-in algorithm or by one that was registered before.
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
        if self.named(name).is_some() {
            return Err(NameError(format!("an algorithm named '{name}' is already registered")));
        }
        self.listed.push(Algorithm::added(heuristic));
        Ok(())
    }

    /// Looks up a name such as `mm` or `harmonic:7`, in any letter case.
    pub fn find(&self, name: &str) -> Result<Algorithm, NameError> {
        let (base, numbers) = name.split_once(':').map_or((name, None), |(base, n)| (base, Some(n)));
        let name = name.escape_debug();
        let algorithm = self.named(base).ok_or_else(|| {
            let known: Vec<String> = self.listed.iter().map(Algorithm::syntax).collect();
            NameError(format!("unknown algorithm '{name}'; choose from {}", known.join(", ")))
        })?;
        let Some(numbers) = numbers else { return Ok(algorithm.clone()) };
        let parameters = algorithm.description.parameters;
        if parameters.is_empty() {
            return Err(NameError(format!("'{name}': {base} takes no parameter")));
        }
        let texts: Vec<&str> = numbers.splitn(parameters.len(), ':').collect();
        if texts.len() < parameters.len() {
            return Err(NameError(format!("'{name}': write {}, or {base} alone", algorithm.syntax())));
        }
        let mut numbers = Numbers::default();
        for (place, &Parameter { letter, least, .. }) in parameters.iter().enumerate() {
            numbers[place] =
                texts[place].parse().ok().filter(|&number| number >= least).ok_or_else(|| {
                    NameError(format!(
                        "'{name}': {letter} must be a whole number from {least} to {}",
                        u32::MAX
                    ))
                })?;
        }
        Ok(Algorithm::built_in(algorithm.description, Some(numbers)))
    }

    /// An algorithm's name for a reader, such as `Max-Min (mm)`. That of a user's own stays as it is.
    #[doc(hidden)]
    pub fn full_name(&self, name: &str) -> String {
        match self.find(name).map(|algorithm| algorithm.description.title) {
            Ok(title) if !title.is_empty() => format!("{title} ({name})"),
            _ => name.to_owned(),
        }
    }

    /// Looks up each name, and keeps each algorithm once.
    #[doc(hidden)]
    pub fn find_all(&self, names: &[impl AsRef<str>]) -> Result<Vec<Algorithm>, NameError> {
        let mut found = Vec::new();
        for name in names {
            let algorithm = self.find(name.as_ref().trim())?;
            if !found.contains(&algorithm) {
                found.push(algorithm);
            }
        }
        Ok(found)
    }

    /// Every algorithm of one dimension, with its default parameter.
    pub fn algorithms(&self) -> impl Iterator<Item = Algorithm> {
        self.listed.iter().filter(|algorithm| !algorithm.is_for_vectors()).cloned()
    }

    /// Every algorithm that packs in several dimensions, with its default parameter.
    pub fn vector_algorithms(&self) -> impl Iterator<Item = Algorithm> {
        self.listed.iter().filter(|algorithm| algorithm.vector_rule().is_some()).cloned()
    }

    /// Every algorithm of one dimension, and those that take a number with each of `numbers` too.
    #[doc(hidden)]
    pub fn variants(&self, numbers: &[u32]) -> Vec<Algorithm> {
        let mut variants: Vec<Algorithm> = self.algorithms().collect();
        for algorithm in self.algorithms() {
            variants.extend(numbers.iter().flat_map(|&number| algorithm.with_number(number)));
        }
        variants
    }

    /// The algorithms that run in one dimension when none is named: the default ones, and the user's.
    #[doc(hidden)]
    pub fn defaults(&self) -> impl Iterator<Item = Algorithm> {
        self.algorithms().filter(|algorithm| algorithm.description.is_default || algorithm.is_added())
    }

    /// The `named` algorithms, which must suit the instance; or, if there are none, those of the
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
        named.iter().try_for_each(|algorithm| algorithm.suits(limits, n))?;
        Ok(named.to_vec())
    }

    /// Whether the code of several dimensions has to run the `named` algorithms, and not that of one.
    #[doc(hidden)]
    pub fn needs_vector_code(named: &[Algorithm], dimensions: usize) -> bool {
        dimensions > 1 || named.iter().any(Algorithm::is_for_vectors)
    }

    /// [`select`](Self::select) for that code, with each algorithm's rule.
    #[doc(hidden)]
    pub fn select_for_vectors(
        named: &[Algorithm],
        dimensions: usize,
        n: usize,
    ) -> Result<Vec<(Algorithm, VectorRule)>, Unsuitable> {
        let with_rule = |algorithm: Algorithm| algorithm.vector_rule().map(|rule| (algorithm, rule));
        if named.is_empty() {
            let defaults =
                built_in().filter(|algorithm| algorithm.description.is_default).filter_map(with_rule);
            return Ok(defaults
                .filter(|(_, rule)| n <= QUADRATIC_BY_DEFAULT_UP_TO || !rule.is_quadratic())
                .collect());
        }
        let mut selected = Vec::new();
        for algorithm in named {
            selected.push(
                with_rule(algorithm.clone()).ok_or_else(|| not_for_vectors(algorithm, named, dimensions))?,
            );
            if let Needs::ItemsUpTo(_) = algorithm.description.needs {
                algorithm.suits(Limits::default(), n)?;
            }
        }
        Ok(selected)
    }

    fn named(&self, base: &str) -> Option<&Algorithm> {
        self.listed.iter().find(|algorithm| algorithm.base_name().eq_ignore_ascii_case(base))
    }
}

fn not_for_vectors(algorithm: &Algorithm, named: &[Algorithm], dimensions: usize) -> Unsuitable {
    let name = algorithm.name();
    if dimensions == 1
        && let Some(other) = named.iter().find(|other| other.is_for_vectors())
    {
        let other = other.name();
        return Unsuitable(format!(
            "{name} packs in one dimension only, and cannot run beside {other}; run them apart"
        ));
    }
    let known: Vec<String> = Registry::new().vector_algorithms().map(|known| known.syntax()).collect();
    Unsuitable(format!(
        "{name} has no meaning in several dimensions; those that have are {}",
        known.join(", ")
    ))
}
