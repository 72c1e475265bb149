//! The upper bounds that this project proves, beside the paper's. docs/theory/worst-cases.md gives the status of each.

use packbench_core::guarantees::fraction;
use packbench_core::{ItemLimit, Registry};

use super::{FINITE_LIMITS, UpperClaim, limit, whole};

pub fn our_claims(registry: &Registry) -> Vec<UpperClaim> {
    let claim = |name: &str, k: ItemLimit, (above, below), constant: usize| UpperClaim {
        source: "Coq".to_owned(),
        algorithm: registry.find(name).expect("it is built in"),
        k,
        ratio: fraction(above, below),
        constant: whole(constant),
        is_constant_observed: false,
    };
    // With a certificate, the constant is the greater of k² + k + 2 and its bands plus the most cuts on a path.
    let mut claims = vec![
        claim("mm", limit(3), (4, 3), 1),
        claim("mm", limit(4), (17, 12), 74),
        claim("mm", limit(5), (35, 24), 63),
        claim("mm", limit(6), (3, 2), 60),
        claim("mm", limit(7), (65, 42), 85),
        claim("mm", limit(10), (176, 105), 112),
        claim("mm", ItemLimit::NONE, (2703, 2000), 135),
    ];
    for k in FINITE_LIMITS.into_iter().filter(|&k| k >= 3) {
        let ratio = (7 * i128::from(k) - 12, 4 * i128::from(k) - 6);
        claims.push(claim("mm-tails", limit(k), ratio, k as usize));
    }
    // This one is proved on paper only.
    claims.push(UpperClaim {
        source: "Tails first".to_owned(),
        ..claim("mm-tails", ItemLimit::NONE, (3, 2), 2)
    });
    claims
}
