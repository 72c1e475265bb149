//! The solver of small instances against the LP and brute force, and at every vector level.

use packbench_core::{Checker, ItemLimit, Limits};
use packbench_exact::{BareLp, Budget, Goal, GridSolver, Solution, Solver, cheap_bound};
use packbench_simd::Level;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{drawn, limit, optimum, random_instance};

const DISTRIBUTIONS: [&str; 6] =
    ["uniform", "uniform:0:50%", "uniform:25%:50%", "normal:35%:15%", "weibull:45%:3", "exponential:20%"];

#[test]
fn the_cheap_bound_is_never_above_the_optimum_and_meets_it_with_two_to_a_bin() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for round in 0..6000 {
        let (sorted, capacity) = random_instance(&mut rng, round % 13);
        let limits = Limits { capacity, k: limit([1, 2, 3, 4, u32::MAX][round % 5]) };
        let bound = cheap_bound(&sorted, limits);
        let optimum = optimum(&sorted, limits);
        assert!(bound <= optimum, "{sorted:?} in {limits:?}");
        assert!(bound == optimum || limits.k.slots() > 2, "{sorted:?} in {limits:?}");
    }
}

#[test]
fn the_cheap_bound_of_a_long_instance_stays_below_full_bins_and_sees_what_l2_does_not() {
    for n in [9000, 30_003, 100_002] {
        assert_eq!(cheap_bound(&drawn("triplets", 1000, n, 0), Limits::new(1000)), n / 3);
        let bound = cheap_bound(&drawn("uniform:26%:33%", 1000, n, 0), Limits::new(1000));
        assert!((n / 3 - n / 1000..=n / 3).contains(&bound), "{bound} for {n}");
    }
}

/// The optimum of a random instance is nearly always its LP's value, rounded up. That LP shares no code with the small solver.
#[test]
fn a_small_budget_proves_nearly_all_and_no_bound_is_above_the_lps() {
    let mut solver = Solver::default();
    let mut instances = 0;
    let mut proved = 0;
    for (distribution, capacity) in DISTRIBUTIONS.into_iter().flat_map(|name| [(name, 150), (name, 1 << 40)])
    {
        for index in 0..30 {
            let sorted = drawn(distribution, capacity, 60, index);
            let limits = Limits { capacity, k: limit([3, 4, u32::MAX][index as usize % 3]) };
            let found = solver.solve(&sorted, limits, Goal::Optimum, Budget::steps(500_000));
            assert_eq!(Checker::default().check(&sorted, limits, solver.assignment()), Ok(found.bins));
            if found.lower_bound > cheap_bound(&sorted, limits) {
                let lp = BareLp::new(&sorted, limits).value();
                assert!(found.lower_bound <= lp.ceil() as usize, "{sorted:?} in {limits:?}: {found:?}, {lp}");
            }
            instances += 1;
            proved += usize::from(found.is_optimal());
        }
    }
    assert!(proved >= instances * 97 / 100, "{proved} of {instances}");
}

/// Rounding to 22 bits would let these fit three to a bin, or keep them from it.
#[test]
fn sizes_that_differ_in_their_last_bit_are_told_apart() {
    let third = 1u64 << 50;
    for (extra, optimum) in [(0, 20), (1, 30)] {
        let sorted = vec![third + 1 + extra; 60];
        let limits = Limits::new(3 * third + 3);
        let found = Solver::default().solve(&sorted, limits, Goal::Optimum, Budget::effort(10));
        assert_eq!((found.lower_bound, found.bins), (optimum, optimum));
    }
}

#[test]
fn what_is_known_is_kept_and_spares_the_search() {
    let sorted = drawn("normal:38%:6%", 1000, 100, 0);
    let limits = Limits::new(1000);
    let mut solver = Solver::default();
    let optimum = solver.solve(&sorted, limits, Goal::Optimum, Budget::effort(100));
    assert!(optimum.is_optimal());
    assert_eq!(solver.narrow(&sorted, limits, optimum, Goal::Optimum, Budget::steps(0)), optimum);
}

#[test]
fn every_level_finds_the_same_bound_and_the_same_packing() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    let mut solvers: Vec<Solver<u64>> = Level::supported().into_iter().map(Solver::new).collect();
    for index in 0..150 {
        let capacity = [100, 1000, 1_000_000, u64::MAX][rng.random_range(0..4)];
        let n = [20, 100, 300, 700][rng.random_range(0..4)];
        let distribution = if index % 10 == 0 { "triplets" } else { DISTRIBUTIONS[index as usize % 6] };
        let sorted = drawn(distribution, capacity, n, index);
        let limits = Limits { capacity, k: limit([3, 5, u32::MAX][rng.random_range(0..3)]) };
        let mut results = solvers.iter_mut().map(|solver| {
            (solver.solve(&sorted, limits, Goal::Optimum, Budget::effort(20)), solver.assignment().to_vec())
        });
        let first = results.next().unwrap();
        assert!(results.all(|other| other == first), "{distribution}, n = {n}, index {index}, {limits:?}");
    }
}

#[test]
fn grids_bring_a_large_instance_within_a_few_thousandths_under_any_k() {
    let mut solver = GridSolver::new(Level::best());
    let cases = [
        ("weibull:45%:3", 1000, ItemLimit::NONE),
        ("uniform:25%:50%", 2000, limit(3)),
        ("zipf:1", 20_000, limit(33)),
        ("lognormal:1%:1.5", 50_000, limit(40)),
    ];
    for (distribution, n, k) in cases {
        let sorted = drawn(distribution, 1_000_000, n, 0);
        let limits = Limits { capacity: 1_000_000, k };
        let known = Solution::at_least(cheap_bound(&sorted, limits));
        let found = solver.narrow((&sorted, limits), known, || None, usize::MAX, &mut Budget::effort(500));
        assert!(
            (0..=found.bins * 3 / 1000).contains(&(found.bins - found.lower_bound)),
            "{distribution}: {found:?}"
        );
    }
}
