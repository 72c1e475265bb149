//! Packs or solves one instance.

use std::time::Duration;

use numpy::PyArray1;
use packbench::{Algorithm, ItemLimit, Limits, Measure, Packer, embed};
use packbench_core::with_sizes;
use packbench_instances::VectorInstance;
use pyo3::prelude::*;

use crate::call::{Call, raise, value_error};
use crate::instances::Given;

type Assignment<'py> = Bound<'py, PyArray1<u32>>;

pub fn item_limit(k: &str) -> PyResult<ItemLimit> {
    k.parse().map_err(value_error)
}

/// The number of bins, and each item's.
#[pyfunction]
pub fn pack<'py>(
    py: Python<'py>,
    sizes: Given<'py>,
    capacity: &str,
    k: &str,
    name: &str,
    heuristics: Vec<Bound<'py, PyAny>>,
) -> PyResult<(usize, Assignment<'py>)> {
    let call = Call::default();
    let (registry, instance) = (call.registry(&heuristics)?, sizes.instance(py, capacity)?);
    let limits = Limits { capacity: instance.capacity, k: item_limit(k)? };
    let algorithm = registry.find(name.trim()).map_err(value_error)?;
    if algorithm.is_for_vectors() {
        return pack_as_vectors(py, algorithm, &instance.into(), limits.k, Measure::Sum);
    }
    // A user's function hears Ctrl-C by itself here, on the caller's thread.
    let packed = py.detach(|| {
        let mut packer = Packer::new();
        let packing = with_sizes!(&instance.sizes, sizes => packer.pack(&algorithm, sizes, limits.cast()))?;
        Ok::<_, packbench::PackError>((packing.bin_count(), packing.assignment().to_vec()))
    });
    let (bins, assignment) = packed.map_err(|error| raise(py, error))?;
    Ok((bins, PyArray1::from_vec(py, assignment)))
}

/// The same for a column of sizes and a capacity in each dimension.
#[pyfunction]
pub fn pack_vectors<'py>(
    py: Python<'py>,
    columns: Vec<(Given<'py>, String)>,
    k: &str,
    measure: &str,
    name: &str,
    heuristics: Vec<Bound<'py, PyAny>>,
) -> PyResult<(usize, Assignment<'py>)> {
    let measure = measure.parse().map_err(|error| value_error(format!("measure: {error}")))?;
    let mut dimensions = Vec::new();
    for (dimension, (sizes, capacity)) in (1..).zip(&columns) {
        let instance = sizes.instance(py, capacity);
        dimensions.push(
            instance
                .map_err(|error| value_error(format!("in dimension {dimension}, {}", error.value(py))))?,
        );
    }
    let algorithm = Call::default().registry(&heuristics)?.find(name.trim()).map_err(value_error)?;
    pack_as_vectors(py, algorithm, &VectorInstance { dimensions }, item_limit(k)?, measure)
}

fn pack_as_vectors<'py>(
    py: Python<'py>,
    algorithm: Algorithm,
    instance: &VectorInstance,
    k: ItemLimit,
    measure: Measure,
) -> PyResult<(usize, Assignment<'py>)> {
    let packing = py.detach(|| embed::pack_instance(algorithm, instance, k, measure)).map_err(value_error)?;
    Ok((packing.bin_count(), PyArray1::from_slice(py, packing.assignment())))
}

/// The number of bins, each item's, and the lower bound.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    sizes: Given<'py>,
    capacity: &str,
    k: &str,
    seconds: f64,
    tick: Py<PyAny>,
) -> PyResult<(usize, Assignment<'py>, usize)> {
    let (call, instance) = (Call::default(), sizes.instance(py, capacity)?);
    let limits = Limits { capacity: instance.capacity, k: item_limit(k)? };
    let time_limit = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
    let work = || with_sizes!(&instance.sizes, sizes => embed::solve_until(sizes, limits.cast(), time_limit, &call.stop));
    let solution = call.watch(py, |py| tick.call0(py).map(drop), work)?.map_err(value_error)?;
    let packing = solution.packing();
    Ok((packing.bin_count(), PyArray1::from_slice(py, packing.assignment()), solution.lower_bound()))
}
