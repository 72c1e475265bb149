//! What this machine offers.

use std::time::Duration;

use sysinfo::{CpuRefreshKind, System};

/// One thread for each core that the process may use, which respects affinity and cgroup quotas.
pub fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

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
