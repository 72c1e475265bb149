//! The packing checker. It shares no code with the algorithms.

use crate::{Limits, Size};

/// Why an assignment of items to bins is not a packing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Violation {
    /// There is not exactly one bin number for each item.
    #[error("{assigned} items are assigned, but the instance has {items}")]
    WrongLength { items: usize, assigned: usize },
    /// The sizes in a bin sum to more than the capacity.
    #[error("bin {bin} is overfull: item {item} takes it past the capacity")]
    Overfull { bin: usize, item: usize },
    /// A bin holds more than k items.
    #[error("bin {bin} holds more than k = {k} items: item {item} is one too many")]
    TooManyItems { bin: usize, item: usize, k: u32 },
    /// Bins are not numbered 0, 1, 2, … without a gap.
    #[error("bin {bin} is empty although a later bin is used; number the bins from 0 without gaps")]
    SkippedBin { bin: usize },
}

/// Checks packings, reusing its memory.
#[derive(Debug, Default)]
pub struct Checker<S> {
    /// The load and the number of items of each bin.
    bins: Vec<(S, u32)>,
}

impl<S: Size> Checker<S> {
    /// Checks that putting item `i` into `bins[i]` respects `limits`, and returns the number of bins.
    pub fn check(&mut self, sizes: &[S], limits: Limits<S>, bins: &[u32]) -> Result<usize, Violation> {
        if sizes.len() != bins.len() {
            return Err(Violation::WrongLength { items: sizes.len(), assigned: bins.len() });
        }
        // Numbers from n on always leave a gap below them, so they need no memory of their own.
        let used = bins.iter().max().map_or(0, |&last| (last as usize).saturating_add(1).min(sizes.len()));
        self.bins.clear();
        self.bins.reserve(sizes.len());
        self.bins.resize(used, (S::ZERO, 0));
        for (item, (&size, &bin)) in sizes.iter().zip(bins).enumerate() {
            let bin = bin as usize;
            let Some((load, items)) = self.bins.get_mut(bin) else { continue };
            if size > limits.capacity - *load {
                return Err(Violation::Overfull { bin, item });
            }
            if *items == limits.k.slots() {
                return Err(Violation::TooManyItems { bin, item, k: *items });
            }
            *load = *load + size;
            *items += 1;
        }
        match self.bins.iter().position(|&(_, items)| items == 0) {
            Some(bin) => Err(Violation::SkippedBin { bin }),
            None => Ok(used),
        }
    }
}
