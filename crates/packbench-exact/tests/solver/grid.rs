//! A grid's bound is never above the optimum, its packing exists, and the two are close.

use packbench_core::{Checker, Limits, Size, bounds};
use packbench_exact::{
    Budget, Goal, Grid, GridPacker, SAMPLE_ITEMS, Solver, bins_for_pairs, bound_by_pairs, cheap_bound,
};
use packbench_simd::Level;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{drawn, limit, optimum, random_instance};

/// The two ends of the bracket. The packing has passed the checker.
fn bracket<S: Size>(grid: &Grid, packer: &mut GridPacker, sorted: &[S], limits: Limits<S>) -> (usize, usize) {
    let bound = grid.lower_bound(sorted).max(bounds::l2(sorted, limits));
    let bins = packer.pack(grid, sorted, limits.k, bound);
    let assignment: Vec<u32> = packer.assignment().collect();
    assert_eq!(Checker::default().check(sorted, limits, &assignment), Ok(bins), "{limits:?}");
    assert!(bound <= bins, "{limits:?}");
    (bound, bins)
}

#[test]
fn any_grid_brackets_the_optimum_of_brute_force() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut packer = GridPacker::default();
    let mut above_l2 = 0;
    for round in 0..4000 {
        let (sorted, capacity) = random_instance(&mut rng, 1 + round % 12);
        let limits = Limits { capacity, k: limit([1, 2, 3, 4, 5, 33, u32::MAX][round % 7]) };
        let mut unlike: Vec<u128> = (0..10).map(|_| rng.random_range(0..=capacity)).collect();
        unlike.sort_by(|a, b| b.cmp(a));
        let optimum = optimum(&sorted, limits);
        for sample in [&sorted, &unlike] {
            let (bound, bins) =
                bracket(&Grid::new(sample, limits, Level::best()), &mut packer, &sorted, limits);
            assert!((bound..=bins).contains(&optimum), "{sorted:?} in {limits:?}, from {sample:?}");
            above_l2 += usize::from(bound > bounds::l2(&sorted, limits));
        }
    }
    assert!(above_l2 > 50, "the instances are too easy: {above_l2}");
}

#[test]
fn pairs_give_the_optimum_with_two_to_a_bin_and_a_bound_with_any_number() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut above_l2 = 0;
    for round in 0..8000 {
        let (sorted, capacity) = random_instance(&mut rng, round % 12);
        let limits = Limits::new(capacity);
        let bound = bound_by_pairs(&sorted, capacity);
        assert_eq!(
            bins_for_pairs(&sorted, capacity),
            optimum(&sorted, limits.with_k(limit(2))),
            "{sorted:?} in {capacity}"
        );
        assert!(bound <= optimum(&sorted, limits), "{sorted:?} in {capacity}");
        above_l2 += usize::from(bound > bounds::l2(&sorted, limits));
    }
    assert!(above_l2 > 20, "the instances are too easy: {above_l2}");
}

/// Full bins leave a bound no room for error, and these lengths leave a last group of every size.
#[test]
fn thinned_packings_exist_and_full_bins_are_not_bounded_away() {
    let mut packer = GridPacker::default();
    for (capacity, pieces) in [(20, 3), (90, 4), (u64::MAX, 1), (u64::MAX, 2)] {
        let name = format!("planted:{pieces}");
        let limits = Limits::new(capacity).with_k(limit(pieces as u32));
        let grid = Grid::new(&drawn(&name, capacity, 60, 0), limits, Level::best());
        for n in (0..5).map(|extra| 24_000 * pieces + extra) {
            let (bound, _) = bracket(&grid, &mut packer, &drawn(&name, capacity, n, 1), limits);
            assert_eq!(bound, n.div_ceil(pieces));
        }
    }
}

/// The limits of OPT/n come from an independent LP on a grid of 600, rounded down and up.
#[test]
fn the_bracket_is_narrow_and_holds_the_known_limits() {
    let mut packer = GridPacker::default();
    for (name, limits_of_optimum) in
        [("normal:38%:6%", 0.41478..0.41675), ("uniform:25%:50%", 0.38852..0.39000)]
    {
        let limits = Limits::new(1_000_000);
        let grid = Grid::new(&drawn(name, limits.capacity, SAMPLE_ITEMS, 0), limits, Level::best());
        for (n, instances, widest) in [(1000, 50, 0.015), (10_000, 10, 0.006), (1_000_000, 2, 0.003)] {
            let mut bounds = 0.0;
            let mut bins = 0.0;
            for index in 1..=instances {
                let ends = bracket(&grid, &mut packer, &drawn(name, limits.capacity, n, index), limits);
                bounds += ends.0 as f64;
                bins += ends.1 as f64;
            }
            assert!(bins / bounds - 1.0 < widest, "{name}, n = {n}: {bounds} to {bins}");
            // A million items still stray from the limit by about 10⁻⁴.
            let [low, high] = [bounds, bins].map(|sum| sum / (instances as f64 * n as f64));
            let is_within = low > limits_of_optimum.start - 3e-4 && high < limits_of_optimum.end + 3e-4;
            assert!(n < 1_000_000 || is_within, "{name}: {low} to {high}");
        }
    }
}

/// Johnson's worst case for FFD, whose sizes differ by parts in 10¹⁸.
#[test]
fn sizes_are_told_apart_at_any_capacity() {
    let quarter = 1u64 << 58;
    let m = 50;
    let kinds = [(2 * quarter + 1, 6), (quarter + 2, 6), (quarter + 1, 6), (quarter - 2, 12)];
    let sorted: Vec<u64> = kinds.iter().flat_map(|&(size, count)| vec![size; count * m]).collect();
    let limits = Limits::new(4 * quarter);
    assert_eq!(
        bracket(&Grid::new(&sorted, limits, Level::best()), &mut GridPacker::default(), &sorted, limits),
        (9 * m, 9 * m)
    );

    let thirds = vec![(1u64 << 60) / 3 + 1; 1000];
    assert_eq!(Grid::new(&thirds, limits, Level::best()).lower_bound(&thirds), 500);
}

#[test]
fn the_solver_makes_a_grid_where_it_has_no_lp() {
    for n in [5000, 60_000] {
        let sorted = drawn("bimodal:34%:17%:1%", 1_000_000_000, n, 0);
        let limits = Limits::new(1_000_000_000);
        let budget = Budget::steps(1_500_000_000);
        let plain = cheap_bound(&sorted, limits);
        let mut solver = Solver::default();
        let found = solver.solve(&sorted, limits, Goal::Optimum, budget);
        assert_eq!(Checker::default().check(&sorted, limits, solver.assignment()), Ok(found.bins));
        assert!(found.bins - found.lower_bound < found.bins / 150, "{found:?}");
        assert!(found.lower_bound > plain + plain / 50, "{found:?}, {plain:?}");
    }
}
