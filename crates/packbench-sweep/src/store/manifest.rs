//! `manifest.json`: what a folder holds, and what made it.

use std::fs;
use std::path::Path;

use packbench_core::Error;
use packbench_output::write_atomically;
use serde::{Deserialize, Serialize};

use super::{FORMAT_VERSION, SUMMARY, from_later_version, later_version, upgrade};
use crate::state::CampaignSpec;
use crate::{CellSpec, Settings, Shard};

/// What a folder holds.
pub const MANIFEST: &str = "manifest.json";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Where work was done, and by which version.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Host {
    packbench_version: String,
    cpu: String,
    simd: String,
    threads: usize,
}

impl Host {
    pub fn this(settings: &Settings) -> Self {
        Self {
            packbench_version: VERSION.to_owned(),
            cpu: packbench_machine::cpu_name(),
            simd: settings.level.to_string(),
            threads: settings.threads,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format_version: u32,
    packbench_version: String,
    pub finished: bool,
    pub shard: Shard,
    /// Each kind of machine that took part.
    pub hosts: Vec<Host>,
    #[serde(rename = "campaign")]
    pub spec: CampaignSpec,
}

impl Manifest {
    pub fn new(spec: &CampaignSpec, shard: Shard) -> Self {
        let packbench_version = VERSION.to_owned();
        Self {
            format_version: FORMAT_VERSION,
            packbench_version,
            finished: false,
            shard,
            hosts: Vec::new(),
            spec: spec.clone(),
        }
    }

    /// The folder's manifest, if it has one that can be read.
    pub fn load(folder: &Path) -> Result<Option<Self>, Error> {
        let path = folder.join(MANIFEST);
        let Ok(bytes) = fs::read(&path) else { return Ok(None) };
        if let Some(version) = later_version(&bytes) {
            return Err(Error::Refused(from_later_version(&path, version)));
        }
        let Ok(mut manifest) = serde_json::from_slice::<Self>(&bytes) else { return Ok(None) };
        upgrade::mark_rule(&mut manifest.spec, manifest.format_version);
        Ok(Some(manifest))
    }

    pub fn add_hosts(&mut self, hosts: impl IntoIterator<Item = Host>) {
        for host in hosts {
            if !self.hosts.contains(&host) {
                self.hosts.push(host);
            }
        }
    }

    pub fn save(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(MANIFEST);
        let text = serde_json::to_string_pretty(self)
            .map_err(|error| Error::cannot("write", &path, error.into()))?;
        write_atomically(&path, (text + "\n").as_bytes())
    }
}

/// The cells of the work that a run with these settings continues. There are none if it starts anew.
///
/// A shard whose folder is named by its index, as under Slurm, also continues the shards that lie beside it.
pub fn stored_cells(settings: &Settings) -> Vec<CellSpec> {
    let Some(folder) = settings.out.as_ref().filter(|_| !settings.force) else { return Vec::new() };
    let load = |folder: &Path| Manifest::load(folder).ok().flatten();
    let is_named_by =
        |folder: &Path, shard: Shard| shard.count > 1 && folder.ends_with(shard.index.to_string());
    let mut manifest = load(folder);
    if manifest.is_none() && is_named_by(folder, settings.shard) {
        let beside = Path::new(".").join(folder).with_file_name("").read_dir();
        manifest = beside.into_iter().flatten().flatten().find_map(|entry| {
            let other = load(&entry.path())?;
            (other.shard.count == settings.shard.count && is_named_by(&entry.path(), other.shard))
                .then_some(other)
        });
    }
    manifest.map_or(Vec::new(), |manifest| manifest.spec.cells)
}

/// Refuses a summary of so many rows, if the folder's manifest says that it had more.
pub fn check_summary_rows(folder: &Path, rows: usize) -> Result<(), Error> {
    let manifest = Manifest::load(folder)?
        .filter(|manifest| Shard::new(manifest.shard.index, manifest.shard.count).is_some());
    let Some(Manifest { spec, shard, .. }) = manifest else { return Ok(()) };
    let measured =
        spec.cells.iter().zip(shard.ranges(&spec.cells)).filter(|(_, instances)| !instances.is_empty());
    let expected: usize = measured.map(|(cell, _)| cell.columns.len()).sum();
    if rows >= expected {
        return Ok(());
    }
    Err(Error::Refused(format!(
        "{} has only {rows} of its {expected} rows. The run's own command writes it again; to draw a part of the rows, \
         copy the CSV files to another folder",
        folder.join(SUMMARY).display()
    )))
}

/// Sentences on what made a folder's results, and on whether they are all there. None without a manifest.
pub fn describe_folder(folder: &Path) -> Result<Vec<String>, Error> {
    let Some(manifest) = Manifest::load(folder)? else { return Ok(Vec::new()) };
    let host = |host: &Host| {
        let Host { packbench_version, cpu, simd, threads } = host;
        format!("packbench {packbench_version} on {cpu} (SIMD {simd}, {threads} threads)")
    };
    let hosts: Vec<String> = manifest.hosts.iter().map(host).collect();
    let mut sentences = vec![format!("Measured by {}.", hosts.join("; "))];
    sentences.extend(
        (manifest.shard != Shard::WHOLE)
            .then(|| format!("This is only shard {} of the campaign.", manifest.shard)),
    );
    sentences.extend(upgrade::note_on_rule(&manifest.spec).map(|note| format!("Note: {note}.")));
    Ok(sentences)
}
