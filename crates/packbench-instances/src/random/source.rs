//! The numbered instances of one distribution, capacity, n and seed.

use std::sync::Arc;

use packbench_core::{ItemLimit, Size};

use super::stream::Key;
use super::{AliasTable, Stream};
use crate::{Instance, Units};

/// How sizes are drawn. The vector generator follows the same steps in every lane.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum Recipe {
    /// Each size is `low` plus a draw up to `span`.
    Uniform { low: u64, span: u64 },
    /// Each size comes from the table.
    Table(AliasTable),
    /// Full bins of three, shuffled: the first size from its range, the second from `second_low` to
    /// half of what is left, and the rest.
    Triplets { first_low: u64, first_span: u64, second_low: u64 },
    /// Full bins cut at `pieces - 1` points into positive sizes, shuffled.
    Planted { pieces: u32 },
}

/// An endless list of instances, any of which can be made on its own.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) recipe: Arc<Recipe>,
    pub(super) capacity: u64,
    pub(super) units: Units,
    pub(super) n: usize,
    pub(super) key: Key,
}

impl Source {
    /// How its sizes are drawn.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// The capacity, scaled like the sizes.
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// The units of the file behind an empirical distribution, or else whole numbers.
    pub fn units(&self) -> Units {
        self.units
    }

    /// The number of items in each instance.
    pub fn n(&self) -> usize {
        self.n
    }

    /// A digest of all that decides the instances, the contents of an empirical file included.
    pub fn fingerprint(&self) -> u128 {
        (u128::from(self.key.0[0]) << 64) | u128::from(self.key.0[1])
    }

    /// The state of instance `index`'s generator before its first draw.
    #[inline]
    pub fn state(&self, index: u64) -> [u32; 4] {
        self.key.state(index)
    }

    /// The optimum of every instance under `k`, if the recipe plants a packing that respects it.
    pub fn known_optimum(&self, k: ItemLimit) -> Option<usize> {
        let per_bin = match *self.recipe {
            Recipe::Triplets { .. } => 3,
            Recipe::Planted { pieces } => pieces,
            Recipe::Uniform { .. } | Recipe::Table(_) => return None,
        };
        (per_bin <= k.slots()).then(|| self.n.div_ceil(per_bin as usize))
    }

    /// Replaces `sizes` with instance `index`. `S` must hold the capacity.
    pub fn fill<S: Size>(&self, index: u64, sizes: &mut Vec<S>) {
        let mut stream = Stream::new(self.state(index));
        let narrow = |size: u64| S::truncate(size.into());
        sizes.clear();
        match *self.recipe {
            Recipe::Uniform { low, span } => {
                sizes.extend((0..self.n).map(|_| narrow(low + stream.up_to(span))))
            }
            Recipe::Table(ref table) => sizes.extend((0..self.n).map(|_| narrow(table.draw(&mut stream)))),
            Recipe::Triplets { first_low, first_span, second_low } => {
                self.fill_bins(sizes, 3, &mut stream, |bin, stream| {
                    let first = first_low + stream.up_to(first_span);
                    let second = second_low + stream.up_to((self.capacity - first) / 2 - second_low);
                    bin.copy_from_slice(&[first, second, self.capacity - first - second].map(narrow));
                });
            }
            Recipe::Planted { pieces } => {
                // Each piece is 1 plus its share of the rest, so that none is empty.
                let spare = self.capacity - u64::from(pieces);
                self.fill_bins(sizes, pieces as usize, &mut stream, |bin, stream| {
                    bin.fill(narrow(spare));
                    bin[..pieces as usize - 1].fill_with(|| narrow(stream.up_to(spare)));
                    bin.sort_unstable();
                    let mut last_cut = S::ZERO;
                    for cut in bin {
                        (*cut, last_cut) = (*cut - last_cut + 1.into(), *cut);
                    }
                });
            }
        }
    }

    /// Cuts full bins until there are n items, drops the last bin's extra pieces, and shuffles.
    fn fill_bins<S: Size>(
        &self,
        sizes: &mut Vec<S>,
        pieces: usize,
        stream: &mut Stream,
        cut: impl Fn(&mut [S], &mut Stream),
    ) {
        sizes.resize(self.n.next_multiple_of(pieces), S::ZERO);
        sizes.chunks_exact_mut(pieces).for_each(|bin| cut(bin, stream));
        sizes.truncate(self.n);
        stream.shuffle(sizes);
    }

    /// Instance `index`, in memory of its own.
    pub fn instance(&self, index: u64) -> Instance {
        let mut sizes = Vec::<u64>::new();
        self.fill(index, &mut sizes);
        let instance =
            Instance::new(&index.to_string(), self.capacity.into(), sizes.into_iter().map(u128::from));
        Instance { units: self.units, ..instance }
    }
}
