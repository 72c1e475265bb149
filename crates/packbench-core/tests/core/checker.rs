//! The checker of packings.

use packbench_core::{Checker, ItemLimit, Limits, Violation};

fn check(sizes: &[u128], capacity: u128, k: u32, bins: &[u32]) -> Result<usize, Violation> {
    Checker::default().check(sizes, Limits { capacity, k: ItemLimit::new(k).unwrap() }, bins)
}

#[test]
fn accepts_exact_fits_and_nothing_at_all() {
    assert_eq!(check(&[6, 5, 4, 5], 10, 2, &[1, 0, 1, 0]), Ok(2));
    assert_eq!(check(&[], 10, 2, &[]), Ok(0));
}

#[test]
fn names_each_kind_of_violation() {
    assert_eq!(check(&[6, 5], 10, 2, &[0, 0]), Err(Violation::Overfull { bin: 0, item: 1 }));
    assert_eq!(check(&[0, 0], 10, 1, &[0, 0]), Err(Violation::TooManyItems { bin: 0, item: 1, k: 1 }));
    assert_eq!(check(&[1, 1], 10, 2, &[0, u32::MAX]), Err(Violation::SkippedBin { bin: 1 }));
    assert_eq!(check(&[1, 1], 10, 2, &[0]), Err(Violation::WrongLength { items: 2, assigned: 1 }));
}

#[test]
fn loads_do_not_wrap() {
    assert_eq!(check(&[u128::MAX, 1], u128::MAX, 9, &[0, 0]), Err(Violation::Overfull { bin: 0, item: 1 }));
}
