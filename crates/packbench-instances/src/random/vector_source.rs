//! The numbered instances of a distribution in several dimensions. In one, they are those of its [`Source`].

use super::{Recipe, Source, Stream};
use crate::{Instance, VectorInstance};

/// How an item's sizes depend on one another.
#[derive(Clone, Copy, Debug)]
pub(super) enum Coupling {
    /// Not at all, or only by sharing a planted bin.
    None,
    Correlated {
        width: u64,
    },
    Opposed {
        sum: u64,
        width: u64,
    },
    Dominant {
        rest: u64,
    },
}

impl Coupling {
    /// The least and the greatest partner of a size, if dimensions go in pairs.
    pub fn partners_of(self, size: u64) -> Option<[i128; 2]> {
        let (middle, width) = match self {
            Self::Correlated { width } => (i128::from(size), i128::from(width)),
            Self::Opposed { sum, width } => (i128::from(sum) - i128::from(size), i128::from(width)),
            Self::None | Self::Dominant { .. } => return None,
        };
        Some([middle - width, middle + width])
    }

    fn identity(self) -> [u64; 3] {
        match self {
            Self::None => [0, 0, 0],
            Self::Correlated { width } => [1, width, 0],
            Self::Opposed { sum, width } => [2, sum, width],
            Self::Dominant { rest } => [3, rest, 0],
        }
    }
}

/// An endless list of instances, any of which can be made on its own.
#[derive(Clone, Debug)]
pub struct VectorSource {
    base: Source,
    dimensions: usize,
    coupling: Coupling,
}

impl VectorSource {
    pub(super) fn new(mut base: Source, dimensions: usize, coupling: Coupling) -> Self {
        if dimensions > 1 {
            base.key = base.key.absorb([dimensions as u64]).absorb(coupling.identity());
        }
        Self { base, dimensions, coupling }
    }

    /// It has the capacity, the units, n, the fingerprint and any known optimum.
    pub fn base(&self) -> &Source {
        &self.base
    }

    /// The number of dimensions.
    pub fn dimensions(&self) -> usize {
        self.dimensions
    }

    /// A source of one dimension whose instances are these, item by item, if there is one.
    pub fn flattened(&self) -> Option<Source> {
        let are_independent = matches!(
            (self.base.recipe(), self.coupling),
            (Recipe::Table(_), _) | (Recipe::Uniform { .. }, Coupling::None)
        );
        (are_independent || self.dimensions == 1)
            .then(|| Source { n: self.base.n * self.dimensions, ..self.base.clone() })
    }

    /// Replaces `sizes` with those of instance `index`, item by item.
    pub fn fill(&self, index: u64, sizes: &mut Vec<u64>) {
        let base = &self.base;
        let mut stream = Stream::new(self.base.state(index));
        if let Some(flat) = self.flattened() {
            return flat.fill(index, sizes);
        }
        match *base.recipe() {
            Recipe::Triplets { first_low, first_span, second_low } => {
                self.plant(3, sizes, &mut stream, |pieces, stream| {
                    let mut triplet = base.triplet([first_low, first_span, second_low], stream);
                    // Otherwise one item would be the largest in every dimension.
                    stream.shuffle(&mut triplet);
                    pieces.copy_from_slice(&triplet[..pieces.len()]);
                })
            }
            Recipe::Planted { pieces } => {
                self.plant(pieces as usize, sizes, &mut stream, |pieces, stream| base.cut_bin(pieces, stream))
            }
            Recipe::Table(_) => unreachable!("the sizes of a table are independent"),
            Recipe::Uniform { low, span } => {
                sizes.resize(base.n * self.dimensions, 0);
                for item in sizes.chunks_exact_mut(self.dimensions) {
                    self.draw_coupled(item, (low, span), &mut stream);
                }
            }
        }
    }

    fn draw_coupled(&self, item: &mut [u64], (low, span): (u64, u64), stream: &mut Stream) {
        if let Coupling::Dominant { rest } = self.coupling {
            item.fill_with(|| stream.up_to(rest));
            item[stream.below(item.len() as u32) as usize] = low + stream.up_to(span);
            return;
        }
        // With an odd number of dimensions, the last has no partner.
        for pair in item.chunks_mut(2) {
            pair[0] = low + stream.up_to(span);
            if let Some([least, most]) = self.coupling.partners_of(pair[0])
                && let [_, partner] = pair
            {
                *partner = least as u64 + stream.up_to((most - least) as u64);
            }
        }
    }

    /// Makes bins of `per_bin` items, each cut anew in every dimension, and shuffles the items.
    fn plant(
        &self,
        per_bin: usize,
        sizes: &mut Vec<u64>,
        stream: &mut Stream,
        cut: impl Fn(&mut [u64], &mut Stream),
    ) {
        let n = self.base.n;
        let dimensions = self.dimensions;
        // The pieces of one cut are kept behind the sizes, so that nothing else is allocated.
        sizes.resize(n * dimensions + per_bin.min(n), 0);
        let (items, pieces) = sizes.split_at_mut(n * dimensions);
        for bin in items.chunks_mut(per_bin * dimensions) {
            let pieces = &mut pieces[..bin.len() / dimensions];
            for dimension in 0..dimensions {
                cut(pieces, stream);
                bin.chunks_exact_mut(dimensions)
                    .zip(&*pieces)
                    .for_each(|(item, &piece)| item[dimension] = piece);
            }
        }
        for item in 1..n {
            let other = stream.below(item as u32 + 1) as usize;
            (0..dimensions).for_each(|dimension| {
                items.swap(item * dimensions + dimension, other * dimensions + dimension)
            });
        }
        sizes.truncate(n * dimensions);
    }

    /// Instance `index`, in memory of its own.
    pub fn instance(&self, index: u64) -> VectorInstance {
        let mut sizes = Vec::new();
        self.fill(index, &mut sizes);
        let line = |dimension: usize| {
            let own = sizes.iter().skip(dimension).step_by(self.dimensions).map(|&size| size.into());
            Instance {
                units: self.base.units,
                ..Instance::new(&index.to_string(), self.base.capacity.into(), own)
            }
        };
        VectorInstance { dimensions: (0..self.dimensions).map(line).collect() }
    }
}
