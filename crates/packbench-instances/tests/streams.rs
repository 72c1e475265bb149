//! The seeded streams are what the documentation says, and never change.

use std::path::Path;

use packbench_core::ItemLimit;
use packbench_instances::random::{Distribution, Source, shuffled_order};
use packbench_reader::{ReadOptions, resolve_distribution};

fn distribution(name: &str, capacity: u64) -> Result<Distribution, String> {
    let options = ReadOptions { capacity: Some(capacity.into()), ..ReadOptions::default() };
    let resolved = resolve_distribution(name, 1, Path::new(env!("CARGO_MANIFEST_DIR")), &options);
    Ok(resolved.map_err(|error| error.to_string())?.distribution.base().clone())
}

fn sizes(source: &Source, index: u64) -> Vec<u64> {
    let mut sizes = Vec::new();
    source.fill(index, &mut sizes);
    sizes
}

fn sample(name: &str, capacity: u64, n: usize) -> Vec<u64> {
    sizes(&distribution(name, capacity).unwrap().source(n, 1), 0)
}

/// Each line is a distribution, a capacity, the first sizes of instance 3 under seed 42 with n = 10, and a
/// digest of instances 0 to 99 with n = 1000. If this fails, published results no longer reproduce: fix the
/// code and not the file.
#[test]
fn streams_are_pinned() {
    for line in include_str!("fixtures/streams.txt").lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let distribution = distribution(words[0], words[1].parse().unwrap()).unwrap();
        let first: Vec<String> =
            sizes(&distribution.source(10, 42), 3)[..4].iter().map(u64::to_string).collect();
        let all = (0..100).flat_map(|index| sizes(&distribution.source(1000, 42), index));
        let digest = all.fold(0u64, |digest, size| (digest ^ size).wrapping_mul(0x100_0000_01B3));
        assert_eq!(format!("{} {} {} {digest:016x}", words[0], words[1], first.join(",")), line);
    }
    assert_eq!(shuffled_order(1, 8), [6, 2, 3, 4, 5, 0, 1, 7]);
}

#[test]
fn a_stream_depends_on_the_parameters_and_not_on_their_spelling() {
    assert_eq!(sample("uniform", 500, 50), sample("UNIFORM:1:100%", 500, 50));
    assert_eq!(sample("normal:20%:5%", 500, 50), sample("normal:1e2:25.0", 500, 50));
    let uniform = distribution("uniform", 1 << 40).unwrap();
    let firsts = [(9, 0, 0), (10, 0, 0), (9, 1, 0), (9, 0, 1)]
        .map(|(n, seed, i)| sizes(&uniform.source(n, seed), i)[0]);
    assert!((1..4).all(|later| !firsts[..later].contains(&firsts[later])), "{firsts:?}");
}

#[test]
fn shares_round_inwards() {
    let sizes = sample("uniform:25%:75%", 10, 1000);
    assert_eq!((sizes.iter().min(), sizes.iter().max()), (Some(&3), Some(&7)));
}

#[test]
fn means_and_deviations_are_those_of_the_formulas() {
    let cases = [
        ("uniform", 0.5, 12f64.sqrt().recip()),
        ("normal:50%:10%", 0.5, 0.1),
        ("lognormal:10%:0.4", 0.1 * 0.08f64.exp(), 0.1 * 0.08f64.exp() * 0.16f64.exp_m1().sqrt()),
        ("exponential:5%", 0.05, 0.05),
        ("weibull:20%:2", 0.2 * 0.886_226_9, 0.2 * 0.463_251_4),
        ("bimodal:30%:70%:3%", 0.5, 0.2f64.hypot(0.03)),
        ("zipf:0.5", 1.0 / 3.0, (0.2 - 1.0 / 9.0f64).sqrt()),
        ("planted:4", 0.25, (3.0 / 80.0f64).sqrt()),
    ];
    for ((name, mean, sd), capacity) in
        cases.into_iter().flat_map(|case| [1 << 30, u64::MAX].map(|c| (case, c)))
    {
        let shares: Vec<f64> =
            sample(name, capacity, 400_000).iter().map(|&size| size as f64 / capacity as f64).collect();
        let found_mean = shares.iter().sum::<f64>() / 4e5;
        let found_sd = (shares.iter().map(|share| (share - found_mean).powi(2)).sum::<f64>() / 4e5).sqrt();
        assert!((found_mean - mean).abs() < 4.0 * sd / 4e5f64.sqrt(), "{name}: mean {found_mean}");
        assert!((found_sd / sd - 1.0).abs() < 0.01, "{name}: sd {found_sd}");
    }
}

#[test]
fn a_narrow_curve_in_a_wide_range_has_no_outliers() {
    assert!(
        sample("normal:500000000:10", 1_000_000_000, 1_000_000)
            .iter()
            .all(|size| size.abs_diff(500_000_000) < 70)
    );
}

#[test]
fn planted_instances_fill_their_optimum() {
    for (name, pieces) in [("triplets", 3), ("planted:1", 1), ("planted:3", 3), ("planted:20", 20)] {
        for (capacity, n) in (20..130).chain([1 << 32, u64::MAX]).flat_map(|c| [1, 2, 60, 61].map(|n| (c, n)))
        {
            let source = distribution(name, capacity).unwrap().source(n, 0);
            let sizes = sizes(&source, 0);
            let optimum = n.div_ceil(pieces);
            let total: u128 = sizes.iter().copied().map(u128::from).sum();
            assert_eq!(total.div_ceil(capacity.into()), optimum as u128, "{name}, C = {capacity}, n = {n}");
            assert!(n % pieces != 0 || total.is_multiple_of(capacity.into()));
            assert!(sizes.iter().all(|size| (1..=capacity).contains(size)));
            assert_eq!(source.known_optimum(ItemLimit::new(pieces as u32).unwrap()), Some(optimum));
            assert_eq!(ItemLimit::new(pieces as u32 - 1).and_then(|k| source.known_optimum(k)), None);
        }
    }
}

#[test]
fn empirical_sizes_keep_their_frequencies_and_units() {
    let source = distribution("empirical:tests/fixtures/lengths.csv", 10).unwrap().source(100_000, 0);
    let instance = source.instance(0);
    for (size, share) in [("0", 0.1), ("2.5", 0.6), ("10/3", 0.1), ("7", 0.2)] {
        let found =
            instance.sizes.iter().filter(|&scaled| instance.units.show(scaled).to_string() == size).count();
        assert!((found as f64 / 1e5 - share).abs() < 0.007, "{size}: {found}");
    }
}

#[test]
fn bad_parameters_are_named() {
    let cases = [
        ("uniform:9:3", "LO (9) is above HI (3)"),
        ("uniform:1:101", "HI (101) is above the capacity 100"),
        ("uniform:1.5:9", "LO (1.5) must be a whole size"),
        ("uniform:1", "write it as uniform or uniform:LO:HI"),
        ("normal:50:0", "SD must be positive"),
        ("normal:x:1", "MEAN 'x' is not a number"),
        ("normal:0:0.01", "next to none of it"),
        ("planted:101", "PIECES must be a whole number from 1 to 100"),
        ("gauss", "unknown name; choose from uniform"),
        ("empirical:absent.txt", "cannot read it"),
    ];
    for (name, cause) in cases {
        let error = distribution(name, 100).unwrap_err();
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}
