//! A Python function as an algorithm. It is run natively from its traces where it has any, and else called for each item.
//!
//! | file | job |
//! |---|---|
//! | `function` | asks Python for a choice or a trace |
//! | `traces` | keeps the traces of each capacity, and decides whether they pay and when to audit them |
//! | `packer` | packs one instance |
//! | `bins`, `in_order` | the bins, and an index of those that fit |
//! | `decode`, `program`, `evaluation`, `interval` | a trace's instructions, and how they run |

mod bins;
mod decode;
mod evaluation;
mod function;
mod in_order;
mod interval;
mod packer;
mod program;
mod traces;

use std::sync::Arc;

use packbench::{Heuristic, Registry};
use pyo3::prelude::*;

use crate::call::{Call, value_error};
use function::Function;
use packer::Packer;
pub use traces::Traces;

/// The built-in algorithms, and these instances of the package's `Heuristic`.
pub fn registry(call: &Arc<Call>, heuristics: &[Bound<'_, PyAny>]) -> PyResult<Registry> {
    let mut registry = Registry::new();
    for heuristic in heuristics {
        let function = Arc::new(Function::new(&heuristic.call_method0("_runner")?, call)?);
        let for_packers = Arc::clone(&function);
        let for_fingerprints = Arc::clone(&function);
        let mut added = Heuristic::foreign(
            &function.name,
            Arc::new(move || Box::new(Packer::new(Arc::clone(&for_packers)))),
            Box::new(move |capacity| for_fingerprints.fingerprint(capacity)),
            heuristic.call_method0("_digest")?.extract()?,
        );
        added = added.summary(&heuristic.getattr("summary")?.extract::<String>()?);
        if heuristic.getattr("pre_sorted")?.is_truthy()? {
            added = added.largest_first();
        }
        if heuristic.getattr("scale_invariant")?.is_truthy()? {
            added = added.scale_invariant();
        }
        registry.register(added).map_err(value_error)?;
    }
    Ok(registry)
}

/// Refuses a name that is malformed or taken.
#[pyfunction]
pub fn check_name(name: &str) -> PyResult<()> {
    Registry::new().register(Heuristic::scored(name, |_, _| 0.0)).map_err(value_error)
}
