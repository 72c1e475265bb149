//! Compares algorithms on fixed sets. The package's worker processes run the Python functions.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::PyArray1;
use packbench::embed::{self, Job, Keyword, Outcome, Workers};
use packbench::reading::ReadOptions;
use packbench::{Error, InstanceSet, PackError, Size};
use packbench_core::scored::ScoreFault;
use packbench_core::with_sizes;
use pyo3::prelude::*;

use crate::call::{Call, Ticker, raise, value_error};
use crate::heuristic::registry;
use crate::instances::{Dimensions, instance_of};
use crate::rows::{Rows, rows};

/// The package has checked the ranges of these.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CompareSettings {
    timeout: f64,
    seed: u64,
    shuffle: Option<u64>,
    keep_order: bool,
}

#[derive(FromPyObject)]
pub enum GivenSet<'py> {
    Path(PathBuf),
    /// Each with its name.
    Instances(Vec<(String, Dimensions<'py>)>),
}

fn set_of(py: Python<'_>, name: &str, given: GivenSet<'_>) -> PyResult<InstanceSet> {
    let instances = match given {
        GivenSet::Path(path) => {
            return py.detach(|| InstanceSet::read(name, path, &ReadOptions::default())).map_err(value_error);
        }
        GivenSet::Instances(instances) => instances,
    };
    let mut set = InstanceSet::new(name);
    for (position, (instance_name, dimensions)) in instances.iter().enumerate() {
        let added = instance_of(py, dimensions)
            .and_then(|instance| set.add_named(instance_name, instance).map_err(value_error));
        added.map_err(|error| {
            value_error(format!("set '{name}', instance {position}: {}", error.value(py)))
        })?;
    }
    Ok(set)
}

/// The bins of each instance, or else the first instance that failed and why. A timeout has neither.
type Reported = (Option<Vec<usize>>, Option<(usize, String)>);

/// Hands jobs to `run`, which is that of the package's `Pool`.
pub fn run_jobs(
    call: &Arc<Call>,
    run: &Arc<Py<PyAny>>,
    jobs: &[Job<'_>],
    &Workers { timeout, seed, .. }: &Workers<'_>,
    processes: usize,
) -> Result<(Vec<Outcome>, Vec<String>), Error> {
    let mut copies = Vec::new();
    for Job { algorithm, k, instances } in jobs {
        let mut sets: Vec<(Vec<i64>, u128)> = Vec::new();
        for only in instances.iter().map(|instance| &instance.dimensions[0]) {
            // With sizes that do not fit, the capacity does not either, and the worker says so.
            let narrow = |size: u128| i64::try_from(size).unwrap_or(0);
            sets.push((
                with_sizes!(&only.sizes, sizes => sizes.iter().map(|size| narrow(size.to_u128())).collect()),
                only.capacity,
            ));
        }
        copies.push((algorithm.name().to_owned(), k.to_string(), sets));
    }
    let run = Arc::clone(run);
    let ran = call.in_python(move |py| {
        let as_array = |(sizes, capacity): (Vec<i64>, u128)| (PyArray1::from_vec(py, sizes), capacity);
        let jobs = copies
            .into_iter()
            .map(|(name, k, sets)| (name, k, sets.into_iter().map(as_array).collect::<Vec<_>>()));
        run.call1(py, (jobs.collect::<Vec<_>>(), processes, timeout, seed))?
            .extract::<(Vec<Reported>, Vec<String>)>(py)
    });
    let (reported, notes) = ran.map_err(|fault| match fault {
        ScoreFault::Raised(exception) => {
            PackError::Raised { algorithm: "starting a worker".to_owned(), exception }.into()
        }
        _ => Error::Failed("it was stopped, and nothing is kept".to_owned()),
    })?;
    let outcome = |reported: Reported| match reported {
        (Some(bins), _) => Outcome::Bins(bins),
        (None, Some((position, cause))) => Outcome::Error { position, cause },
        (None, None) => Outcome::Timeout(timeout),
    };
    Ok((reported.into_iter().map(outcome).collect(), notes))
}

/// The summary, the instances, the pairs, the notes, and the ranking as text.
#[pyfunction]
pub fn compare<'py>(
    py: Python<'py>,
    sets: Vec<(String, GivenSet<'py>)>,
    keywords: Vec<Keyword>,
    settings: CompareSettings,
    heuristics: Vec<Bound<'py, PyAny>>,
    run: Py<PyAny>,
    tick: Py<PyAny>,
) -> PyResult<(Rows<'py>, Rows<'py>, Rows<'py>, Vec<String>, String)> {
    let call = Call::new(Ticker::Share(tick));
    let run = Arc::new(run);
    let registry = registry(&call, &heuristics)?;
    let (mut comparison, how) = embed::comparison_of(&keywords).map_err(value_error)?;
    comparison.shuffle = settings.shuffle;
    comparison.keep_order = settings.keep_order;
    for (name, given) in sets {
        comparison.sets.push(set_of(py, &name, given)?);
    }
    let work = || {
        let run_jobs: &embed::RunJobs<'_> =
            &|jobs, workers, processes| run_jobs(&call, &run, jobs, workers, processes);
        let workers = Workers { run_jobs, timeout: settings.timeout, seed: settings.seed };
        comparison.run_telling(&registry, &how, Some(&workers), &mut &*call)
    };
    let results = call.watch(py, work)?.map_err(|error| raise(py, error))?;
    let [instances, pairs] = results.other_tables();
    let summary = rows(py, &results.summary_table())?;
    let ranking = embed::ranking(&results.summary, &registry, None);
    Ok((summary, rows(py, &instances)?, rows(py, &pairs)?, call.notes(), ranking))
}
