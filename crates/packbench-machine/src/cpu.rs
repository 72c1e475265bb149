//! The cores: their number, their threads and their time.

use std::time::Duration;

use packbench_core::Error;
use sysinfo::{CpuRefreshKind, System};

/// The stack of a thread that may run the solver, whose search recurses.
pub const STACK_BYTES: usize = 16 << 20;

/// One thread for each core that the process may use, which respects affinity and cgroup quotas.
pub fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// A pool of threads that can run the solver.
pub fn thread_pool(threads: usize) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|error| Error::input_at(format_args!("cannot start {threads} threads: "), error))
}

/// The CPU's brand and model.
pub fn cpu_name() -> String {
    let mut system = System::new();
    system.refresh_cpu_list(CpuRefreshKind::nothing());
    system.cpus().first().map_or("unknown", |cpu| cpu.brand().trim()).to_owned()
}

/// Measures the CPU time of the thread that started it. Unlike a clock, it stands still while the thread waits for a core.
pub struct CpuTimer(Duration);

impl CpuTimer {
    /// Starts it.
    pub fn start() -> Self {
        Self(thread_time())
    }

    /// The time since then.
    pub fn elapsed(&self) -> Duration {
        thread_time().saturating_sub(self.0)
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn thread_time() -> Duration {
    Duration::try_from(rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime)).unwrap_or_default()
}

/// Elsewhere the clock stands in.
#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn thread_time() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}
