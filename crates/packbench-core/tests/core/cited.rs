//! The algorithms from the literature give what an independent implementation gave.

use packbench_core::{ItemLimit, Limits, Registry, Workspace};

const INF: u32 = u32::MAX;

fn assign(name: &str, k: u32, capacity: u32, sizes: &[u32]) -> Vec<u32> {
    let limits = Limits { capacity, k: ItemLimit::new(k).unwrap() };
    let mut bins = vec![0; sizes.len()];
    Workspace::default().assign(&Registry::new().find(name).unwrap(), sizes, limits, &mut bins).unwrap();
    bins
}

/// Lehmer's generator with the multiplier 48271.
fn generated(n: usize, least: u64, most: u64) -> Vec<u32> {
    let states = std::iter::successors(Some(1u64), |state| Some(state * 48271 % ((1 << 31) - 1)));
    states.skip(1).take(n).map(|state| (least + state % (most - least + 1)) as u32).collect()
}

#[test]
fn the_long_vector_has_its_bins_and_checksums() {
    let sizes = generated(5000, 1, 1000);
    assert_eq!(sizes.iter().sum::<u32>(), 2_496_484);
    let table = [
        ("ff", INF, 2584, 157_143),
        ("thin-fat", 3, 3314, 28_228),
        ("thin-fat", 5, 2584, 643_286),
        ("bckk", 2, 2570, 149_176),
        ("epstein", 3, 3409, 553_389),
        ("epstein", 4, 3310, 186_902),
        ("epstein", 5, 3286, 172_706),
        ("epstein", 6, 3271, 65_310),
        ("epstein-tuned", 5, 3280, 150_329),
        ("epstein-tuned", 6, 3266, 28_502),
        ("rh", INF, 3216, 470_352),
        ("mh", INF, 3216, 333_951),
        ("hpp", INF, 3220, 74_144),
        ("hpp-tuned", INF, 3220, 502_124),
        ("rff", INF, 3174, 158_989),
    ];
    for (name, k, count, checksum) in table {
        let bins = assign(name, k, 1000, &sizes);
        let sum: u64 = (1..).zip(&bins).map(|(item, &bin)| item * u64::from(bin + 1)).sum();
        assert_eq!((bins.iter().max().unwrap() + 1, sum % 1_000_003), (count, checksum), "{name}, k = {k}");
    }
}

#[test]
fn the_learned_heuristics_have_their_counts() {
    let sizes = generated(1000, 20, 100);
    let names = ["ff", "bf", "funsearch-or", "funsearch-weibull", "ab-ff", "ab-bf:5:24", "ab-wf:1:21"];
    let counts = names.map(|name| assign(name, INF, 150, &sizes).into_iter().max().unwrap() + 1);
    assert_eq!(counts, [427, 425, 417, 441, 415, 416, 445]);
}

#[test]
fn the_small_examples_have_their_packings() {
    let mixed = "1 1 1 9 2 6 7 1 5 3 1 8 1 1";
    let seven = "35 35 35 35 35 35 35 55 45 20 66 35 45 30 60";
    let twelve = "35 35 35 35 35 35 35 35 35 35 35 35 55 66 30 45 60";
    let table = [
        ("thin-fat", 3, 10, mixed, "1 1|1 2 7|9|6|1 5|3 1|8|1 1"),
        ("thin-fat", 4, 10, mixed, "1 1 1|9|2 6 1|7|5 3 1|8|1 1"),
        ("bckk", 2, 10, "1 2 3 4 5 2 9 9 1 6 3 4 2 7", "1 9|2 3|4 6|5 2|9 1|3 4|2 7"),
        ("epstein", 3, 12, "1 1 1 1 1 1 1 1 1 7 9 5 5 3 8 1 1 1", "1 1 1|1 1 7|1 1 1|1 1 1|9|5 5|3|8 1"),
        ("rh", INF, 100, seven, "35 35|35 35|35 35|35 55|45 45|20|66|35|30|60"),
        ("rff", INF, 100, seven, "35 35|35 35|35 35|35 55|45 45|20 30|66|35|60"),
        ("mh", INF, 100, twelve, "35 35|35 35|35 35|35 35|35 55|35 35|35|66|30|45|60"),
        ("hpp", INF, 100, twelve, "35 35|35 35|35 35|35 55|35 35|35 35|35|66|30|45|60"),
        ("mffd", INF, 100, "60 55 52 45 35 27 26 23 22 20 18 10 5", "60 35 5|55 45|52 27 18|26 23 22 20|10"),
    ];
    for (name, k, capacity, text, expected) in table {
        let sizes: Vec<u32> = text.split(' ').map(|size| size.parse().unwrap()).collect();
        let mut bins = vec![Vec::new(); expected.split('|').count()];
        for (size, bin) in text.split(' ').zip(assign(name, k, capacity, &sizes)) {
            bins[bin as usize].push(size);
        }
        assert_eq!(bins.iter().map(|bin| bin.join(" ")).collect::<Vec<_>>().join("|"), expected, "{name}");
    }
}

#[test]
fn a_k_or_a_parameter_that_does_not_suit_is_named() {
    let registry = Registry::new();
    let table = [
        ("thin-fat", INF, "a finite k from 2 on, not for k = inf"),
        ("thin-fat", 1, "a finite k from 2 on, not for k = 1"),
        ("bckk", 3, "k = 2, not for k = 3"),
        ("epstein", 7, "a k from 3 to 6, not for k = 7"),
        ("hpp", 1000, "k = inf, not for k = 1000"),
    ];
    for (name, k, cause) in table {
        let refusal =
            registry.find(name).unwrap().suits(Limits::new(10).with_k(ItemLimit::new(k).unwrap()), 1);
        assert_eq!(refusal.unwrap_err().to_string(), format!("{name} is made for {cause}"));
    }
    for (name, cause) in
        [("ab-ff:5", "write ab-ff:A:B"), ("ab-ff:5:x", "B must be"), ("ab-ff:1:2:3", "B must be")]
    {
        assert!(registry.find(name).unwrap_err().to_string().contains(cause), "{name}");
    }
}
