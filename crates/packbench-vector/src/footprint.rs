//! The most memory that packing takes.

use packbench_core::{best_max_min, sorted_bytes};

use crate::bounds::CLIQUE_CANDIDATES;
use crate::{Measure, VectorRule};

/// The bytes for `n` items, their order, their bounds and these rules. `common_capacity` is that of
/// [`AnyItems`](crate::AnyItems).
pub fn bytes_to_pack(
    rules: &[VectorRule],
    measure: Measure,
    (n, dimensions): (u64, u64),
    common_capacity: Option<u128>,
) -> u64 {
    let width = if common_capacity.is_some() { 8 } else { 16 };
    let share = common_capacity.unwrap_or(1 << 32);
    let ranking = |greatest_key: u128| {
        let key_width = (u64::from(greatest_key.max(1).ilog2()) / 32 + 1).next_power_of_two() * 4;
        n * key_width + sorted_bytes(n, key_width, true)
    };
    let by_sum = share * u128::from(dimensions);
    // The bounds sort by sum, and each width of key has its own memory.
    let rankings = ranking(by_sum) + if measure == Measure::L2 { ranking(by_sum * share) } else { 0 };
    // A point of a table has two more rows than dimensions.
    let table = |points: u64| (points + 32) * (dimensions + 2) * width;
    let bounds = n * width + sorted_bytes(n, width, false) + table(n.min(CLIQUE_CANDIDATES as u64));
    let mut shared_table = 0;
    let mut others = 0;
    for rule in rules {
        match *rule {
            VectorRule::NextFit(_)
            | VectorRule::MaxMin
            | VectorRule::WindowMaxMin { .. }
            | VectorRule::MaxMinByDimension => {}
            VectorRule::BoundedMaxMin { open_bins } => others += table(n.min(open_bins.into())),
            VectorRule::BestMaxMin => others += best_max_min::bytes(n),
            // When the table grows from narrow lanes to wide ones, it holds both for a moment.
            VectorRule::AnyFit(..) | VectorRule::BinByBin(_) => shared_table = 2 * table(n),
        }
    }
    // The assignment and two lists of items.
    n * (dimensions * width + 12) + rankings + bounds + shared_table + others
}
