//! Instances on their way from Python and back.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use packbench::embed::{InstancePlan, Keyword, bad_value, check_dimensions};
use packbench::{Bytes, Error};
use packbench_core::Sizes;
use packbench_instances::{Instance, MAX_DIMENSIONS, VectorInstance};
use packbench_machine::MemoryLimits;
use packbench_reader::{ReadOptions, from_numbers, read_file};
use packbench_sweep::values::{Capacities, ValueError, parse_count, parse_positive, parse_up_to, parse_word};
use packbench_sweep::{Notes, keys};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::call::{raise, value_error};

/// Sizes, in the forms that the package brings them into.
#[derive(FromPyObject)]
pub enum Given<'py> {
    Integers(PyReadonlyArray1<'py, i64>),
    Doubles(PyReadonlyArray1<'py, f64>),
    Floats(PyReadonlyArray1<'py, f32>),
    Texts(Vec<String>),
}

impl Given<'_> {
    /// The most memory that making an instance of them takes: a copy, and a list that doubles as it grows.
    pub fn bytes_to_copy(&self) -> u64 {
        match self {
            Self::Integers(array) => 8 * array.len() as u64,
            Self::Doubles(array) => 32 * array.len() as u64,
            Self::Floats(array) => 32 * array.len() as u64,
            Self::Texts(texts) => 48 * texts.len() as u64,
        }
    }

    /// The sizes are copied while the GIL is held, so that no other thread can change them meanwhile.
    pub fn instance(&self, py: Python<'_>, capacity: &str) -> PyResult<Instance> {
        let scaled = match self {
            Self::Integers(array) => {
                let sizes = array.as_slice()?;
                if let Some(instance) = of_whole_numbers(sizes, capacity) {
                    return Ok(instance);
                }
                from_numbers(capacity, sizes.iter().map(i64::to_string))
            }
            Self::Doubles(array) => {
                let sizes = array.as_array().to_vec();
                py.detach(|| from_numbers(capacity, sizes.iter().map(|size| format!("{size:?}"))))
            }
            Self::Floats(array) => {
                let sizes = array.as_array().to_vec();
                py.detach(|| from_numbers(capacity, sizes.iter().map(|size| format!("{size:?}"))))
            }
            Self::Texts(texts) => py.detach(|| from_numbers(capacity, texts.iter())),
        };
        scaled.map_err(value_error)
    }
}

/// The sizes and the capacity of each dimension.
pub type Dimensions<'py> = Vec<(Given<'py>, String)>;

pub fn instance_of(py: Python<'_>, given: &Dimensions<'_>) -> PyResult<VectorInstance> {
    check_dimensions(given.len()).map_err(value_error)?;
    let mut dimensions = Vec::new();
    for (dimension, (sizes, capacity)) in (1..).zip(given) {
        match sizes.instance(py, capacity) {
            Ok(instance) => dimensions.push(instance),
            Err(error) if given.len() == 1 => return Err(error),
            Err(error) => return Err(value_error(format!("in dimension {dimension}, {}", error.value(py)))),
        }
    }
    Ok(VectorInstance { dimensions })
}

/// The quick way, if nothing is wrong and nothing needs scaling.
fn of_whole_numbers(sizes: &[i64], capacity: &str) -> Option<Instance> {
    let capacity = capacity.parse::<i64>().ok().filter(|&capacity| capacity > 0)?;
    // A size that is negative or too large sets the sign bit. A pass without an early exit vectorises.
    if sizes.iter().fold(0, |signs, &size| signs | size | capacity.wrapping_sub(size)) < 0 {
        return None;
    }
    let capacity = capacity as u128;
    let sizes = sizes.iter().map(|&size| size as u128);
    Some(Instance::new("", capacity, sizes))
}

/// An instance's name, capacity and sizes, what those two are to be divided by, and its labels.
pub type InstanceTuple = (String, u128, Py<PyAny>, u128, Option<Vec<String>>);

pub fn fields(py: Python<'_>, instance: Instance) -> PyResult<InstanceTuple> {
    let labels = (!instance.labels.is_empty())
        .then(|| (0..instance.sizes.len()).map(|item| instance.labels.of(item).to_owned()).collect());
    let sizes = match instance.sizes {
        Sizes::U32(sizes) => PyArray1::from_vec(py, sizes).into_py_any(py),
        Sizes::U64(sizes) => PyArray1::from_vec(py, sizes).into_py_any(py),
        Sizes::U128(sizes) => sizes.into_py_any(py),
    };
    Ok((instance.name, instance.capacity, sizes?, instance.units.scale, labels))
}

fn each_dimension(py: Python<'_>, instance: VectorInstance) -> PyResult<Vec<InstanceTuple>> {
    instance.dimensions.into_iter().map(|dimension| fields(py, dimension)).collect()
}

/// What the keywords of `generate` and `read` ask for.
struct InstanceRequest {
    plan: InstancePlan,
    memory: Option<Bytes>,
}

impl InstanceRequest {
    fn parse(keywords: &[Keyword]) -> Result<(InstancePlan, MemoryLimits), Error> {
        let distribution = "uniform".to_owned();
        let input = ReadOptions::default();
        let plan = InstancePlan { distribution, n: 100, dimensions: 1, seed: 0, index: 0, input };
        let mut request = Self { plan, memory: None };
        for (key, text) in keywords {
            let set = text.as_deref().ok_or(ValueError::IsNoSwitch).and_then(|text| request.set(key, text));
            set.map_err(|error| bad_value(key, error))?;
        }
        let memory = MemoryLimits::find(request.memory);
        request.plan.input.memory = Some(memory.bytes());
        Ok((request.plan, memory))
    }

    fn set(&mut self, key: &str, text: &str) -> Result<(), ValueError> {
        match key {
            "dist" => text.clone_into(&mut self.plan.distribution),
            "n" => self.plan.n = parse_positive(text)?,
            "dimensions" => self.plan.dimensions = parse_up_to::<{ MAX_DIMENSIONS as u32 }>(text)? as usize,
            "seed" => self.plan.seed = parse_count(text)?,
            "index" => self.plan.index = parse_count(text)?,
            "capacity" => text.parse::<Capacities>()?.apply_to(&mut self.plan.input),
            "memory" => self.memory = Some(parse_word(text)?),
            _ => keys::set_for_reading(&mut self.plan.input, key, text)?,
        }
        Ok(())
    }
}

#[pyfunction]
pub fn generate(py: Python<'_>, keywords: Vec<Keyword>) -> PyResult<(Vec<InstanceTuple>, Vec<String>)> {
    let (plan, memory) = InstanceRequest::parse(&keywords).map_err(value_error)?;
    let mut notes = Notes::default();
    let instance = py.detach(|| plan.draw(&memory, &mut notes)).map_err(|error| raise(py, error))?;
    Ok((each_dimension(py, instance)?, notes.for_program()))
}

#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    keywords: Vec<Keyword>,
) -> PyResult<(Vec<Vec<InstanceTuple>>, Vec<String>)> {
    let (plan, _) = InstanceRequest::parse(&keywords).map_err(value_error)?;
    let file = py.detach(|| read_file(&path, &plan.input)).map_err(|error| raise(py, Error::input(error)))?;
    let instances: PyResult<_> =
        file.instances.into_iter().map(|instance| each_dimension(py, instance)).collect();
    Ok((instances?, Notes(file.notes).for_program()))
}
