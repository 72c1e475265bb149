//! The order of the items, largest first. In several dimensions that takes a measure.

use std::fmt;
use std::str::FromStr;

use packbench_core::bounds::martello_toth;
use packbench_core::{Size, Sorted};
use packbench_simd::Level;

use crate::{Coordinate, Items, lanes};

/// What makes one item larger than another. Each size counts as a share of its dimension's capacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// The sum of its shares.
    #[default]
    Sum,
    /// Its greatest share.
    Max,
    /// The sum of the squares of its shares.
    L2,
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sum => "sum",
            Self::Max => "max",
            Self::L2 => "l2",
        })
    }
}

/// The text names no [`Measure`].
#[derive(Debug, thiserror::Error)]
#[error("choose from sum, max, l2")]
pub struct UnknownMeasure;

impl FromStr for Measure {
    type Err = UnknownMeasure;

    fn from_str(name: &str) -> Result<Self, UnknownMeasure> {
        let is_named = |measure: &Self| measure.to_string().eq_ignore_ascii_case(name.trim());
        [Self::Sum, Self::Max, Self::L2].into_iter().find(is_named).ok_or(UnknownMeasure)
    }
}

/// From this n on, narrow keys are sorted in place. That takes half the memory of a radix sort.
const IN_PLACE_FROM: usize = 1 << 19;

/// Keys of one width, and their sorter.
#[derive(Default)]
struct Keys<K> {
    keys: Vec<K>,
    sorted: Sorted<K>,
}

impl<K: Size> Keys<K> {
    fn measure<S: Coordinate>(&mut self, items: &Items<S>, measure: Measure) {
        let shares = items.iter().map(|sizes| items.shares(sizes));
        self.keys.clear();
        match measure {
            Measure::Sum => self.keys.extend(shares.map(|shares| K::from_low_bits(shares.sum()))),
            Measure::Max => {
                self.keys.extend(shares.map(|shares| K::from_low_bits(shares.fold(0, u128::max))))
            }
            Measure::L2 => {
                self.keys.extend(shares.map(|shares| K::from_low_bits(shares.map(|x| x * x).sum())))
            }
        }
    }

    fn bound<S: Coordinate>(&mut self, items: &Items<S>, dimension: usize) -> usize {
        let capacity = K::from_low_bits(items.capacities()[dimension].to_u128());
        self.keys.clear();
        self.keys.extend(items.iter().map(|sizes| K::from_low_bits(sizes[dimension].to_u128())));
        self.sorted.sort(&self.keys, capacity);
        martello_toth(self.sorted.sizes(), capacity)
    }

    fn sort(&mut self, greatest: u128) -> &[u32] {
        self.sorted.sort_stably(&self.keys, K::from_low_bits(greatest));
        self.sorted.origins()
    }
}

/// Sorts items, in memory that is reused.
pub struct Ranking {
    level: Level,
    narrow: Keys<u32>,
    middle: Keys<u64>,
    wide: Keys<u128>,
    /// A key above its item's number.
    tagged: Vec<u64>,
    order: Vec<u32>,
}

impl Ranking {
    /// One that sorts at this vector level.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            narrow: Default::default(),
            middle: Default::default(),
            wide: Default::default(),
            tagged: Default::default(),
            order: Default::default(),
        }
    }

    /// Martello and Toth's bound on one dimension. It is here since it needs a sort, and can use the same memory.
    pub(crate) fn bound<S: Coordinate>(&mut self, items: &Items<S>, dimension: usize) -> usize {
        match items.capacities()[dimension].bits() {
            ..=32 => self.narrow.bound(items, dimension),
            33..=64 => self.middle.bound(items, dimension),
            _ => self.wide.bound(items, dimension),
        }
    }

    /// The items' numbers, largest item first. Equal ones keep their order.
    pub fn order<S: Coordinate>(&mut self, items: &Items<S>, measure: Measure) -> &[u32] {
        let whole = items.shares(items.capacities());
        let greatest = match measure {
            Measure::Sum => whole.sum(),
            Measure::Max => whole.fold(0, u128::max),
            Measure::L2 => whole.map(|x| x * x).sum(),
        };
        if greatest > u64::MAX.into() {
            self.wide.measure(items, measure);
            return self.wide.sort(greatest);
        }
        if greatest > u32::MAX.into() {
            self.middle.measure(items, measure);
            return self.middle.sort(greatest);
        }
        self.narrow.measure(items, measure);
        if lanes::order_few(self.level, &self.narrow.keys, greatest as u32, &mut self.order) {
            return &self.order;
        }
        if items.n() < IN_PLACE_FROM {
            return self.narrow.sort(greatest);
        }
        self.tagged.clear();
        self.tagged.extend(
            self.narrow.keys.iter().enumerate().map(|(item, &key)| u64::from(!key) << 32 | item as u64),
        );
        self.tagged.sort_unstable();
        self.order.clear();
        self.order.extend(self.tagged.iter().map(|&tagged| tagged as u32));
        &self.order
    }
}
