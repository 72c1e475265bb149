//! Every algorithm, bound and sort agrees with a naive twin, at every width.

use std::cmp::Reverse;

use packbench_core::runs::{self, Fit, Run, RunFit};
use packbench_core::{
    Algorithm, Checker, HeadRule, ItemLimit, Limits, Order, Pick, Registry, Rule, Size, Sorted, Workspace,
    bounds,
};
use proptest::test_runner::{Config, RngSeed};

use crate::naive::{self, Expected};
use proptest::prelude::*;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

/// Capacities at the edges of the widths, with sizes that tie, fit exactly, vanish or fill a bin.
fn instances(items: std::ops::Range<usize>) -> impl Strategy<Value = (Vec<u128>, Limits)> {
    let edge = (prop::sample::select(vec![16, 32, 64, 128]), 0..3u128)
        .prop_map(|(bits, step)| ((u128::MAX >> (128 - bits)) - 1).saturating_add(step + 1) - step / 2);
    let capacities = prop_oneof![1..=12u128, 13..=400u128, 401..=2_000_000u128, edge];
    let limits = prop_oneof![1..=7u32, Just(300), Just(u32::MAX), Just(u32::MAX)];
    (capacities, limits, 0..4u32).prop_flat_map(move |(capacity, k, shape)| {
        let near_fraction = (1..8u128, 0..3u128).prop_map(move |(part, step)| {
            (capacity / part).saturating_add(step).saturating_sub(1).min(capacity)
        });
        let size = match shape {
            0 => (0..=capacity).boxed(),
            1 => (0..=capacity / 3).boxed(),
            2 => near_fraction.boxed(),
            _ => prop_oneof![Just(0), 0..=capacity / 300, 0..=capacity, near_fraction].boxed(),
        };
        let limits = Limits { capacity, k: ItemLimit::new(k).unwrap() };
        (prop::collection::vec(size, items.clone()), Just(limits))
    })
}

fn descending(sizes: &[u128]) -> Vec<u128> {
    let mut sorted = sizes.to_vec();
    sorted.sort_by_key(|&size| Reverse(size));
    sorted
}

fn narrow<S: Size>(sizes: &[u128]) -> Vec<S> {
    sizes.iter().map(|&size| S::from_low_bits(size)).collect()
}

/// Calls a generic function at each width that holds the capacity.
macro_rules! at_every_width {
    ($limits:expr, $check:ident($($argument:expr),*)) => {
        if $limits.capacity <= u32::MAX.into() {
            $check::<u32>($($argument),*);
        }
        if $limits.capacity <= u64::MAX.into() {
            $check::<u64>($($argument),*);
        }
        $check::<u128>($($argument),*);
    };
}

fn packs_as<S: Size>(algorithm: &Algorithm, sizes: &[u128], limits: Limits, expected: &Expected) {
    let sizes = narrow::<S>(sizes);
    let limits = limits.cast();
    let mut workspace = Workspace::default();
    let mut bins = vec![0; sizes.len()];
    // Counting first also shows that nothing is left over from the last instance.
    let count = workspace.count(algorithm, &sizes, limits).unwrap();
    assert_eq!(workspace.assign(algorithm, &sizes, limits, &mut bins), Ok(count));
    assert_eq!(Checker::default().check(&sizes, limits, &bins), Ok(count), "{algorithm:?}");
    match expected {
        Expected::Assignment(expected) => assert_eq!(&bins, expected, "{algorithm:?}"),
        Expected::Bins(expected) => assert_eq!(count, *expected, "{algorithm:?}"),
    }
}

fn twin(rule: Rule, sizes: &[u128], limits: Limits) -> Expected {
    let algorithm = Registry::new().algorithms().find(|algorithm| algorithm.rule() == Some(rule));
    twin_of(&algorithm.unwrap(), sizes, limits)
}

fn twin_of(algorithm: &Algorithm, sizes: &[u128], limits: Limits) -> Expected {
    naive::pack(algorithm, sizes, limits.capacity, limits.k.slots() as usize)
}

/// Every registered algorithm, so a new one is tested without being listed here.
fn agree_with_twins(sizes: &[u128], limits: Limits, numbers: &[u32], skipped: Option<Rule>) {
    for algorithm in Registry::new().variants(numbers) {
        let is_skipped = skipped.is_some() && algorithm.rule() == skipped;
        if algorithm.suits(limits, sizes.len()).is_ok() && !is_skipped {
            let read = if algorithm.class().sorts() { descending(sizes) } else { sizes.to_vec() };
            let expected = twin_of(&algorithm, &read, limits);
            at_every_width!(limits, packs_as(&algorithm, &read, limits, &expected));
        }
    }
}

