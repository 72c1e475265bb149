//! Draws one instance of a sweep.

use std::path::Path;

use packbench_instances::{Units, VectorInstance};
use packbench_machine::MemoryLimits;
use packbench_reader::{ReadOptions, resolve_distribution};
use packbench_sweep::{Observer, check_length};

use crate::Error;

/// The sizes are drawn in 64 bits, and then copied into the narrowest width.
const BYTES_PER_SIZE: u64 = 16;

/// The sizes of instance `index` of a sweep, which are the same in every version.
///
/// ```
/// let sizes = packbench::generate("uniform:20:100", 120, 150, 0, 7)?;
/// assert!(sizes.len() == 120 && sizes.iter().all(|size| (20..=100).contains(size)));
/// # Ok::<(), packbench::Error>(())
/// ```
pub fn generate(
    distribution: &str,
    n: usize,
    capacity: u64,
    seed: u64,
    index: u64,
) -> Result<Vec<u64>, Error> {
    check_length(n as u64)?;
    let options = ReadOptions { capacity: Some(capacity.into()), ..ReadOptions::default() };
    let resolved = resolve_distribution(distribution, 1, Path::new(""), &options)?;
    let source = resolved.distribution.base().source(n, seed);
    if source.units() != Units::WHOLE {
        return Err(Error::Refused(format!("the sizes of {distribution} are not whole numbers")));
    }
    let mut sizes = Vec::new();
    source.fill(index, &mut sizes);
    Ok(sizes)
}

/// One instance of a sweep, in any number of dimensions and any units.
#[allow(missing_docs)]
pub struct InstancePlan {
    pub distribution: String,
    pub n: u64,
    pub dimensions: usize,
    pub seed: u64,
    pub index: u64,
    /// It has the capacity too.
    pub input: ReadOptions,
}

impl InstancePlan {
    /// Draws it, if it fits in memory.
    pub fn draw(&self, memory: &MemoryLimits, observer: &mut dyn Observer) -> Result<VectorInstance, Error> {
        let Self { n, dimensions, .. } = *self;
        if !self.input.capacities.is_empty() {
            return Err(Error::Refused(
                "random instances have one capacity, which holds in every dimension".to_owned(),
            ));
        }
        let resolved =
            resolve_distribution(self.distribution.trim(), dimensions, Path::new(""), &self.input)?;
        check_length(n)?;
        let checked = memory.check(n * dimensions as u64 * BYTES_PER_SIZE);
        checked.map_err(|shortage| Error::input_at(format_args!("n = {n} "), shortage))?;
        resolved.summary.iter().for_each(|summary| observer.file_was_read(summary));
        resolved.notes.iter().for_each(|note| observer.note(note));
        Ok(resolved.distribution.source(n as usize, self.seed).instance(self.index))
    }
}
