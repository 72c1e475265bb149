//! The solver for instances of a few hundred items, which takes microseconds.
//!
//! On random instances the cheap bound is mostly the optimum already, and what is missing is the packing. So it asks
//! whether that many bins are enough. Two methods take turns with efforts that double: a local search, which can say yes,
//! and an LP, which can say no. After a no it asks about one bin more. It does not branch, so an instance whose optimum is
//! above its LP bound stays open.

mod bin;
mod draft;
mod local_search;
mod lp;
mod pricing;
mod problem;
mod random;
mod simplex;

use packbench_core::{Limits, Size};
use packbench_simd::Level;

use crate::Solution;
use crate::budget::{Budget, Spent};
use crate::cheap_bounds::Crowding;
pub use bin::MOST_IN_A_BIN;
use draft::Draft;
use local_search::{LocalSearch, Run};
use lp::{Lp, Verdict};
use problem::Problem;
use random::Random;

/// The most items of an instance that is solved in microseconds. Their numbers must fit nine bits.
pub const MAX_ITEMS: usize = 500;
/// With more items for each bin, a [`bin::Bin`] would often be too short, and First Fit Decreasing is hard to beat.
const MAX_ITEMS_PER_BIN: usize = 24;

fn refill<T: Clone>(list: &mut Vec<T>, length: usize, value: T) {
    list.clear();
    list.resize(length, value);
}

/// It keeps its memory, but no result depends on what it solved before.
pub struct SmallSolver {
    level: Level,
    crowding: Crowding,
    problem: Problem,
    draft: Draft,
    search: LocalSearch,
    lp: Lp,
    /// The bin of each item in the draft.
    candidate: Vec<u32>,
}

impl SmallSolver {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            crowding: Crowding::default(),
            problem: Problem::default(),
            draft: Draft::default(),
            search: LocalSearch::default(),
            lp: Lp::default(),
            candidate: Vec::new(),
        }
    }

    pub fn suits(items: usize, bins: usize) -> bool {
        items <= MAX_ITEMS.min(MAX_ITEMS_PER_BIN * bins)
    }

    /// Narrows what is `known`, with so many turns for each number of bins. If it finds a better packing, that is in
    /// `assignment`, which has a place for each item.
    pub fn solve<S: Size>(
        &mut self,
        (sorted, limits): (&[S], Limits<S>),
        mut known: Solution,
        turns: u32,
        assignment: &mut [u32],
        budget: &mut Budget,
    ) -> Solution {
        known.lower_bound = self.crowding.raise(sorted, limits.capacity, known.lower_bound);
        while !known.is_optimal() {
            self.problem.load(sorted, limits, known.lower_bound);
            self.candidate.resize(sorted.len(), 0);
            self.problem.fix_emptiest_bins(&mut self.candidate);
            let verdict = self.take_turns(turns, budget);
            // A draft with too few bins, or one that the budget cut short, is often a single bin from the optimum.
            let bins = self.write_draft();
            if bins < known.bins {
                known.bins = bins;
                assignment.copy_from_slice(&self.candidate);
            }
            if !verdict.is_ok_and(|verdict| verdict == Verdict::TooFew) {
                break;
            }
            known.lower_bound += 1;
        }
        known
    }

    fn take_turns(&mut self, turns: u32, budget: &mut Budget) -> Result<Verdict, Spent> {
        self.level.run(
            #[inline(always)]
            || self.draft.start_greedily(&self.problem),
        );
        let items = self.problem.sizes.len();
        budget.spend(30 * items)?;
        self.search.random = Random::default();
        let has_many_per_bin = self.problem.has_many_per_bin();
        let last_lp_turn = turns / if has_many_per_bin { 4 } else { 2 };
        let mut verdict = Verdict::Unfinished;
        for turn in 0..turns {
            if turn > 0 && has_many_per_bin {
                budget.spend(10 * self.draft.start_tightly(&self.problem, 100 << turn.min(9)))?;
            }
            if self.draft.unpacked.is_empty() || self.search(turn, budget)? {
                break;
            }
            if turn == 0 {
                self.lp.start(&self.problem, &self.draft.bins);
            }
            if verdict == Verdict::Unfinished && turn <= last_lp_turn {
                let allowed = 6 * moves_in(turn, items) * items.max(100);
                let (found, steps) = self.level.run(
                    #[inline(always)]
                    || self.lp.run(&self.problem, allowed),
                );
                verdict = found;
                if budget.spend(steps).is_err() || verdict == Verdict::TooFew {
                    break;
                }
            }
        }
        Ok(verdict)
    }

    /// Gives the local search a turn, and says whether it packed all items.
    fn search(&mut self, turn: u32, budget: &mut Budget) -> Result<bool, Spent> {
        let run = Run {
            moves: moves_in(turn, self.problem.sizes.len()),
            noise_divisor: 100 << (turn % 5),
            charges_slots: turn % 3 == 2 && self.problem.k_binds,
        };
        let moves = self.level.run(
            #[inline(always)]
            || self.search.run(&self.problem, &mut self.draft, &run),
        );
        budget.spend(moves * LocalSearch::steps_per_move(&self.problem))?;
        Ok(self.draft.unpacked.is_empty())
    }

    /// Packs what the draft has left, and returns the number of bins.
    fn write_draft(&mut self) -> usize {
        self.draft.finish(&self.problem);
        let mut bins = self.problem.forced_bins;
        for bin in self.draft.bins.iter().filter(|bin| bin.len() > 0) {
            for &item in bin.items() {
                self.candidate[usize::from(self.problem.places[usize::from(item)])] = bins;
            }
            bins += 1;
        }
        bins as usize
    }
}

fn moves_in(turn: u32, items: usize) -> usize {
    items << turn.min(6)
}
