//! Distributions that draw from the items of a file.

use std::path::Path;

use packbench_core::Error;
use packbench_instances::random::{Distribution, VectorDistribution};

use crate::{ReadOptions, read_file};

/// A distribution, and what the reader has to say of its file if it has one.
pub struct Resolved {
    /// What the name stands for.
    pub distribution: VectorDistribution,
    /// One line on what the file held.
    pub summary: Option<String>,
    /// What the reader decided by itself.
    pub notes: Vec<String>,
}

/// Resolves any distribution's name. The file of `empirical:FILE` is looked for in `folder`, and is read with
/// `options`, whose capacity counts for every distribution.
pub fn resolve_distribution(
    name: &str,
    dimensions: usize,
    folder: &Path,
    options: &ReadOptions,
) -> Result<Resolved, Error> {
    let path = match name.split_once(':') {
        Some((family, file)) if family.eq_ignore_ascii_case("empirical") && !file.is_empty() => {
            folder.join(file)
        }
        _ => {
            let distribution =
                VectorDistribution::new(name, dimensions, options.capacity).map_err(Error::input)?;
            return Ok(Resolved { distribution, summary: None, notes: Vec::new() });
        }
    };
    let file = read_file(&path, &ReadOptions { counts_are_weights: true, ..options.clone() })
        .and_then(|file| file.in_one_dimension(&path, "drawing from a file"))
        .map_err(|error| Error::input_at(format_args!("distribution '{}': ", name.escape_debug()), error))?;
    let base = Distribution::empirical(name, &file.instances).map_err(Error::input)?;
    let distribution = VectorDistribution::independent(base, dimensions);
    Ok(Resolved { distribution, summary: Some(file.summary), notes: file.notes })
}
