//! What a result folder holds already: finished results, work to go on from, or something else.

use std::path::Path;

use packbench_core::Error;

use super::checkpoint::{CHECKPOINT, PREVIOUS, Unusable, load_checkpoint};
use super::manifest::Manifest;
use super::{OURS, ROWS, tables, upgrade};
use crate::state::{CampaignSpec, State};
use crate::{Campaign, Observer, Shard};

/// How far the work in a folder has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FolderStatus {
    /// There is work left, or none was started.
    Unfinished,
    /// Its results are complete.
    Finished,
}

/// Looks into a folder without touching it. It is an error if it holds other work than this shard.
pub fn folder_status(path: &Path, campaign: &Campaign, shard: Shard) -> Result<FolderStatus, Error> {
    let (_, state) = recover(path, &campaign.spec, shard, &mut ())?;
    Ok(if state.is_some_and(|state| has_results(path, &state)) {
        FolderStatus::Finished
    } else {
        FolderStatus::Unfinished
    })
}

/// The state of a folder that is finished. Finding it writes nothing, so the folder may be read-only.
pub fn finished_state(path: &Path, spec: &CampaignSpec, shard: Shard) -> Option<State> {
    if !Manifest::load(path).ok()??.finished {
        return None;
    }
    let (_, state) = recover(path, spec, shard, &mut ()).ok()?;
    state.filter(|state| has_results(path, state))
}

fn has_results(path: &Path, state: &State) -> bool {
    let is_marked =
        Manifest::load(path).is_ok_and(|manifest| manifest.is_some_and(|manifest| manifest.finished));
    let has_rows = path.join(ROWS).exists() || !state.spec.per_instance;
    state.is_finished() && is_marked && has_rows && tables::are_whole(path, state)
}

pub fn occupied(path: &Path, by: &str) -> Error {
    Error::Refused(format!(
        "{} holds {by}; choose another --out, or discard it by running with --force",
        path.display()
    ))
}

/// The manifest and the latest usable checkpoint of a folder, which must be of this shard of this campaign.
pub fn recover(
    path: &Path,
    spec: &CampaignSpec,
    shard: Shard,
    observer: &mut dyn Observer,
) -> Result<(Option<Manifest>, Option<State>), Error> {
    let refuse_other = |found: &CampaignSpec, found_shard: Shard| match spec.difference(found) {
        Some(difference) => Err(occupied(path, &format!("work from {difference}"))),
        None if found_shard != shard => Err(occupied(path, &format!("shard {found_shard}, not {shard}"))),
        None => Ok(()),
    };
    let manifest = Manifest::load(path)?;
    manifest.as_ref().map_or(Ok(()), |manifest| refuse_other(&manifest.spec, manifest.shard))?;
    let mut has_checkpoint = false;
    for name in [CHECKPOINT, PREVIOUS] {
        let damage = match load_checkpoint(path, name) {
            Ok(mut state) => {
                refuse_other(&state.spec, state.shard)?;
                upgrade::complete(&mut state.spec, spec);
                upgrade::drop_work_by_earlier_rule(&mut state, observer);
                return Ok((manifest, Some(state)));
            }
            Err(Unusable::Missing) => continue,
            Err(Unusable::Damaged(damage)) => damage,
            Err(Unusable::Unreadable(cause)) => {
                return Err(Error::Refused(format!(
                    "{cause}; mend that to resume, or start again with --force"
                )));
            }
        };
        has_checkpoint = true;
        observer.note(&format!("{damage}; its work is done again"));
    }
    let is_ours = manifest.as_ref().is_some_and(|manifest| has_checkpoint || !manifest.finished);
    match OURS.iter().find(|name| path.join(name).exists()) {
        Some(name) if !is_ours => Err(occupied(path, &format!("results already ({name})"))),
        _ => Ok((manifest, None)),
    }
}
