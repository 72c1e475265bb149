//! The public API: packing, registering, and sweeps with types and with text.

use packbench::{
    Comparison, Error, Heuristic, InstanceCount, InstanceSet, ItemLimit, Limits, Online, PackError, Packer,
    Plan, Registry, Settings, Status, SweepPlan, check, generate, pack, pack_vectors,
};

#[test]
fn bad_input_is_an_error() {
    let oversize = PackError::Oversize { item: 1, size: 13, capacity: 10 };
    assert_eq!(pack("ff", &[4u64, 13], Limits::new(10)), Err(oversize.into()));
    assert_eq!(pack("ff", &[0u32], Limits::new(0)), Err(PackError::ZeroCapacity.into()));
    assert!(matches!(pack("cch", &[1u32], Limits::new(9)), Err(Error::Pack(PackError::Unsuitable(_)))));
    assert!(matches!(pack("xyz", &[1u32], Limits::new(9)), Err(Error::Name(_))));
}

#[test]
fn scaling_every_size_into_a_wider_type_changes_no_bin() {
    let sizes: Vec<u32> = (0..500).map(|i| i * i * 7919 % 1001).collect();
    let mut packer = Packer::new();
    let is_free_of_scale = |algorithm: &packbench::Algorithm| {
        algorithm.suits_scale(2).is_ok() && algorithm.suits(Limits::new(1 << 100), sizes.len()).is_ok()
    };
    for algorithm in Registry::new().algorithms().filter(is_free_of_scale) {
        let narrow = packer.pack(&algorithm, &sizes, Limits::new(1000)).unwrap().clone();
        assert_eq!(check(&sizes, Limits::new(1000), narrow.assignment()), Ok(narrow.bin_count()));
        for shift in [0, 40, 100] {
            let wide: Vec<u128> = sizes.iter().map(|&size| u128::from(size) << shift).collect();
            assert_eq!(
                packer.pack(&algorithm, &wide, Limits::new(1000 << shift)),
                Ok(&narrow),
                "{algorithm:?}"
            );
        }
        assert_eq!(packer.pack(&algorithm, &[0u32; 0], Limits::new(1)).unwrap().bin_count(), 0);
    }
}

#[test]
fn a_name_must_be_new_and_safe_in_a_file() {
    struct OneBin;
    impl Online for OneBin {
        fn start(&mut self, _: Limits) {}
        fn place(&mut self, _: u128) -> usize {
            0
        }
    }
    let mut registry = Registry::new();
    for name in ["mm", "FFD", "", "=cmd", "a,b", "a:1"] {
        assert!(registry.register(Heuristic::online(name, || OneBin)).is_err(), "{name}");
    }
    registry.register(Heuristic::online("one", || OneBin)).unwrap();
    let packed = Packer::new().pack(&registry.find("one").unwrap(), &[6u32, 6], Limits::new(10)).cloned();
    assert!(matches!(packed, Err(PackError::Invalid { .. })));
}

#[test]
fn every_page_with_a_rust_example_runs_as_a_doctest() {
    let docs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let folders = ["", "guides", "reference", "theory"].map(|folder| docs.join(folder).read_dir().unwrap());
    let mut pages: Vec<_> = folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    pages.push(docs.join("../README.md"));
    pages.retain(|page| page.is_file() && std::fs::read_to_string(page).unwrap().contains("```rust"));
    assert!(!pages.is_empty());
    for page in pages {
        let included = format!("/{}\")]", page.file_name().unwrap().display());
        assert!(include_str!("../src/lib.rs").contains(&included), "{}", page.display());
    }
}

#[test]
fn a_sweep_packs_the_generated_instances_and_refuses_to_resume_an_edited_function() {
    let folder = tempfile::tempdir().unwrap();
    let plan = Plan::from(SweepPlan {
        algorithms: vec!["bf".into(), "mine".into()],
        capacities: vec![150.into()],
        lengths: vec![40],
        instances: InstanceCount::Each(4),
        ..SweepPlan::default()
    });
    let settings = Settings { out: Some(folder.path().into()), ..Settings::default() };
    let run = |score: fn(u128, u128) -> f64| {
        let mut registry = Registry::new();
        registry.register(Heuristic::scored("mine", score)).unwrap();
        plan.run(&registry, &settings)
    };
    let results = run(|_, room| -(room as f64)).unwrap();
    let bins = |index| {
        pack("bf", &generate("uniform", 40, 150, 0, index).unwrap(), Limits::new(150)).unwrap().bin_count()
    };
    assert_eq!(results.summary[1].mean_bins, (0..4).map(bins).sum::<usize>() as f64 / 4.0);
    assert!(run(|size, room| size as f64 - room as f64).is_ok());
    assert!(run(|_, room| room as f64).unwrap_err().to_string().contains("mine"));
}

