//! Packs one instance of several dimensions from Rust.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use packbench_core::VectorRule;
use packbench_instances::{Instance, MAX_DIMENSIONS, VectorInstance};
use packbench_simd::Level;
use packbench_vector::{AnyItems, Packer, Ranking, with_items};

use crate::packer::validate;
use crate::{Algorithm, Error, ItemLimit, Limits, Measure, Packing, Registry};

/// Packs items that have a size for each of the `capacities`, with a built-in algorithm. `measure` orders them.
///
/// ```
/// use packbench::{ItemLimit, Measure, pack_vectors};
///
/// let jobs = [[96, 128], [64, 512], [32, 640], [64, 256]]; // cores and gigabytes
/// let packing = pack_vectors("dot", &jobs, &[128, 768], ItemLimit::NONE, Measure::Sum)?;
/// assert_eq!(packing.bins(), [vec![1, 3], vec![0, 2]]);
/// # Ok::<(), packbench::Error>(())
/// ```
pub fn pack_vectors(
    algorithm: &str,
    items: &[impl AsRef<[u64]>],
    capacities: &[u64],
    k: ItemLimit,
    measure: Measure,
) -> Result<Packing, Error> {
    let instance = instance_of(items, capacities)?;
    let algorithm = Registry::new().find(algorithm.trim())?;
    pack_instance(algorithm, &instance, k, measure, &Arc::default())
}

/// Checks a program's items, and holds them by dimension.
pub(crate) fn instance_of(items: &[impl AsRef<[u64]>], capacities: &[u64]) -> Result<VectorInstance, Error> {
    if let Some(item) = items.iter().position(|sizes| sizes.as_ref().len() != capacities.len()) {
        let sizes = items[item].as_ref().len();
        let capacities = capacities.len();
        return Err(Error::Refused(format!(
            "item {item} has {sizes} sizes, but there are {capacities} capacities"
        )));
    }
    let mut dimensions = Vec::new();
    for (dimension, &capacity) in capacities.iter().enumerate() {
        let sizes: Vec<u64> = items.iter().map(|sizes| sizes.as_ref()[dimension]).collect();
        validate(&sizes, Limits::new(capacity))
            .map_err(|error| Error::input_at(format_args!("in dimension {}, ", dimension + 1), error))?;
        dimensions.push(Instance::new("", capacity.into(), sizes.into_iter().map(u128::from)));
    }
    Ok(VectorInstance { dimensions })
}

/// Refuses a number of dimensions that no instance can have.
pub fn check_dimensions(dimensions: usize) -> Result<(), Error> {
    if (1..=MAX_DIMENSIONS).contains(&dimensions) {
        return Ok(());
    }
    Err(Error::Refused(format!("an instance has from 1 to {MAX_DIMENSIONS} dimensions, not {dimensions}")))
}

/// The `named` algorithms, or else the default ones, for the code of several dimensions.
pub(crate) fn select(
    named: &[Algorithm],
    instance: &VectorInstance,
) -> Result<Vec<(Algorithm, VectorRule)>, Error> {
    let dimensions = instance.dimensions.len();
    // Rounded keys would change known results.
    if dimensions == 1 && AnyItems::common_capacity(instance).is_none() {
        let cause = "in one dimension, the algorithms that are made for several need a capacity below 2^64; use mm or ffd";
        return Err(Error::Refused(cause.to_owned()));
    }
    Ok(Registry::select_for_vectors(named, dimensions, instance.n())?)
}

/// [`pack_vectors`] for an instance whose sizes have been checked. It fails once `stop` is raised.
pub fn pack_instance(
    algorithm: Algorithm,
    instance: &VectorInstance,
    k: ItemLimit,
    measure: Measure,
    stop: &Arc<AtomicBool>,
) -> Result<Packing, Error> {
    check_dimensions(instance.dimensions.len())?;
    let level = Level::best();
    let (_, rule) = select(&[algorithm], instance)?[0];
    with_items!(&AnyItems::new(instance), items => {
    let mut ranking = Ranking::new(level);
    let mut packer = Packer::new(level).until(stop);
            let order = if rule.sorts() { ranking.order(items, measure) } else { &[] };
            let bin_count = packer.pack(rule, items, order, k);
            if stop.load(Ordering::Relaxed) {
                return Err(Error::Failed("it was stopped".to_owned()));
            }
            Ok(Packing { assignment: packer.assignment().to_vec(), bin_count })
        })
}
