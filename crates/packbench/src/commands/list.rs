use clap::Args;
use packbench_instances::random::{CATALOGUE, VECTOR_CATALOGUE};
use packbench_output::row;
use packbench_theory::ADVERSARIES;
use packbench_theory::verify::Space;

use crate::cli::rows::OutputFlag;
use crate::{Algorithm, Error, ItemLimit, Registry};

/// List the algorithms, distributions and adversaries
#[derive(Args)]
#[command(after_help = "Example:\n  packbench list --output table")]
pub struct List {
    #[command(flatten)]
    output: OutputFlag,
}

impl List {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        let mut rows = self.output.rows(&["kind", "name", "class", "description"]);
        for algorithm in registry.algorithms() {
            let space = Space::of(&algorithm, ItemLimit::NONE);
            rows.push(row![
                "algorithm",
                algorithm.syntax(),
                format!("{}, {space}", algorithm.class()),
                algorithm.summary()
            ])?;
        }
        for (syntax, description) in CATALOGUE {
            rows.push(row!["distribution", syntax, "", description])?;
        }
        for adversary in &ADVERSARIES {
            rows.push(row!["adversary", adversary.name, adversary.against, adversary.summary])?;
        }
        for algorithm in registry.vector_algorithms().filter(Algorithm::is_for_vectors) {
            let syntax = match algorithm.syntax().split_once(':') {
                Some((name, parameter)) => format!("{name}[:{parameter}]"),
                None => algorithm.syntax(),
            };
            rows.push(row!["vector algorithm", syntax, "1 open bin", algorithm.summary()])?;
        }
        for (syntax, description) in VECTOR_CATALOGUE {
            rows.push(row!["vector distribution", syntax, "", description])?;
        }
        rows.finish()
    }
}
