//! Walker's alias method in integers: a draw from weighted cells in constant time, without bias.

use super::Stream;
use super::cells::Cell;

/// Slots that are equally likely, each split between two cells.
#[derive(Debug)]
pub struct AliasTable {
    /// The sum of the weights: a coin is drawn below it.
    pub total: u32,
    /// For each slot, the coins below this pick its first cell.
    pub thresholds: Vec<u32>,
    /// The two cells of each slot in turn, as `2 * start + width`, whose lowest set bit is the width.
    /// Meaningful for capacities below 2^31.
    pub packed_cells: Vec<u32>,
    /// The words drawn for the place within a cell: 0 if every cell is one size, 2 if any is over 2^32.
    pub offset_words: u32,
    cells: Vec<Cell>,
}

impl AliasTable {
    /// The weights are positive, and their sum fits 32 bits.
    pub(super) fn new(weighed: &[(Cell, u32)]) -> Self {
        let total: u32 = weighed.iter().map(|&(_, weight)| weight).sum();
        let mut left: Vec<u64> =
            weighed.iter().map(|&(_, weight)| u64::from(weight) * weighed.len() as u64).collect();
        let (mut light, mut heavy): (Vec<usize>, Vec<usize>) =
            (0..weighed.len()).partition(|&slot| left[slot] < total.into());
        let mut cells: Vec<Cell> = weighed.iter().flat_map(|&(cell, _)| [cell; 2]).collect();
        while let (Some(slot), Some(&donor)) = (light.pop(), heavy.last()) {
            cells[2 * slot + 1] = weighed[donor].0;
            left[donor] -= u64::from(total) - left[slot];
            if left[donor] < total.into() {
                light.extend(heavy.pop());
            }
        }
        let widest = cells.iter().map(|cell| cell.mask).max().unwrap_or(0);
        let pack = |cell: &Cell| cell.start.wrapping_mul(2).wrapping_add(cell.mask + 1) as u32;
        Self {
            total,
            thresholds: left.into_iter().map(|share| share as u32).collect(),
            packed_cells: cells.iter().map(pack).collect(),
            offset_words: (u64::BITS - widest.leading_zeros()).div_ceil(32),
            cells,
        }
    }

    #[inline]
    pub(super) fn draw(&self, stream: &mut Stream) -> u64 {
        let slot = stream.below(self.thresholds.len() as u32) as usize;
        let second = stream.below(self.total) >= self.thresholds[slot];
        let cell = self.cells[2 * slot + usize::from(second)];
        let offset = match self.offset_words {
            0 => 0,
            1 => stream.word().into(),
            _ => stream.long_word(),
        };
        cell.start + (offset & cell.mask)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cell_gets_exactly_its_weight() {
        let weights = [1, 900, 37, 37, 2, 4000, 13];
        let weighed: Vec<_> = (0..).map(|start| Cell { start, mask: 0 }).zip(weights).collect();
        let table = AliasTable::new(&weighed);
        let mut coins = [0; 7];
        for (pair, &threshold) in table.cells.chunks(2).zip(&table.thresholds) {
            coins[pair[0].start as usize] += threshold;
            coins[pair[1].start as usize] += table.total - threshold;
        }
        assert_eq!(coins, weights.map(|weight| weight * 7));
    }
}
