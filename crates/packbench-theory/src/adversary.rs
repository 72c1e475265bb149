//! The named families of worst-case instances, and the parameters that each accepts.

use std::ops::RangeInclusive;

use packbench_core::ItemLimit;

use crate::{Planted, families};

/// The most items in an adversary's instance.
const MAX_ITEMS: u32 = 20_000_000;
const INF: u32 = u32::MAX;
const MAX_K: u32 = 1_000_000;

/// A family of instances with a parameter m, and often a k.
pub struct Adversary {
    /// Its name on the command line.
    pub name: &'static str,
    /// The algorithms that it is made to hurt.
    pub against: &'static str,
    /// A line of explanation.
    pub summary: &'static str,
    /// A value of m at which additive constants no longer hide the ratio.
    pub default_m: u32,
    default_k: u32,
    k_range: RangeInclusive<u32>,
    /// The greatest m whose sizes fit 128 bits, where they grow that fast.
    widest_m: Option<u32>,
    m_is_even: bool,
    items_per_m: fn(u32) -> u32,
    build: fn(u32, ItemLimit) -> Planted,
}

const CLASSIC: Adversary = Adversary {
    name: "",
    against: "",
    summary: "",
    default_m: 120,
    default_k: INF,
    k_range: 3..=INF,
    widest_m: None,
    m_is_even: false,
    items_per_m: |_| 3,
    build: families::theorem_3,
};

/// Every family.
pub static ADVERSARIES: [Adversary; 11] = [
    Adversary {
        name: "thm2",
        against: "max-min, 1-bounded",
        summary: "Theorem 2: forces 5/4; m is even and at most 118",
        default_m: 118,
        widest_m: Some(118),
        m_is_even: true,
        build: families::theorem_2,
        ..CLASSIC
    },
    Adversary { name: "thm3", against: "max-min, bounded", summary: "Theorem 3: forces 7/6", ..CLASSIC },
    Adversary {
        name: "thm4",
        against: "max-min, unbounded",
        summary: "Theorem 4: forces 16/15; with --algo it adapts to that algorithm",
        build: families::theorem_4,
        ..CLASSIC
    },
    Adversary {
        name: "thm6",
        against: "pre-sorted, bounded",
        summary: "Theorem 6: forces nearly 1.691; --k is the number of sizes, from 3 to 7",
        default_m: 1806,
        default_k: 4,
        k_range: 3..=7,
        items_per_m: |k| k,
        build: families::theorem_6,
        ..CLASSIC
    },
    Adversary {
        name: "thm9",
        against: "max-min, 1-bounded",
        summary: "Theorem 9: Theorem 2's instance forces 4/3 at k = 3",
        default_m: 118,
        default_k: 3,
        k_range: 3..=3,
        widest_m: Some(118),
        m_is_even: true,
        build: families::theorem_2,
        ..CLASSIC
    },
    Adversary {
        name: "thm10",
        against: "max-min, bounded",
        summary: "Theorem 10: forces min(3/2, 5/3 - 1/(k - 1)) for k from 4",
        default_k: 4,
        k_range: 4..=MAX_K,
        items_per_m: |k| k,
        build: families::theorem_10,
        ..CLASSIC
    },
    Adversary {
        name: "thm12",
        against: "pre-sorted, bounded",
        summary: "Theorem 12: forces lambda_k for k from 2",
        default_m: 210,
        default_k: 3,
        k_range: 2..=MAX_K,
        items_per_m: |k| k,
        build: families::theorem_12,
        ..CLASSIC
    },
    Adversary {
        name: "thm14",
        against: "online, 1-bounded",
        summary: "Theorem 14: forces 3 - 2/k for k from 2",
        default_m: 100,
        default_k: 3,
        k_range: 2..=MAX_K,
        items_per_m: |k| k,
        build: families::theorem_14,
        ..CLASSIC
    },
    Adversary {
        name: "johnson",
        against: "ffd, bfd",
        summary: "Johnson's instance: 11m bins where 9m are enough",
        default_m: 10,
        k_range: 4..=INF,
        items_per_m: |_| 30,
        build: families::johnson,
        ..CLASSIC
    },
    Adversary {
        name: "nf-tight",
        against: "nf",
        summary: "Halves and 1s in turn: 2m bins where m + 1 are enough",
        default_m: 100,
        k_range: INF..=INF,
        items_per_m: |_| 4,
        build: families::next_fit,
        ..CLASSIC
    },
    Adversary {
        name: "ff-tight",
        against: "ff, bf",
        summary: "Sixths, thirds and halves: 17m bins where 10m + 1 are enough; m is at most 29",
        default_m: 29,
        widest_m: Some(29),
        items_per_m: |_| 30,
        build: families::first_fit,
        ..CLASSIC
    },
];

/// A name or a parameter does not give an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct AdversaryError(String);

impl Adversary {
    /// The family of that name.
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

    /// The instance with its optimal packing. A parameter that is not given takes its default.
    pub fn build(&self, m: Option<u64>, k: Option<ItemLimit>) -> Result<Planted, AdversaryError> {
        let limit = |k: u32| ItemLimit::new(k).unwrap_or_default();
        let (m, k) = (m.unwrap_or(self.default_m.into()), k.unwrap_or(limit(self.default_k)));
        let refuse = |cause: String| Err(AdversaryError(format!("{}: {cause}", self.name)));
        let (least_k, most_k) = (limit(*self.k_range.start()), limit(*self.k_range.end()));
        if !self.k_range.contains(&k.slots()) {
            return refuse(match (least_k == most_k, k < least_k) {
                (true, _) => format!("k must be {least_k}, not {k}"),
                (false, true) => format!("k must be at least {least_k}, not {k}"),
                (false, false) => format!("k = {k} is too large; the largest that works is {most_k}"),
            });
        }
        let most_m = self.widest_m.unwrap_or(MAX_ITEMS / (self.items_per_m)(k.slots()));
        if m > most_m.into() {
            let why = self
                .widest_m
                .map_or(format!("more than {MAX_ITEMS} items"), |_| "sizes beyond 128 bits".to_owned());
            return refuse(format!("m = {m} needs {why}; the largest that works is {most_m}"));
        }
        if m == 0 || self.m_is_even && m % 2 == 1 {
            return refuse(format!(
                "m must be positive{}, not {m}",
                if self.m_is_even { " and even" } else { "" }
            ));
        }
        Ok((self.build)(m as u32, k))
    }
}
