//! Every rule and bound agrees with its naive twin at every vector level, and in one dimension with the core.

mod batch;
mod naive;

use num_integer::Integer;
use packbench_core::{ItemLimit, Limits, Order, Pick, Registry, Workspace, bounds};
use packbench_instances::{Instance, VectorInstance};
use packbench_simd::Level;
use packbench_vector::{
    AnyItems, Bounds, Coordinate, Items, Measure, Packer, Ranking, VectorRule, with_items,
};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use naive::Problem;

const MEASURES: [Measure; 3] = [Measure::Sum, Measure::Max, Measure::L2];

/// The capacities that one instance draws from: each edge of the kernels' lanes, unequal ones, and some whose common
/// multiple is too large.
const CAPACITIES: [&[u128]; 12] = [
    &[1, 2, 6],
    &[10],
    &[1000],
    &[65_534],
    &[65_535],
    &[46_340, 46_340, 23_170],
    &[128_000, 786_432, 8000],
    &[(1 << 31) - 1],
    &[(1 << 32) - 1],
    &[1 << 60],
    &[1_000_000_007, 998_244_353, 1_000_000_009, 97],
    &[1 << 90, 3],
];

fn rules() -> Vec<VectorRule> {
    let named = ["mmb:1", "mmb:5", "mmb:4000000000", "mmw:1", "mmw:3", "mmw:4000000000"];
    let registry = Registry::new();
    let algorithms = registry.vector_algorithms().chain(registry.find_all(&named).unwrap());
    algorithms.map(|algorithm| algorithm.vector_rule().unwrap()).collect()
}

fn problem(rng: &mut impl Rng, most_items: usize, dimensions: usize) -> Problem {
    let choices = CAPACITIES.choose(rng).unwrap();
    let capacities: Vec<u128> = (0..dimensions).map(|_| *choices.choose(rng).unwrap()).collect();
    let common =
        capacities.iter().try_fold(1u128, |common, next| (common / common.gcd(next)).checked_mul(*next));
    let whole =
        common.filter(|&common| packbench_vector::has_exact_keys(dimensions, common)).unwrap_or(1 << 32);
    // Few steps make ties, exact fits and zeros common.
    let (steps, most_steps) = *[(4, 4), (12, 5), (12, 12), (1000, 150), (1000, 600)].choose(rng).unwrap();
    let n = rng.random_range(0..=most_items);
    let mut size = |&capacity: &u128| {
        let size = capacity * rng.random_range(0..=most_steps) / steps;
        if rng.random_ratio(1, 10) { capacity.min(size + 1) } else { size }
    };
    let items = (0..n).map(|_| capacities.iter().map(&mut size).collect()).collect();
    Problem {
        capacities,
        items,
        k: *[1, 2, 3, 7, 70_000, usize::MAX, usize::MAX].choose(rng).unwrap(),
        whole,
    }
}

fn items_of(problem: &Problem) -> AnyItems {
    let line =
        |(h, &capacity)| Instance::new("", capacity, problem.items.iter().map(|item: &Vec<u128>| item[h]));
    AnyItems::new(&VectorInstance { dimensions: (0usize..).zip(&problem.capacities).map(line).collect() })
}

fn limit(problem: &Problem) -> ItemLimit {
    ItemLimit::new(problem.k.try_into().unwrap_or(u32::MAX)).unwrap()
}

fn bins_of(assignment: &[u32], count: usize) -> Vec<Vec<usize>> {
    let mut bins = vec![Vec::new(); count];
    assignment.iter().enumerate().for_each(|(item, &bin)| bins[bin as usize].push(item));
    bins
}

/// What packs at one level. It is kept from instance to instance, so that anything left in it would show.
struct Tools<S>(Ranking, Packer<S>, Bounds<S>);

fn tools<S: Coordinate>() -> Vec<Tools<S>> {
    let at = |level| Tools(Ranking::new(level), Packer::new(level), Bounds::new(level));
    Level::supported().into_iter().map(at).collect()
}

