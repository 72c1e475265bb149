//! The upper bounds that this project proves, beside the paper's. docs/theory/worst-cases.md gives the status of each.

use packbench_core::{ItemLimit, Registry};

use super::{FINITE_LIMITS, UpperClaim, limit, whole};

pub fn our_claims(registry: &Registry) -> Vec<UpperClaim> {
    let claim = |name: &str, k: ItemLimit, constant: usize| {
        let algorithm = registry.find(name).expect("it is built in");
        UpperClaim {
            source: "Coq".to_owned(),
            ratio: algorithm.sharper_ratio(k).expect("it has one under this k"),
            algorithm,
            k,
            constant: whole(constant),
            is_constant_observed: false,
        }
    };
    // With a certificate, the constant is the greater of k² + k + 2 and its bands plus the most cuts on a path.
    let constants = [(3, 1), (4, 74), (5, 63), (6, 60), (7, 85), (10, 112)];
    let mut claims = constants.map(|(k, constant)| claim("mm", limit(k), constant)).to_vec();
    claims.push(claim("mm", ItemLimit::NONE, 135));
    for k in FINITE_LIMITS.into_iter().filter(|&k| k >= 3) {
        claims.push(claim("mm-tails", limit(k), k as usize));
    }
    // This one is proved on paper only.
    claims.push(UpperClaim { source: "Tails first".to_owned(), ..claim("mm-tails", ItemLimit::NONE, 2) });
    claims
}
