//! A name means one algorithm.

use packbench_core::{Heuristic, Registry};

#[test]
fn no_heuristic_takes_the_name_of_a_built_in_algorithm() {
    let built_in = Registry::new();
    let mut registry = Registry::new();
    for algorithm in built_in.algorithms().chain(built_in.vector_algorithms()) {
        let name = algorithm.name().split(':').next().unwrap().to_uppercase();
        assert!(registry.register(Heuristic::scored(&name, |_, _| 0.0)).is_err(), "{name}");
    }
    assert_eq!(registry.register(Heuristic::scored("mine", |_, _| 0.0)), Ok(()));
    assert!(registry.register(Heuristic::scored("Mine", |_, _| 0.0)).is_err());
}

#[test]
fn a_sweep_runs_the_same_algorithms_by_default_in_every_version() {
    let defaults: Vec<String> =
        Registry::new().defaults().map(|algorithm| algorithm.name().to_owned()).collect();
    assert_eq!(defaults.join(" "), "mm nf nfd ff ffd bf bfd wf wfd harmonic cch nkf:2 bbf:2 ss mmb:2 mmu");
}
