//! The constants in the theorems.

use packbench_core::guarantees::{SYLVESTER, approximately, fraction, gamma, lambda};

#[test]
fn constants_have_their_published_values() {
    assert!((approximately(gamma(7)) - 1.69103).abs() < 1e-5);
    for (k, (above, below)) in (1..).zip([(1, 1), (3, 2), (11, 6), (2, 1), (21, 10), (13, 6), (47, 21)]) {
        assert_eq!(lambda(k), fraction(above, below), "k = {k}");
    }
    assert!((approximately(lambda(u32::MAX - 1) - gamma(7)) - 1.0).abs() < 1e-8);
    assert!(SYLVESTER.windows(2).all(|pair| pair[1] == pair[0] * (pair[0] - 1) + 1));
}
