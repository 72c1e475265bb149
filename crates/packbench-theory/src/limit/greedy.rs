//! The sorted algorithms, with fractions of bins.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use packbench_core::runs::{Fit, fitting};

use super::{Pattern, Stock};

/// Bins with one pattern. Their number need not be whole.
#[derive(Clone)]
pub struct EqualBins {
    pub number: BigRational,
    pub pattern: Pattern,
    room: u128,
    slots: u32,
}

impl EqualBins {
    fn empty(stock: &Stock<'_>) -> Self {
        Self {
            number: BigRational::zero(),
            pattern: Vec::new(),
            room: stock.limits.capacity,
            slots: stock.limits.k.slots(),
        }
    }

    /// Gives each as many of one size as fit, and returns how many that is.
    fn fill(&mut self, stock: &Stock<'_>, place: usize) -> BigInt {
        let count = fitting(stock.sizes[place], self.room, self.slots);
        (self.room, self.slots) = (self.room - stock.sizes[place] * u128::from(count), self.slots - count);
        self.pattern.push((place, count));
        count.into()
    }
}

pub fn next_fit(stock: &Stock<'_>) -> Vec<EqualBins> {
    let of_one_size = |place: usize| {
        let mut bins = EqualBins::empty(stock);
        bins.number = &stock.counts[place] / bins.fill(stock, place);
        bins
    };
    (0..stock.sizes.len()).map(of_one_size).collect()
}

pub fn max_min(stock: &Stock<'_>) -> Vec<EqualBins> {
    let (mut left, mut packed) = (stock.counts.to_vec(), Vec::new());
    let has_items = |left: &BigRational| !left.is_zero();
    while let (Some(head), Some(tail)) = (left.iter().position(has_items), left.iter().rposition(has_items)) {
        let mut bins = EqualBins::empty(stock);
        let (heads, tails) = (bins.fill(stock, head), bins.fill(stock, tail));
        // The same bin comes until one of the two sizes runs out.
        bins.number = &left[head] / &heads;
        if !tails.is_zero() {
            bins.number = bins.number.min(&left[tail] / &tails);
        }
        left[head] -= &bins.number * heads;
        left[tail] -= &bins.number * tails;
        packed.push(bins);
    }
    packed
}

pub fn any_fit(fit: Fit, stock: &Stock<'_>) -> Vec<EqualBins> {
    let mut packed: Vec<EqualBins> = Vec::new();
    for (place, mut left) in stock.counts.iter().cloned().enumerate() {
        while !left.is_zero() {
            let fitting =
                (0..packed.len()).filter(|&at| packed[at].slots > 0 && packed[at].room >= stock.sizes[place]);
            let chosen = fitting.min_by_key(|&at| if fit == Fit::Best { packed[at].room } else { 0 });
            let mut filled = chosen.map_or_else(|| EqualBins::empty(stock), |at| packed[at].clone());
            let each = filled.fill(stock, place);
            let needed = &left / &each;
            match chosen {
                Some(at) if packed[at].number <= needed => {
                    left -= &filled.number * each;
                    packed[at] = filled;
                }
                _ => {
                    // The size runs out. The earlier of the chosen bins get it, and the later stay as they are.
                    if let Some(at) = chosen {
                        packed[at].number -= &needed;
                    }
                    packed.insert(chosen.unwrap_or(packed.len()), EqualBins { number: needed, ..filled });
                    left = BigRational::zero();
                }
            }
        }
    }
    packed
}
