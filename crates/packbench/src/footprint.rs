//! The most memory that packing or solving one instance takes, beside the instance itself.

use packbench_core::sorted_bytes;
use packbench_instances::{Instance, VectorInstance};
use packbench_simd::solo_bytes;
use packbench_sweep::solver_bytes;
use packbench_vector::{AnyItems, bytes_to_pack};

use crate::{Algorithm, ItemLimit, Measure};

/// For finding each item's bin with these algorithms in turn.
pub fn bytes_to_pack_instance(
    algorithms: &[Algorithm],
    instance: &VectorInstance,
    k: ItemLimit,
    measure: Measure,
) -> u64 {
    let first = &instance.dimensions[0];
    let dimensions = instance.dimensions.len();
    let n = instance.n() as u64;
    let width = first.sizes.width();
    // A copy in the packer's width, and the bin of each item twice.
    let mut bytes = instance.bytes() + 8 * n;
    let (for_vectors, plain): (Vec<&Algorithm>, Vec<&Algorithm>) =
        algorithms.iter().partition(|algorithm| dimensions > 1 || algorithm.is_for_vectors());
    if dimensions == 1 {
        bytes +=
            sorted_bytes(n, width, true) + solo_bytes(plain.into_iter(), n, (first.capacity, &[k]), width);
    }
    if dimensions > 1 || !for_vectors.is_empty() {
        let rules: Vec<_> = for_vectors.into_iter().filter_map(Algorithm::vector_rule).collect();
        bytes += bytes_to_pack(&rules, measure, (n, dimensions as u64), AnyItems::common_capacity(instance));
    }
    bytes
}

/// For the exact solver.
pub fn bytes_to_solve(instance: &Instance) -> u64 {
    let n = instance.sizes.len() as u64;
    let width = instance.sizes.width();
    sorted_bytes(n, width, true) + solver_bytes(n, width)
}
