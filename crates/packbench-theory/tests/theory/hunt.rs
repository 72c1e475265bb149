//! What a hunt reports is certified and repeatable.

use packbench_core::{ItemLimit, Limits, Registry};
use packbench_theory::hunt::{Catch, Hunt, MAX_CAPACITY};

fn hunt(name: &str, k: ItemLimit, iterations: u64, threads: usize) -> Catch {
    hunt_at(name, k, None, iterations, threads)
}

fn hunt_at(name: &str, k: ItemLimit, capacity: Option<u32>, iterations: u64, threads: usize) -> Catch {
    let algorithm = Registry::new().find(name).unwrap();
    let hunt = Hunt {
        algorithm: &algorithm,
        k,
        capacity,
        is_geometric: iterations % 2 == 1,
        seed: 1,
        iterations,
        deadline: None,
        should_stop: &|| false,
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let catch = pool.install(|| hunt.run()).map_err(|failure| failure.error).unwrap();
    assert!(catch.planted.check(k).unwrap() >= 1000, "{name}");
    assert_eq!(catch.planted.bins_used_by(&algorithm, k), Ok(catch.bins));
    catch
}

fn ratio(catch: &Catch) -> f64 {
    catch.bins as f64 / catch.planted.bins() as f64
}

#[test]
fn every_algorithm_can_be_hunted() {
    for algorithm in Registry::new().algorithms() {
        let limits = [5, 2, u32::MAX].map(|k| Limits::new(5040).with_k(ItemLimit::new(k).unwrap()));
        let k = limits.into_iter().find(|&limits| algorithm.suits(limits, 0).is_ok()).unwrap().k;
        let iterations = if algorithm.name() == "funsearch-weibull" { 100 } else { 1500 };
        let capacity = algorithm.suits_any_capacity().is_err().then_some(150);
        assert!(ratio(&hunt_at(algorithm.name(), k, capacity, iterations, 2)) > 1.02, "{algorithm:?}");
    }
}

#[test]
fn any_capacity_can_be_searched() {
    for (name, capacity) in ["mm", "bf"]
        .into_iter()
        .flat_map(|name| [1, 2, 3, 150, MAX_CAPACITY].map(|capacity| (name, capacity)))
    {
        let catch = hunt_at(name, ItemLimit::NONE, Some(capacity), 5000, 2);
        assert_eq!(catch.planted.limits.capacity, capacity.into());
        assert!(capacity < 150 || ratio(&catch) > 1.1, "{name} at {capacity}");
    }
}

#[test]
fn known_worst_cases_are_approached_from_nothing() {
    let none = ItemLimit::NONE;
    let five = ItemLimit::new(5).unwrap();
    for (name, k, iterations, least) in [
        ("nfd", none, 500_000, 1.68),
        ("nf", none, 200_000, 1.9),
        ("mm", five, 2_000_000, 1.42),
        ("best-max-min", five, 300_000, 1.41),
    ] {
        let found = ratio(&hunt(name, k, iterations, 2));
        assert!(found >= least, "{name}: {found}");
    }
}

#[test]
fn the_threads_do_not_change_the_result() {
    for name in ["mm", "bf"] {
        let [one, many] = [1, 5].map(|threads| hunt(name, ItemLimit::NONE, 12_345, threads));
        assert_eq!(
            (one.planted.sizes, one.planted.assignment, one.iterations),
            (many.planted.sizes, many.planted.assignment, 12_345)
        );
    }
}
