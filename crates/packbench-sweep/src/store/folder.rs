//! A result folder that one process holds, from its first checkpoint to its finished files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use packbench_core::Error;
use packbench_instances::VectorInstance;
use packbench_output::{Draft, remove_if_present, write, write_atomically};
use rayon::ThreadPool;

use super::checkpoint::{self, PREVIOUS};
use super::lock::Lock;
use super::manifest::{Host, Manifest};
use super::recovery::recover;
use super::replacement::{REPLACEMENT, discard, move_up, refuse_inputs};
use super::rows::RowsWriter;
use super::tables::{self, PAIRS, SUMMARY, TIMING};
use super::{FAILED_INSTANCE, upgrade};
use crate::results::{PAIR_FIELDS, SUMMARY_FIELDS, pair_rows};
use crate::state::State;
use crate::{Campaign, Observer, Settings, Shard, SummaryRow};

pub struct Folder {
    /// The one that was asked for.
    out: PathBuf,
    /// Where the work is kept: `out`, or its replacement.
    path: PathBuf,
    was_emptied: bool,
    _lock: Lock,
    manifest: Manifest,
    rows: Option<Arc<RowsWriter>>,
}

impl Folder {
    /// Takes the folder, and returns the state to go on from.
    pub fn open(
        out: &Path,
        campaign: &Campaign,
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<(Self, State), Error> {
        refuse_inputs(out, &campaign.inputs)?;
        let spec = &campaign.spec;
        let mut folder = Self::take(out, Manifest::new(spec, settings.shard), settings.force, observer)?;
        let (manifest, recovered) = recover(&folder.path, spec, settings.shard, observer)?;
        if let Some(state) = &recovered {
            observer.note(&format!("resuming {} at {}", folder.path.display(), state.percent_done()));
            folder.manifest.spec.clone_from(&state.spec);
            folder.manifest.add_hosts(manifest.into_iter().flat_map(|manifest| manifest.hosts));
        }
        folder.manifest.add_hosts([Host::this(settings)]);
        let mut state = recovered.unwrap_or_else(|| State::new(spec, settings.shard));
        upgrade::widen_rows(&folder.path, &mut state)?;
        folder.start(&state)?;
        Ok((folder, state))
    }

    /// Takes the folder for the merge of `shards`. It may hold an earlier merge of the same campaign.
    pub fn open_for_merge(
        out: &Path,
        empty: &State,
        shards: &[PathBuf],
        force: bool,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        if !force {
            recover(out, &empty.spec, Shard::WHOLE, &mut ())?;
        }
        let mut folder = Self::take(out, Manifest::new(&empty.spec, Shard::WHOLE), true, observer)?;
        for shard in shards {
            folder.manifest.add_hosts(Manifest::load(shard)?.into_iter().flat_map(|manifest| manifest.hosts));
        }
        folder.start(empty)?;
        Ok(folder)
    }

    fn take(
        out: &Path,
        manifest: Manifest,
        replaces: bool,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        let lock = Lock::take(out, observer)?;
        move_up(out)?;
        let mut path = out.to_owned();
        let has_results = out.join(SUMMARY).exists();
        if replaces && has_results {
            path.push(REPLACEMENT);
            std::fs::create_dir_all(&path).map_err(|error| Error::cannot("write to", out, error))?;
            if recover(&path, &manifest.spec, manifest.shard, &mut ()).is_err() {
                discard(&path)?;
            }
        } else if replaces {
            discard(out)?;
        }
        let was_emptied = replaces && !has_results;
        Ok(Self { out: out.to_owned(), path, was_emptied, _lock: lock, manifest, rows: None })
    }

    /// The end of the message on a run that was stopped.
    pub fn how_to_resume(&self) -> &'static str {
        if self.manifest.spec.unrecognisable().is_some() {
            "it cannot be resumed, since nothing would show that your heuristic is unchanged"
        } else if self.was_emptied {
            "the same command without --force resumes it"
        } else if self.path != self.out {
            "the earlier results are still there, and the same command resumes it"
        } else {
            "the same command resumes it"
        }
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
        self.remove(PREVIOUS)?;
        move_up(&self.out)
    }
}

pub fn with_advice(error: Error) -> Error {
    error.reworded(|cause| format!("{cause}; the last checkpoint is whole, and the run resumes from it"))
}
