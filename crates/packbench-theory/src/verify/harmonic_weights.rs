//! Proves the ratio of each table of Super Harmonic, by an exact knapsack over its weights.
//!
//! An item's blue weight is (1 − α)/blue, and its red weight α/red: the groups that it accounts for. Sand weighs its
//! size over 1 − ε, as Next Fit fills each bin that far. Let j be the least need of a red group that is alone in its bin
//! at the end. Then every red group that needs less is beside a blue one, and every blue group with a room of j or
//! more is beside a red one. So each of these two weightings counts every bin, and so does any mix of them:
//!
//! - blue weights, and the red ones whose need is at least j;
//! - red weights, and the blue ones whose room is less than j.
//!
//! The ratio is at most the heaviest bin under the best mix, for the worst j. If no red group is alone, j is beyond all
//! widths.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use packbench_core::harmonic_table::{ItemType, Share, TypeTable};
use packbench_core::{Algorithm, ItemLimit, Limits, Registry, Rule};

use super::knapsack::{heaviest_bin, weigh};
use super::{Counterexample, Finding, UpperClaim, big, fraction_and_decimal, upper_claims};
use rayon::prelude::*;

fn exact((above, below): Share) -> BigRational {
    BigRational::new(above.into(), below.into())
}

/// A bin, and its weight under each of the two weightings.
#[derive(Clone)]
struct WeightedBin {
    counts: Vec<u32>,
    weights: [BigRational; 2],
}

impl WeightedBin {
    /// Its weight when the first weighting has the share `mix`.
    fn weight(&self, mix: &BigRational) -> BigRational {
        &self.weights[1] + mix * self.slope()
    }

    fn slope(&self) -> BigRational {
        &self.weights[0] - &self.weights[1]
    }
}

struct Prover<'a> {
    table: &'a TypeTable,
    /// Every lower end is a whole share of this.
    capacity: u128,
    /// The lower ends. Items are larger than these, so those of a bin sum to less than the capacity.
    sizes: Vec<u128>,
    k: ItemLimit,
    /// The weight of a bin full of sand.
    sand: BigRational,
    bins_tried: u64,
}

impl<'a> Prover<'a> {
    fn new(table: &'a TypeTable, k: ItemLimit) -> Self {
        let capacity = table.types.iter().fold(1u128, |common, kind| common.lcm(&kind.lower_end.1.into()));
        let size = |kind: &ItemType| capacity / u128::from(kind.lower_end.1) * u128::from(kind.lower_end.0);
        let sand = if table.has_sand() {
            (BigRational::one() - exact(table.sand_up_to())).recip()
        } else {
            BigRational::zero()
        };
        Self { table, capacity, sizes: table.types.iter().map(size).collect(), k, sand, bins_tried: 0 }
    }

    /// Sand fills whatever room is left, so each item counts for what it weighs above the sand that it displaces.
    fn weightings(&self, least_need: usize) -> [Vec<BigRational>; 2] {
        let weights = |counts: &dyn Fn(&ItemType) -> (bool, bool)| {
            let weight = |kind: &ItemType| {
                let share = exact(kind.red_share);
                let (counts_blue, counts_red) = counts(kind);
                let blue = (BigRational::one() - &share) * exact((counts_blue.into(), kind.blue));
                blue + share * exact((counts_red.into(), kind.red)) - &self.sand * exact(kind.lower_end)
            };
            self.table.types.iter().map(weight).collect()
        };
        [weights(&|kind| (true, kind.need >= least_need)), weights(&|kind| (kind.room < least_need, true))]
    }

    fn heaviest(&mut self, weightings: &[Vec<BigRational>; 2], mix: &BigRational) -> WeightedBin {
        let mixed: Vec<BigRational> = weightings[0]
            .iter()
            .zip(&weightings[1])
            .map(|(first, second)| second + mix * (first - second))
            .collect();
        let (counts, tried) =
            heaviest_bin(&self.sizes, &mixed, Limits { capacity: self.capacity - 1, k: self.k });
        self.bins_tried += tried;
        WeightedBin {
            weights: weightings.each_ref().map(|weights| &self.sand + weigh(&counts, weights)),
            counts,
        }
    }

