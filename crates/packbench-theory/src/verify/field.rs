//! The algorithms that a lower bound holds for, and how each of them fares against an adversary.

use std::fmt;

use packbench_core::{Algorithm, Class, ItemLimit, PackError, Registry, Rule};

use super::Fraction;
use crate::{Foul, Game, Setting};
use rayon::prelude::*;

/// Besides the defaults, these try the theorems' dependence on B.
const VARIANTS: [&str; 7] = ["mmb:1", "mmb:5", "nkf:1", "nkf:5", "bbf:1", "bbf:5", "harmonic:1"];

/// An online algorithm that takes quadratic time sits out the games that are longer.
const QUADRATIC_UP_TO_M: u32 = 300;

/// How many bins may be open at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Space {
    OneBin,
    Bounded,
    Unbounded,
}

impl Space {
    /// The least that `algorithm` keeps to under `k`.
    pub fn of(algorithm: &Algorithm, k: ItemLimit) -> Self {
        match algorithm.open_bins(k) {
            Some(1) => Self::OneBin,
            Some(_) => Self::Bounded,
            None => Self::Unbounded,
        }
    }
}

impl fmt::Display for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::OneBin => "1-bounded",
            Self::Bounded => "bounded",
            Self::Unbounded => "unbounded",
        })
    }
}

/// Some algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contestants {
    /// All of a class, and of the classes and spaces within it.
    Class(Class, Space),
    /// The built-in one of this name.
    Only(&'static str),
}

/// An algorithm, and its game or its foul.
pub(super) type Played = (Algorithm, Result<Game, Box<Foul>>);

impl Contestants {
    /// The classes nest on a sorted instance: an online algorithm is a pre-sorted one there, and that is a max-min one
    /// that never takes the tail. No offline algorithm is in any of them. But on a fixed instance, `best-max-min` is the
    /// best of all max-min algorithms with one bin, and so stands for them.
    fn members(self, registry: &Registry, setting: Setting) -> Vec<Algorithm> {
        let (class, space) = match self {
            Self::Class(class, space) => (class, space),
            Self::Only(name) => return vec![Registry::new().find(name).expect("it is built in")],
        };
        let is_in_class = |algorithm: &Algorithm| match algorithm.class() {
            Class::Online => setting.m <= QUADRATIC_UP_TO_M || !algorithm.is_quadratic(),
            Class::PreSorted => class != Class::Online,
            Class::MaxMin => class == Class::MaxMin,
            _ => {
                class == Class::MaxMin
                    && algorithm.rule() == Some(Rule::BestMaxMin)
                    && !setting.adversary.adapts()
            }
        };
        let variants = VARIANTS.iter().filter_map(|name| registry.find(name).ok());
        let all = registry.algorithms().chain(variants);
        all.filter(|algorithm| is_in_class(algorithm) && Space::of(algorithm, setting.item_limit()) <= space)
            .collect()
    }

    /// Plays each member that the adversary's instances suit.
    pub(super) fn play(self, registry: &Registry, setting: Setting) -> Vec<Played> {
        let played = self.members(registry, setting).into_par_iter().map(|algorithm| {
            let game = setting.play(&algorithm);
            (algorithm, game)
        });
        played
            .filter(|(_, game)| !matches!(game, Err(foul) if matches!(foul.error, PackError::Unsuitable(_))))
            .collect()
    }
}

/// The least ratio that an adversary forced, and the first algorithm that got away with it.
pub(super) fn least_forced(outcomes: &[Played]) -> Option<(Fraction, &str)> {
    let scores = outcomes
        .iter()
        .filter_map(|(algorithm, game)| Some((game.as_ref().ok()?.worst().ratio(), algorithm.name())));
    scores.min_by_key(|&(ratio, _)| ratio)
}
