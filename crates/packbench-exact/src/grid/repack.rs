//! Improves a large packing: the small solver packs the items of its poorest bins again, into one bin less.

use packbench_core::Limits;
use packbench_simd::Level;

use super::draft::GridDraft;
use super::thinned::ThinnedPacking;
use crate::Solution;
use crate::budget::{Budget, Spent};
use crate::reduce::UNPACKED;
use crate::small::{MAX_ITEMS, MOST_IN_A_BIN, SmallSolver};

/// More seldom help, and each doubles the time of a failure.
const TURNS: u32 = 5;

#[derive(Clone, Copy, Default)]
struct Contents {
    worth: i64,
    items: usize,
}

pub struct Repacker {
    small: SmallSolver,
    /// The numbers of the poorest bins.
    chosen: Vec<u32>,
    /// For each bin, its place among those, or [`UNPACKED`].
    place_of_bin: Vec<u32>,
}

impl Repacker {
    pub fn new(level: Level) -> Self {
        Self { small: SmallSolver::new(level), chosen: Vec::new(), place_of_bin: Vec::new() }
    }

    /// Says whether it saved a bin. `draft` has the items of `packing`.
    pub fn save_a_bin(
        &mut self,
        draft: &GridDraft,
        limits: Limits<u64>,
        packing: &mut ThinnedPacking,
        budget: &mut Budget,
    ) -> Result<bool, Spent> {
        budget.spend(20 * packing.assignment.len())?;
        self.choose_poorest(draft, packing);
        if self.chosen.len() < 2 {
            return Ok(false);
        }
        let place_of = |item: usize| self.place_of_bin[packing.assignment[item] as usize];
        let items: Vec<usize> = (0..draft.sizes.len()).filter(|&item| place_of(item) != UNPACKED).collect();
        let sizes: Vec<u64> = items.iter().map(|&item| draft.sizes[item] as u64).collect();
        let mut places = vec![0; items.len()];
        let bins = self.chosen.len();
        let asked = Solution { bins, ..Solution::at_least(bins - 1) };
        if self.small.solve((&sizes, limits), asked, TURNS, &mut places, budget).bins == bins {
            return Ok(false);
        }
        for (&item, &place) in items.iter().zip(&places) {
            packing.assignment[item] = self.chosen[place as usize];
        }
        close_gaps(packing);
        Ok(true)
    }

    fn choose_poorest(&mut self, draft: &GridDraft, packing: &ThinnedPacking) {
        let mut bins = vec![Contents::default(); packing.bins];
        for (&bin, worth) in packing.assignment.iter().zip(&draft.worths) {
            bins[bin as usize].worth += worth;
            bins[bin as usize].items += 1;
        }
        self.chosen.clear();
        self.chosen.extend((0..packing.bins as u32).filter(|&bin| bins[bin as usize].items <= MOST_IN_A_BIN));
        self.chosen.sort_by_key(|&bin| bins[bin as usize].worth);
        self.place_of_bin.clear();
        self.place_of_bin.resize(packing.bins, UNPACKED);
        let mut items = 0;
        for place in 0..self.chosen.len() {
            let bin = self.chosen[place] as usize;
            items += bins[bin].items;
            if items > MAX_ITEMS {
                return self.chosen.truncate(place);
            }
            self.place_of_bin[bin] = place as u32;
        }
    }
}

/// Numbers the bins anew, without those that are empty.
fn close_gaps(packing: &mut ThinnedPacking) {
    let mut numbers = vec![UNPACKED; packing.bins];
    packing.bins = 0;
    for bin in &mut packing.assignment {
        let number = &mut numbers[*bin as usize];
        if *number == UNPACKED {
            *number = packing.bins as u32;
            packing.bins += 1;
        }
        *bin = *number;
    }
}
