//! What a reader of the results should know before quoting them.

use super::SummaryRow;
use crate::state::State;
use crate::{Bound, Shard};

/// With fewer instances, the ratio's interval covers clearly less than it claims.
const ENOUGH_INSTANCES: u64 = 100;
/// A wider bracket around the true ratio is worth a stronger bound.
const WIDE_BRACKET: f64 = 0.02;

/// At most one line on each matter, however many rows it concerns.
pub fn notes(state: &State, rows: &[SummaryRow]) -> Vec<String> {
    let mut notes = Vec::new();
    if rows.iter().any(|row| row.cut_short_share > 0.0) {
        notes.push(
            "the solver stopped short on some instances, so their bound may be weaker: see cut_short_share"
                .to_owned(),
        );
    }
    // A shard's rows are no results yet, so the rest is left to its merge.
    if state.shard == Shard::WHOLE {
        notes.extend([wide_bracket(rows), few_instances(rows), unpaired(state)].into_iter().flatten());
    }
    notes
}

fn wide_bracket(rows: &[SummaryRow]) -> Option<String> {
    let width = |row: &SummaryRow| row.ratio - row.ratio_over_best;
    let wide = rows
        .iter()
        .filter(|row| row.bound == Some(Bound::L2) && row.key.dimensions == 1 && width(row) > WIDE_BRACKET);
    let SummaryRow { key, ratio, ratio_over_best, .. } = wide.max_by(|a, b| width(a).total_cmp(&width(b)))?;
    Some(format!(
        "the lower bound l2 is loose here: for {} on {} at n = {}, k = {}, the ratio to the optimum lies from \
         {ratio_over_best:.3} to {ratio:.3}; --bound grid narrows that, and so does --bound exact for small n",
        key.algo,
        key.dist.escape_debug(),
        key.n,
        key.k,
    ))
}

fn few_instances(rows: &[SummaryRow]) -> Option<String> {
    let fewest = rows.iter().filter(|row| row.margin.is_some()).min_by_key(|row| row.instances)?;
    (fewest.instances < ENOUGH_INSTANCES).then(|| {
        format!(
            "with only {} instances at n = {}, the ratio's 95% interval can cover less than 95%; give \
             --instances {ENOUGH_INSTANCES} or more",
            fewest.instances, fewest.key.n
        )
    })
}

fn unpaired(state: &State) -> Option<String> {
    let lacks_pairs = state.spec.cells.iter().zip(&state.cells).any(|(cell, progress)| {
        let has_pairs = cell.columns.windows(2).any(|two| two[0].k == two[1].k);
        has_pairs && progress.pairs.first().map_or(0, |pair| pair.instances) < progress.next - progress.start
    });
    lacks_pairs.then(|| {
        "some instances were measured by packbench 0.1.0, which kept no pairs, so they are not in pairs.csv"
            .to_owned()
    })
}
