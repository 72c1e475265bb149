//! What a new built-in algorithm may not change.

use packbench_core::{Heuristic, Registry};

const FIRST_RELEASE: &str = "mm nf nfd ff ffd bf bfd wf wfd harmonic cch nkf bbf ss mmb mmu best-max-min";

fn base_names(registry: &Registry) -> Vec<String> {
    let all =
        registry.algorithms().chain(registry.vector_algorithms().filter(|known| known.is_for_vectors()));
    all.map(|algorithm| algorithm.name().split(':').next().unwrap().to_owned()).collect()
}

#[test]
fn a_later_algorithm_runs_by_name_only_and_gives_its_name_up() {
    let built_in = base_names(&Registry::new());
    let (first, later) = built_in.split_at(17);
    assert_eq!(first.join(" "), FIRST_RELEASE);
    assert!(later.len() >= 21);
    for later in later {
        let mut registry = Registry::new();
        let built_in_one = registry.find(later).unwrap();
        assert!(registry.defaults().all(|default| default != built_in_one));

        let name = later.to_uppercase();
        let users = || Heuristic::scored(&name, |_, _| 0.0);
        assert_eq!(registry.register(users()), Ok(()));
        assert!(registry.find(later).unwrap().is_scored());
        assert_eq!(registry.defaults().last().unwrap().name(), name);
        assert_eq!(base_names(&registry).len(), built_in.len());
        assert!(registry.register(users()).is_err());
    }
}
