//! A result folder that one process holds, from its first checkpoint to its finished files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use packbench_core::Error;
use packbench_instances::VectorInstance;
use packbench_output::{Draft, remove_if_present, write, write_atomically};
use rayon::ThreadPool;

use super::checkpoint::{self, CHECKPOINT, PREVIOUS, Unusable, load_checkpoint};
use super::lock::Lock;
use super::manifest::{Host, MANIFEST, Manifest};
use super::report_files::remove_report;
use super::rows::{PARTIAL_ROWS, ROWS, RowsWriter};
use super::tables::{self, PAIRS, SUMMARY, TIMING};
use super::upgrade;
use crate::results::{PAIR_FIELDS, SUMMARY_FIELDS, pair_rows};
use crate::state::{CampaignSpec, State};
use crate::{Campaign, Observer, Settings, Shard, SummaryRow};

const FAILED_INSTANCE: &str = "failed-instance.txt";
/// All that a run writes, with the files that say whose they are at the end.
const OURS: [&str; 9] =
    [SUMMARY, PAIRS, TIMING, ROWS, PARTIAL_ROWS, FAILED_INSTANCE, PREVIOUS, CHECKPOINT, MANIFEST];

pub struct Folder {
    path: PathBuf,
    _lock: Lock,
    manifest: Manifest,
    rows: Option<Arc<RowsWriter>>,
}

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
    let has = |name: &str| path.join(name).exists();
    let has_pairs = has(PAIRS) || upgrade::has_no_pairs(state);
    let has_tables = has(SUMMARY) && has(TIMING) && has_pairs;
    state.is_finished() && is_marked && has_tables && (has(ROWS) || !state.spec.per_instance)
}

fn occupied(path: &Path, by: &str) -> Error {
    Error::Refused(format!(
        "{} holds {by}; choose another --out, or discard it by running with --force",
        path.display()
    ))
}

/// The manifest and the latest usable checkpoint of a folder, which must be of this shard of this campaign.
fn recover(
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

impl Folder {
    /// Takes the folder, and returns the state to go on from.
    pub fn open(
        path: &Path,
        spec: &CampaignSpec,
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<(Self, State), Error> {
        let mut folder = Self::take(path, Manifest::new(spec, settings.shard), settings.force, observer)?;
        let (manifest, recovered) = recover(path, spec, settings.shard, observer)?;
        if let Some(state) = &recovered {
            observer.note(&format!("resuming {} at {}", path.display(), state.percent_done()));
            spec.doubt_on_identity().iter().for_each(|doubt| observer.note(doubt));
            folder.manifest.add_hosts(manifest.into_iter().flat_map(|manifest| manifest.hosts));
        }
        folder.manifest.add_hosts([Host::this(settings)]);
        let mut state = recovered.unwrap_or_else(|| State::new(spec, settings.shard));
        upgrade::widen_rows(path, &mut state)?;
        folder.start(&state)?;
        Ok((folder, state))
    }

    /// Takes the folder for the merge of `shards`. It may hold an earlier merge of the same campaign.
    pub fn open_for_merge(
        path: &Path,
        empty: &State,
        shards: &[PathBuf],
        force: bool,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        let mut folder = Self::take(path, Manifest::new(&empty.spec, Shard::WHOLE), force, observer)?;
        recover(path, &empty.spec, Shard::WHOLE, &mut ())?;
        for shard in shards {
            folder.manifest.add_hosts(Manifest::load(shard)?.into_iter().flat_map(|manifest| manifest.hosts));
        }
        folder.start(empty)?;
        Ok(folder)
    }

    fn take(
        path: &Path,
        manifest: Manifest,
        force: bool,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        let lock = Lock::take(path, observer)?;
        if force {
            discard(path)?;
        }
        Ok(Self { path: path.to_owned(), _lock: lock, manifest, rows: None })
    }

    fn remove(&self, name: &str) -> Result<(), Error> {
        remove_if_present(&self.path.join(name))
    }

    /// The manifest comes first, so that whatever follows is known to be this campaign's. The checkpoint
    /// comes before the rows are cut, so that it never describes more than there is.
    fn start(&mut self, state: &State) -> Result<(), Error> {
        self.manifest.save(&self.path)?;
        checkpoint::save(&self.path, state, None)?;
        if state.spec.per_instance {
            self.rows = Some(Arc::new(RowsWriter::resume(&self.path, state)?));
        }
        self.remove(FAILED_INSTANCE)
    }

    /// `None` unless the campaign keeps a row for each instance.
    pub fn rows_writer(&self) -> Option<Arc<RowsWriter>> {
        self.rows.clone()
    }

    pub fn save(&self, state: &State) -> Result<(), Error> {
        self.save_on(state, None)
    }

    fn save_on(&self, state: &State, pool: Option<&ThreadPool>) -> Result<(), Error> {
        let synced = self.rows.as_deref().map_or(Ok(()), RowsWriter::sync);
        synced.and_then(|()| checkpoint::save(&self.path, state, pool)).map_err(with_advice)
    }

    pub fn save_failed_instance(&self, instance: &VectorInstance) -> std::io::Result<PathBuf> {
        let path = self.path.join(FAILED_INSTANCE);
        let mut draft = Draft::create(&path)?;
        write::instance(instance, &mut draft)?;
        draft.finish().map(|()| path)
    }

    /// Writes the results, with the help of `pool`. The summary comes last but for the manifest, so where it is, all is there.
    pub fn finish(
        &mut self,
        state: &State,
        rows: &[SummaryRow],
        pool: Option<&ThreadPool>,
    ) -> Result<(), Error> {
        self.save_on(state, pool)?;
        self.rows.as_deref().map_or(Ok(()), RowsWriter::finish)?;
        let write =
            |name: &str, csv: Vec<u8>| write_atomically(&self.path.join(name), &csv).map_err(with_advice);
        write(TIMING, tables::timing(state, pool))?;
        write(PAIRS, tables::csv(&PAIR_FIELDS, &pair_rows(state), pool))?;
        write(SUMMARY, tables::csv(&SUMMARY_FIELDS, rows, pool))?;
        self.manifest.finished = true;
        self.manifest.save(&self.path).map_err(with_advice)?;
        self.remove(PREVIOUS)
    }
}

fn discard(path: &Path) -> Result<(), Error> {
    remove_report(path)?;
    OURS.iter().try_for_each(|name| remove_if_present(&path.join(name)))
}

/// A folder for tables that are written all at once, and have no checkpoint.
pub struct TableFolder {
    path: PathBuf,
    _lock: Lock,
}

impl TableFolder {
    /// Takes a folder that has no results. With `force` it may have, and keeps them until the new ones are there.
    pub fn open(path: &Path, force: bool, observer: &mut dyn Observer) -> Result<Self, Error> {
        let lock = Lock::take(path, observer).map_err(Error::input)?;
        match OURS.iter().find(|name| path.join(name).exists()) {
            Some(name) if !force => Err(occupied(path, &format!("results already ({name})"))),
            _ => Ok(Self { path: path.to_owned(), _lock: lock }),
        }
    }

    /// The summary comes last, so where it is, all is there.
    pub fn write(self, summary: &[u8], instances: &[u8], pairs: &[u8]) -> Result<(), Error> {
        discard(&self.path)?;
        let tables = [(ROWS, instances), (PAIRS, pairs), (SUMMARY, summary)];
        tables.into_iter().try_for_each(|(name, csv)| write_atomically(&self.path.join(name), csv))
    }
}

pub fn with_advice(error: Error) -> Error {
    error.reworded(|cause| {
        format!("{cause}; the last checkpoint is whole, and the same command resumes from it")
    })
}
