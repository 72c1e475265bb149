//! How a stored run knows a user's heuristic, so that one that was edited does not go on with another's work.

use std::cmp::Reverse;
use std::sync::LazyLock;

use packbench_core::{Algorithm, Code, Fingerprint, ItemLimit, Limits, Workspace};
use packbench_instances::random::Distribution;

const SAMPLE_ITEMS: usize = 1000;
/// The fingerprint of a heuristic that cannot be recognised. It matches none, not even itself.
pub const UNKNOWN: &str = "unknown";

static EXECUTABLE: LazyLock<Option<String>> = LazyLock::new(|| {
    let bytes = std::fs::read(std::env::current_exe().ok()?).ok()?;
    Some(format!("{}:{:08x}", bytes.len(), crc32fast::hash(&bytes)))
});

/// A digest of its table of scores, if it packs from one, and else of its code. A built-in algorithm needs none.
pub fn fingerprint_of(algorithm: &Algorithm, k: ItemLimit, distribution: &Distribution) -> Option<String> {
    let capacity = distribution.source(SAMPLE_ITEMS, 0).capacity();
    if let Some(digest) = algorithm.table_fingerprint(capacity.into()) {
        return Some(format!("table:{}:{digest:016x}", algorithm.class()));
    }
    let known = match algorithm.code() {
        Code::BuiltIn => return None,
        Code::Foreign(digest) => digest.as_ref().map(|digest| format!("code:{digest}")),
        Code::Executable => EXECUTABLE
            .as_ref()
            .map(|digest| format!("program:{digest}:{:016x}", of_sample(algorithm, k, distribution))),
    };
    Some(known.unwrap_or(UNKNOWN.to_owned()))
}

/// A digest of its packing of a sample. One executable may take its heuristic's parameters from outside.
fn of_sample(algorithm: &Algorithm, k: ItemLimit, distribution: &Distribution) -> u64 {
    let sample = distribution.source(SAMPLE_ITEMS, 0);
    let mut sizes = Vec::<u64>::new();
    sample.fill(0, &mut sizes);
    if algorithm.class().sorts() {
        sizes.sort_unstable_by_key(|&size| Reverse(size));
    }
    let mut bins = [0; SAMPLE_ITEMS];
    // If it fails here, the run will say so, on an instance that it can name.
    let _ =
        Workspace::default().assign(algorithm, &sizes, Limits { capacity: sample.capacity(), k }, &mut bins);
    let mut digest = Fingerprint::default();
    bins.into_iter().for_each(|bin| digest.absorb(bin.into()));
    digest.0
}
