//! Each limit against long instances, and each fast way to one against a plain twin.

use packbench_core::{Algorithm, ItemLimit, Limits, Registry, Workspace};
use packbench_exact::{Budget, Goal, Solver, bracket_by_lp};
use packbench_instances::Instance;
use packbench_instances::random::Distribution;
use packbench_limit::{ALGORITHMS, Asymptotics};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn limit(k: u32) -> ItemLimit {
    ItemLimit::new(k).unwrap_or(ItemLimit::NONE)
}

fn find(name: &str) -> Algorithm {
    Registry::new().find(name).unwrap()
}

fn named(name: &str, capacity: u64) -> Distribution {
    Distribution::new(name, Some(capacity.into())).unwrap()
}

fn of_items(items: &[u64], capacity: u64) -> Asymptotics {
    let instance = Instance::new("items", capacity.into(), items.iter().map(|&size| size.into()));
    Asymptotics::of(&Distribution::empirical("items", &[instance]).unwrap()).unwrap()
}

fn bins(algorithm: &Algorithm, sizes: &[u64], limits: Limits<u64>) -> usize {
    let mut sizes = sizes.to_vec();
    if algorithm.class().sorts() {
        sizes.sort_unstable_by(|a, b| b.cmp(a));
    }
    Workspace::default().count(algorithm, &sizes, limits).unwrap()
}

/// A few items, largest first, of which some may have size 0.
fn random_items(rng: &mut impl Rng) -> (Vec<u64>, Limits<u64>) {
    let capacity = rng.random_range(1..60);
    let largest = capacity / rng.random_range(1..4);
    let mut items: Vec<u64> = (0..rng.random_range(1..12)).map(|_| rng.random_range(0..=largest)).collect();
    items.sort_unstable_by(|a, b| b.cmp(a));
    (items, Limits { capacity, k: limit(rng.random_range(0..9)) })
}

#[test]
fn each_limit_is_that_of_long_seeded_instances() {
    const ITEMS: usize = 400_000;
    let cases = [
        ("uniform:20:100", 150),
        ("uniform:0:40", 100),
        ("zipf:1", 1000),
        ("weibull:45%:3", 20_000),
        ("exponential:5%", 20_000),
    ];
    for (name, capacity) in cases {
        let distribution = named(name, capacity);
        let mut sizes = Vec::new();
        distribution.source(ITEMS, 0).fill(0, &mut sizes);
        let asymptotics = Asymptotics::of(&distribution).unwrap();
        for k in [3, 7, 20, 0].map(limit) {
            let algorithms = ALGORITHMS.iter().chain(&["harmonic:3"]).map(|name| find(name));
            for algorithm in
                algorithms.filter(|algorithm| algorithm.suits(Limits { capacity: 1, k }, 0).is_ok())
            {
                let measured = bins(&algorithm, &sizes, Limits { capacity, k }) as f64 / ITEMS as f64;
                let (computed, _) = asymptotics.bins_per_item(&algorithm, k).unwrap();
                // An item adds from 0 to about 1 bin, and `computed` on average. That bounds the variance.
                let noise = (computed * (1.0 - computed) / ITEMS as f64).sqrt();
                assert!(
                    (measured - computed).abs() < 3.0 * noise,
                    "{algorithm:?} on {name}, k = {k}: {measured}, {computed}"
                );
            }
        }
    }
}

#[test]
fn a_sorted_algorithm_is_within_a_few_bins_of_its_fraction_on_items_that_are_repeated() {
    const REPEATS: usize = 2000;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..300 {
        let (items, limits) = random_items(&mut rng);
        let asymptotics = of_items(&items, limits.capacity);
        let sizes = items.repeat(REPEATS);
        for algorithm in ALGORITHMS[..6].iter().map(|name| find(name)) {
            let (computed, exact) = asymptotics.bins_per_item(&algorithm, limits.k).unwrap();
            let context = format!("{algorithm:?} on {items:?} with {limits:?}");
            assert!((exact.unwrap().approximately() - computed).abs() < 1e-14, "{context}");
            let off = bins(&algorithm, &sizes, limits) as f64 - computed * sizes.len() as f64;
            assert!(off.abs() <= items.len() as f64, "{context}: {off}");
        }
    }
}

/// The chain of the open bin's load and items, a step for each item. Half the chance stays put, so that it cannot cycle.
fn plain_next_fit(items: &[u64], Limits { capacity, k }: Limits<u64>) -> f64 {
    let counted = usize::from(k != ItemLimit::NONE);
    let each = 1.0 / items.len() as f64;
    let mut chances = vec![vec![0.0; capacity as usize + 1]; k.get().map_or(1, |k| k as usize + 1)];
    let mut opened = 0.0;
    chances[0][0] = 1.0;
    for _ in 0..20_000 {
        let mut next: Vec<Vec<f64>> =
            chances.iter().map(|row| row.iter().map(|chance| chance / 2.0).collect()).collect();
        opened = 0.0;
        for (count, by_load) in chances.iter().enumerate() {
            for (load, chance) in (0..).zip(by_load).filter(|(_, chance)| **chance > 1e-100) {
                for &size in items {
                    let fits = load + size <= capacity && count < k.slots() as usize;
                    let (count, load) = if fits { (count + counted, load + size) } else { (counted, size) };
                    next[count][load as usize] += chance * each / 2.0;
                    opened += if fits { 0.0 } else { chance * each };
                }
            }
        }
        chances = next;
    }
    opened
}

