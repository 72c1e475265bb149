//! Keeps work within the memory that it may have: on fewer threads, or not at all.

use std::fmt;
use std::str::FromStr;

use packbench_instances::Number;

use crate::MemoryLimits;

/// What the program takes before any work, with some slack for the allocator.
const BASE_BYTES: u64 = 32 << 20;

/// An amount of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            ..1_000_000_000 => write!(f, "{} MB", self.0.div_ceil(1_000_000)),
            bytes => write!(f, "{:.1} GB", bytes as f64 / 1e9),
        }
    }
}

/// A text is no amount of memory.
#[derive(Debug, thiserror::Error)]
#[error("write it with a unit, as 512M or 4G, or give inf")]
#[non_exhaustive]
pub struct ParseBytesError;

/// Reads `512M`, `4GiB`, `1.5GB` or `inf`. A lone letter is a power of 1024, as in Slurm.
impl FromStr for Bytes {
    type Err = ParseBytesError;

    fn from_str(text: &str) -> Result<Self, ParseBytesError> {
        let text = text.to_ascii_lowercase();
        if text == "inf" {
            return Ok(Self(u64::MAX));
        }
        let (number, unit) = text.split_at(text.find(['k', 'm', 'g', 't']).ok_or(ParseBytesError)?);
        let base: f64 = match &unit[1..] {
            "" | "ib" => 1024.0,
            "b" => 1000.0,
            _ => return Err(ParseBytesError),
        };
        let power = "kmgt".find(&unit[..1]).ok_or(ParseBytesError)? as i32 + 1;
        let number: Number = number.trim().parse().map_err(|_| ParseBytesError)?;
        Ok(Self((number.approximately() * base.powi(power)) as u64))
    }
}

/// Some work does not fit. The message continues a sentence that starts with the work.
#[derive(Debug, thiserror::Error)]
#[error(
    "needs up to {needed} of memory, but {source_of_limit} leaves {available}; --memory sets another limit"
)]
pub struct Shortage {
    needed: Bytes,
    available: Bytes,
    source_of_limit: &'static str,
}

/// The threads that some work can have, and why they are fewer than were wanted, if they are.
pub struct AllowedThreads {
    /// At least one.
    pub threads: usize,
    /// For the user.
    pub note: Option<String>,
}

impl MemoryLimits {
    /// Whether work on the calling thread can have so many bytes.
    pub fn check(&self, bytes: u64) -> Result<(), Shortage> {
        self.check_on(0, bytes)
    }

    /// The most threads, up to `wanted`, on which the work fits. `bytes_on` gives its need on so many.
    pub fn fit(&self, wanted: usize, bytes_on: impl Fn(usize) -> u64) -> Result<AllowedThreads, Shortage> {
        let Err(shortage) = self.check_on(wanted, bytes_on(wanted)) else {
            return Ok(AllowedThreads { threads: wanted, note: None });
        };
        self.check_on(1, bytes_on(1))?;
        let counts: Vec<usize> = (1..wanted).collect();
        let threads = counts.partition_point(|&threads| self.check_on(threads, bytes_on(threads)).is_ok());
        let note = format!("using {threads} of {wanted} threads: a run on {wanted} {shortage}");
        Ok(AllowedThreads { threads, note: Some(note) })
    }

    fn check_on(&self, threads: usize, bytes: u64) -> Result<(), Shortage> {
        let needed = with_base(bytes);
        let (available, source_of_limit) = self.beside(threads);
        if needed <= available { Ok(()) } else { Err(Shortage { needed, available, source_of_limit }) }
    }
}

/// An eighth is added for what the allocator rounds up or has not yet given back.
pub fn with_base(bytes: u64) -> Bytes {
    Bytes(bytes.saturating_add(bytes / 8).saturating_add(BASE_BYTES))
}
