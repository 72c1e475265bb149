//! Branch and price: fills one bin at a time, guided and pruned by the LP of what remains.
//!
//! A node picks an item and has a child for each way to fill its bin that the LP's prices do not rule
//! out. Following the LP's favourite at every node is a dive. Each round allows more departures from
//! the favourites, and a round that had to leave nothing out has proved the best packing optimal.
//! Between rounds, the [`Shortlist`] has a turn.

use std::collections::HashMap;

use crate::budget::{Budget, Spent};
use crate::heuristics::least_slack;
use crate::knapsack::{Around, Knapsack};
use crate::problem::{Kinds, Packing, Pattern, bins_in, clipped, remove, repeats};
use crate::relaxation::{self, Relaxation, Wanted};
use crate::shortlist::{Shortlist, Verdict};

/// Deeper than this the search gives up on a proof, to bound its stack and its memory.
const MAX_DEPTH: usize = 600;
/// The most numbers kept to recognise remainders that are known to be hopeless.
const MAX_REMEMBERED: usize = 1 << 23;
/// The steps of a turn of the shortlist. They double from round to round.
const SHORTLIST_STEPS: u64 = 100_000_000;
/// How near to its optimum the LP of a node is solved.
pub const DIVING_GAP: f64 = 0.01;

pub struct Search<'a> {
    pub kinds: &'a Kinds,
    pub knapsack: &'a mut Knapsack,
    pub budget: &'a mut Budget,
    /// A packing must have fewer bins than this to be of interest.
    pub to_beat: usize,
    /// No packing has fewer bins than this.
    pub bound: usize,
    pub best: Option<Packing>,
}

#[derive(Default)]
struct Round {
    number: usize,
    /// Whether the bins that the LP uses whole are fixed together. That is quick, and proves nothing.
    rounds_down: bool,
    path: Packing,
    depth: usize,
    /// For some remainders, a number of bins that is too few.
    hopeless: HashMap<Vec<u32>, usize>,
}

