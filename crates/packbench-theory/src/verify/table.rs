//! The paper's two tables of bounds by class, with what packbench measures in each cell.

use packbench_core::Class::{MaxMin, Offline, Online, PreSorted};
use packbench_core::guarantees::{fraction, gamma, lambda};
use packbench_core::{Class, ItemLimit, Registry};

use super::Space::{Bounded, OneBin, Unbounded};
use super::field::least_forced;
use super::lower_claims::setting;
use super::{Contestants, Fraction, Scope, Space, limit, whole};
use rayon::prelude::*;

const INF: u32 = u32::MAX;
const LIMITS: [u32; 9] = [INF, 2, 3, 4, 5, 6, 7, 8, 10];

/// The bounds on the best asymptotic ratio of a class under one k.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct TableCell {
    pub k: ItemLimit,
    pub class: Class,
    pub space: Space,
    pub lower: Fraction,
    pub lower_source: &'static str,
    /// The adversary that stands for the lower bound, unless that is 1.
    pub adversary: Option<&'static str>,
    /// The least ratio that it forces on any algorithm of the class, and which that is.
    pub forced: Option<(Fraction, String)>,
    pub upper: Fraction,
    pub upper_source: &'static str,
    /// The algorithm that stands for the upper bound.
    pub algorithm: &'static str,
    /// The adversary that is made to hurt it, and its ratio there.
    pub tried_on: &'static str,
    pub reached: Option<Fraction>,
    /// Says what is only a stand-in.
    pub note: String,
}

/// A ratio, its source, and the adversary or the algorithm that stands for it.
type KnownRatio = (Fraction, &'static str, &'static str);

fn lower_bound(class: Class, space: Space, k: u32) -> Option<KnownRatio> {
    Some(match (class, space, k) {
        (Offline, ..) | (MaxMin, _, 2) | (PreSorted, Unbounded, 2) => return None,
        (MaxMin, OneBin, INF) => (fraction(5, 4), "Theorem 2", "thm2"),
        (MaxMin, OneBin, 3) => (fraction(4, 3), "Theorem 9", "thm9"),
        (MaxMin, Bounded, INF | 3) => (fraction(7, 6), "Theorem 3", "thm3"),
        (MaxMin, Unbounded, _) => (fraction(16, 15), "Theorem 4", "thm4"),
        (MaxMin, ..) => (fraction(3, 2).min(fraction(5, 3) - fraction(1, k - 1)), "Theorem 10", "thm10"),
        (PreSorted, Unbounded, 3 | 4) => (fraction(8, 7), "after Csirik, Galambos, Turán", "cgt"),
        (PreSorted, Unbounded, _) => (fraction(54, 47), "after Balogh, Békési, Galambos", "bbg-sorted"),
        (Online, OneBin, INF) => (whole(2), "Next Fit", "nf-tight"),
        (Online, OneBin, _) => (whole(3) - fraction(2, k), "Theorem 14", "thm14"),
        (Online, Unbounded, INF) => (fraction(154_278, 100_000), "after Balogh et al.", "bbdel"),
        (Online, Unbounded, 2) => (fraction(10, 7), "after Balogh et al.", "pairs"),
        (Online, Unbounded, 3) => (fraction(155_642, 100_000), "after Balogh et al.", "to-two"),
        (Online, Unbounded, 4) => (fraction(3, 2), "after Fujiwara, Kobayashi", "fk"),
        (Online, Unbounded, 5 | 6) => (fraction(3, 2), "Batches with k", "k-batches"),
        (Online, Unbounded, 7) => (fraction(217, 143), "Batches with k", "k-batches"),
        (Online, Unbounded, 8) => (fraction(32, 21), "Batches with k", "k-batches"),
        (Online, Unbounded, _) => (fraction(3, 2), "after Yao", "yao"),
        (_, _, INF) => (gamma(7), "Theorem 6", "thm6"),
        _ => (lambda(k), "Theorem 12", "thm12"),
    })
}