fn sorts<S: Size>(sizes: &[u128], capacity: u128) {
    let list = narrow::<S>(sizes);
    let expected = narrow::<S>(&descending(sizes));
    let mut origins: Vec<u32> = (0..sizes.len() as u32).collect();
    origins.sort_by_key(|&item| Reverse(sizes[item as usize]));
    let mut sorted = Sorted::default();
    sorted.sort(&list, S::from_low_bits(capacity));
    assert_eq!(sorted.sizes(), expected);
    sorted.sort_stably(&list, S::from_low_bits(capacity));
    assert_eq!((sorted.sizes(), sorted.origins()), (&expected[..], &origins[..]));
    let expanded: Vec<S> = sorted.runs().iter().flat_map(|run| vec![run.size; run.count as usize]).collect();
    let has_long_runs = expected.chunk_by(|a, b| a == b).count() * 32 <= expected.len();
    assert!(expanded == expected || expanded.is_empty() && !has_long_runs);
}

fn runs_pack_as_items<S: Size>(sorted: &[u128], limits: Limits) {
    let assignment = |rule: Rule| match twin(rule, sorted, limits) {
        Expected::Assignment(bins) => bins,
        Expected::Bins(_) => panic!("{rule:?} has no assignment"),
    };
    let count = |bins: &[u32]| bins.iter().max().map_or(0, |&last| last as usize + 1);
    let run = |equal: &[u128]| Run { size: S::from_low_bits(equal[0]), count: equal.len() as u32 };
    let runs: Vec<Run<S>> = sorted.chunk_by(|a, b| a == b).map(run).collect();
    assert_eq!(runs::next_fit(&runs, limits.cast()), count(&assignment(Rule::NextFit(Order::Decreasing))));
    if limits.capacity.bits() <= 64 {
        let expected = naive::martello_toth(sorted, limits.capacity)
            .max(sorted.iter().sum::<u128>().div_ceil(limits.capacity) as usize);
        assert_eq!(bounds::martello_toth_by_runs(&runs, limits.cast::<S>().capacity), expected);
    }
    assert_eq!(runs::max_min(&runs, limits.cast()), count(&assignment(Rule::MaxMin)));
    for rule in [HeadRule::Weighted, HeadRule::TailsFirst] {
        assert_eq!(
            runs::choosy_max_min(rule, &runs, limits.cast()),
            count(&assignment(Rule::ChoosyMaxMin(rule)))
        );
    }
    for (fit, pick) in [(Fit::First, Pick::First), (Fit::Best, Pick::Best)] {
        let mut bins = Vec::new();
        let used = RunFit::default().pack(fit, &runs, limits.cast(), |placed| {
            bins.extend((0..placed.bins * placed.per_bin).map(|i| placed.first_bin + i / placed.per_bin));
        });
        assert_eq!((used, &bins), (count(&bins), &assignment(Rule::AnyFit(pick, Order::Decreasing))));
    }
}

fn bounds_agree(sizes: &[u128], limits: Limits) {
    if limits.capacity < 1 << 100 {
        let volume = sizes.iter().sum::<u128>().div_ceil(limits.capacity) as usize;
        let l1 = volume.max(sizes.len().div_ceil(limits.k.slots() as usize));
        let l2 = l1.max(naive::martello_toth(sizes, limits.capacity));
        at_every_width!(limits, bounds_are(&descending(sizes), limits, (l1, l2)));
    }
}

