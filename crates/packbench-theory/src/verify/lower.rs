//! Checks that the adversaries force what the theorems say, on every algorithm of the class.

use packbench_core::{Algorithm, Class, ItemLimit, Registry};
use rayon::prelude::*;

use super::{Counterexample, Finding, Fraction, LowerClaim, decimal, whole};
use crate::{Adversary, Game, Planted, play_theorem_4};

/// Besides the defaults, these try the theorems' dependence on B.
const VARIANTS: [&str; 7] = ["mmb:1", "mmb:5", "nkf:1", "nkf:5", "bbf:1", "bbf:5", "harmonic:1"];

impl LowerClaim {
    /// The classes nest on a sorted instance: an online algorithm is a pre-sorted one there, and that is a
    /// max-min one that never takes the tail. `best-max-min` stands for all max-min algorithms with one bin.
    fn binds(&self, algorithm: &Algorithm, k: ItemLimit) -> bool {
        let is_in_class = match self.class {
            Class::Online => algorithm.class() == Class::Online,
            Class::PreSorted => matches!(algorithm.class(), Class::Online | Class::PreSorted),
            _ => true,
        };
        is_in_class
            && self.open_bins.is_none_or(|most| algorithm.open_bins(k).is_some_and(|bins| bins <= most))
    }

    fn is_adaptive(&self) -> bool {
        self.adversary == "thm4"
    }

    fn statement(&self) -> String {
        let space = match self.open_bins {
            Some(1) => "1-bounded",
            Some(_) => "B-bounded",
            None => "unbounded",
        };
        let saving = match (self.constant, self.per_open_bin) {
            (constant, per_bin) if per_bin == whole(0) => constant.to_string(),
            (_, per_bin) if per_bin == whole(1) => "B".to_owned(),
            (_, per_bin) => format!("{per_bin}B"),
        };
        let levels =
            if self.adversary == "thm6" { format!(", with K = {}", self.parameter) } else { String::new() };
        let unit = if self.is_adaptive() { "OPT" } else { "m" };
        format!(
            "every {} {space} ≥ {}·{unit} − {saving}{levels}",
            self.class,
            super::exact_or_decimal(self.ratio)
        )
    }

    /// The algorithm's ratio on the instance, unless it breaks the claim.
    fn try_on(&self, algorithm: &Algorithm, planted: &Planted, m: u32) -> Result<Fraction, Counterexample> {
        let k = planted.limits.k;
        let game = if self.is_adaptive() {
            play_theorem_4(algorithm, m)
        } else {
            planted.bins_used_by(algorithm, k).map(|bins| Game { planted: planted.clone(), bins })
        };
        let Game { planted, bins } =
            game.map_err(|error| Counterexample::new(&planted.sizes, planted.limits, error))?;
        let against = |detail: String| Counterexample::new(&planted.sizes, planted.limits, detail);
        let optimum = planted
            .check(k)
            .map_err(|violation| against(format!("the certificate is no packing: {violation}")))?;
        let open_bins = whole(algorithm.open_bins(k).unwrap_or(0) as usize);
        let units = whole(if self.is_adaptive() { optimum } else { m as usize });
        let least = self.ratio * units - self.constant - self.per_open_bin * open_bins;
        if whole(bins) < least {
            return Err(against(format!("{} used {bins} bins, below {}", algorithm.name(), decimal(least))));
        }
        Ok(whole(bins) / whole(optimum))
    }

    fn check(&self, algorithms: &[Algorithm]) -> Finding {
        let adversary = Adversary::find(self.adversary).expect("a claim names an adversary");
        let (mut best, mut violation, mut k) = (None, None, ItemLimit::NONE);
        for &m in &self.lengths {
            let planted = adversary
                .build(Some(m.into()), Some(self.parameter))
                .expect("a claim's parameters are valid");
            (best, k) = (None::<(Fraction, &str)>, planted.limits.k);
            let is_opponent = |algorithm: &&Algorithm| {
                self.binds(algorithm, k) && algorithm.suits(planted.limits, planted.sizes.len()).is_ok()
            };
            for algorithm in algorithms.iter().filter(is_opponent) {
                match self.try_on(algorithm, &planted, m) {
                    Ok(ratio) if best.is_none_or(|(least, _)| ratio < least) => {
                        best = Some((ratio, algorithm.name()))
                    }
                    Ok(_) => {}
                    Err(counterexample) => violation = violation.or(Some(counterexample)),
                }
            }
        }
        Finding {
            source: self.source.to_owned(),
            k: Some(k),
            claim: self.statement(),
            measured: best.map(|(ratio, name)| format!("{} ({name})", decimal(ratio))).unwrap_or_default(),
            instances: self.lengths.len() as u64,
            violation,
        }
    }
}

/// Checks each claim against every registered algorithm that it binds. The measured value is the least
/// ratio that any of them has on the largest instance.
pub fn check_lower(claims: &[LowerClaim], registry: &Registry) -> Vec<Finding> {
    let variants = VARIANTS.iter().filter_map(|name| registry.find(name).ok());
    let algorithms: Vec<Algorithm> = registry.algorithms().chain(variants).collect();
    claims.par_iter().map(|claim| claim.check(&algorithms)).collect()
}
