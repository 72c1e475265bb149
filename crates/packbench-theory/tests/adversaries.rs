//! The adversaries' certificates, and the values that an independent implementation found on them.

use packbench_core::{ItemLimit, Registry};
use packbench_exact::{Budget, Goal, Solver};
use packbench_theory::{ADVERSARIES, Adversary, Planted, play_theorem_4};

const INF: u32 = u32::MAX;

fn limit(k: u32) -> ItemLimit {
    ItemLimit::new(k).unwrap()
}

fn build(name: &str, m: u64, k: u32) -> Result<Planted, String> {
    Adversary::find(name).unwrap().build(Some(m), Some(limit(k))).map_err(|error| error.to_string())
}

fn lower_bound(planted: &Planted) -> usize {
    let mut sorted = planted.sizes.clone();
    sorted.sort_by(|a, b| b.cmp(a));
    Solver::default().solve(&sorted, planted.limits, Goal::LpBound, Budget::steps(u64::MAX)).lower_bound
}

#[test]
fn independent_values_are_reproduced() {
    let table = [
        ("thm2", 48, INF, 48, "best-max-min=60 mm=64 ffd=48"),
        ("thm2", 48, 3, 48, "best-max-min=64 mm=64"),
        ("thm2", 118, INF, 118, "best-max-min=148 mm=157"),
        ("thm9", 118, 3, 118, "best-max-min=157 mm=157"),
        ("thm3", 120, INF, 120, "best-max-min=140 mm=140 nfd=200 ffd=120"),
        ("thm6", 1806, 4, 1806, "nfd=3053 mm=2150"),
        ("thm10", 36, 4, 36, "best-max-min=48 mm=48"),
        ("thm10", 48, 5, 48, "best-max-min=68 mm=68"),
        ("thm10", 60, 6, 60, "best-max-min=88 mm=88"),
        ("thm10", 72, 7, 72, "best-max-min=108 mm=108"),
        ("thm12", 126, 3, 126, "nfd=231 cch=231"),
        ("thm12", 210, 5, 210, "nfd=441 cch=441"),
        ("thm14", 100, 2, 101, "nf=200"),
        ("thm14", 100, 3, 101, "nf=233"),
        ("thm14", 100, 4, 101, "nf=249"),
        ("thm14", 100, 10, 101, "nf=279"),
        ("johnson", 7, INF, 63, "ffd=77 bfd=77"),
        ("nf-tight", 50, INF, 51, "nf=100"),
        ("ff-tight", 29, INF, 291, "ff=493 bf=493"),
    ];
    for (name, m, k, optimum, values) in table {
        let planted = build(name, m, k).unwrap();
        assert_eq!(planted.check(planted.limits.k), Ok(optimum), "{name}");
        for (algorithm, bins) in values.split(' ').filter_map(|value| value.split_once('=')) {
            let found = planted.bins_used_by(&Registry::new().find(algorithm).unwrap(), planted.limits.k);
            assert_eq!(found.unwrap().to_string(), bins, "{algorithm} on {name}, m = {m}, k = {k}");
        }
    }
}

#[test]
fn every_certificate_is_an_optimal_packing() {
    for adversary in &ADVERSARIES {
        let parameters = (1..=30).chain([118]).flat_map(|m| [2, 3, 4, 7, 8, 43, 44, INF].map(|k| (m, k)));
        let built: Vec<Planted> = parameters.filter_map(|(m, k)| build(adversary.name, m, k).ok()).collect();
        assert!(built.len() >= 15, "{}", adversary.name);
        for planted in built {
            assert_eq!(planted.check(planted.limits.k), Ok(lower_bound(&planted)), "{}", adversary.name);
        }
    }
}

#[test]
fn a_parameter_out_of_range_is_refused_with_one_that_works() {
    let cases = [
        ("thm2", 120, INF, "the largest that works is 118"),
        ("ff-tight", 30, INF, "the largest that works is 29"),
        ("thm6", 10, 8, "the largest that works is 7"),
        ("thm3", 1 << 40, INF, "the largest that works is 6666666"),
        ("thm2", 7, INF, "even"),
        ("thm10", 10, 3, "at least 4"),
        ("thm14", 0, 3, "positive"),
    ];
    for (name, m, k, advice) in cases {
        assert!(build(name, m, k).unwrap_err().contains(advice), "{name}");
    }
}

#[test]
fn the_adaptive_adversary_beats_every_max_min_algorithm() {
    let registry = Registry::new();
    for name in ["mm", "mmu", "mmb:2", "mmb:50", "ffd", "bfd", "nfd"] {
        for m in (1..40).chain([900]) {
            let game = play_theorem_4(&registry.find(name).unwrap(), m).unwrap();
            assert_eq!(game.planted.check(ItemLimit::NONE), Ok(lower_bound(&game.planted)));
            assert!(15 * (game.bins + 2) >= 16 * game.planted.bins(), "{name}, m = {m}");
        }
    }
}
