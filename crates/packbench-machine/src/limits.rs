//! How much more memory the process can have.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use sysinfo::System;

use crate::{Bytes, STACK_BYTES, cgroup};

/// glibc sets this much address space aside for each thread, whichever allocator is in use.
const THREAD_ARENA_BYTES: u64 = 64 << 20;

static HAS_RESERVING_ALLOCATOR: AtomicBool = AtomicBool::new(false);

/// Says that this program's allocator reserves address space far ahead of its use. In any other program, space that is mapped
/// but untouched may be somebody's array.
pub fn count_on_allocators_reserve() {
    HAS_RESERVING_ALLOCATOR.store(true, Ordering::Relaxed);
}

/// The limits on memory, as they stood at one moment.
pub struct MemoryLimits {
    /// What may be filled, and who says so.
    resident: (Bytes, &'static str),
    address_space: Option<AddressSpace>,
}

/// What `ulimit -v` or `ulimit -d` leaves.
struct AddressSpace {
    unreserved: u64,
    /// What the allocator has reserved, and not yet used.
    reserved: u64,
}

/// The number that follows `key` at the start of a line.
pub fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

impl MemoryLimits {
    /// The limit that the user has `given`, or else the tightest of those that can be found.
    pub fn find(given: Option<Bytes>) -> Self {
        if let Some(given) = given {
            return Self { resident: (given, "--memory"), address_space: None };
        }
        let mut system = System::new();
        system.refresh_memory();
        let limits = [
            (Some(system.available_memory()).filter(|&bytes| bytes > 0), "the machine"),
            (cgroup::unused(Path::new("/")), "the cgroup"),
            (slurm_allocation(), "the Slurm job"),
        ];
        let known = limits.into_iter().filter_map(|(bytes, source)| Some((Bytes(bytes?), source)));
        Self {
            resident: known.min().unwrap_or((Bytes(u64::MAX), "nothing")),
            address_space: AddressSpace::find(),
        }
    }

    /// The bytes that work on the calling thread can have.
    pub fn bytes(&self) -> u64 {
        self.beside(0).0.0
    }

    /// What is left beside so many new threads, and who says so.
    pub(crate) fn beside(&self, threads: usize) -> (Bytes, &'static str) {
        match &self.address_space {
            Some(space) => self.resident.min((Bytes(space.beside(threads as u64)), "ulimit")),
            None => self.resident,
        }
    }
}

/// A cluster without cgroups watches a job's memory by itself. Slurm gives it in MiB, and 0 for all there is.
fn slurm_allocation() -> Option<u64> {
    let variable = |name: &str| std::env::var(name).ok()?.parse::<u64>().ok().filter(|&number| number > 0);
    let by_cores = || variable("SLURM_MEM_PER_CPU")?.checked_mul(variable("SLURM_CPUS_ON_NODE")?);
    variable("SLURM_MEM_PER_NODE").or_else(by_cores)?.checked_mul(1 << 20)
}

impl AddressSpace {
    fn find() -> Option<Self> {
        let limits = fs::read_to_string("/proc/self/limits").ok()?;
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let in_use = |key: &str| number_after(&status, key).unwrap_or(0) << 10;
        let left =
            |(limit, key): (&str, &str)| Some(number_after(&limits, limit)?.saturating_sub(in_use(key)));
        let unreserved = [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
            .into_iter()
            .filter_map(left)
            .min()?;
        let untouched = in_use("VmData:").saturating_sub(in_use("VmRSS:"));
        Some(Self {
            unreserved,
            reserved: if HAS_RESERVING_ALLOCATOR.load(Ordering::Relaxed) { untouched } else { 0 },
        })
    }

    /// No allocation can lie partly in the reserve and partly outside, so only the larger of the two counts.
    fn beside(&self, threads: u64) -> u64 {
        let for_threads = threads * (STACK_BYTES as u64 + THREAD_ARENA_BYTES);
        // The last thread can do without its arena, but none without its stack.
        if for_threads.saturating_sub(THREAD_ARENA_BYTES) > self.unreserved {
            return 0;
        }
        self.reserved.max(self.unreserved.saturating_sub(for_threads))
    }
}
