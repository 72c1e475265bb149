//! Sum of Squares without k and without an assignment, as one vector pass over the loads for each item.
//!
//! An item of size s moves a bin from load h to h + s. With N bins at h and M at h + s, that changes the sum
//! of squares by (2M + 1) − (2N − 1). One table holds the first term for each load and another the second, so
//! the best h is the least entry of one table plus the other, shifted by s. The second table also has −h in
//! its low bits, so that the least entry names its load, and of equals the highest wins.
//!
//! Each item waits for the one before, so a batch packs a few instances side by side to fill the wait.

use fearless_simd::prelude::*;

use crate::vector::{LANES, LaneRow};

/// The cost of what cannot be done. Two of them still do not overflow.
const NEVER: i32 = 1 << 29;
/// Real costs must stay below this, to be told from [`NEVER`]. That allows a load 32,767 bins or more.
const MOST: i32 = NEVER / 4;
const SIDE_BY_SIDE: usize = 4;

/// The two tables of one instance.
struct Costs<'a> {
    /// Of bringing a bin to each load.
    arriving: &'a mut [i32],
    /// Of taking a bin from each load.
    leaving: &'a mut [i32],
    capacity: usize,
    /// A cost of 1, above the bits that hold a load.
    unit: i32,
}

impl Costs<'_> {
    /// Empty bins and full ones are not in the sum. Mending that afterwards spares the update a branch.
    #[inline(always)]
    fn forget_empty_and_full(&mut self) {
        self.leaving[0] = 0;
        self.arriving[0] = 0;
        self.arriving[self.capacity] = 0;
    }

    /// The best of the first `loads` loads for an item. They are a whole number of vectors.
    #[inline(always)]
    fn best_load<V: Simd>(&self, simd: V, size: usize, loads: usize) -> usize {
        let to = &self.arriving[size..][..loads];
        let from = &self.leaving[..loads];
        let lanes = V::i32s::LEN;
        let mut least = V::i32s::splat(simd, i32::MAX);
        for (to, from) in to.chunks_exact(lanes).zip(from.chunks_exact(lanes)) {
            least = least.min(V::i32s::from_slice(simd, from) + V::i32s::from_slice(simd, to));
        }
        (-least.reduce_min() & (self.unit - 1)) as usize
    }

    /// Returns whether the costs are still small enough.
    #[inline(always)]
    fn move_bin(&mut self, from: usize, to: usize) -> bool {
        for (load, change) in [(from, -2 * self.unit), (to, 2 * self.unit)] {
            let cost = self.arriving[load] + change;
            let leaving = 2 * self.unit - cost - load as i32;
            self.arriving[load] = cost;
            self.leaving[load] = std::hint::select_unpredictable(cost > self.unit, leaving, NEVER);
        }
        self.forget_empty_and_full();
        self.arriving[to] < MOST
    }
}

#[derive(Default)]
pub struct SumOfSquares {
    tables: Vec<i32>,
}

impl SumOfSquares {
    /// The bins of `N` instances, given the first item of each, then the second, and so on. There is at least
    /// one. `None` means that one load had too many bins.
    #[inline(always)]
    pub fn count<V: Simd, const N: usize>(
        &mut self,
        simd: V,
        items: impl Iterator<Item = [usize; N]>,
        capacity: usize,
    ) -> Option<[usize; N]> {
        let unit = (capacity + 1).next_power_of_two() as i32;
        let lanes = V::i32s::LEN;
        let loads = capacity + 1 + lanes;
        self.tables.clear();
        self.tables.resize(N * 3 * loads, NEVER);
        let mut tables = self.tables.chunks_exact_mut(3 * loads);
        let mut costs: [Costs; N] = std::array::from_fn(|_| {
            let (leaving, arriving) = tables.next().expect("one for each instance").split_at_mut(loads);
            arriving[..capacity].fill(unit);
            Costs { arriving, leaving, capacity, unit }
        });
        costs.iter_mut().for_each(Costs::forget_empty_and_full);

        let mut bins = [0; N];
        for sizes in items {
            // With one length for all, the CPU mispredicts the end of the pass only once.
            let loads = (capacity + 1 - sizes.into_iter().fold(capacity, usize::min)).next_multiple_of(lanes);
            let mut best = [0; N];
            for instance in 0..N {
                best[instance] = costs[instance].best_load(simd, sizes[instance], loads);
            }
            for instance in 0..N {
                let from = best[instance];
                let size = sizes[instance];
                // An item of size 0 changes no load, and opens a bin only if it is the first.
                bins[instance] += usize::from((from == 0) & (size > 0));
                if !costs[instance].move_bin(from, from + size) {
                    return None;
                }
            }
        }
        Some(bins.map(|bins| bins.max(1)))
    }

    /// The bins of each lane.
    #[inline(always)]
    pub fn count_lanes<V: Simd>(&mut self, simd: V, sizes: &[LaneRow], capacity: u32) -> Option<LaneRow> {
        let mut counts = LaneRow::default();
        for first in (0..LANES).step_by(SIDE_BY_SIDE) {
            let items = sizes.iter().map(|row| std::array::from_fn(|lane| row.0[first + lane] as usize));
            let bins: [usize; SIDE_BY_SIDE] = self.count(simd, items, capacity as usize)?;
            counts.0[first..][..SIDE_BY_SIDE].copy_from_slice(&bins.map(|bins| bins as u32));
        }
        Some(counts)
    }
}
