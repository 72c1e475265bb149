//! The solver agrees with trying every packing, and no bound is above the optimum.

use crate::common::{optimum, random_instance};

use packbench_core::{Checker, ItemLimit, Limits, Size, bounds};
use packbench_exact::{BareLp, Budget, Goal, Solver};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn solves<S: Size>(solver: &mut Solver<S>, sorted: &[u128], limits: Limits, optimum: usize) {
    let sorted: Vec<S> = sorted.iter().map(|&size| S::from_low_bits(size)).collect();
    let limits: Limits<S> = limits.cast();
    let tries = [
        (Goal::Optimum, 1),
        (Goal::Optimum, 5000),
        (Goal::Optimum, 100_000),
        (Goal::LpBound, u64::MAX),
        (Goal::Optimum, u64::MAX),
    ];
    for (goal, steps) in tries {
        let found = solver.solve(&sorted, limits, goal, Budget::steps(steps));
        let context =
            format!("{sorted:?} in {limits:?}, {goal:?} in {steps} steps: {found:?}, not {optimum}");
        assert!((bounds::l2(&sorted, limits)..=optimum).contains(&found.lower_bound), "{context}");
        assert_eq!(
            Checker::default().check(&sorted, limits, solver.assignment()),
            Ok(found.bins),
            "{context}"
        );
        assert!((goal, steps) != (Goal::Optimum, u64::MAX) || found.lower_bound == found.bins, "{context}");
    }
}

#[test]
fn small_instances_have_the_optimum_of_brute_force() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(6);
    let mut narrow = Solver::<u32>::default();
    let mut wide = Solver::<u128>::default();
    let mut needed_more_than_l2 = 0;
    for round in 0..5000 {
        let (sorted, capacity) =
            random_instance(&mut rng, if round < 100 { round % 8 } else { 8 + round % 5 });
        for k in (1..=6).chain([u32::MAX]) {
            let limits = Limits { capacity, k: ItemLimit::new(k).unwrap() };
            let optimum = optimum(&sorted, limits);
            needed_more_than_l2 += usize::from(optimum > bounds::l2(&sorted, limits));
            if capacity <= u32::MAX.into() {
                solves(&mut narrow, &sorted, limits, optimum);
            } else {
                solves(&mut wide, &sorted, limits, optimum);
            }
            if round % 8 == 0 && !sorted.is_empty() {
                let lp = BareLp::new(&sorted, limits).value();
                let bound = wide.solve(&sorted, limits, Goal::LpBound, Budget::steps(u64::MAX)).lower_bound;
                assert!(
                    lp - 1e-3 <= bound as f64 && bound <= optimum,
                    "{sorted:?} in {limits:?}: LP {lp}, bound {bound}"
                );
            }
        }
    }
    assert!(needed_more_than_l2 > 1000, "the instances are too easy: {needed_more_than_l2}");
}

#[test]
fn the_shortlist_alone_tells_the_optimum_from_one_bin_less() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(9);
    for round in 0..3000 {
        let (sorted, capacity) = random_instance(&mut rng, 2 + round % 11);
        let limits = Limits { capacity, k: ItemLimit::new([3, 4, u32::MAX][round % 3]).unwrap() };
        let optimum = optimum(&sorted, limits);
        let mut lp = BareLp::new(&sorted, limits);
        let verdicts = [optimum - 1, optimum].map(|bins| lp.are_enough(bins));
        assert_eq!(verdicts, [Some(false), Some(true)], "{sorted:?} in {limits:?}");
    }
}

/// Their trees are deep, so a branch that is closed in error shows.
#[test]
fn the_shortlist_alone_finds_planted_triplets() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(10);
    for bins in (10..30).cycle().take(100) {
        let mut sorted = Vec::new();
        for _ in 0..bins {
            let [a, b] = [(); 2].map(|()| rng.random_range(250..400u32));
            sorted.extend([a, b, 1000 - a - b]);
        }
        sorted.sort_by(|a, b| b.cmp(a));
        assert_eq!(BareLp::new(&sorted, Limits::new(1000)).are_enough(bins), Some(true), "{sorted:?}");
    }
}

#[test]
fn planted_packings_are_found_and_never_bounded_away() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut solver = Solver::<u128>::default();
    for round in 0..200 {
        let pieces = 3 + round % 3;
        let bins = rng.random_range(5..15);
        let capacity = [200, 1000, 100_000][round / 3 % 3];
        let mut sorted = Vec::new();
        for _ in 0..bins {
            let fair = capacity / pieces as u128;
            let cuts: Vec<u128> =
                (1..pieces).map(|_| rng.random_range(fair * 4 / 5..=fair * 6 / 5)).collect();
            sorted.extend(cuts.iter().copied().chain([capacity - cuts.iter().sum::<u128>()]));
        }
        sorted.sort_by(|a, b| b.cmp(a));
        let limits = Limits { capacity, k: ItemLimit::new([pieces as u32, u32::MAX][round % 2]).unwrap() };
        let found = solver.solve(
            &sorted,
            limits,
            Goal::Optimum,
            Budget::steps(if capacity > 1000 { 30_000_000 } else { u64::MAX }),
        );
        assert_eq!(found.lower_bound, bins, "{sorted:?} in {limits:?}");
        assert!(capacity > 1000 || found.bins == bins);
        assert_eq!(Checker::default().check(&sorted, limits, solver.assignment()), Ok(found.bins));
    }
}

/// The edges of the Petersen graph as items of two vertices each make an LP of 3 and an optimum of 4.
#[test]
fn branching_closes_a_gap_that_the_lp_leaves() {
    let edges = (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]);
    // A bin is full only if it covers each vertex once, and the top digit makes it five edges.
    let digit = |vertex: u32| 16u128.pow(vertex);
    let mut sorted: Vec<u128> = edges.map(|(a, b)| digit(10) + digit(a) + digit(b)).collect();
    sorted.sort_by(|a, b| b.cmp(a));
    let limits = Limits::new(5 * digit(10) + (0..10).map(digit).sum::<u128>());
    let mut solver = Solver::default();
    assert_eq!(optimum(&sorted, limits), 4);
    assert_eq!(solver.solve(&sorted, limits, Goal::LpBound, Budget::steps(u64::MAX)).lower_bound, 3);
    assert_eq!(BareLp::new(&sorted, limits).are_enough(3), Some(false));
    solves(&mut solver, &sorted, limits, 4);
}

#[test]
fn a_budget_of_steps_gives_the_same_result_whatever_came_before() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(8);
    let mut used = Solver::default();
    for _ in 0..60 {
        let (sorted, capacity) = random_instance(&mut rng, 60);
        let mut fresh = Solver::default();
        let budget = Budget::steps(3_000_000);
        let results = [&mut used, &mut fresh]
            .map(|solver| solver.solve(&sorted, Limits::new(capacity), Goal::Optimum, budget.clone()));
        assert_eq!((results[0], used.assignment()), (results[1], fresh.assignment()));
    }
}
