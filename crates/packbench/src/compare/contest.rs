//! The algorithms on one set under one k, from their bins to their rows.

use super::measure::Optimum;
use super::statistics::{holm, signed_rank_test};
use super::{Comparison, ComparisonResults, InstanceRow, InstanceSet, SetPairRow, SetRow, Status};
use crate::{Algorithm, ItemLimit};

/// What came of an algorithm on a set.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// The bins of each instance.
    Bins(Vec<usize>),
    /// The first instance on which it failed, and why.
    #[allow(missing_docs)]
    Error { position: usize, cause: String },
    /// It took more than so many seconds.
    Timeout(f64),
}

pub struct Contest<'a> {
    pub set: &'a InstanceSet,
    pub k: ItemLimit,
    /// Each with its outcome, once there is one.
    pub entries: Vec<(Algorithm, Option<Outcome>)>,
    /// For each instance.
    pub optima: Vec<Optimum>,
}

impl Contest<'_> {
    /// The algorithms that packed every instance, with their bins.
    fn finishers(&self) -> Vec<(&Algorithm, &[usize])> {
        let mut finishers = Vec::new();
        for (algorithm, outcome) in &self.entries {
            if let Some(Outcome::Bins(bins)) = outcome {
                finishers.push((algorithm, bins.as_slice()));
            }
        }
        finishers
    }

    pub fn add_rows(&mut self, comparison: &Comparison, results: &mut ComparisonResults) {
        // A host's heuristics ran apart from the others, and may have the best packing.
        for (_, outcome) in &self.entries {
            let Some(Outcome::Bins(bins)) = outcome else { continue };
            for (optimum, &bins) in self.optima.iter_mut().zip(bins) {
                optimum.bins = optimum.bins.min(bins);
            }
        }
        for (algorithm, outcome) in &self.entries {
            results.summary.push(self.set_row(
                algorithm,
                outcome.as_ref().expect("all have run"),
                comparison,
            ));
        }
        self.add_instance_rows(comparison, &mut results.instances);
        results.pairs.extend(self.pair_rows());
    }

    fn set_row(&self, algorithm: &Algorithm, outcome: &Outcome, comparison: &Comparison) -> SetRow {
        let instances = self.optima.len();
        let row = SetRow {
            set: self.set.name.clone(),
            k: self.k,
            algo: algorithm.name().to_owned(),
            status: Status::Ok,
            instances: instances as u64,
            mean_bins: None,
            excess: None,
            wins: None,
            mean_rank: None,
            cause: None,
            bound: comparison.bound_for(self.set),
            sole_wins: None,
            excess_over_best: None,
            known_optima: self.optima.iter().filter(|optimum| optimum.is_optimal()).count() as u64,
            shuffled: self.set.members.iter().filter_map(|member| comparison.shuffle_of(member)).count()
                as u64,
        };
        let bins = match outcome {
            Outcome::Bins(bins) => bins,
            Outcome::Error { position, cause } => {
                let cause = format!("{}: {cause}", self.set.place_of(*position));
                return SetRow { status: Status::Error, cause: Some(cause), ..row };
            }
            Outcome::Timeout(seconds) => {
                let cause = format!("it took more than {seconds} s for this set");
                return SetRow { status: Status::Timeout, cause: Some(cause), ..row };
            }
        };
        let finishers = self.finishers();
        let mut wins = 0;
        let mut sole_wins = 0;
        let mut ranks = 0.0;
        for (position, &own) in bins.iter().enumerate() {
            let fewer = finishers.iter().filter(|(_, bins)| bins[position] < own).count();
            let equal = finishers.iter().filter(|(_, bins)| bins[position] == own).count();
            wins += u64::from(fewer == 0);
            sole_wins += u64::from(fewer == 0 && equal == 1);
            ranks += fewer as f64 + (equal + 1) as f64 / 2.0;
        }
        let all_bins: usize = bins.iter().sum();
        // Only instances without items have a bound of 0, and they take no bins.
        let excess_over = |fewer: usize| (all_bins as f64 - fewer as f64) / fewer.max(1) as f64;
        SetRow {
            mean_bins: Some(all_bins as f64 / instances as f64),
            excess: Some(excess_over(self.optima.iter().map(|optimum| optimum.lower_bound).sum())),
            excess_over_best: Some(excess_over(self.optima.iter().map(|optimum| optimum.bins).sum())),
            wins: Some(wins),
            mean_rank: Some(ranks / instances as f64),
            sole_wins: Some(sole_wins),
            ..row
        }
    }

    fn add_instance_rows(&self, comparison: &Comparison, rows: &mut Vec<InstanceRow>) {
        let finishers = self.finishers();
        for (position, (member, optimum)) in self.set.members.iter().zip(&self.optima).enumerate() {
            let instance = &member.instance;
            rows.extend(finishers.iter().map(|(algorithm, bins)| InstanceRow {
                set: self.set.name.clone(),
                k: self.k,
                algo: algorithm.name().to_owned(),
                position,
                instance: instance.name().to_owned(),
                n: instance.n(),
                capacities: instance.capacities().collect(),
                bins: bins[position],
                lower_bound: optimum.lower_bound,
                best_bins: optimum.bins,
                file: member.file.clone(),
                shuffle_seed: comparison.shuffle_of(member),
            }));
        }
    }

    fn pair_rows(&self) -> Vec<SetPairRow> {
        let finishers = self.finishers();
        let mut rows = Vec::new();
        for (place, (algorithm, ours)) in finishers.iter().enumerate() {
            for (versus, theirs) in &finishers[place + 1..] {
                let differences: Vec<i64> =
                    ours.iter().zip(*theirs).map(|(&a, &b)| a as i64 - b as i64).collect();
                let count = |sign: i64| differences.iter().filter(|one| one.signum() == sign).count() as u64;
                rows.push(SetPairRow {
                    set: self.set.name.clone(),
                    k: self.k,
                    algo: algorithm.name().to_owned(),
                    versus: versus.name().to_owned(),
                    instances: differences.len() as u64,
                    wins: count(-1),
                    ties: count(0),
                    losses: count(1),
                    mean_difference: differences.iter().sum::<i64>() as f64 / differences.len() as f64,
                    p_value: signed_rank_test(&differences),
                    p_holm: 1.0,
                });
            }
        }
        let corrected = holm(&rows.iter().map(|row| row.p_value).collect::<Vec<_>>());
        for (row, p_holm) in rows.iter_mut().zip(corrected) {
            row.p_holm = p_holm;
        }
        rows
    }
}
