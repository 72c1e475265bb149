//! The `packbench` command with the built-in algorithms.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    packbench_machine::count_on_allocators_reserve();
    packbench::main([])
}
