//! The most memory that the kernels take.

use packbench_core::{Algorithm, ItemLimit, Limits, Order, Pick, Rule, SHARED_MEMORY_FROM, workspace_bytes};

use crate::choice::{LANES_UP_TO, ROOMS_PER_ITEM, TWOS};
use crate::single::worst_fit::keys_fit;

/// For the small tables of all kernels together.
const TABLES_BYTES: u64 = 1 << 20;

/// What a [`Batch`](crate::Batch) holds for instances of `n` items, if it takes them.
pub fn batch_bytes(n: u64) -> u64 {
    if n <= LANES_UP_TO as u64 { 1000 * n + TABLES_BYTES } else { 0 }
}

/// What a [`Generator`](crate::Generator) and a [`StreamedBatch`](crate::StreamedBatch) hold for so many algorithms, and
/// the second instance of two that are packed side by side.
pub fn long_bytes(n: u64, columns: u64) -> u64 {
    const STREAM_STATE_BYTES: u64 = 18 << 10;
    let second_instance = if TWOS.contains(&(n as usize)) { 4 * n } else { 0 };
    if n < *TWOS.start() as u64 {
        0
    } else {
        2 * TABLES_BYTES + columns * STREAM_STATE_BYTES + second_instance
    }
}

/// What a [`Solo`](crate::Solo) holds once it has counted the bins of these algorithms, with this
/// capacity and these limits on items. Each size has `width` bytes.
pub fn solo_bytes<'a>(
    algorithms: impl Iterator<Item = &'a Algorithm>,
    n: u64,
    (capacity, limits): (u128, &[ItemLimit]),
    width: u64,
) -> u64 {
    let each = algorithms.map(|algorithm| {
        let suited = limits
            .iter()
            .map(|&k| Limits { capacity, k })
            .filter(|&limits| algorithm.suits(limits, n as usize).is_ok());
        suited.map(|limits| bytes_of(algorithm, n, limits, width)).max().unwrap_or(0)
    });
    TABLES_BYTES + if n >= SHARED_MEMORY_FROM as u64 { each.max().unwrap_or(0) } else { each.sum() }
}

fn bytes_of(algorithm: &Algorithm, n: u64, limits: Limits, width: u64) -> u64 {
    let in_core = workspace_bytes(algorithm, n, limits, width);
    let capacity = limits.capacity;
    let Some(Rule::AnyFit(pick, order)) = algorithm.rule() else { return in_core };
    let by_keys = |bytes: u64| if width == 4 { in_core.max(bytes * n) } else { in_core };
    let by_rooms = if capacity <= ROOMS_PER_ITEM * u128::from(n) { 5 * capacity as u64 } else { 0 };
    let by_runs = 3 * width * n;
    let instances = if TWOS.contains(&(n as usize)) { 2 } else { 1 };
    match (pick, order) {
        (Pick::First, Order::Given) => in_core.max(instances * 9 * n),
        (Pick::First, Order::Decreasing) => in_core + by_runs,
        (Pick::Best, Order::Given) => in_core + by_rooms,
        (Pick::Best, Order::Decreasing) => by_keys(36) + by_rooms + by_runs,
        (Pick::Worst, Order::Given) if keys_fit(n as usize, limits.k) => by_keys(28.max(instances * 16)),
        // It may still hold the other kernel's memory, from a smaller k.
        (Pick::Worst, Order::Given) => by_keys(28 + instances * 16),
        (Pick::Worst, Order::Decreasing) => by_keys(28),
    }
}
