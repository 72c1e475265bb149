//! Holds the estimate of a sweep's memory against what it allocates. The allocator counts for the whole process, so this
//! file has one test.

use packbench_core::{ItemLimit, Registry};
use packbench_machine::Bytes;
use packbench_sweep::values::{parse_capacities, parse_limits, parse_seeds};
use packbench_sweep::{Bound, Campaign, InstanceCount, Plan, Settings, SweepPlan};
use peak_alloc::PeakAlloc;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// For what any run takes, such as its threads' queues and its files' buffers. The guard itself adds 32 MiB.
const FIXED_BYTES: u64 = 1 << 20;

fn peak_of(work: impl FnOnce()) -> u64 {
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    work();
    ALLOCATOR.peak_usage().saturating_sub(before) as u64
}

fn some<T: Clone>(rng: &mut impl Rng, most: usize, all: &[T]) -> Vec<T> {
    let count = rng.random_range(1..=most);
    all.choose_multiple(rng, count).cloned().collect()
}

/// Each is large in one way, so that no other part of the estimate hides a leak.
fn random_sweep(rng: &mut impl Rng) -> SweepPlan {
    let names = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect();
    let distributions = ["uniform", "uniform:51%:60%", "normal:50%:10%", "zipf:1", "triplets", "planted:5"];
    let algorithms =
        ["mm", "nf", "ff", "ffd", "bf", "bfd", "wf", "wfd", "mmu", "harmonic", "mffd", "hpp", "mm-weighted"];
    let mut sweep = SweepPlan {
        distributions: names(some(rng, 2, &distributions)),
        algorithms: names(some(rng, 3, &algorithms)),
        capacities: some(rng, 2, &[100u64, 5000, 1_000_000, 1 << 40].map(Into::into)),
        lengths: some(rng, 2, &[10, 100, 700]),
        instances: InstanceCount::Each(rng.random_range(1..70)),
        // The solver's share of the estimate would hide a leak elsewhere.
        bound: Bound::L2,
        ..SweepPlan::default()
    };
    if !sweep.algorithms.iter().any(|name| name == "hpp" || name == "mffd") {
        sweep.limits = some(rng, 2, &[2, 3, 40, 0].map(|k| ItemLimit::new(k).unwrap_or_default()));
    }
    match rng.random_range(0..10) {
        0 => (sweep.lengths, sweep.instances) = (vec![20_000, 70_000], InstanceCount::Items(200_000)),
        1 => {
            sweep.lengths = vec![rng.random_range(200_000..700_000)];
            sweep.instances = InstanceCount::Each(1);
            sweep.distributions = names(vec!["uniform:51%:60%"]);
            sweep.capacities = sweep.capacities[..1].to_vec();
        }
        2 => (sweep.lengths, sweep.instances) = (vec![20], InstanceCount::Each(30_000)),
        3 => sweep.seeds = parse_seeds("1..40").unwrap(),
        4 => {
            sweep.distributions = names(vec!["normal:50%:10%"]);
            sweep.lengths = vec![10];
            sweep.capacities = parse_capacities("10000..160000:1000").unwrap();
        }
        5 => (sweep.limits, sweep.algorithms) = (parse_limits("1..30").unwrap(), Vec::new()),
        6 => {
            sweep.dimensions = some(rng, 2, &[2, 5, 16]);
            sweep.algorithms = names(some(rng, 3, &["mm", "nfd", "ffd", "dot"]));
            sweep.distributions = names(some(rng, 2, &["uniform", "normal:30%:10%"]));
            sweep.bound = Bound::Estimate;
        }
        7 | 8 => {
            sweep.bound = Bound::Estimate;
            sweep.distributions = names(some(rng, 1, &["weibull:45%:3", "uniform:1:50%", "exponential:20%"]));
            sweep.lengths = some(rng, 1, &[30, 100, 400, 3000]);
            sweep.instances = InstanceCount::Items(60_000);
            sweep.capacities.truncate(1);
        }
        _ => {
            sweep.bound = *[Bound::Grid, Bound::Exact].choose(rng).unwrap();
            sweep.effort = 1;
            sweep.capacities = vec![60.into()];
            sweep.instances = InstanceCount::Each(3);
        }
    }
    sweep
}

#[test]
fn no_sweep_allocates_more_than_its_estimate_or_than_it_may_before_it_is_refused() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
    let registry = Registry::new();
    let mut greatest_share: f64 = 0.0;
    for _ in 0..60 {
        let mut plan = Plan::from(random_sweep(&mut rng));
        let folder = tempfile::tempdir().unwrap();
        plan.per_instance = rng.random_bool(0.3);
        let threads = *[1, 1, 2, 4].choose(&mut rng).unwrap();
        let settings = Settings { threads, out: Some(folder.path().to_owned()), ..Settings::default() };
        let mut estimate = 0;
        let peak = peak_of(|| {
            let campaign = Campaign::new(&plan, &registry, &Settings::default(), &mut ()).unwrap();
            estimate = campaign.bytes_on(settings.threads) + FIXED_BYTES;
            campaign.run(&settings, &mut ()).unwrap();
        });
        assert!(
            peak <= estimate,
            "{peak} bytes, but {estimate} were estimated for {plan:?} on {} threads",
            settings.threads
        );
        greatest_share = greatest_share.max(peak as f64 / estimate as f64);
    }
    assert!(greatest_share > 0.4, "the estimates are so high that a leak would not show: {greatest_share}");

    let limits = parse_limits("1..1000").unwrap();
    let seeds = parse_seeds("0..299").unwrap();
    let huge =
        Plan::from(SweepPlan { limits, seeds, instances: InstanceCount::Each(1), ..SweepPlan::default() });
    let settings = Settings { memory: Some(Bytes(200 << 20)), ..Settings::default() };
    let peak = peak_of(|| assert!(Campaign::new(&huge, &registry, &settings, &mut ()).is_err()));
    assert!(peak < 20 << 20, "{peak} bytes");
}
