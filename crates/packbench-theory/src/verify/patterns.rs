//! Proves that fixed batches force their ratio on every algorithm, from a dual solution of the pattern LP.
//!
//! Give each batch's items a weight, and let Y_i be the heaviest bin of items from batch i on. A bin that is opened
//! during batch i ends with at most Y_i. So if the algorithm has A_i bins after batch i, the total weight is at most
//! Σ (Y_i − Y_{i+1})·A_i. Some A_i is then at least OPT_i times the total weight over Σ (Y_i − Y_{i+1})·OPT_i.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use packbench_core::{ItemLimit, Limits};

use super::knapsack::{heaviest_bin, weigh};
use super::lower_claims::setting;
use super::{Counterexample, Finding, Fraction, LowerClaim, big, fraction_and_decimal};
use crate::game::batches::Batches;

/// The ratio that the weights prove, and the bins that were tried for it.
fn proven_ratio(batches: &Batches, k: ItemLimit) -> (BigRational, u64) {
    let weights: Vec<BigRational> =
        batches.weights.iter().map(|&weight| BigInt::from(weight).into()).collect();
    let mut bins_tried = 0;
    let mut later = BigRational::zero();
    let mut cost = BigRational::zero();
    for first in (0..batches.sizes.len()).rev() {
        let (bin, tried) = heaviest_bin(
            &batches.sizes[first..],
            &weights[first..],
            Limits { capacity: batches.capacity, k },
        );
        let heaviest = weigh(&bin, &weights[first..]);
        // The optimum is taken from a checked packing, so that the proof rests on no table.
        let planted = batches.up_to(first, batches.step, k);
        let optimum = planted.check(k).unwrap_or(planted.sizes.len());
        cost += (&heaviest - later) * BigInt::from(optimum);
        bins_tried += tried;
        later = heaviest;
    }
    (weigh(batches.counts, &weights) / cost, bins_tried)
}

fn prove(claim: &LowerClaim, batches: &Batches, ratio: Fraction) -> Finding {
    let k = claim.parameter;
    let (proven, instances) = proven_ratio(batches, claim.parameter);
    let limits = Limits { capacity: batches.capacity, k };
    Finding {
        source: claim.source.to_owned(),
        k: Some(k),
        claim: format!("the pattern LP of {} proves {ratio} for {}", claim.adversary, claim.subject()),
        measured: fraction_and_decimal(&proven),
        instances,
        is_trivial: false,
        violation: (proven < big(ratio))
            .then(|| Counterexample::new(batches.sizes, limits, format!("its weights prove only {proven}"))),
    }
}

/// A finding for each claim whose adversary has fixed batches.
pub fn prove_batches(claims: &[LowerClaim]) -> Vec<Finding> {
    let proof = |claim: &LowerClaim| {
        Some(prove(claim, setting(claim.adversary, None, claim.parameter).batches()?, claim.ratio))
    };
    claims.iter().filter_map(proof).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::{Scope, lower_claims};

    #[test]
    fn the_weights_prove_exactly_the_ratio_and_no_more() {
        let sharpened =
            |claim: LowerClaim| LowerClaim { ratio: claim.ratio + Fraction::new(1, 1 << 40), ..claim };
        let findings =
            prove_batches(&lower_claims(Scope::QUICK).into_iter().map(sharpened).collect::<Vec<_>>());
        assert!(findings.len() >= 12 && findings.iter().all(|finding| finding.violation.is_some()));
    }
}
