//! The checks pass on the truth, and fail on a bad packer or a false bound.

use packbench_core::{Bins, Deque, Heuristic, Limits, MaxMin, Move, Registry};
use packbench_theory::Adversary;
use packbench_theory::verify::{
    Fraction, LowerClaim, Scope, UpperClaim, check_lower, check_upper, lower_claims, upper_claims, verify,
};

/// Packs tails alone by First Fit, so it keeps many bins open and wastes many.
#[derive(Default)]
struct SmallestFirst(Bins);

impl MaxMin for SmallestFirst {
    fn start(&mut self, limits: Limits) {
        self.0.reset(limits);
    }

    fn step(&mut self, items: Deque<'_>) -> Move {
        let size = items.tail();
        let bin = self.0.fitting(size).next().unwrap_or(self.0.len());
        items.pop_tail(self.0.add(bin, size))
    }
}

/// Packs heads by First Fit, then puts a tail beside each pair: optimal on 102s, 101s and 97s, if it only
/// knew that the 101s would come.
#[derive(Default)]
struct Hopeful(Bins);

impl MaxMin for Hopeful {
    fn start(&mut self, limits: Limits) {
        self.0.reset(limits);
    }

    fn step(&mut self, items: Deque<'_>) -> Move {
        let size = items.head();
        let bin = self.0.fitting(size).next().filter(|_| size != 102).unwrap_or(self.0.len());
        items.pop_head(self.0.add(bin, size))
    }
}

fn registry_with(heuristic: Heuristic) -> Registry {
    let mut registry = Registry::new();
    registry.register(heuristic).unwrap();
    registry
}

#[test]
fn every_theorem_and_lemma_has_a_row_and_holds() {
    let findings = verify(&Registry::new(), Scope::QUICK);
    for source in (1..=14).map(|n| format!("Theorem {n}")).chain((1..=4).map(|n| format!("Lemma {n}"))) {
        assert!(findings.iter().any(|finding| finding.source == source), "{source}");
    }
    for finding in findings {
        assert!(
            finding.violation.is_none() && finding.is_tried() && !finding.measured.is_empty(),
            "{finding:?}"
        );
    }
}

#[test]
fn an_instance_that_is_too_short_to_break_a_bound_is_not_counted() {
    let claim = upper_claims(&Registry::new()).remove(0);
    let claims =
        [0, 100, 1_000_000].map(|constant| UpperClaim { constant: constant.into(), ..claim.clone() });
    let findings = check_upper(&claims, &[], Scope::QUICK);
    assert!(findings[0].instances > 10 * findings[1].instances && findings[1].is_tried());
    assert!(!findings[2].is_tried());
}

#[test]
fn a_bad_packer_breaks_theorem_1() {
    let registry = registry_with(Heuristic::max_min("bad", SmallestFirst::default));
    let claim = UpperClaim { algorithm: registry.find("bad").unwrap(), ..upper_claims(&registry).remove(0) };
    let violation = check_upper(&[claim], &[], Scope::QUICK).remove(0).violation.unwrap();
    assert!(violation.detail.starts_with("bad used"), "{}", violation.detail);
}

#[test]
fn an_upper_bound_that_is_a_little_too_good_is_violated() {
    let sharpened = |claim: UpperClaim| UpperClaim { ratio: claim.ratio - Fraction::new(1, 15), ..claim };
    let is_tight = |claim: &UpperClaim| ["Theorem 5", "Theorem 7", "Theorem 13"].contains(&&*claim.source);
    let claims: Vec<_> = upper_claims(&Registry::new()).into_iter().filter(is_tight).map(sharpened).collect();
    let findings = check_upper(&claims, &[], Scope::QUICK);
    assert!(claims.len() > 8 && findings[..claims.len()].iter().all(|finding| finding.violation.is_some()));
}

/// By how much the best algorithm here exceeds the bound, rounded up. Few come near those on unbounded space.
fn margin_in_hundredths(claim: &LowerClaim) -> i128 {
    match (claim.adversary, claim.parameter.to_string().as_str()) {
        ("ff-middle-k", "4" | "5") => 2,
        ("cgt", _) => 3,
        ("bbg-sorted", _) => 4,
        ("van-vliet-5" | "bbg" | "bbg-6", _) => 5,
        ("van-vliet" | "pairs", _) => 6,
        ("k-batches", "6") => 7,
        ("yao", _) => 8,
        ("k-batches", "7") => 9,
        ("thm4", _) | ("k-batches", "8") => 11,
        ("fk", "4") => 14,
        ("to-two", "7") => 16,
        ("k-batches", "5") => 21,
        ("to-two", "4" | "5") => 24,
        ("to-two", "3" | "6") => 29,
        ("fk", "5") => 30,
        ("to-two", "10") => 33,
        _ => 1,
    }
}

#[test]
fn a_lower_bound_that_is_a_little_too_good_is_violated() {
    let registry = Registry::new();
    let raised = |less: i128| {
        let raise = |claim: LowerClaim| LowerClaim {
            ratio: claim.ratio + Fraction::new(margin_in_hundredths(&claim) - less, 100),
            ..claim
        };
        check_lower(&lower_claims(Scope::QUICK).into_iter().map(raise).collect::<Vec<_>>(), &registry)
    };
    for (too_good, just_below) in raised(0).iter().zip(raised(1)) {
        assert!(
            too_good.violation.is_some() && just_below.violation.is_none(),
            "{too_good:?} {just_below:?}"
        );
    }
}

#[test]
fn a_false_claim_of_bounded_space_is_caught() {
    let registry = registry_with(Heuristic::max_min("boastful", Hopeful::default).open_bins(1));
    let conduct = check_upper(&[], &[registry.find("boastful").unwrap()], Scope::QUICK).remove(0);
    assert!(conduct.violation.unwrap().detail.contains("but declares 1"));
    assert!(
        check_lower(&lower_claims(Scope::QUICK)[..2], &registry)
            .iter()
            .all(|finding| finding.violation.is_some())
    );
}

#[test]
fn the_adaptive_adversary_withholds_what_an_algorithm_hopes_for() {
    let hopeful = registry_with(Heuristic::max_min("hopeful", Hopeful::default)).find("hopeful").unwrap();
    let game = Adversary::find("thm4")
        .unwrap()
        .with(Some(300), None)
        .unwrap()
        .play(&hopeful)
        .unwrap()
        .worst()
        .clone();
    assert!(!game.planted.sizes.contains(&101));
    assert_eq!((game.bins, game.planted.bins()), (301, 151));
}

#[test]
fn no_offline_algorithm_is_held_to_a_bound_on_a_class() {
    // mffd packs Yao's instances and Theorem 4's nearly optimally, and best-max-min is not blind as Theorem 4 needs.
    for finding in check_lower(&lower_claims(Scope::QUICK), &Registry::new()) {
        let is_fixed_max_min = finding.claim.starts_with("every max-min") && finding.source != "Theorem 4";
        assert!(!finding.claim.starts_with("every") || !finding.measured.contains("mffd"), "{finding:?}");
        assert!(is_fixed_max_min || !finding.measured.contains("best-max-min"), "{finding:?}");
    }
}
