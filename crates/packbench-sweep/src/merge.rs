//! Combines the shards of a campaign into the folder that one run would have written.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use packbench_core::Error;
use packbench_machine::{Bytes, MemoryLimits};

use crate::footprint::cell_bytes;
use crate::state::{RowsDigest, State};
use crate::store::{
    CHECKPOINT, Folder, MANIFEST, REPLACEMENT, RowsReader, Unusable, load_checkpoint, upgrade, with_advice,
};
use crate::{CellSpec, Observer, Shard, SummaryRow, results};

/// The most problems that one message lists.
const MAX_PROBLEMS: usize = 20;
/// For its text and its statistics, in lists that double as they grow.
const BYTES_PER_CHECKPOINT_BYTE: u64 = 6;

/// Why a folder cannot take part in a merge.
#[derive(Debug, thiserror::Error)]
enum Obstacle {
    #[error("{0} has no {CHECKPOINT}")]
    NoCheckpoint(PathBuf),
    #[error("{0}: run that shard again")]
    Damaged(String),
    #[error("{0}")]
    Unreadable(String),
    #[error("unlike {first}, {name} is from {difference}")]
    OtherCampaign { name: PathBuf, first: PathBuf, difference: String },
    #[error("{0} is from a version whose nkf and bbf kept a bin with k items open: run that shard again")]
    EarlierRule(PathBuf),
    #[error("{name} is shard {shard}, but {first} is one of {count}")]
    OtherCount { name: PathBuf, shard: Shard, first: PathBuf, count: u32 },
    #[error("shard {shard} is repeated, in {earlier} and {name}")]
    Repeated { name: PathBuf, shard: Shard, earlier: PathBuf },
    #[error("shard {shard} in {name} is unfinished, at {done}")]
    Unfinished { name: PathBuf, shard: Shard, done: String },
}

/// What is kept of a shard once its statistics are added in.
struct MergedShard {
    folder: PathBuf,
    cells: Vec<(Range<u64>, RowsDigest)>,
    rows: RowsReader,
}

struct Merger {
    first: PathBuf,
    count: u32,
    sum: State,
    parts: BTreeMap<u32, MergedShard>,
}

/// Merges the shards in `folders` into `out`, and returns the summary. A folder that is no shard stands
/// for the shards in it.
pub fn merge(
    folders: &[PathBuf],
    out: &Path,
    force: bool,
    memory: Option<Bytes>,
    observer: &mut dyn Observer,
) -> Result<Vec<SummaryRow>, Error> {
    let shards = find_shards(folders, out)?;
    let longest =
        shards.iter().filter_map(|folder| Some(folder.join(CHECKPOINT).metadata().ok()?.len())).max();
    let checked = MemoryLimits::find(memory).check(BYTES_PER_CHECKPOINT_BYTE * longest.unwrap_or(0));
    checked.map_err(|shortage| Error::input_at("reading a shard ", shortage))?;
    let mut merger = None::<Merger>;
    let mut problems = Vec::new();
    for folder in &shards {
        let state = load(folder);
        if let (None, Ok(state)) = (&merger, &state) {
            check_memory(&state.spec.cells, memory)?;
        }
        let added = state
            .and_then(|state| merger.get_or_insert_with(|| Merger::new(folder, &state)).add(folder, state));
        problems.extend(added.err().map(|obstacle| obstacle.to_string()));
    }
    problems.extend(merger.as_ref().and_then(Merger::missing));
    let (Some(mut merger), true) = (merger, problems.is_empty()) else {
        let more = problems.len().checked_sub(MAX_PROBLEMS + 1).map(|more| format!("and {} more", more + 1));
        let shown: Vec<String> = problems.into_iter().take(MAX_PROBLEMS).chain(more).collect();
        return Err(Error::Refused(format!("cannot merge: {}", shown.join("; "))));
    };

    let empty = State::new(&merger.sum.spec, Shard::WHOLE);
    let mut folder = Folder::open_for_merge(out, &empty, &shards, force, observer).map_err(Error::input)?;
    merger.join_cells(&folder)?;
    let rows = results::summary_rows(&merger.sum);
    folder.finish(&merger.sum, &rows, None)?;
    results::notes(&merger.sum, &rows).iter().for_each(|note| observer.note(note));
    Ok(rows)
}

fn check_memory(cells: &[CellSpec], memory: Option<Bytes>) -> Result<(), Error> {
    let columns: usize = cells.iter().map(|cell| cell.columns.len()).sum();
    let checked = MemoryLimits::find(memory).check(cells.iter().map(cell_bytes).sum());
    checked.map_err(|shortage| Error::Refused(format!("merging {columns} rows of results {shortage}")))
}

