//! Gives a certificate a small capacity. The limit depends only on the order of the sizes and on which bins fit, so
//! an integer program looks for the least numbers that keep what matters of that. Its floats only steer.

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem, SolveOptions};
use packbench_core::Limits;

use super::{Certificate, PlantedBins, Witness};
use crate::limit::Pattern;

const MAX_CAPACITY: i32 = 1_000_000;
const MAX_NODES: u64 = 3000;
const MAX_ROUNDS: usize = 300;

/// That a pattern fits, or that it does not.
#[derive(Clone, PartialEq)]
struct Fact {
    pattern: Pattern,
    fits: bool,
}

fn fits(pattern: &Pattern, witness: &Witness) -> bool {
    let sizes = witness.sizes();
    let take = |room: u128, &(place, count): &(usize, u32)| {
        room.checked_sub(sizes[place].checked_mul(count.into())?)
    };
    pattern.iter().try_fold(witness.limits.capacity, take).is_some()
}

/// The witness with the least capacity at which its planted bins fit and the facts hold.
fn solve(witness: &Witness, facts: &[Fact]) -> Option<Witness> {
    let old_sizes = witness.sizes();
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let place_of = |size: &u128| old_sizes.iter().position(|other| other == size);
    let capacity = problem.add_integer_var(1.0, (1, MAX_CAPACITY));
    let sizes: Vec<_> = old_sizes.iter().map(|_| problem.add_integer_var(0.0, (1, MAX_CAPACITY))).collect();
    for pair in sizes.windows(2) {
        problem.add_constraint([(pair[0], 1.0), (pair[1], -1.0)], ComparisonOp::Ge, 1.0);
    }
    let planted = |bins: &PlantedBins| Fact {
        pattern: bins.sizes.iter().filter_map(|size| Some((place_of(size)?, 1))).collect(),
        fits: true,
    };
    for Fact { pattern, fits } in witness.bins.iter().map(planted).chain(facts.iter().cloned()) {
        let mut counts = vec![0.0; sizes.len()];
        pattern.iter().for_each(|&(place, count)| counts[place] += f64::from(count));
        let excess: LinearExpr =
            sizes.iter().copied().zip(counts).filter(|term| term.1 > 0.0).chain([(capacity, -1.0)]).collect();
        let (comparison, bound) = if fits { (ComparisonOp::Le, 0.0) } else { (ComparisonOp::Ge, 1.0) };
        problem.add_constraint(excess, comparison, bound);
    }
    let mut options = SolveOptions::default();
    options.node_limit = Some(MAX_NODES);
    let solution = problem.solve_with(options).ok()?.into_solution().ok()?;
    let value = |variable| solution.var_value(variable).round() as u128;
    let renumbered = |bins: &PlantedBins| PlantedBins {
        // Without k, a size of 0 has no place among the sizes, and stays.
        sizes: bins.sizes.iter().map(|size| place_of(size).map_or(0, |place| value(sizes[place]))).collect(),
        ..*bins
    };
    Some(Witness {
        subject: witness.subject,
        limits: Limits { capacity: value(capacity), ..witness.limits },
        bins: witness.bins.iter().map(renumbered).collect(),
    })
}

/// `None` if no smaller numbers were found.
pub fn with_least_numbers(original: &Certificate) -> Option<Certificate> {
    let witness = &original.witness;
    let mut facts = Vec::new();
    let keeps_limit = |facts: &[Fact]| {
        solve(witness, facts)?.certified().ok().filter(|found| found.limit >= original.limit)
    };
    let (_, used_before) = witness.pack().ok()?;

    // Start with no facts, and add those that each failed trial has broken.
    for _ in 0..MAX_ROUNDS {
        let trial = solve(witness, &facts)?;
        let (limit, used_now) = trial.pack().ok()?;
        if limit >= original.limit {
            break;
        }
        let mut broken: Vec<Fact> = used_now
            .into_iter()
            .filter(|pattern| !fits(pattern, witness))
            .map(|pattern| Fact { pattern, fits: false })
            .collect();
        if broken.is_empty() {
            broken.extend(
                used_before
                    .iter()
                    .filter(|pattern| !fits(pattern, &trial))
                    .map(|pattern| Fact { pattern: pattern.clone(), fits: true }),
            );
        }
        if broken.is_empty() {
            return None;
        }
        broken.dedup();
        facts.extend(broken);
    }

    // Then drop each that turns out not to matter.
    let mut best = keeps_limit(&facts)?;
    for place in (0..facts.len()).rev() {
        let fact = facts.remove(place);
        match keeps_limit(&facts)
            .filter(|found| found.witness.limits.capacity <= best.witness.limits.capacity)
        {
            Some(found) => best = found,
            None => facts.insert(place, fact),
        }
    }
    (best.witness.limits.capacity < witness.limits.capacity).then_some(best)
}