    /// The heaviest bin under the best mix, or under any that makes it no heavier than `enough`.
    ///
    /// Each bin's weight is a line in the mix. The best mix is where a falling and a rising line cross, unless a third
    /// bin is heavier there, which then replaces one of them.
    fn bound(&mut self, least_need: usize, enough: &BigRational) -> (BigRational, WeightedBin) {
        let weightings = self.weightings(least_need);
        let zero = BigRational::zero();
        let one = BigRational::one();
        let mut rising = self.heaviest(&weightings, &one);
        if rising.slope() <= zero || rising.weights[0] <= *enough {
            return (rising.weight(&one), rising);
        }
        let mut falling = self.heaviest(&weightings, &zero);
        if falling.slope() >= zero {
            return (falling.weight(&zero), falling);
        }
        loop {
            let mix = (&falling.weights[1] - &rising.weights[1]) / (rising.slope() - falling.slope());
            let bin = self.heaviest(&weightings, &mix);
            let weight = bin.weight(&mix);
            if weight == rising.weight(&mix) || weight <= *enough {
                return (weight, bin);
            }
            if bin.slope() > zero { rising = bin } else { falling = bin }
        }
    }
}

fn table_of(algorithm: &Algorithm, k: ItemLimit) -> Option<&'static TypeTable> {
    let Rule::SuperHarmonic(harmonics) = algorithm.rule()? else { return None };
    harmonics.table(k)
}

fn prove(claim: &UpperClaim) -> Option<Finding> {
    let table = table_of(&claim.algorithm, claim.k)?;
    let mut prover = Prover::new(table, claim.k);
    let mut ratio = BigRational::from(BigInt::ZERO);
    let mut counts = Vec::new();
    let is_possible =
        |need: &usize| *need > table.widths || table.types.iter().any(|kind| kind.need == *need);
    for least_need in (1..=table.widths + 1).rev().filter(is_possible) {
        let (weight, bin) = prover.bound(least_need, &ratio);
        if weight > ratio {
            ratio = weight;
            counts = bin.counts;
        }
    }
    // At this scale, items 1 above their lower ends still fit together.
    let scale = 1 + counts.iter().map(|&count| u128::from(count)).sum::<u128>();
    let items =
        prover.sizes.iter().zip(&counts).flat_map(|(size, &count)| vec![size * scale + 1; count as usize]);
    let bin = items.collect::<Vec<_>>();
    let limits = Limits { capacity: prover.capacity * scale, k: claim.k };
    Some(Finding {
        source: claim.source.clone(),
        k: Some(claim.k),
        claim: format!("a bin weighs ≤ {} under the weights of {}", claim.ratio, claim.algorithm.name()),
        measured: fraction_and_decimal(&ratio),
        instances: prover.bins_tried,
        is_trivial: false,
        violation: (ratio > big(claim.ratio))
            .then(|| Counterexample::new(&bin, limits, format!("this bin weighs {ratio}"))),
    })
}

/// A finding for each built-in table.
pub fn prove_ratios() -> Vec<Finding> {
    upper_claims(&Registry::new()).par_iter().filter_map(prove).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::Fraction;

    #[test]
    fn the_weights_give_what_an_independent_knapsack_gave() {
        let mut measured: Vec<String> = prove_ratios().into_iter().map(|finding| finding.measured).collect();
        measured.iter_mut().for_each(|text| text.truncate(text.find(' ').unwrap_or(text.len())));
        let expected = "373/228 538/333 1.588792 1.588397 7/4 71/38 771/398 1171/608 287/144 491/250";
        assert_eq!(measured.join(" "), expected);
    }

    #[test]
    fn a_ratio_just_too_low_is_refuted_by_a_bin() {
        let claims = upper_claims(&Registry::new());
        let claim = claims.iter().find(|claim| claim.algorithm.name() == "epstein-tuned").unwrap();
        let finding =
            prove(&UpperClaim { ratio: claim.ratio - Fraction::new(1, 1 << 40), ..claim.clone() }).unwrap();
        let bin = finding.violation.unwrap().instance;
        assert!(bin.sizes.len() == 5 && bin.sizes.iter().sum::<u128>() <= bin.capacity);
    }
}
