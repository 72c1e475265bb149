//! Walker's alias method in integers: a draw from weighted ranges in constant time, without bias.

use std::collections::BTreeMap;

use super::Stream;
use super::size_ranges::SizeRange;

/// Slots that are equally likely, each split between two ranges.
#[derive(Debug)]
pub struct AliasTable {
    /// The sum of the weights: a coin is drawn below it.
    pub total: u32,
    /// For each slot, the coins below this pick its first range.
    pub thresholds: Vec<u32>,
    /// For each slot, its threshold and then its two ranges as `2 * start + width`, whose lowest set bit is the width.
    /// Meaningful for capacities below 2^31.
    pub packed_slots: Vec<[u32; 4]>,
    /// The words drawn for the place within a range: 0 if every range is one size, 2 if any is over 2^32.
    pub offset_words: u32,
    pub(super) least_size: u64,
    ranges: Vec<SizeRange>,
    redraw_coins_below: u32,
}

impl AliasTable {
    /// The weights are positive, and their sum fits 32 bits.
    pub(super) fn new(weighed: &[(SizeRange, u32)]) -> Self {
        let total: u32 = weighed.iter().map(|&(_, weight)| weight).sum();
        let mut left: Vec<u64> =
            weighed.iter().map(|&(_, weight)| u64::from(weight) * weighed.len() as u64).collect();
        let (mut light, mut heavy): (Vec<usize>, Vec<usize>) =
            (0..weighed.len()).partition(|&slot| left[slot] < total.into());
        let mut ranges: Vec<SizeRange> = weighed.iter().flat_map(|&(range, _)| [range; 2]).collect();
        while let (Some(slot), Some(&donor)) = (light.pop(), heavy.last()) {
            ranges[2 * slot + 1] = weighed[donor].0;
            left[donor] -= u64::from(total) - left[slot];
            if left[donor] < total.into() {
                light.extend(heavy.pop());
            }
        }
        let widest = ranges.iter().map(|range| range.mask).max().unwrap_or(0);
        let pack = |range: &SizeRange| range.start.wrapping_mul(2).wrapping_add(range.mask + 1) as u32;
        let thresholds: Vec<u32> = left.into_iter().map(|share| share as u32).collect();
        let slots = thresholds.iter().zip(ranges.chunks(2));
        Self {
            total,
            packed_slots: slots
                .map(|(&threshold, two)| [threshold, pack(&two[0]), pack(&two[1]), 0])
                .collect(),
            thresholds,
            least_size: ranges.iter().map(|range| range.start).min().unwrap_or(0),
            offset_words: (u64::BITS - widest.leading_zeros()).div_ceil(32),
            ranges,
            redraw_coins_below: Stream::redraw_below(total),
        }
    }

    #[inline(always)]
    pub(super) fn draw(&self, stream: &mut Stream) -> u64 {
        let slot = stream.below(self.thresholds.len() as u32) as usize;
        let second = stream.below_wide(self.total, self.redraw_coins_below) >= self.thresholds[slot];
        let offset = match self.offset_words {
            0 => 0,
            1 => stream.word().into(),
            _ => stream.long_word(),
        };
        self.size_in(2 * slot + usize::from(second), offset)
    }

    pub(super) fn bytes(&self) -> u64 {
        let thresholds = self.thresholds.capacity() * size_of::<u32>();
        (thresholds + size_of_val(&*self.packed_slots) + self.ranges.capacity() * size_of::<SizeRange>())
            as u64
    }

    /// The ranges and weights that it was made from, by rising size.
    pub(super) fn weights(&self) -> Vec<(SizeRange, u32)> {
        let mut coins = BTreeMap::<SizeRange, u64>::new();
        for (two, &threshold) in self.ranges.chunks(2).zip(&self.thresholds) {
            *coins.entry(two[0]).or_default() += u64::from(threshold);
            *coins.entry(two[1]).or_default() += u64::from(self.total - threshold);
        }
        coins
            .into_iter()
            .map(|(range, coins)| (range, (coins / self.thresholds.len() as u64) as u32))
            .collect()
    }

    /// The words that one size takes, unless one of them is drawn again.
    pub fn words_per_draw(&self) -> usize {
        2 + self.offset_words as usize
    }

    /// In how many of 2^32 draws that happens.
    pub fn redraws(&self) -> u64 {
        u64::from(Stream::redraw_below(self.thresholds.len() as u32)) + u64::from(self.redraw_coins_below)
    }

    /// The size that the drawn words `offset` pick in the first or second range of a slot.
    #[inline]
    pub fn size_in(&self, entry: usize, offset: u64) -> u64 {
        self.ranges[entry].start + (offset & self.ranges[entry].mask)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_range_gets_exactly_its_weight() {
        let weights = [1, 900, 37, 37, 2, 4000, 13];
        let weighed: Vec<_> = (0..).map(|start| SizeRange { start, mask: 0 }).zip(weights).collect();
        let table = AliasTable::new(&weighed);
        let mut coins = [0; 7];
        for (pair, &threshold) in table.ranges.chunks(2).zip(&table.thresholds) {
            coins[pair[0].start as usize] += threshold;
            coins[pair[1].start as usize] += table.total - threshold;
        }
        assert_eq!(coins, weights.map(|weight| weight * 7));
        assert_eq!(table.weights(), weighed);
    }
}