impl Search<'_> {
    /// Searches until `bound` meets `to_beat`.
    pub fn run(&mut self, demand: &[u32], root: &Relaxation) -> Result<(), Spent> {
        const ROUNDS_OF_ROUNDING_DOWN: usize = 5;
        let mut round = Round::default();
        let mut too_long_at = None;
        while self.bound < self.to_beat {
            round.rounds_down = true;
            let mut is_proved = round.number < ROUNDS_OF_ROUNDING_DOWN
                && self.branch(demand, root, round.number, &mut round)?;
            round.rounds_down = false;
            // A proof needs far more departures than a better packing does, so they soon grow quickly.
            let departures = round.number << (round.number / 3).min(8);
            is_proved = is_proved || self.branch(demand, root, departures, &mut round)?;
            if is_proved {
                self.bound = self.to_beat;
            }
            round.number += 1;
            if self.bound < self.to_beat && too_long_at != Some(self.bound) {
                let bins = self.bound;
                too_long_at = self.try_shortlist(demand, root, round.number)?.then_some(bins);
            }
        }
        Ok(())
    }

    /// Tries to settle whether `bound` bins are enough. Returns whether the list is too long for that.
    fn try_shortlist(&mut self, demand: &[u32], root: &Relaxation, round: usize) -> Result<bool, Spent> {
        let tools = (&mut *self.knapsack, &mut *self.budget);
        let Some(shortlist) = Shortlist::new(self.kinds, demand, self.bound, root, tools)? else {
            return Ok(true);
        };
        match self
            .budget
            .within(SHORTLIST_STEPS << round.min(20), |budget| shortlist.search(round, budget))?
        {
            Some(Verdict::Packed(packing)) => (self.to_beat, self.best) = (bins_in(&packing), Some(packing)),
            Some(Verdict::Impossible) => self.bound += 1,
            Some(Verdict::Open) | None => {}
        }
        Ok(false)
    }

    /// The bins that the remainder may use, if there are any to spare.
    fn allowance(&self, round: &Round) -> Option<usize> {
        self.to_beat.checked_sub(bins_in(&round.path) + 1).filter(|_| self.bound < self.to_beat)
    }

    /// Adds `bins` to the path and searches on. Returns whether nothing better can lie that way.
    fn descend(
        &mut self,
        demand: &[u32],
        parent: &Relaxation,
        bins: Packing,
        departures: usize,
        round: &mut Round,
    ) -> Result<bool, Spent> {
        let mut rest = demand.to_vec();
        bins.iter().for_each(|(pattern, count)| remove(&mut rest, pattern, *count));
        let inherited = inherit(parent, &bins, &rest);
        let length = round.path.len();
        round.path.extend(bins);
        round.depth += 1;
        let exhausted = self.visit(rest, parent, inherited, departures, round);
        round.depth -= 1;
        round.path.truncate(length);
        exhausted
    }

    fn visit(
        &mut self,
        rest: Vec<u32>,
        parent: &Relaxation,
        inherited: Option<Relaxation>,
        departures: usize,
        round: &mut Round,
    ) -> Result<bool, Spent> {
        let completion = least_slack(self.kinds, &rest, 1, self.budget)?;
        if bins_in(&round.path) + bins_in(&completion) < self.to_beat {
            let packing = [round.path.as_slice(), &completion].concat();
            self.to_beat = bins_in(&packing);
            self.best = Some(packing);
        }
        let Some(allowance) = self.allowance(round) else { return Ok(true) };
        let known = parent.certificate.bound(&rest).max(1);
        if known > allowance || round.hopeless.get(&rest).is_some_and(|&too_few| allowance <= too_few) {
            return Ok(true);
        }
        let relaxation = match inherited {
            Some(relaxation) => relaxation,
            None => {
                let seeds = parent.seeds().chain(completion.iter().map(|(pattern, _)| pattern));
                let wanted = Wanted { settles: allowance + 1, gap: DIVING_GAP, known: allowance };
                relaxation::solve(self.kinds, &rest, seeds, wanted, (self.knapsack, self.budget), |_| {})?
            }
        };
        let exhausted = self.branch(&rest, &relaxation, departures, round)?;
        if let Some(allowance) = self
            .allowance(round)
            .filter(|_| exhausted && round.hopeless.len() * (rest.len() + 16) < MAX_REMEMBERED)
        {
            round.hopeless.insert(rest, allowance);
        }
        Ok(exhausted)
    }

    fn branch(
        &mut self,
        demand: &[u32],
        lp: &Relaxation,
        departures: usize,
        round: &mut Round,
    ) -> Result<bool, Spent> {
        self.budget.spend(200 * lp.spares.len() + demand.len())?;
        let is_hopeless = |search: &Self, round: &Round| {
            search.allowance(round).is_none_or(|bins| lp.certificate.bound(demand) > bins)
        };
        if is_hopeless(self, round) {
            return Ok(true);
        }
        if round.depth == MAX_DEPTH {
            return Ok(false);
        }
        if round.rounds_down {
            let whole = whole_bins(lp, demand);
            if !whole.is_empty() {
                self.descend(demand, lp, whole, departures, round)?;
                return Ok(is_hopeless(self, round));
            }
        }

        let mut favourites: Vec<&(Pattern, f64)> = lp.solution.iter().collect();
        favourites.sort_by(|a, b| b.1.total_cmp(&a.1));
        let Some(kind) = favourites.first().map(|(pattern, _)| pattern[0].0) else { return Ok(false) };
        let mut tried = Vec::<Pattern>::new();
        let mut exhausted = true;
        for (pattern, _) in
            favourites.into_iter().filter(|(pattern, _)| pattern.iter().any(|entry| entry.0 == kind))
        {
            let Some(departures) = departures.checked_sub(tried.len().min(1)) else {
                return Ok(is_hopeless(self, round));
            };
            let mut pattern = pattern.clone();
            self.kinds.top_up(&mut pattern, demand);
            if !tried.contains(&pattern) && !is_hopeless(self, round) {
                exhausted &= self.descend(demand, lp, vec![(pattern.clone(), 1)], departures, round)?;
                tried.push(pattern);
            }
        }
        let Some(allowance) = self.allowance(round).filter(|_| !is_hopeless(self, round)) else {
            return Ok(true);
        };
        if round.rounds_down || departures == 0 && !exhausted {
            return Ok(false);
        }

        let certificate = &lp.certificate;
        let least = certificate.least_bin_worth(demand, allowance).max(0) as i64;
        let around = Around { kind, least, nodes: 2000 << round.number.min(9) };
        let Some(mut others) =
            self.knapsack.list_around(self.kinds, demand, &certificate.prices, around, self.budget)?
        else {
            return Ok(false);
        };
        others.retain(|(_, pattern)| !tried.contains(pattern));
        others.sort_by_key(|(worth, pattern)| (-worth, self.kinds.left_by(pattern).0));
        for (rank, (_, pattern)) in others.into_iter().enumerate() {
            // The further down the list, the more departures a pattern counts for.
            let Some(departures) = departures.checked_sub(1 + (rank + 1).ilog2() as usize) else {
                return Ok(is_hopeless(self, round));
            };
            exhausted &= self.descend(demand, lp, vec![(pattern, 1)], departures, round)?;
        }
        Ok(exhausted)
    }
}

/// The bins that the LP uses whole.
fn whole_bins(lp: &Relaxation, demand: &[u32]) -> Packing {
    let mut rest = demand.to_vec();
    let mut whole = Packing::new();
    for (pattern, bins) in &lp.solution {
        let bins = ((bins + 1e-4) as u32).min(repeats(pattern, &rest));
        if bins > 0 {
            remove(&mut rest, pattern, bins);
            whole.push((pattern.clone(), bins));
        }
    }
    whole
}

/// If one bin was fixed that the LP used whole, and its solution still has such a bin to offer, the rest
/// of that solution is as good as a new one.
fn inherit(parent: &Relaxation, fixed: &Packing, rest: &[u32]) -> Option<Relaxation> {
    let [(fixed, 1)] = &fixed[..] else { return None };
    let place = parent.solution.iter().position(|(pattern, bins)| pattern == fixed && *bins > 1.0 - 1e-4)?;
    let mut child = parent.clone();
    child.solution[place].1 -= 1.0;
    child.solution.iter_mut().for_each(|(pattern, _)| *pattern = clipped(pattern, rest));
    child.solution.retain(|(pattern, bins)| *bins > 1e-4 && !pattern.is_empty());
    child.solution.iter().any(|(_, bins)| *bins > 1.0 - 1e-4).then_some(child)
}