fn compare_with_naive<S: Coordinate>(
    problem: &Problem,
    items: &Items<S>,
    measure: Measure,
    tools: &mut [Tools<S>],
) {
    for rule in rules() {
        let mut expected = problem.pack(rule, measure);
        expected.iter_mut().flatten().for_each(|bin| bin.sort_unstable());
        for Tools(ranking, packer, _) in tools.iter_mut() {
            let count = packer.pack(rule, items, ranking.order(items, measure), limit(problem));
            let bins = bins_of(packer.assignment(), count);
            let is_valid =
                |bin: &Vec<usize>| !bin.is_empty() && (0..bin.len()).all(|i| problem.fits(&bin[..i], bin[i]));
            assert!(bins.iter().all(is_valid), "{rule:?}: {problem:?}");
            assert!(expected == Ok(bins) || expected == Err(count), "{rule:?} by {measure}: {problem:?}");
        }
    }
    let clique = problem.clique();
    tools.iter_mut().for_each(|Tools(ranking, _, bounds)| {
        assert_eq!(bounds.clique(items, ranking), clique, "{problem:?}")
    });
}

#[test]
fn every_rule_gives_its_twins_bins_at_every_level() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut scaled = tools();
    let mut unscaled = tools();
    let mut rounded = 0;
    for round in 0..500 {
        let dimensions = if round % 40 == 0 { 64 } else { rng.random_range(1..=6) };
        let problem = problem(&mut rng, if round % 10 == 1 { 70 } else { 24 }, dimensions);
        match items_of(&problem) {
            AnyItems::Scaled(items) => compare_with_naive(&problem, &items, MEASURES[round % 3], &mut scaled),
            AnyItems::Unscaled(items) => {
                compare_with_naive(&problem, &items, MEASURES[round % 3], &mut unscaled);
                rounded += 1;
            }
        }
    }
    assert!((20..200).contains(&rounded));
}

#[test]
fn the_kernels_agree_with_the_plain_code_on_long_instances() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut tools = tools();
    for round in 0..150 {
        let dimensions = rng.random_range(1..=10);
        let problem = problem(&mut rng, 600, dimensions);
        let (AnyItems::Scaled(items), measure) = (items_of(&problem), MEASURES[round % 3]) else { continue };
        let sorted: Vec<u32> = problem.sorted(measure).into_iter().map(|item| item as u32).collect();
        let mut outcomes = tools.iter_mut().map(|Tools(ranking, packer, bounds)| {
            assert_eq!(ranking.order(&items, measure), sorted);
            let pack =
                |rule| (packer.pack(rule, &items, &sorted, limit(&problem)), packer.assignment().to_vec());
            let with_kernels = rules()
                .into_iter()
                .filter(|rule| matches!(rule, VectorRule::AnyFit(..) | VectorRule::BinByBin(_)));
            (with_kernels.map(pack).collect::<Vec<_>>(), bounds.clique(&items, ranking))
        });
        let plain = outcomes.next_back().unwrap();
        assert!(outcomes.all(|outcome| outcome == plain), "{problem:?}");
    }
}

#[test]
fn a_very_long_instance_is_ranked_like_a_short_one() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(6);
    let mut items = Items::default();
    items.refill(2, 1000, |sizes| sizes.extend((0..1_200_000).map(|_| rng.random_range(0..=1000))));
    let mut expected: Vec<u32> = (0..items.n() as u32).collect();
    expected.sort_by_key(|&item| std::cmp::Reverse(items.get(item).iter().sum::<u64>()));
    assert!(Ranking::new(Level::best()).order(&items, Measure::Sum) == expected);
}

