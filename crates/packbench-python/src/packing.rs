//! Packs or solves one instance.

use std::time::Duration;

use numpy::PyArray1;
use packbench::{ItemLimit, Limits, PackError, Packer, embed};
use packbench_core::with_sizes;
use pyo3::prelude::*;

use crate::call::{Call, Ticker, raise, value_error};
use crate::heuristic::registry;
use crate::instances::{Dimensions, Given, instance_of};
use crate::memory::MemoryCheck;

/// In several dimensions, so many items may take long enough for somebody to press Ctrl-C.
const WATCHED_FROM: usize = 5000;

type Assignment<'py> = Bound<'py, PyArray1<u32>>;

pub fn item_limit(k: &str) -> PyResult<ItemLimit> {
    k.parse().map_err(value_error)
}

/// The number of bins, each item's, and the notes.
#[pyfunction]
pub fn pack<'py>(
    py: Python<'py>,
    dimensions: Dimensions<'py>,
    k: &str,
    measure: &str,
    name: &str,
    heuristics: Vec<Bound<'py, PyAny>>,
    memory: Option<&str>,
) -> PyResult<(usize, Assignment<'py>, Vec<String>)> {
    let memory = MemoryCheck::new(memory)?;
    memory.confirm(dimensions.iter().map(|(sizes, _)| sizes.bytes_to_copy()).sum())?;
    let call = Call::new(Ticker::None);
    let instance = instance_of(py, &dimensions)?;
    let k = item_limit(k)?;
    let algorithm = registry(&call, &heuristics)?.find(name.trim()).map_err(value_error)?;
    let measure = if instance.dimensions.len() == 1 { "sum" } else { measure };
    let measure = measure.parse().map_err(|error| value_error(format!("measure: {error}")))?;
    memory.confirm(embed::bytes_to_pack_instance(std::slice::from_ref(&algorithm), &instance, k, measure))?;
    let (bins, assignment) = match &instance.dimensions[..] {
        [only] if !algorithm.is_for_vectors() => {
            algorithm.suits_scale(only.units.scale).map_err(value_error)?;
            let packed = call.run(py, || {
                let mut packer = Packer::new();
                let limits = Limits { capacity: only.capacity, k };
                let packing =
                    with_sizes!(&only.sizes, sizes => packer.pack(&algorithm, sizes, limits.cast()))?;
                Ok::<_, PackError>((packing.bin_count(), packing.assignment().to_vec()))
            });
            packed?.map_err(|error| raise(py, error))?
        }
        _ => {
            let work = || embed::pack_instance(algorithm, &instance, k, measure, &call.stop);
            let packed = if instance.n() < WATCHED_FROM { call.run(py, work) } else { call.watch(py, work) };
            let packing = packed?.map_err(value_error)?;
            (packing.bin_count(), packing.assignment().to_vec())
        }
    };
    Ok((bins, PyArray1::from_vec(py, assignment), call.notes()))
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
    memory: Option<&str>,
) -> PyResult<(usize, Assignment<'py>, usize)> {
    let memory = MemoryCheck::new(memory)?;
    memory.confirm(sizes.bytes_to_copy())?;
    let call = Call::new(Ticker::Clock(tick));
    let instance = sizes.instance(py, capacity)?;
    memory.confirm(embed::bytes_to_solve(&instance))?;
    let limits = Limits { capacity: instance.capacity, k: item_limit(k)? };
    let time_limit = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
    let work = || with_sizes!(&instance.sizes, sizes => embed::solve_until(sizes, limits.cast(), time_limit, &call.stop));
    let solution = call.watch(py, work)?.map_err(value_error)?;
    let packing = solution.packing();
    Ok((packing.bin_count(), PyArray1::from_slice(py, packing.assignment()), solution.lower_bound()))
}
