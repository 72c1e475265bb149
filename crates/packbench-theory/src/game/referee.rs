//! Stands between an adversary and an algorithm. An algorithm cannot be cloned or wound back, but it is
//! deterministic, so the referee answers each question by replaying the items so far.

use std::iter::repeat_n;

use packbench_core::{Algorithm, ItemLimit, Limits, PackError, Step, Workspace, bins_of};

use super::{Ending, Foul, Game, Played};
use crate::{Planted, trace};

/// A question on the last item, given the capacity and each item's size and bin.
pub type Test = fn(u128, &[u128], &[u32]) -> bool;

pub fn opens_a_bin(_: u128, _: &[u128], bins: &[u32]) -> bool {
    bins.split_last().is_some_and(|(last, earlier)| !earlier.contains(last))
}

pub struct Referee<'a> {
    algorithm: &'a Algorithm,
    workspace: Workspace<u128>,
    pub limits: Limits,
    /// The items given so far.
    sizes: Vec<u128>,
    /// The bins of the last replay.
    bins: Vec<u32>,
    /// The items that a probe expected to fail its test.
    expectations: Vec<(usize, Test)>,
    is_exact: Option<bool>,
    endings: Vec<Ending>,
}

impl<'a> Referee<'a> {
    /// The adversary sets the capacity before its first item.
    pub fn new(algorithm: &'a Algorithm, k: ItemLimit) -> Self {
        Self {
            algorithm,
            workspace: Default::default(),
            limits: Limits { capacity: 0, k },
            sizes: Default::default(),
            bins: Default::default(),
            expectations: Default::default(),
            is_exact: Default::default(),
            endings: Default::default(),
        }
    }

    pub fn give(&mut self, size: u128, count: u32) {
        self.sizes.extend(repeat_n(size, count as usize));
    }

    /// Gives an item to an online algorithm, and says whether it passed the test.
    pub fn give_and_see(&mut self, size: u128, test: Test) -> Played<bool> {
        self.give(size, 1);
        self.replay()?;
        Ok(test(self.limits.capacity, &self.sizes, &self.bins))
    }

    /// Gives `greater` if that would pass the test, and says so. Otherwise it gives `lesser`, and expects that to fail.
    pub fn probe(&mut self, greater: u128, lesser: u128, test: Test) -> Played<bool> {
        let passed = self.give_and_see(greater, test)?;
        if !passed {
            let last = self.sizes.len() - 1;
            self.sizes[last] = lesser;
            self.expectations.push((last, test));
        }
        Ok(passed)
    }

    fn replay(&mut self) -> Played {
        self.bins.resize(self.sizes.len(), 0);
        let packed = self.workspace.assign(self.algorithm, &self.sizes, self.limits, &mut self.bins);
        packed.map(drop).map_err(|error| foul(error, &self.sizes, self.limits))
    }

    /// Records the ending in which these sizes, each so many times, follow the items so far and then the input stops.
    pub fn could_end_with(&mut self, more: &[(u128, u32)]) -> Played {
        let more = more.iter().flat_map(|&(size, count)| repeat_n(size, count as usize));
        let sizes = self.sizes.iter().copied().chain(more).collect();
        self.could_be(Planted::solved(self.limits, sizes)).map(drop)
    }

    /// Records a whole instance as an ending, and returns the algorithm's steps on it.
    pub fn could_be(&mut self, planted: Planted) -> Played<Vec<Step>> {
        let failed = |error: PackError| foul(error, &planted.sizes, planted.limits);
        let invalid = |violation| PackError::Invalid { algorithm: "the adversary".to_owned(), violation };
        planted.check(planted.limits.k).map_err(invalid).map_err(failed)?;
        let steps =
            trace(&mut self.workspace, self.algorithm, &planted.sizes, planted.limits).map_err(failed)?;
        self.endings.push(Ending { bins: bins_of(&steps), planted });
        Ok(steps)
    }

    /// Finds out whether any probe so far has misled. Later ones no longer count.
    pub fn settle_exactness(&mut self) -> Played<bool> {
        if let Some(is_exact) = self.is_exact {
            return Ok(is_exact);
        }
        if !self.expectations.is_empty() {
            self.replay()?;
        }
        let passed = |&(item, test): &(usize, Test)| {
            test(self.limits.capacity, &self.sizes[..=item], &self.bins[..=item])
        };
        Ok(*self.is_exact.insert(!self.expectations.iter().any(passed)))
    }

    pub fn finish(mut self) -> Played<Game> {
        Ok(Game { is_exact: self.settle_exactness()?, endings: self.endings })
    }
}

fn foul(error: PackError, sizes: &[u128], limits: Limits) -> Box<Foul> {
    Box::new(Foul { error, sizes: sizes.to_vec(), limits })
}
