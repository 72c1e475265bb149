//! Follows the proof that `mm-tails` needs at most 7/4·OPT + k bins, on each of many instances.
//!
//! docs/theory/upper-bounds.md has the proof. Each of its three cases bounds the bins by a quantity that is plainly at most 3/2
//! or 7/4 times the optimum. Those quantities need no optimum, so the instances can be long and k large.

use packbench_core::guarantees::fraction;
use packbench_core::{End, Limits, Registry, Step, Workspace};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::{Counterexample, Finding, Fraction, Scope, decimal, limit, whole};
use crate::planted::descending;

const CAPACITY: u128 = 1 << 40;
const LIMITS: [u32; 8] = [2, 3, 5, 8, 14, 20, 50, 200];

const CASES: [&str; 3] = [
    "if a head is at most C/2k, mm-tails ≤ 3/2 · (the large items, or the bins that the later items need) + 1",
    "else if a tail above C/3 does not fit beside a large item, mm-tails ≤ large items + other items above C/3 / 2 + 1",
    "else mm-tails ≤ 3/2 · total/C + n/4k + k",
];

/// The case of the proof that applies, the algorithm's bins less that case's constant, and the quantity that bounds them.
fn examine(sorted: &[u128], steps: &[Step], k: u32) -> (usize, Fraction, Fraction) {
    let bins: Vec<&[Step]> = steps.chunk_by(|a, b| a.bin == b.bin).collect();
    let above = |part: u128| sorted.partition_point(|&size| part * size > CAPACITY);
    let is_short = |bin: usize| bin + 1 < bins.len() && bins[bin].len() < k as usize;

    if steps.iter().any(|step| step.end == End::Head && step.position >= above(2 * u128::from(k))) {
        let up_to = (0..bins.len())
            .rfind(|&bin| is_short(bin) && 2 * bins[bin].len() <= k as usize)
            .map_or(0, |bin| bin + 1);
        let later_items: usize = bins[up_to..].iter().map(|bin| bin.len()).sum();
        let needed = whole(up_to) / 2 + whole(later_items) / i128::from(k);
        return (0, whole(bins.len() - 1), fraction(3, 2) * needed.max(whole(above(2))));
    }
    let mut tail = sorted.len() - 1;
    for (number, bin) in bins.iter().enumerate() {
        tail = tail.saturating_sub(bin.iter().filter(|step| step.end == End::Tail).count());
        if is_short(number) && bin[0].position < above(2) && tail < above(3) {
            return (1, whole(bins.len()) - 1, whole(above(2)) + whole(above(3) - above(2)) / 2);
        }
    }
    let total = Fraction::new(sorted.iter().sum::<u128>() as i128, CAPACITY as i128);
    (2, whole(bins.len()) - i128::from(k), fraction(3, 2) * total + whole(sorted.len()) / i128::from(4 * k))
}

/// A few clusters of sizes near simple shares of C or far below C/k, some equal and some spread geometrically.
fn instance(seed: u64, k: u32) -> Vec<u128> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut sizes = Vec::new();
    for _ in 0..rng.random_range(2..6) {
        let (centre, items) = match rng.random_range(0..6) {
            0 => (CAPACITY, 1),
            1 | 2 => ((CAPACITY / u128::from(k)) >> rng.random_range(0..30), k),
            3 => (CAPACITY / 2, 1),
            _ => (CAPACITY / rng.random_range(2..8), 1),
        };
        let spread = rng.random_range(0..41);
        let is_above = rng.random();
        for _ in 0..items * rng.random_range(1..100) {
            let offset = (centre / 2) >> rng.random_range(spread..41);
            sizes.push(if is_above { (centre + offset).min(CAPACITY) } else { centre - offset });
        }
    }
    descending(&sizes)
}

/// A finding for each case. It measures the bins less the constant, over the quantity.
pub fn check_proof(scope: Scope) -> Vec<Finding> {
    let algorithm = Registry::new().find("mm-tails").expect("it is built in");
    let seeds = 0..scope.planted * 100;
    let k_of = |seed: u64| LIMITS[seed as usize % LIMITS.len()];
    let limits = |seed: u64| Limits { capacity: CAPACITY, k: limit(k_of(seed)) };
    let examined = |seed: u64| {
        let sorted = instance(seed, k_of(seed));
        // A packing that fails the checker is reported under the algorithm's conduct.
        let steps = Workspace::default().trace(&algorithm, &sorted, limits(seed)).ok()?;
        let (case, bins, bound) = examine(&sorted, &steps, k_of(seed));
        Some((case, bins / bound, seed))
    };
    let outcomes: Vec<(usize, Fraction, u64)> = seeds.into_par_iter().filter_map(examined).collect();
    let finding = |(case, claim): (usize, &&str)| {
        let of_case = outcomes.iter().filter(|outcome| outcome.0 == case);
        let closest = of_case.clone().max_by_key(|outcome| outcome.1);
        let broken = closest.filter(|outcome| outcome.1 > whole(1));
        Finding {
            source: "Tails first".to_owned(),
            k: None,
            claim: (*claim).to_owned(),
            measured: closest.map(|outcome| decimal(outcome.1)).unwrap_or_default(),
            instances: of_case.count() as u64,
            is_trivial: false,
            violation: broken.map(|&(_, _, seed)| {
                Counterexample::new(&instance(seed, k_of(seed)), limits(seed), "mm-tails used more bins")
            }),
        }
    };
    CASES.iter().enumerate().map(finding).collect()
}
