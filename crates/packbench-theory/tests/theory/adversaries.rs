//! The adversaries' certificates, and the values that an independent implementation found on them.

use packbench_core::{ItemLimit, Registry};
use packbench_exact::{Budget, Goal, Solver};
use packbench_theory::{ADVERSARIES, Adversary, Planted, Setting};

const INF: u32 = u32::MAX;

fn limit(k: u32) -> ItemLimit {
    ItemLimit::new(k).unwrap()
}

fn build(name: &str, m: u64, k: u32) -> Result<Planted, String> {
    Adversary::find(name)
        .unwrap()
        .with(Some(m), Some(limit(k)))
        .map(Setting::instance)
        .map_err(|error| error.to_string())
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
        ("ff-small-k", 12, 2, 12, "ff=18"),
        ("ff-small-k", 12, 3, 12, "ff=22"),
        ("ff-small-k", 12, 4, 12, "ff=24"),
        ("ff-middle-k", 20, 4, 61, "ff=120"),
        ("ff-middle-k", 25, 5, 76, "ff=160"),
        ("ff-middle-k", 30, 6, 91, "ff=200"),
        ("ff-middle-k", 35, 7, 106, "ff=240"),
        ("ff-middle-k", 40, 8, 121, "ff=280"),
        ("ff-middle-k", 45, 9, 136, "ff=320"),
        ("ff-middle-k", 50, 10, 151, "ff=360"),
        ("ff-large-k", 5, 10, 51, "ff=120"),
        ("ff-large-k", 5, 25, 51, "ff=129"),
        ("ff-large-k", 5, 50, 51, "ff=132"),
        ("epstein-tight", 40, 3, 40, "epstein=70"),
        ("epstein-tight", 380, 4, 380, "epstein=710"),
        ("epstein-tight", 796, 5, 796, "epstein=1542"),
        ("epstein-tight", 288, 6, 288, "epstein=574"),
        ("epstein-tuned-tight", 1216, 5, 1216, "epstein-tuned=2342"),
        ("epstein-tuned-tight", 500, 6, 500, "epstein-tuned=982"),
        ("hpp-tight", 1000, INF, 1000, "hpp=1589"),
        ("rff-tight", 40, INF, 61, "rff=100"),
        ("mffd-tight", 3, INF, 180, "mffd=213 ffd=213"),
        ("johnson", 1, INF, 9, "mffd=10"),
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
fn every_certificate_is_a_packing_and_is_optimal_where_it_says_so() {
    for adversary in &ADVERSARIES {
        let lengths = (1..=30).chain([42, 58, 60, 118, 228, 333].into_iter().filter(|_| !adversary.adapts()));
        let limits = [2, 3, 4, 5, 6, 7, 8, 10, 43, 44, 8000, INF];
        let settings =
            lengths.map(Some).chain([None]).flat_map(|m| limits.map(|k| adversary.with(m, Some(limit(k)))));
        let is_small = |setting: &Setting| setting.item_limit().get().unwrap_or(1) * setting.m <= 20_000;
        let built: Vec<Planted> = settings.flatten().filter(is_small).map(Setting::instance).collect();
        assert!(!built.is_empty(), "{}", adversary.name);
        for planted in built {
            let bins =
                planted.check(planted.limits.k).unwrap_or_else(|error| panic!("{}: {error}", adversary.name));
            assert!(
                !adversary.is_optimal || bins == lower_bound(&planted),
                "{}, {:?}",
                adversary.name,
                planted.limits
            );
        }
    }
}

#[test]
fn the_widest_parameters_do_not_overflow() {
    for (name, m, k) in [("ff-large-k", 25, 8000), ("ff-middle-k", 58, 10), ("rff-tight", 60, INF)] {
        let planted = build(name, m, k).unwrap();
        assert!(planted.check(limit(k)).is_ok() && planted.limits.capacity > 1 << 120, "{name}");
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
        ("van-vliet", 50, INF, "a positive multiple of 42"),
        ("pairs", 61, 2, "the largest that works is 60"),
        ("bbdel", 6012, INF, "the largest that works is 6000"),
    ];
    for (name, m, k, advice) in cases {
        assert!(build(name, m, k).unwrap_err().contains(advice), "{name}");
    }
}