fn find_shards(folders: &[PathBuf], out: &Path) -> Result<Vec<PathBuf>, Error> {
    let is_shard = |folder: &Path| folder.join(CHECKPOINT).exists() || folder.join(MANIFEST).exists();
    let real_out = out.canonicalize().ok();
    let is_out = |folder: &Path| real_out.is_some() && folder.canonicalize().ok() == real_out;
    let mut shards = Vec::new();
    for folder in folders {
        let entries =
            folder.read_dir().map_err(|error| Error::input(Error::cannot("read", folder, error)))?;
        let mut inside: Vec<PathBuf> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| is_shard(path) && !is_out(path) && !path.ends_with(REPLACEMENT))
            .collect();
        inside.sort();
        if is_out(folder) && inside.is_empty() {
            return Err(Error::Refused(format!(
                "--out {} is one of the shards; choose another",
                out.display()
            )));
        }
        let stands_for_itself = inside.is_empty() || is_shard(folder) && !is_out(folder);
        shards.extend(if stands_for_itself { vec![folder.clone()] } else { inside });
    }
    Ok(shards)
}

fn load(folder: &Path) -> Result<State, Obstacle> {
    load_checkpoint(folder, CHECKPOINT).map_err(|unusable| match unusable {
        Unusable::Missing => Obstacle::NoCheckpoint(folder.to_owned()),
        Unusable::Damaged(damage) => Obstacle::Damaged(damage),
        Unusable::Unreadable(cause) => Obstacle::Unreadable(cause),
    })
}

impl Merger {
    fn new(first: &Path, state: &State) -> Self {
        Self {
            first: first.to_owned(),
            count: state.shard.count,
            sum: State::new(&state.spec, Shard::WHOLE),
            parts: BTreeMap::new(),
        }
    }

    fn add(&mut self, folder: &Path, state: State) -> Result<(), Obstacle> {
        let name = folder.to_owned();
        let first = self.first.clone();
        let shard = state.shard;
        if let Some(difference) = self.sum.spec.difference(&state.spec).filter(|_| !self.parts.is_empty()) {
            return Err(Obstacle::OtherCampaign { name, first, difference });
        }
        match (self.sum.spec.keeps_full_bins_open, state.spec.keeps_full_bins_open) {
            (true, false) => return Err(Obstacle::EarlierRule(first)),
            (false, true) => return Err(Obstacle::EarlierRule(name)),
            _ => {}
        }
        if shard.count != self.count {
            return Err(Obstacle::OtherCount { name, shard, first, count: self.count });
        }
        if let Some(earlier) = self.parts.get(&shard.index) {
            return Err(Obstacle::Repeated { name, shard, earlier: earlier.folder.clone() });
        }
        let cells = state.cells.iter().map(|cell| (cell.start..cell.end, cell.rows)).collect();
        let rows = RowsReader::new(folder);
        self.parts.insert(shard.index, MergedShard { folder: folder.to_owned(), cells, rows });
        if !state.is_finished() {
            return Err(Obstacle::Unfinished { name, shard, done: state.percent_done() });
        }
        upgrade::complete(&mut self.sum.spec, &state.spec);
        for (sum, cell) in self.sum.cells.iter_mut().zip(state.cells) {
            sum.absorb(cell);
        }
        Ok(())
    }

    fn missing(&self) -> Option<String> {
        let missing: Vec<u32> = (0..self.count).filter(|index| !self.parts.contains_key(index)).collect();
        let stretch = |run: &[u32]| match run {
            [first, _, .., last] => format!("{first}/{0} to {last}/{0}", self.count),
            _ => run.iter().map(|index| format!("{index}/{}", self.count)).collect::<Vec<_>>().join(", "),
        };
        let stretches: Vec<String> = missing.chunk_by(|a, b| a + 1 == *b).map(stretch).collect();
        match missing.len() {
            0 => None,
            1 => Some(format!("shard {} is missing", stretches[0])),
            _ => Some(format!("shards {} are missing", stretches.join(", "))),
        }
    }

    /// Checks that the shards cover each instance once, and copies their rows in the order of one run.
    fn join_cells(&mut self, out: &Folder) -> Result<(), Error> {
        let spec = &self.sum.spec;
        let writer = out.rows_writer();
        let mut offset = 0;
        for (place, cell) in self.sum.cells.iter_mut().enumerate() {
            let mut fits_together = true;
            for part in self.parts.values_mut() {
                let (range, digest) = &part.cells[place];
                fits_together &= std::mem::replace(&mut cell.next, range.end) == range.start;
                let found = part.rows.next_cell(&spec.cells[place], digest.bytes, |rows| {
                    cell.rows.append(rows);
                    if let Some(writer) = &writer {
                        writer.write_at(offset, rows).map_err(with_advice)?;
                    }
                    offset += rows.len() as u64;
                    Ok(())
                })?;
                fits_together &= found == *digest;
            }
            if !fits_together || cell.next != cell.end {
                return Err(Error::Refused(
                    "cannot merge: the shards overlap, leave a gap, or changed meanwhile".to_owned(),
                ));
            }
        }
        Ok(())
    }
}
