//! What a reader of the results should know before quoting them.

use super::SummaryRow;
use crate::state::State;
use crate::store::upgrade;
use crate::{Bound, Shard};

/// At most one line on each matter, however many rows it concerns.
pub fn notes(state: &State, rows: &[SummaryRow]) -> Vec<String> {
    let mut notes = Vec::new();
    // An estimate's interval covers what the solver left open.
    if rows.iter().any(|row| row.cut_short_share > 0.0 && row.bound != Some(Bound::Estimate)) {
        notes.push(
            "the solver stopped short on some instances, so their bound may be weaker: see cut_short_share"
                .to_owned(),
        );
    }
    // A shard's rows are no results yet, so this is left to its merge.
    if state.shard == Shard::WHOLE {
        notes.extend(upgrade::note_on_pairs(state));
        notes.extend(upgrade::note_on_rule(&state.spec));
    }
    notes
}