fn bounds_are<S: Size>(sorted: &[u128], limits: Limits, expected: (usize, usize)) {
    let sorted = narrow::<S>(sorted);
    let limits = limits.cast::<S>();
    if limits.capacity.bits() <= 64 {
        assert_eq!(bounds::total(&sorted), sorted.iter().map(|size| size.to_u128()).sum());
    }
    assert_eq!((bounds::l1(&sorted, limits), bounds::l2(&sorted, limits)), expected);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn algorithms_agree_bin_for_bin((sizes, limits) in instances(0..50)) {
        agree_with_twins(&sizes, limits, &[1, 3, 5, 1000, 4_000_000_000], None);
    }

    #[test]
    fn gaps_agree_when_both_parameters_are_small((sizes, limits) in instances(0..40), a in 0..3u32, b in 0..4u32) {
        for base in ["ab-ff", "ab-bf", "ab-wf"] {
            let algorithm = Registry::new().find(&format!("{base}:{a}:{b}")).unwrap();
            packs_as::<u128>(&algorithm, &sizes, limits, &twin_of(&algorithm, &sizes, limits));
        }
    }

    #[test]
    fn best_max_min_agrees_with_trying_every_way((sizes, limits) in instances(0..14)) {
        let sorted = descending(&sizes);
        let expected = naive::best_max_min(&sorted, limits.capacity, limits.k.slots() as usize);
        prop_assert_eq!(twin(Rule::BestMaxMin, &sorted, limits), Expected::Bins(expected));
    }

    #[test]
    fn runs_agree_with_items((sizes, limits) in instances(0..9), counts in prop::collection::vec(1..30usize, 9)) {
        let repeated: Vec<u128> = sizes.iter().zip(counts).flat_map(|(&size, count)| vec![size; count]).collect();
        at_every_width!(limits, runs_pack_as_items(&descending(&repeated), limits));
    }

    #[test]
    fn bounds_agree_with_their_definitions((sizes, limits) in instances(0..60)) {
        bounds_agree(&sizes, limits);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn deep_trees_agree_bin_for_bin((sizes, limits) in instances(500..900)) {
        // The twin of ss is too slow for this many items, and ss has no tree to deepen.
        agree_with_twins(&sizes, limits, &[5, 1000], Some(Rule::SumOfSquares));
    }

    #[test]
    fn the_bound_of_a_long_list_agrees_with_its_definition((sizes, limits) in instances(1100..3000)) {
        bounds_agree(&sizes, limits.with_k(ItemLimit::NONE));
    }

    #[test]
    fn sorts_agree_with_the_standard_one((sizes, limits) in instances(0..3000)) {
        for n in [sizes.len(), sizes.len() / 10] {
            at_every_width!(limits, sorts(&sizes[..n], limits.capacity));
        }
    }
}

/// Above 512 items it finds its way back between milestones.
#[test]
fn best_max_min_beats_max_min_on_long_lists_too() {
    let registry = Registry::new();
    let limits = Limits::new(1000);
    for n in [100, 512, 513, 700] {
        let sorted = descending(&(0..n).map(|item| 100 + item * item * 7919 % 601).collect::<Vec<_>>());
        let expected = twin(Rule::BestMaxMin, &sorted, limits);
        packs_as::<u32>(&registry.find("best-max-min").unwrap(), &sorted, limits, &expected);
        let max_min = Workspace::default().count(&registry.find("mm").unwrap(), &sorted, limits).unwrap();
        assert!(matches!(expected, Expected::Bins(bins) if bins < max_min), "n = {n}");
    }
}

#[test]
fn counting_sort_survives_counts_that_wrap() {
    for counts in [[256, 0, 255, 512], [257, 1000, 1, 0], [0, 256, 256, 9]] {
        let sizes: Vec<u128> = (0..).zip(counts).flat_map(|(size, count)| vec![size; count]).collect();
        sorts::<u32>(&sizes, 3);
    }
}

#[test]
fn bounds_do_not_overflow_at_the_widest_capacity() {
    assert_eq!(bounds::total(&vec![u32::MAX; 200_000]), 200_000 * u128::from(u32::MAX));
    let half = u128::MAX / 2;
    let limits = Limits::new(u128::MAX);
    bounds_are::<u128>(&[u128::MAX, half + 1, half + 1, half + 1, half], limits, (4, 4));
    bounds_are::<u128>(&[half + 2; 6], limits, (4, 6));
}

#[test]
fn max_min_packs_the_example_of_its_definition() {
    let sizes = [7, 6, 5, 4, 3, 2, 1];
    let limits = Limits::new(10);
    let max_min = Registry::new().find("mm").unwrap();
    let pairs = limits.with_k(ItemLimit::new(2).unwrap());
    packs_as::<u32>(&max_min, &sizes, limits, &Expected::Assignment(vec![0, 1, 2, 2, 1, 0, 0]));
    packs_as::<u32>(&max_min, &sizes, pairs, &Expected::Assignment(vec![0, 1, 2, 2, 3, 1, 0]));
}
