//! Lemmas 3 and 4: the greatest weight of one bin, by trying every mix of size classes.

use packbench_core::Limits;
use packbench_core::guarantees::lambda;

use super::{Counterexample, FINITE_LIMITS, Finding, Fraction, exact_or_decimal, limit};

/// Calls `visit` with every bin of at most k items that has the least size of each class from `class` on.
/// Any other bin weighs the same as one of these.
fn each_bin(bin: &mut Vec<u128>, class: u32, limits: Limits, visit: &mut impl FnMut(&[u128])) {
    visit(bin);
    let k = limits.k.slots();
    let room = limits.capacity - bin.iter().sum::<u128>();
    for class in (class..=k).take(if bin.len() < k as usize { usize::MAX } else { 0 }) {
        let size = if class < k { limits.capacity / u128::from(class + 1) + 1 } else { 0 };
        if size <= room {
            bin.push(size);
            each_bin(bin, class, limits, visit);
            bin.pop();
        }
    }
}

fn check(source: &str, k: u32, weight_of_class_1: Fraction, most: Fraction) -> Finding {
    // With this capacity, the least sizes fit together whenever any real sizes of their classes do.
    let limits = Limits { capacity: u128::from(k) * (1..=u128::from(k)).product::<u128>(), k: limit(k) };
    let weight = |&size: &u128| match limits
        .capacity
        .checked_div(size)
        .map_or(k.into(), |class| class.min(k.into()))
    {
        1 => weight_of_class_1,
        class => Fraction::new(1, class as i128),
    };
    let mut instances = 0;
    let mut heaviest = (Fraction::from(0), Vec::new());
    each_bin(&mut Vec::new(), 1, limits, &mut |bin| {
        instances += 1;
        heaviest = std::mem::take(&mut heaviest).max((bin.iter().map(weight).sum(), bin.to_vec()));
    });
    let (measured, bin) = heaviest;
    Finding {
        source: source.to_owned(),
        k: Some(limits.k),
        claim: format!("a bin weighs ≤ {} when class 1 weighs {weight_of_class_1}", exact_or_decimal(most)),
        measured: exact_or_decimal(measured),
        instances,
        is_trivial: false,
        violation: (measured > most)
            .then(|| Counterexample::new(&bin, limits, format!("this bin weighs {measured}"))),
    }
}

pub fn check_lemmas() -> Vec<Finding> {
    let one = Fraction::from(1);
    let part = |k: u32| Fraction::new(1, k.into());
    let third = FINITE_LIMITS
        .into_iter()
        .filter(|&k| k >= 3)
        .map(|k| check("Lemma 3", k, one - part(k), lambda(k) - part(k)));
    third.chain(FINITE_LIMITS.map(|k| check("Lemma 4", k, one, lambda(k)))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_limit_just_too_low_is_caught() {
        let finding = check("false", 7, Fraction::from(1), lambda(7) - Fraction::new(1, 1000));
        assert_eq!(finding.violation.unwrap().instance.sizes.len(), 7);
    }
}
