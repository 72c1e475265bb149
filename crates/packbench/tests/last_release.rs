//! The Rust examples of the last release's manual, 0.3.0. They stay as they are until the next release, unless
//! CHANGELOG.md has the upgrade step. Only their printing is replaced by assertions.

use packbench::{
    Bins, Bound, Comparison, Error, Heuristic, InstanceCount, InstanceSet, ItemLimit, Limits, Online, Packer,
    Plan, Registry, Settings, SweepPlan,
};

#[test]
fn packing_a_slice() -> Result<(), Error> {
    let packing = packbench::pack("mm", &[7u32, 6, 5, 4, 3, 2, 1], packbench::Limits::new(10))?;
    assert_eq!(packing.bin_count(), 3);
    assert_eq!(packing.bins(), [vec![0, 5, 6], vec![1, 4], vec![2, 3]]);
    Ok(())
}

#[test]
fn a_sweep() -> Result<(), Error> {
    let sweep = SweepPlan {
        lengths: vec![100, 1000],
        limits: vec![ItemLimit::new(3).unwrap(), ItemLimit::NONE],
        algorithms: vec!["mm".into(), "ffd".into()],
        instances: InstanceCount::Each(200),
        bound: Bound::L1,
        ..SweepPlan::default()
    };
    let settings = Settings { threads: 2, ..Settings::default() };
    let summary = Plan::from(sweep).run(&Registry::new(), &settings)?.summary;
    assert_eq!(summary.len(), 8);
    let row = &summary[7];
    assert_eq!(
        format!("{} {} {} {:.4}", row.key.algo, row.key.n, row.key.k, row.ratio),
        "ffd 1000 inf 1.0168"
    );
    Ok(())
}

#[test]
fn fixed_sets() -> Result<(), Error> {
    let mut set = InstanceSet::new("own");
    set.add(&[5u32, 4, 4, 3, 2, 2], 10)?;
    let comparison = Comparison { sets: vec![set], bound: Bound::Exact, ..Comparison::default() };
    let summary = comparison.run(&Registry::new(), &Settings::default())?.summary;
    assert_eq!(summary.iter().find(|row| row.algo == "ffd").unwrap().excess, Some(0.5));
    Ok(())
}

#[test]
fn a_function_that_scores_bins() -> Result<(), Error> {
    let mut registry = Registry::new();
    registry.register(Heuristic::scored("wary", |size, room| match room - size {
        6..24 => -1000.0,
        gap => -(gap as f64),
    }))?;
    let sweep = SweepPlan {
        distributions: vec!["uniform:20:100".into()],
        capacities: vec![150.into()],
        algorithms: vec!["bf".into(), "wary".into()],
        ..SweepPlan::default()
    };
    let pairs = Plan::from(sweep).run(&registry, &Settings::default())?.pairs;
    assert_eq!(format!("{:.3?}", pairs[0].mean_difference), "Some(-0.478)");
    Ok(())
}

#[derive(Default)]
struct LastFit(Bins);

impl Online for LastFit {
    fn start(&mut self, limits: Limits) {
        self.0.reset(limits);
    }

    fn place(&mut self, size: u128) -> usize {
        let bin = self.0.fitting(size).next_back().unwrap_or(self.0.len());
        self.0.add(bin, size)
    }
}

/// `own_algorithms.rs` gives such heuristics to `packbench::main`.
#[test]
fn any_other_heuristic() -> Result<(), Error> {
    let mut registry = Registry::new();
    registry.register(Heuristic::online("last-fit", LastFit::default))?;
    let mut packer = Packer::new();
    let packing = packer.pack(&registry.find("last-fit")?, &[6u32, 7, 3, 4], Limits::new(10))?;
    assert_eq!(packing.bins(), [vec![0, 3], vec![1, 2]]);
    Ok(())
}