/// The algorithm of the class with the best guarantee that `verify` checks and the paper could cite, and the adversary that is made to hurt it.
fn champion(class: Class, space: Space, k: u32) -> (&'static str, &'static str) {
    match (class, space, k) {
        (Offline, ..) => ("mffd", "mffd-tight"),
        (MaxMin | PreSorted, Unbounded, INF) => ("ffd", "johnson"),
        (PreSorted, Unbounded, 2) => ("ffd", "thm12"),
        (MaxMin, _, 2) => ("mm", "thm12"),
        (MaxMin, _, INF | 3) => ("mm", "thm2"),
        (MaxMin, OneBin | Bounded, _) | (MaxMin, _, 4 | 5) => ("mm", "thm10"),
        (_, Unbounded, INF) => ("hpp", "hpp-tight"),
        (_, Unbounded, 2) => ("bckk", "pairs"),
        (_, Unbounded, 3..=6) => ("epstein", "epstein-tight"),
        (_, Unbounded, _) => ("thin-fat", "to-two"),
        (PreSorted, _, INF) => ("nfd", "thm6"),
        (PreSorted, ..) => ("nfd", "thm12"),
        (_, OneBin, INF) => ("nf", "nf-tight"),
        (_, OneBin, _) => ("nf", "thm14"),
        (_, Bounded, INF) => ("harmonic", "thm6"),
        (_, Bounded, _) => ("cch", "thm12"),
    }
}

/// The published upper bound, its source, and a note if the algorithm does not have that ratio or is not that source's.
fn upper_bound(algorithm: &str, k: u32) -> (Fraction, &'static str, Option<&'static str>) {
    let guarantee = || Registry::new().find(algorithm).ok()?.guarantee(limit(k));
    let own = |note| {
        guarantee()
            .map(|guarantee| (guarantee.ratio, guarantee.source, note))
            .expect("a champion has a ratio")
    };
    match algorithm {
        "hpp" => (
            fraction(157_829, 100_000),
            "after Balogh et al.",
            Some("hpp, at 1.58889, is a stand-in for Advanced Harmonic"),
        ),
        "harmonic" => (
            gamma(7),
            "after Lee, Lee",
            Some("harmonic, with 12 classes, is a stand-in for the limit of many"),
        ),
        "thin-fat" => own(Some("thin-fat is a stand-in for Babel et al.'s algorithm of the same ratio")),
        "mffd" => own(Some("offline algorithms are outside the paper's table")),
        _ => own(None),
    }
}

fn cell(registry: &Registry, scope: Scope, (k, class, space): (u32, Class, Space)) -> TableCell {
    let play = |field: Contestants, adversary: &'static str| {
        let m = match adversary {
            "bbdel" | "to-two" if !scope.has_long_games => Some(60),
            "bbdel" => Some(588),
            "thm3" | "thm4" | "thm10" | "thm12" | "thm14" | "nf-tight" => Some(1260),
            _ => None,
        };
        // Theorem 6's parameter is its number of sizes.
        let outcomes =
            field.play(registry, setting(adversary, m, limit(if adversary == "thm6" { 4 } else { k })));
        least_forced(&outcomes).map(|(ratio, name)| (ratio, name.to_owned()))
    };
    let lower = lower_bound(class, space, k);
    let (algorithm, tried_on) = champion(class, space, k);
    let (upper, upper_source, upper_note) = upper_bound(algorithm, k);
    let adversary = lower.map(|(.., adversary)| adversary);
    let lower_note = match (adversary, k) {
        (Some("to-two"), 3) => Some("to-two is a stand-in for the published game, and only probes"),
        (Some("bbdel"), _) => Some("the game only probes"),
        _ => None,
    };
    TableCell {
        k: limit(k),
        class,
        space,
        lower: lower.map_or(whole(1), |(ratio, ..)| ratio),
        lower_source: lower.map_or("", |(_, source, _)| source),
        adversary,
        forced: adversary.and_then(|adversary| play(Contestants::Class(class, space), adversary)),
        upper,
        upper_source,
        algorithm,
        tried_on,
        reached: play(Contestants::Only(algorithm), tried_on).map(|(ratio, _)| ratio),
        note: [lower_note, upper_note].into_iter().flatten().collect::<Vec<_>>().join("; "),
    }
}

/// Table 1, which is without k, and then Table 2 for each of several k. It runs on the current rayon pool.
pub fn tables(registry: &Registry, scope: Scope) -> Vec<TableCell> {
    let mut places = Vec::new();
    for k in LIMITS {
        for class in [MaxMin, PreSorted, Online] {
            places.extend([OneBin, Bounded, Unbounded].map(|space| (k, class, space)));
        }
        places.extend((k == INF).then_some((k, Offline, Unbounded)));
    }
    places.into_par_iter().map(|place| cell(registry, scope, place)).collect()
}
