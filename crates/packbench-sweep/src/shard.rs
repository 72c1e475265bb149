//! Splits a campaign into shards of equal cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::CellSpec;
use crate::values::ValueError;

/// One part of a plan, written `I/N` with I from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    /// The whole plan.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// The most shards of one campaign.
    pub const MAX_COUNT: u32 = 100_000;

    /// Shard `index` of `count`, if there is such a shard.
    pub fn new(index: u32, count: u32) -> Option<Self> {
        (index < count && count <= Self::MAX_COUNT).then_some(Self { index, count })
    }

    /// This shard's instances in each cell.
    ///
    /// Every shard gets the same share of every cell, which is even whatever an instance costs. Only the
    /// instances left over need a cost: the dearest go first, each to the shard with the least so far.
    /// Shards that were run by different versions must fit together, so this rule is fixed.
    pub(crate) fn ranges(self, cells: &[CellSpec]) -> Vec<Range<u64>> {
        let cost = |cell: &CellSpec| {
            let solving = if cell.bound.needs_solver() { 1000 } else { 1 };
            u128::from(cell.n) * (cell.columns.len() as u128 + solving)
        };
        let mut order: Vec<usize> = (0..cells.len()).collect();
        order.sort_by_key(|&cell| Reverse(cost(&cells[cell])));
        let mut loads: BinaryHeap<Reverse<(u128, u32)>> =
            (0..self.count).map(|shard| Reverse((0, shard))).collect();
        let mut ranges = vec![0..0; cells.len()];
        for cell in order {
            let share = cells[cell].instances / u64::from(self.count);
            let left_over = cells[cell].instances % u64::from(self.count);
            let takers: Vec<(u128, u32)> =
                (0..left_over).filter_map(|_| loads.pop()).map(|Reverse(load)| load).collect();
            let extra_before = |shard: u32| takers.iter().filter(|taker| taker.1 < shard).count() as u64;
            let start = |shard: u32| share * u64::from(shard) + extra_before(shard);
            ranges[cell] = start(self.index)..start(self.index + 1);
            loads.extend(takers.iter().map(|&(load, shard)| Reverse((load + cost(&cells[cell]), shard))));
        }
        ranges
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Self::new(index.parse().ok()?, count.parse().ok()?));
        shard.ok_or(ValueError::Shard)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Campaign, InstanceCount, SweepPlan};

    #[test]
    fn shards_tile_each_cell_and_cost_the_same() {
        let lengths = vec![10, 1000, 900_000, 1_000_000, 1_100_000];
        let sweep = SweepPlan {
            lengths,
            algorithms: vec!["mm".into()],
            instances: InstanceCount::Items(9_000_000),
            ..SweepPlan::default()
        };
        let campaign = Campaign::new(
            &sweep.into(),
            &Default::default(),
            &Default::default(),
            &mut crate::Notes::default(),
        )
        .unwrap();
        let cells = campaign.cells();
        for count in [1, 2, 7, 20] {
            let mut ends = vec![0; cells.len()];
            let mut items = Vec::new();
            for index in 0..count {
                let ranges = Shard { index, count }.ranges(cells);
                assert!(ranges.iter().map(|range| range.start).eq(ends));
                ends = ranges.iter().map(|range| range.end).collect();
                items.push(
                    ranges
                        .iter()
                        .zip(cells)
                        .map(|(range, cell)| (range.end - range.start) * cell.n)
                        .sum::<u64>(),
                );
            }
            assert!(cells.iter().map(|cell| cell.instances).eq(ends));
            assert!(items.iter().max().unwrap() - items.iter().min().unwrap() <= 1_100_000, "{items:?}");
        }
    }
}
