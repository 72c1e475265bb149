//! One instance at a time.

use std::collections::{BTreeMap, BTreeSet};

use packbench_core::Order::{Decreasing, Given};
use packbench_core::{Algorithm, Limits, Pick, Registry, Rule, Size, Sorted, Workspace};
use packbench_instances::random::Source;
use packbench_simd::{Level, Solo};

use crate::{DISTRIBUTIONS, limits_on_items, source};

/// The kernels that a test of the rule must come by.
fn kernels_of(rule: Rule) -> &'static [&'static str] {
    match rule {
        Rule::MaxMin => &["MaxMin", "MaxMinByRuns"],
        Rule::NextFit(Given) => &["NextFit"],
        Rule::NextFit(Decreasing) => &["NextFit", "NextFitByClasses"],
        Rule::AnyFit(Pick::First, Given) => &["WideTree"],
        Rule::AnyFit(Pick::First, Decreasing) => &["BinByBin", "FitByRuns", "WideTree"],
        Rule::AnyFit(Pick::Best, Given) => &["BestFitByRooms", "Scan"],
        Rule::AnyFit(Pick::Best, Decreasing) => &["BestByKeys", "BestFitByRooms", "FitByRuns", "Scan"],
        Rule::AnyFit(Pick::Worst, Given) => &["WorstByKeys", "WorstInRegisters"],
        Rule::AnyFit(Pick::Worst, Decreasing) => &["WorstByKeys"],
        Rule::NextKFit { .. } | Rule::BoundedBestFit { .. } | Rule::BoundedMaxMin { .. } => &["FewBins"],
        Rule::SumOfSquares => &["SumOfSquares"],
        _ => &[],
    }
}

struct Trial<S: Size> {
    algorithms: Vec<Algorithm>,
    solos: Vec<(Level, Solo<S>)>,
    /// The kernels that have run, for each algorithm's place.
    tried: BTreeMap<usize, BTreeSet<String>>,
}

impl<S: Size> Trial<S> {
    fn new(numbers: &[u32]) -> Self {
        let solos = Level::supported().into_iter().map(|level| (level, Solo::new(level))).collect();
        Self { algorithms: Registry::new().variants(numbers), solos, tried: BTreeMap::new() }
    }

    fn check(&mut self, source: &Source) {
        let capacity = S::from_low_bits(source.capacity().into());
        let n = source.n();
        let mut given = Vec::new();
        let mut sorted = Sorted::default();
        let mut workspace = Workspace::default();
        source.fill(0, &mut given);
        sorted.sort_stably(&given, capacity);
        for (place, algorithm) in self.algorithms.iter().enumerate() {
            for limits in limits_on_items(n).map(|k| Limits { capacity, k }) {
                let mut expected = None;
                for (level, solo) in &mut self.solos {
                    let Some(kernel) = solo.kernel_name(algorithm, &sorted, limits) else { continue };
                    let context = format!("{algorithm:?} by {kernel}, {limits:?}, {level}, n = {n}");
                    self.tried.entry(place).or_default().extend(kernel.split('(').next().map(str::to_owned));
                    let (count, bins) = expected
                        .get_or_insert_with(|| scalar(&mut workspace, algorithm, &given, &sorted, limits));
                    let mut found = vec![0; n];
                    assert_eq!(solo.count(algorithm, &given, &sorted, limits), Ok(*count), "{context}");
                    // These count only, and leave the assignment to the core.
                    if !kernel.starts_with("FewBins") && kernel != "SumOfSquares" {
                        assert_eq!(
                            solo.assign(algorithm, &given, &sorted, limits, &mut found),
                            Ok(*count),
                            "{context}"
                        );
                        assert!(found == *bins, "{context}");
                    }
                }
            }
        }
    }
}

/// The number of bins, and the bin of each item as given.
fn scalar<S: Size>(
    workspace: &mut Workspace<S>,
    algorithm: &Algorithm,
    given: &[S],
    sorted: &Sorted<S>,
    limits: Limits<S>,
) -> (usize, Vec<u32>) {
    let sorts = algorithm.class().sorts();
    let mut in_order = vec![0; given.len()];
    let count =
        workspace.assign(algorithm, if sorts { sorted.sizes() } else { given }, limits, &mut in_order);
    let mut bins = in_order.clone();
    if sorts {
        sorted.origins().iter().zip(in_order).for_each(|(&item, bin)| bins[item as usize] = bin);
    }
    (count.unwrap(), bins)
}

#[test]
fn single_instances_agree_bin_for_bin() {
    let mut trial = Trial::<u32>::new(&[]);
    // Both sides of each threshold in the choice of kernel, of the tree's heights, and of a key's 32 bits.
    let scan_limits = [128, 187, 256, 750, 999, 1500].into_iter().flat_map(|limit| [limit, limit + 1]);
    let lengths: Vec<usize> = [1, 2, 16, 17, 37, 38, 64, 65, 112, 113, 1024, 1025, 4799, 9000]
        .into_iter()
        .chain(scan_limits)
        .collect();
    for capacity in
        [1, 10, 150, 65_536, 1_000_000, (1 << 25) - 2, (1 << 25) - 1, 1 << 31, (1 << 32) - 2, (1 << 32) - 1]
    {
        for name in &DISTRIBUTIONS[..9] {
            lengths.iter().filter_map(|&n| source(name, capacity, n)).for_each(|source| trial.check(&source));
        }
    }
    trial.check(&source("uniform:40%:100%", 1_000_000_000, 320_000).unwrap());

    let is_offered = |name: &str| match name {
        "WideTree" => Level::best().to_string().starts_with("avx"),
        "WorstInRegisters" => Level::best().to_string() == "avx512",
        _ => true,
    };
    for (place, algorithm) in trial.algorithms.iter().enumerate() {
        let expected = algorithm.rule().map_or(&[][..], kernels_of).iter().filter(|&&name| is_offered(name));
        let tried = trial.tried.remove(&place).unwrap_or_default();
        assert!(tried.iter().eq(expected), "{algorithm:?} came by {tried:?}");
    }
}

#[test]
fn other_parameters_and_wide_sizes_agree() {
    let mut trial = Trial::<u64>::new(&[1, 3, 8, 9]);
    for capacity in [1, 15, 16, 17, 1023, 1024, 1 << 40, u64::MAX - 1, u64::MAX] {
        for name in DISTRIBUTIONS {
            [1, 5, 300]
                .into_iter()
                .filter_map(|n| source(name, capacity, n))
                .for_each(|source| trial.check(&source));
        }
    }
    assert!(trial.tried.len() >= 15, "{:?}", trial.tried);
}

/// Items over half a bin pile up on two loads, until their costs would overflow and the core takes over.
#[test]
fn sum_of_squares_agrees_when_one_load_has_very_many_bins() {
    let algorithm = Registry::new().find("ss").unwrap();
    let limits = Limits::new(1024u32);
    for large in [30_000, 600_000] {
        let given: Vec<u32> =
            [600, 700].repeat(large / 2).into_iter().chain([300, 400].repeat(999)).collect();
        let expected = Workspace::default().count(&algorithm, &given, limits);
        for level in Level::supported() {
            assert_eq!(Solo::new(level).count(&algorithm, &given, &Sorted::default(), limits), expected);
        }
    }
}