#[test]
fn no_bound_is_above_the_optimum() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    let mut cliques_ahead = 0;
    for _ in 0..1500 {
        let dimensions = rng.random_range(1..=4);
        let problem = Problem { k: usize::MAX, ..problem(&mut rng, 8, dimensions) };
        let (by_dimension, clique) = with_items!(&items_of(&problem), items => {
            let ranking = &mut Ranking::new(Level::best());
            (Bounds::by_dimension(items, ranking), Bounds::new(Level::best()).clique(items, ranking))
        });
        let volume = |(h, capacity): (usize, &u128)| {
            problem.items.iter().map(|item| item[h]).sum::<u128>().div_ceil(*capacity)
        };
        assert!(
            problem.capacities.iter().enumerate().map(volume).all(|volume| volume <= by_dimension as u128)
        );
        assert!(by_dimension.max(clique) <= problem.optimum(0, &mut Vec::new()), "{problem:?}");
        cliques_ahead += usize::from(clique > by_dimension);
    }
    assert!(cliques_ahead > 50);
}

#[test]
fn one_dimension_gives_the_cores_results() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    let known = Registry::new().variants(&[1, 5, 4_000_000_000]);
    let Tools(mut ranking, mut packer, mut vector_bounds) = tools().remove(0);
    for round in 0..400 {
        let problem = problem(&mut rng, 150, 1);
        let AnyItems::Scaled(items) = items_of(&problem) else { continue };
        let limits = Limits { capacity: problem.capacities[0], k: limit(&problem) };
        let given = problem.items.concat();
        let order = ranking.order(&items, MEASURES[round % 3]);
        let sorted: Vec<u128> = order.iter().map(|&item| given[item as usize]).collect();
        for rule in rules() {
            let same_rule = match rule {
                VectorRule::MaxMinByDimension | VectorRule::WindowMaxMin { width: 1 } => VectorRule::MaxMin,
                VectorRule::BinByBin(_) | VectorRule::WindowMaxMin { width: 1000.. } => {
                    VectorRule::AnyFit(Pick::First, Order::Decreasing)
                }
                VectorRule::WindowMaxMin { .. } => continue,
                _ => rule,
            };
            let algorithm =
                known.iter().find(|algorithm| algorithm.vector_rule() == Some(same_rule)).unwrap();
            let sizes = if algorithm.class().sorts() { &sorted } else { &given };
            let expected = Workspace::default().count(algorithm, sizes, limits).unwrap();
            assert_eq!(packer.pack(rule, &items, order, limits.k), expected, "{rule:?}: {problem:?}");
        }
        let by_count = bounds::by_count(given.len(), limits.k);
        assert_eq!(vector_bounds.l2(&items, &mut ranking).max(by_count), bounds::l2(&sorted, limits));
    }
}

fn assert_no_allocation<S: Coordinate>(warm_up: &Items<S>, items: &Items<S>) {
    for Tools(mut ranking, mut packer, mut bounds) in tools() {
        for (rule, measure) in rules().into_iter().zip(MEASURES.into_iter().cycle()) {
            let mut run = |items, k| {
                assert!(
                    packer.pack(rule, items, ranking.order(items, measure), k)
                        >= bounds.l2(items, &mut ranking)
                );
            };
            run(warm_up, ItemLimit::NONE);
            run(warm_up, ItemLimit::new(2).unwrap());
            let allocated = allocation_counter::measure(|| {
                run(items, ItemLimit::NONE);
                run(items, ItemLimit::new(2).unwrap());
            });
            assert_eq!(allocated.count_total, 0, "{rule:?}");
        }
    }
}

#[test]
fn nothing_is_allocated_after_warm_up() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
    for (capacity, n) in [(1000, 100), (1000, 400), (1 << 30, 300), (1 << 90, 100)] {
        // The warm-up needs few bins, and what follows many.
        let [warm_up, items] = [20, 1].map(|part| {
            let items =
                (0..n).map(|_| (0..3).map(|_| rng.random_range(0..capacity / part)).collect()).collect();
            items_of(&Problem { capacities: vec![capacity; 3], items, k: 0, whole: 0 })
        });
        match (warm_up, items) {
            (AnyItems::Scaled(warm_up), AnyItems::Scaled(items)) => assert_no_allocation(&warm_up, &items),
            (AnyItems::Unscaled(warm_up), AnyItems::Unscaled(items)) => {
                assert_no_allocation(&warm_up, &items)
            }
            _ => unreachable!("their capacities are equal"),
        }
    }
}