fn small_sweep() -> SweepPlan {
    SweepPlan { lengths: vec![30], instances: InstanceCount::Each(50), ..SweepPlan::default() }
}

#[test]
fn a_typed_sweep_names_a_bad_value_without_flags() {
    let refusal = |sweep: SweepPlan, settings: Settings| {
        let error = Plan::from(sweep).run(&Registry::new(), &settings).unwrap_err();
        assert!(error.is_bad_input() && !error.to_string().contains("--"), "{error}");
        error.to_string()
    };
    for (sweep, words) in [
        (SweepPlan { lengths: vec![], ..small_sweep() }, "lengths"),
        (SweepPlan { limits: vec![], ..small_sweep() }, "limits"),
        (SweepPlan { lengths: vec![0], ..small_sweep() }, "at least"),
        (SweepPlan { dimensions: vec![0], ..small_sweep() }, "dimensions"),
        (SweepPlan { capacities: vec![0.into()], ..small_sweep() }, "capacity"),
        (SweepPlan { instances: InstanceCount::Each(0), ..small_sweep() }, "instance"),
        (SweepPlan { instances: InstanceCount::Items(0), ..small_sweep() }, "instance"),
        (SweepPlan { algorithms: vec!["cch".into()], ..small_sweep() }, "cch"),
    ] {
        let message = refusal(sweep, Settings::default());
        assert!(message.contains(words), "{message}");
    }
    assert!(refusal(small_sweep(), Settings { threads: 0, ..Settings::default() }).contains("threads"));
    assert!(refusal(small_sweep(), Settings { force: true, ..Settings::default() }).contains("out"));
}

#[test]
fn an_error_carries_its_cause() {
    let absent = SweepPlan { distributions: vec!["empirical:absent.txt".into()], ..small_sweep() };
    let error = Plan::from(absent).run(&Registry::new(), &Settings::default()).unwrap_err();
    assert_eq!(error.find_cause::<std::io::Error>().unwrap().kind(), std::io::ErrorKind::NotFound);

    let error = generate("empirical:absent.txt", 5, 10, 0, 0).unwrap_err();
    assert!(error.is_bad_input() && error.find_cause::<std::io::Error>().is_some());
    let pack_one =
        |name, size| pack_vectors(name, &[[1, size]], &[9, 9], ItemLimit::NONE, Default::default());
    assert!(matches!(pack_one("xyz", 1), Err(Error::Name(_))));
    assert!(matches!(pack_one("mm", 10).unwrap_err().find_cause(), Some(PackError::Oversize { .. })));

    let mut registry = Registry::new();
    registry.register(Heuristic::scored("nan", |_, _| f64::NAN)).unwrap();
    let faulty = SweepPlan { algorithms: vec!["nan".into()], capacities: vec![9000.into()], ..small_sweep() };
    let error = Plan::from(faulty).run(&registry, &Settings::default()).unwrap_err();
    assert!(matches!(error.find_cause(), Some(PackError::NotANumber { .. })), "{error:?}");
}

#[test]
fn in_a_comparison_a_heuristic_that_fails_costs_only_its_own_row() {
    let mut registry = Registry::new();
    let fussy = |size: u128, room: u128| if size == 9 { f64::NAN } else { -(room as f64) };
    registry.register(Heuristic::scored("fussy", fussy)).unwrap();
    let [mut easy, mut hard, mut jobs] = ["easy", "hard", "jobs"].map(InstanceSet::new);
    easy.add(&[5u32, 7, 5, 3], 10).unwrap();
    hard.add(&[1u64], 1 << 40).unwrap();
    hard.add(&[9u32], 10).unwrap();
    jobs.add_vectors(&[[6, 1], [1, 6], [6, 6]], &[10, 10]).unwrap();
    assert!(easy.add(&[11u32], 10).is_err() && jobs.add_vectors(&[[0; 0]], &[]).is_err());

    let algorithms = vec!["nf".to_owned(), "fussy".to_owned()];
    let comparison = Comparison { sets: vec![easy, hard, jobs], algorithms, ..Default::default() };
    let results = comparison.run(&registry, &Settings::default()).unwrap();
    let found: Vec<_> =
        results.summary.iter().map(|row| (row.status, row.mean_bins, row.mean_rank)).collect();
    let failed = (Status::Error, None, None);
    let ok = |bins: f64, rank: f64| (Status::Ok, Some(bins), Some(rank));
    assert_eq!(found, [ok(3.0, 2.0), ok(2.0, 1.0), ok(1.0, 1.0), failed, ok(2.0, 1.0), failed]);
    assert!(results.summary[3].cause.as_ref().unwrap().starts_with("instance 1: fussy scored NaN"));
    assert_eq!((results.instances.len(), results.pairs.len()), (5, 1));
}
