//! Tests of the real binary. Those that need public data or Slurm are ignored unless asked for.

mod bad_flags;
mod bounds;
#[cfg(target_os = "linux")]
mod campaigns;
mod compare;
mod estimate;
mod files;
mod formats;
mod grids;
mod help;
mod limits;
mod memory;
#[cfg(unix)]
mod outputs;
mod pairs;
#[cfg(unix)]
mod processes;
mod public;
mod report;
mod scratch;
mod shards;
#[cfg(target_os = "linux")]
mod slurm;
#[cfg(unix)]
mod submit;
mod sweeps;
mod theory;
mod vector_files;
mod vector_sweeps;
