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
            (*load, *items) = (*load + size, *items + 1);
        }
        match self.bins.iter().position(|&(_, items)| items == 0) {
            Some(bin) => Err(Violation::SkippedBin { bin }),
            None => Ok(used),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ItemLimit;

    fn check(sizes: &[u128], capacity: u128, k: u32, bins: &[u32]) -> Result<usize, Violation> {
        Checker::default().check(sizes, Limits { capacity, k: ItemLimit::new(k).unwrap() }, bins)
    }

    #[test]
    fn accepts_exact_fits_and_nothing_at_all() {
        assert_eq!(check(&[6, 5, 4, 5], 10, 2, &[1, 0, 1, 0]), Ok(2));
        assert_eq!(check(&[], 10, 2, &[]), Ok(0));
    }

    #[test]
    fn names_each_kind_of_violation() {
        assert_eq!(check(&[6, 5], 10, 2, &[0, 0]), Err(Violation::Overfull { bin: 0, item: 1 }));
        assert_eq!(check(&[0, 0], 10, 1, &[0, 0]), Err(Violation::TooManyItems { bin: 0, item: 1, k: 1 }));
        assert_eq!(check(&[1, 1], 10, 2, &[0, u32::MAX]), Err(Violation::SkippedBin { bin: 1 }));
        assert_eq!(check(&[1, 1], 10, 2, &[0]), Err(Violation::WrongLength { items: 2, assigned: 1 }));
    }

    #[test]
    fn loads_do_not_wrap() {
        assert_eq!(
            check(&[u128::MAX, 1], u128::MAX, 9, &[0, 0]),
            Err(Violation::Overfull { bin: 0, item: 1 })
        );
    }
}
