//! What this machine offers: its cores, and the memory that work has to stay within.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod cgroup;
mod cpu;
mod guard;
mod limits;

pub use cpu::{CpuTimer, STACK_BYTES, cpu_name, default_threads, thread_pool};
pub use guard::{AllowedThreads, Bytes, ParseBytesError, Shortage, with_base};
pub use limits::{MemoryLimits, count_on_allocators_reserve};
