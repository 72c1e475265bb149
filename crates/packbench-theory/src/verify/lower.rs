//! Checks that the adversaries force what the claims say, on every algorithm of the field.

use packbench_core::Registry;
use rayon::prelude::*;

use super::field::{Played, least_forced};
use super::lower_claims::setting;
use super::{Contestants, Counterexample, Finding, LowerClaim, Space, decimal, exact_or_decimal, whole};

impl LowerClaim {
    /// Whom it binds, as the subject of a sentence.
    pub(super) fn subject(&self) -> String {
        match self.field {
            Contestants::Class(class, Space::Bounded) => format!("every {class} B-bounded"),
            Contestants::Class(class, space) => format!("every {class} {space}"),
            Contestants::Only(name) => name.to_owned(),
        }
    }

    fn statement(&self) -> String {
        let saving = match (self.constant, self.per_open_bin) {
            (_, per_bin) if per_bin == whole(1) => " − B".to_owned(),
            (_, per_bin) if per_bin > whole(0) => format!(" − {per_bin}B"),
            (constant, _) if constant > whole(0) => format!(" − {constant}"),
            _ => String::new(),
        };
        let place = match self.adversary {
            "thm6" => format!(", with K = {}", self.parameter),
            // A theorem's number says which adversary it is.
            name if name.starts_with("thm") => String::new(),
            name => format!(" on {name}"),
        };
        let unit = if self.is_over_optimum { "OPT" } else { "m" };
        format!("{} ≥ {}·{unit}{saving}{place}", self.subject(), exact_or_decimal(self.ratio))
    }

    fn violation(&self, (algorithm, game): &Played, m: u32) -> Option<Counterexample> {
        let game = match game {
            Ok(game) => game,
            Err(foul) => return Some(Counterexample::new(&foul.sizes, foul.limits, foul)),
        };
        let planted = &game.worst().planted;
        let bins = game.worst().bins;
        let open_bins = whole(algorithm.open_bins(planted.limits.k).unwrap_or(0) as usize);
        let units = whole(if self.is_over_optimum { planted.bins() } else { m as usize });
        let least = self.ratio * units - self.constant - self.per_open_bin * open_bins;
        (game.is_exact && whole(bins) < least).then(|| {
            let detail = format!("{} used {bins} bins, below {}", algorithm.name(), decimal(least));
            Counterexample::new(&planted.sizes, planted.limits, detail)
        })
    }

    fn check(&self, registry: &Registry) -> Finding {
        let mut measured = String::new();
        let mut violation = None;
        let mut instances = 0;
        for &m in &self.lengths {
            let outcomes = self.field.play(registry, setting(self.adversary, Some(m), self.parameter));
            // A length counts only if the bound applied to some algorithm there.
            instances +=
                u64::from(outcomes.iter().any(|(_, game)| game.as_ref().is_ok_and(|game| game.is_exact)));
            violation = violation.or_else(|| outcomes.iter().find_map(|outcome| self.violation(outcome, m)));
            measured = least_forced(&outcomes)
                .map(|(ratio, name)| format!("{} ({name})", decimal(ratio)))
                .unwrap_or_default();
        }
        Finding {
            source: self.source.to_owned(),
            k: Some(setting(self.adversary, None, self.parameter).item_limit()),
            claim: self.statement(),
            measured,
            instances,
            is_trivial: false,
            violation,
        }
    }
}

/// Checks each claim against every registered algorithm that it binds. The measured value is the least
/// ratio that any of them has at the largest m.
pub fn check_lower(claims: &[LowerClaim], registry: &Registry) -> Vec<Finding> {
    claims.par_iter().map(|claim| claim.check(registry)).collect()
}
