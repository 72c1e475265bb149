//! The named adversaries, and the parameters that each accepts.

mod catalogue;

use std::ops::RangeInclusive;

use packbench_core::{Algorithm, Class, ItemLimit, Registry};

use crate::Planted;
use crate::game::batches::Batches;
use crate::game::{Foul, Game, Played, Referee};
pub use catalogue::ADVERSARIES;

/// The most items in an adversary's instance.
const MAX_ITEMS: u32 = 20_000_000;

/// Sizes have 128 bits, and lists hold their old copy while they grow.
const BYTES_PER_ITEM: u64 = 128;
/// A game also keeps each decision, and each ending.
const BYTES_PER_PLAYED_ITEM: u64 = 320;

type Build = fn(u32, ItemLimit) -> Planted;
type Script = fn(&mut Referee<'_>, u32) -> Played;

/// How an adversary plays, given m and k.
enum Strategy {
    /// One instance.
    Instance(Build),
    /// It stops after one of some fixed batches.
    Batches(fn(u32) -> &'static Batches),
    /// It shows a sorted instance, and may change it in the places that the algorithm has not seen.
    Sorted(Build, Script),
    /// Each item depends on where an online algorithm put those before.
    Online(Script),
}

/// What keeps m from growing, given k.
enum Ceiling {
    ItemsPerM(fn(u32) -> u32),
    Width(fn(u32) -> u32),
    /// The same where the items grow with k, with how many there are for each m.
    WidthOfMany(u32, fn(u32) -> u32),
    Replays(u32),
}

/// A game with a length m, and often a k.
pub struct Adversary {
    /// Its name on the command line.
    pub name: &'static str,
    /// The algorithms that it is made to hurt.
    pub against: &'static str,
    /// A line of explanation.
    pub summary: &'static str,
    /// Whether its packings are known to be optimal. Otherwise they only bound the optimum from above.
    pub is_optimal: bool,
    /// For each k, a value of m at which additive constants no longer hide the ratio.
    default_m: fn(u32) -> u32,
    default_k: u32,
    k_range: RangeInclusive<u32>,
    /// For `thm6`, k is the number of sizes.
    k_is_a_limit: bool,
    ceiling: Ceiling,
    /// It divides m. Batches have their own.
    m_step: u32,
    strategy: Strategy,
}

/// An adversary with parameters that it has accepted.
#[derive(Clone, Copy)]
pub struct Setting {
    pub(crate) adversary: &'static Adversary,
    /// The length.
    pub m: u32,
    k: ItemLimit,
}

/// A name or a parameter does not give an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct AdversaryError(String);

impl Adversary {
    /// The adversary of that name.
    pub fn find(name: &str) -> Result<&'static Self, AdversaryError> {
        ADVERSARIES.iter().find(|adversary| adversary.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let known: Vec<&str> = ADVERSARIES.iter().map(|adversary| adversary.name).collect();
            AdversaryError(format!(
                "unknown adversary '{}'; choose from {}",
                name.escape_debug(),
                known.join(", ")
            ))
        })
    }

    /// Whether its items depend on the algorithm.
    pub fn adapts(&self) -> bool {
        matches!(self.strategy, Strategy::Sorted(..) | Strategy::Online(_))
    }

    /// Whether it has no instance without an online algorithm to watch.
    pub fn needs_an_opponent(&self) -> bool {
        matches!(self.strategy, Strategy::Online(_))
    }

    pub(crate) fn has_batches(&self) -> bool {
        matches!(self.strategy, Strategy::Batches(_))
    }

    /// Refuses an algorithm that it cannot watch.
    pub fn can_play(&self, algorithm: &Algorithm) -> Result<(), AdversaryError> {
        if self.needs_an_opponent() && algorithm.class() != Class::Online {
            let name = algorithm.name();
            let class = algorithm.class();
            return Err(AdversaryError(format!(
                "{} plays only online algorithms, and {name} is {class}",
                self.name
            )));
        }
        Ok(())
    }

    /// Checks the parameters. One that is not given takes its default.
    pub fn with(&'static self, m: Option<u64>, k: Option<ItemLimit>) -> Result<Setting, AdversaryError> {
        let limit = |k: u32| ItemLimit::new(k).unwrap_or_default();
        let k = k.unwrap_or(limit(self.default_k));
        let refuse = |cause: String| Err(AdversaryError(format!("{}: {cause}", self.name)));
        let least_k = limit(*self.k_range.start());
        let most_k = limit(*self.k_range.end());
        if !self.k_range.contains(&k.slots()) {
            return refuse(match (least_k == most_k, k < least_k) {
                (true, _) => format!("k must be {least_k}, not {k}"),
                (false, true) => format!("k must be at least {least_k}, not {k}"),
                (false, false) => format!("k = {k} is too large; the largest that works is {most_k}"),
            });
        }
        let m = m.unwrap_or((self.default_m)(k.slots()).into());
        let step = if let Strategy::Batches(batches) = self.strategy {
            batches(k.slots()).step
        } else {
            self.m_step
        };
        let (most_m, why) = match self.ceiling {
            Ceiling::ItemsPerM(items) => {
                (MAX_ITEMS / items(k.slots()), format!("more than {MAX_ITEMS} items"))
            }
            Ceiling::Width(most) => (most(k.slots()), "sizes beyond 128 bits".to_owned()),
            Ceiling::WidthOfMany(most, _) => (most, "sizes beyond 128 bits".to_owned()),
            Ceiling::Replays(most) => (most, "too many replays".to_owned()),
        };
        if m > most_m.into() {
            return refuse(format!(
                "m = {m} needs {why}; the largest that works is {}",
                most_m / step * step
            ));
        }
        if m == 0 || !m.is_multiple_of(step.into()) {
            return refuse(match step {
                1 => format!("m must be positive, not {m}"),
                2 => format!("m must be positive and even, not {m}"),
                _ => format!("m must be a positive multiple of {step}, not {m}"),
            });
        }
        Ok(Setting { adversary: self, m: m as u32, k })
    }
}

