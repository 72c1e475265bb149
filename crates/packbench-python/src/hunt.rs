//! Searches for an algorithm's worst case.

use std::time::{Duration, Instant};

use packbench_core::Limits;
use packbench_machine::{default_threads, thread_pool};
use packbench_theory::hunt::{Hunt, MAX_CAPACITY};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::call::{Call, Ticker, raise, value_error};
use crate::heuristic::registry;
use crate::instances::{InstanceTuple, fields};
use crate::packing::item_limit;

/// The package has checked the ranges of these.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct HuntSettings {
    k: String,
    capacity: Option<u64>,
    seconds: Option<f64>,
    iterations: Option<u64>,
    geometric: bool,
    seed: u64,
    threads: Option<usize>,
}

/// The instance, its planted packing, the algorithm's bins, the ratio when repeated, and the iterations.
type Caught = (InstanceTuple, Vec<u32>, usize, Option<f64>, u64);

#[pyfunction]
pub fn hunt(
    py: Python<'_>,
    name: &str,
    heuristics: Vec<Bound<'_, PyAny>>,
    settings: HuntSettings,
    tick: Py<PyAny>,
) -> PyResult<(Caught, Vec<String>)> {
    let call = Call::new(Ticker::Clock(tick));
    let k = item_limit(&settings.k)?;
    let algorithm = registry(&call, &heuristics)?.find(name).map_err(value_error)?;
    if settings.capacity > Some(MAX_CAPACITY.into()) {
        return Err(value_error(format!("a hunt's capacity is at most {MAX_CAPACITY}")));
    }
    algorithm.suits(Limits { capacity: 1, k }, 0).map_err(value_error)?;
    let hunt = Hunt {
        algorithm: &algorithm,
        k,
        capacity: settings.capacity.map(|capacity| capacity as u32),
        is_geometric: settings.geometric,
        seed: settings.seed,
        iterations: settings.iterations.unwrap_or(u64::MAX),
        deadline: settings
            .seconds
            .and_then(|seconds| Instant::now().checked_add(Duration::try_from_secs_f64(seconds).ok()?)),
        should_stop: &|| call.is_stopped(),
    };
    let pool = thread_pool(settings.threads.unwrap_or_else(default_threads)).map_err(value_error)?;
    let caught = call.watch(py, || pool.install(|| hunt.run()))?;
    let catch = caught.map_err(|failure| raise(py, failure.error))?;
    catch
        .planted
        .check(k)
        .map_err(|violation| PyRuntimeError::new_err(format!("a bug in packbench: {violation}")))?;
    let caught = (
        fields(py, catch.planted.instance(""))?,
        catch.planted.assignment,
        catch.bins,
        catch.repeated_ratio,
        catch.iterations,
    );
    Ok((caught, call.notes()))
}