#[test]
fn next_fits_limit_is_that_of_the_plain_chain() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..60 {
        let (items, limits) = random_items(&mut rng);
        let (computed, _) = of_items(&items, limits.capacity).bins_per_item(&find("nf"), limits.k).unwrap();
        let plain = plain_next_fit(&items, limits);
        assert!((computed - plain).abs() < 1e-10, "{items:?} with {limits:?}: {computed}, {plain}");
    }
}

/// A full-size item and a run of tiny ones open the bins in turn.
#[test]
fn a_chain_that_swings_settles_too() {
    for (tiny_items, capacity, k) in [(40, 400, 0), (60, 500, 300)] {
        let items = [vec![capacity], vec![1; tiny_items]].concat();
        let (computed, _) = of_items(&items, capacity).bins_per_item(&find("nf"), limit(k)).unwrap();
        // A run of tiny items follows all but one in tiny_items + 1 of the full ones, and takes a bin for each `most` or part.
        let tiny = tiny_items as f64 / items.len() as f64;
        let most = limit(k).slots().min(capacity as u32);
        let by_runs = (1.0 - tiny) * (1.0 + tiny / (1.0 - tiny.powi(most as i32)));
        assert!((computed - by_runs).abs() < 1e-10, "{computed}, {by_runs}");
    }
}

#[test]
fn the_bracket_is_narrow_where_a_large_k_binds() {
    let small = (9000..9300).flat_map(|size| [size; 20]);
    let large = (0..300).map(|step| 391_000 + 100 * step);
    let optimum = of_items(&small.chain(large).collect::<Vec<_>>(), 1_000_000).optimum(limit(40));
    // HiGHS puts the LP from 0.031459 to 0.031794, with sizes that are rounded to multiples of 500.
    assert!(
        optimum.low <= 0.031794 && 0.031459 <= optimum.high && optimum.high - optimum.low < 0.002,
        "{optimum:?}"
    );
}

#[test]
fn a_ratio_allows_for_more_items_in_a_bin_than_can_be_counted() {
    // The tiny items take next to no room, so any algorithm has the ratio 1.
    let items = [vec![3 << 58], vec![1; 100_000]].concat();
    let ratio = of_items(&items, 1 << 60).limits(&[find("nfd")], limit(0)).unwrap()[0].ratio().unwrap();
    assert!(ratio.low < 1.0 + 1e-9 && ratio.high < 1.001, "{ratio:?}");
}

#[test]
fn the_optimum_is_that_of_items_that_are_repeated_at_any_scale() {
    const REPEATS: usize = 300;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for _ in 0..300 {
        let (items, limits) = random_items(&mut rng);
        let optimum = of_items(&items, limits.capacity).optimum(limits.k);
        let context = format!("{items:?} with {limits:?}: {optimum:?}");
        assert!((-1e-14..1e-7).contains(&(optimum.high - optimum.low)), "{context}");

        let sorted: Vec<u64> = items.iter().flat_map(|&size| [size; REPEATS]).collect();
        let solved = Solver::default().solve(&sorted, limits, Goal::Optimum, Budget::effort(100));
        let above = solved.bins as f64 - optimum.low * sorted.len() as f64;
        assert!((-1e-9..2.0).contains(&above), "{context}: {above}");

        // A large capacity is priced by the solver's knapsack, and not by a table.
        let scaled: Vec<u64> = items.iter().map(|size| size << 20).collect();
        let by_knapsack = of_items(&scaled, limits.capacity << 20).optimum(limits.k);
        assert!(
            (by_knapsack.low - optimum.low).abs().max((by_knapsack.high - optimum.high).abs()) < 1e-7,
            "{context}"
        );
    }
}

/// These have too many sizes for the LP to be the first choice.
#[test]
fn the_grids_bracket_is_narrow_and_holds_the_lps() {
    for (name, capacity, k) in
        [("uniform:250:780", 1000, 3), ("normal:38%:6%", 1000, 0), ("zipf:1.4", 600, 40)]
    {
        let distribution = named(name, capacity);
        let optimum = Asymptotics::of(&distribution).unwrap().optimum(limit(k));
        let ranges = distribution.weighted_ranges().unwrap();
        let each =
            ranges.into_iter().flat_map(|(sizes, weight)| sizes.map(move |size| (size, u64::from(weight))));
        let (sizes, counts): (Vec<u64>, Vec<u64>) = each.rev().unzip();
        assert!(sizes.len() > 512);
        let items = counts.iter().sum::<u64>() as f64;
        let [low, high] =
            bracket_by_lp(&sizes, &counts, Limits { capacity, k: limit(k) }).map(|bins| bins / items);
        assert!(
            high - low < 1e-6 && optimum.high - optimum.low < 0.002,
            "{name}: {optimum:?}, {low} to {high}"
        );
        assert!(
            optimum.low <= high + 1e-12 && low <= optimum.high + 1e-12,
            "{name}: {optimum:?}, {low} to {high}"
        );
    }
}
