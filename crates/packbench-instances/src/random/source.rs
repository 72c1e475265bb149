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
    /// half of what is left, and the rest. The last bin may lack one or two.
    Triplets { first_low: u64, first_span: u64, second_low: u64 },
    /// Full bins cut at `pieces - 1` points into positive sizes, shuffled. The last may have fewer pieces.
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

    /// Whether an item can have size 0.
    pub fn has_empty_items(&self) -> bool {
        match *self.recipe {
            Recipe::Uniform { low, .. } => low == 0,
            Recipe::Table(ref table) => table.least_size == 0,
            Recipe::Triplets { first_low, second_low, .. } => first_low.min(second_low) == 0,
            Recipe::Planted { .. } => false,
        }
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
        let narrow = |size: u64| S::from_low_bits(size.into());
        sizes.clear();
        sizes.reserve(self.n);
        match *self.recipe {
            // This is `up_to` for a narrow span, with the test taken out of the loop.
            Recipe::Uniform { low, span } if span < u32::MAX.into() => {
                let range = span as u32 + 1;
                let redraw_below = Stream::redraw_below(span as u32 + 1);
                sizes.extend(
                    (0..self.n).map(move |_| narrow(low + u64::from(stream.below_wide(range, redraw_below)))),
                );
            }
            Recipe::Uniform { low, span } => {
                sizes.extend((0..self.n).map(move |_| narrow(low + stream.up_to(span))))
            }
            Recipe::Table(ref table) => {
                sizes.extend((0..self.n).map(move |_| narrow(table.draw(&mut stream))))
            }
            Recipe::Triplets { first_low, first_span, second_low } => {
                while sizes.len() < self.n {
                    let triplet = self.triplet([first_low, first_span, second_low], &mut stream).map(narrow);
                    sizes.extend(triplet.into_iter().take(self.n - sizes.len()));
                }
                stream.shuffle(sizes);
            }
            Recipe::Planted { pieces } => {
                sizes.resize(self.n, S::ZERO);
                sizes.chunks_mut(pieces as usize).for_each(|bin| self.cut_bin(bin, &mut stream));
                stream.shuffle(sizes);
            }
        }
    }

    #[inline]
    pub(super) fn triplet(
        &self,
        [first_low, first_span, second_low]: [u64; 3],
        stream: &mut Stream,
    ) -> [u64; 3] {
        let first = first_low + stream.up_to(first_span);
        let second = second_low + stream.up_to((self.capacity - first) / 2 - second_low);
        [first, second, self.capacity - first - second]
    }

    pub(super) fn cut_bin<S: Size>(&self, bin: &mut [S], stream: &mut Stream) {
        // Each piece is 1 plus its share of the rest, so that none is empty.
        let cuts = bin.len() - 1;
        let spare = self.capacity - bin.len() as u64;
        bin[..cuts].fill_with(|| S::from_low_bits(stream.up_to(spare).into()));
        bin[cuts] = S::from_low_bits(spare.into());
        bin.sort_unstable();
        let mut last_cut = S::ZERO;
        for cut in bin {
            let size = *cut - last_cut + 1.into();
            last_cut = *cut;
            *cut = size;
        }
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
