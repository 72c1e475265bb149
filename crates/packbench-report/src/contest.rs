//! Which algorithm is better, among those that ran on the same instances.

use std::cmp::Reverse;
use std::collections::HashMap;

use itertools::Itertools;

use crate::results::{Pair, Study, SummaryRecord};

/// The algorithms of a study that share n, k and the number of instances.
pub struct Contest<'a> {
    /// By rising mean bins. There is at least one.
    pub rows: Vec<&'a SummaryRecord>,
    pairs: HashMap<(&'a str, &'a str), &'a Pair>,
}

/// One algorithm against another, instance by instance.
#[derive(Clone, Copy)]
pub struct Duel {
    pub instances: u64,
    pub wins: u64,
    pub losses: u64,
    /// The first one's bins less the second's, and the conservative interval of that.
    pub mean: f64,
    pub interval: Option<(f64, f64)>,
}

impl Duel {
    /// Whether the first algorithm is worse beyond chance: by the interval of the mean difference, or by the
    /// sign test where the mean agrees. That test needs no allowance for rare large differences, so it tells
    /// close algorithms apart sooner.
    pub fn is_lost(self) -> bool {
        let lead = self.losses as f64 - self.wins as f64;
        let decided = self.losses as f64 + self.wins as f64;
        let loses_more_often = lead - 1.0 > 1.96 * decided.sqrt();
        self.interval.is_some_and(|(low, _)| low > 0.0) || loses_more_often && self.mean > 0.0
    }

    /// As the second algorithm sees it.
    pub fn reversed(self) -> Self {
        let interval = self.interval.map(|(low, high)| (-high, -low));
        Self { wins: self.losses, losses: self.wins, mean: -self.mean, interval, ..self }
    }
}

/// How an algorithm stands to the one with the fewest bins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// It is that one, or had the same bins on every instance.
    Level,
    /// The difference may be chance.
    Close,
    Behind,
}

pub fn contests(study: &Study) -> Vec<Contest<'_>> {
    let pairs =
        study.pairs.iter().filter(|pair| pair.instances > 0).into_group_map_by(|pair| (pair.n, pair.k));
    let rows = study.all_rows.iter().into_group_map_by(|row| (row.n, row.k, Reverse(row.instances)));
    let mut contests = Vec::new();
    for ((n, k, Reverse(instances)), rows) in rows.into_iter().sorted_by_key(|(key, _)| *key) {
        // A pair may have fewer instances than its rows, if the run began before pairs were kept.
        let within = pairs.get(&(n, k)).into_iter().flatten().filter(|pair| pair.instances <= instances);
        let mut pairs = HashMap::new();
        for &pair in within.sorted_by_key(|pair| pair.instances) {
            pairs.insert((pair.algo.as_str(), pair.versus.as_str()), pair);
            pairs.insert((pair.versus.as_str(), pair.algo.as_str()), pair);
        }
        let mut rows: Vec<&SummaryRecord> = rows.into_iter().unique_by(|row| &row.algo).collect();
        rows.sort_by(|a, b| a.mean_bins.total_cmp(&b.mean_bins).then(a.ratio.total_cmp(&b.ratio)));
        contests.push(Contest { rows, pairs });
    }
    contests
}

/// How many pairs of algorithms ran on the same instances and have no duel.
pub fn count_unpaired<'a>(studies: impl Iterator<Item = &'a Study>) -> usize {
    let mut unpaired = 0;
    for contest in studies.flat_map(contests) {
        let pairs = contest.rows.iter().tuple_combinations();
        unpaired += pairs.filter(|(ours, theirs)| contest.duel(ours, theirs).is_none()).count();
    }
    unpaired
}

impl Contest<'_> {
    /// `ours` against `theirs`, if they were paired.
    pub fn duel(&self, ours: &SummaryRecord, theirs: &SummaryRecord) -> Option<Duel> {
        let pair = self.pairs.get(&(ours.algo.as_str(), theirs.algo.as_str()))?;
        let Pair { instances, wins, losses, .. } = **pair;
        let mean = pair.mean_difference?;
        let interval = pair.difference_ci_low.zip(pair.difference_ci_high);
        let duel = Duel { instances, wins, losses, mean, interval };
        Some(if pair.algo == ours.algo { duel } else { duel.reversed() })
    }

    pub fn standing(&self, row: &SummaryRecord) -> Standing {
        let leader = self.rows[0];
        let duel = self.duel(row, leader);
        let ties_throughout = |duel: Duel| duel.instances == row.instances && duel.wins + duel.losses == 0;
        let loses_in_pairs = duel.is_some_and(Duel::is_lost);
        // Where pairs are lacking, intervals of the ratios that lie apart still tell.
        let lacks_pairs = duel.is_none_or(|duel| duel.instances < row.instances);
        let lies_apart = row.ratio_ci_low.zip(leader.ratio_ci_high).is_some_and(|(low, high)| low > high);
        if row.algo == leader.algo || duel.is_some_and(ties_throughout) {
            Standing::Level
        } else if loses_in_pairs || lacks_pairs && lies_apart {
            Standing::Behind
        } else {
            Standing::Close
        }
    }
}