impl Setting {
    /// The limit on items in its instances.
    pub fn item_limit(self) -> ItemLimit {
        if self.adversary.k_is_a_limit { self.k } else { ItemLimit::NONE }
    }

    /// The most memory that its instance takes to make and check, or its game to play.
    pub fn bytes(self, is_played: bool) -> u64 {
        let (Ceiling::ItemsPerM(items) | Ceiling::WidthOfMany(_, items)) = self.adversary.ceiling else {
            return 0;
        };
        let per_item =
            if is_played || self.adversary.has_batches() { BYTES_PER_PLAYED_ITEM } else { BYTES_PER_ITEM };
        u64::from(self.m) * u64::from(items(self.k.slots())) * per_item
    }

    /// Plays every ending against `algorithm`, which the adversary [can play](Adversary::can_play).
    pub fn play(self, algorithm: &Algorithm) -> Result<Game, Box<Foul>> {
        let mut referee = Referee::new(algorithm, self.k);
        match self.adversary.strategy {
            Strategy::Instance(build) => _ = referee.could_be(build(self.m, self.k))?,
            Strategy::Batches(batches) => batches(self.k.slots()).play(&mut referee, self.m)?,
            Strategy::Sorted(_, script) | Strategy::Online(script) => script(&mut referee, self.m)?,
        }
        referee.finish()
    }

    /// Its longest instance. If it [needs an opponent](Adversary::needs_an_opponent), the worst for First Fit.
    pub fn instance(self) -> Planted {
        match self.adversary.strategy {
            Strategy::Instance(build) | Strategy::Sorted(build, _) => build(self.m, self.k),
            Strategy::Batches(batches) => {
                let batches = batches(self.k.slots());
                batches.up_to(batches.sizes.len() - 1, self.m, self.k)
            }
            Strategy::Online(_) => {
                let first_fit = Registry::new().find("ff").expect("it is built in");
                self.play(&first_fit).expect("First Fit packs any instance").worst().planted.clone()
            }
        }
    }

    /// Its batches, if it has fixed ones.
    pub(crate) fn batches(self) -> Option<&'static Batches> {
        if let Strategy::Batches(batches) = self.adversary.strategy {
            Some(batches(self.k.slots()))
        } else {
            None
        }
    }
}
