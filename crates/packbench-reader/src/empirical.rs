//! Distributions that draw from the items of a file.

use std::path::{Path, PathBuf};

use packbench_core::Error;
use packbench_instances::Number;
use packbench_instances::random::{DEFAULT_CAPACITY, Distribution, VectorDistribution};

use crate::{ReadOptions, read_file};

/// A distribution, and what the reader has to say of its file if it has one.
pub struct Resolved {
    /// What the name stands for.
    pub distribution: VectorDistribution,
    /// One line on what the file held.
    pub summary: Option<String>,
    /// What the reader decided by itself.
    pub notes: Vec<String>,
    /// The file, if it has one.
    pub file: Option<PathBuf>,
}

/// Whether its parameters are absolute sizes that would be specks in a bin of the default capacity.
fn needs_capacity(name: &str) -> bool {
    let mut words = name.split(':').map(str::trim);
    let family = words.next().unwrap_or_default().to_ascii_lowercase();
    let is_tiny = |word: &str| {
        word.parse::<Number>().is_ok_and(|size| 1000.0 * size.approximately() < DEFAULT_CAPACITY as f64)
    };
    name.contains(':') && !["zipf", "planted"].contains(&family.as_str()) && words.all(is_tiny)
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
            if options.capacity.is_none() && needs_capacity(name) {
                return Err(Error::Refused(format!(
                    "distribution '{}': which capacity are these sizes meant for? Give --capacity, or write them with %",
                    name.escape_debug()
                )));
            }
            return Ok(Resolved { distribution, summary: None, notes: Vec::new(), file: None });
        }
    };
    let file = read_file(&path, &ReadOptions { counts_are_weights: true, ..options.clone() })
        .and_then(|file| file.in_one_dimension(&path, "drawing from a file"))
        .map_err(|error| Error::input_at(format_args!("distribution '{}': ", name.escape_debug()), error))?;
    let base = Distribution::empirical(name, &file.instances).map_err(Error::input)?;
    let distribution = VectorDistribution::independent(base, dimensions);
    Ok(Resolved { distribution, summary: Some(file.summary), notes: file.notes, file: Some(path) })
}
