//! The module `packbench._native`. The package in `python/packbench` gives it its Python manners.

mod call;
mod compare;
mod heuristic;
mod hunt;
mod instances;
mod memory;
mod packing;
mod rows;
mod sweep;

// Arrays are copied under the GIL so that no other thread changes them meanwhile.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::compare::compare;
    #[pymodule_export]
    use crate::heuristic::{Traces, check_name};
    #[pymodule_export]
    use crate::hunt::hunt;
    #[pymodule_export]
    use crate::instances::{generate, read};
    #[pymodule_export]
    use crate::packing::{pack, solve};
    #[pymodule_export]
    use crate::sweep::{limit, main, stop_command, sweep};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
