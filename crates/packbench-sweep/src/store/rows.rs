//! `instances.csv`. It grows under another name until the run ends, and the checkpoint says how much of
//! it is valid.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use packbench_core::Error;
use packbench_machine::CpuTimer;
use packbench_output::{Value, sync_folder_of, synced, to_csv};

use super::Unusable;
use super::direct::DirectFile;
use crate::state::{CampaignSpec, RowEnds, RowsDigest, State};
use crate::{CellSpec, ColumnSpec};

/// A row for each instance, k and algorithm.
pub const ROWS: &str = "instances.csv";
pub const PARTIAL_ROWS: &str = "instances.csv.partial";

fn header(spec: &CampaignSpec) -> Vec<u8> {
    let mut header = "dist,capacity,n,k,algo,index,bins,lower_bound".to_owned();
    if spec.has_vectors() {
        header += ",seed,capacity_decimal,dimensions,measure";
    } else if spec.row_ends.has_long_rows {
        header += ",seed,capacity_decimal";
    }
    if spec.row_ends.has_bounds_in_rows {
        header += ",bound,effort,data_fingerprint";
    }
    (header + "\n").into()
}

/// What follows the lower bound in each of a cell's rows.
pub fn row_end(cell: &CellSpec, campaign: &CampaignSpec, ends: RowEnds) -> Vec<u8> {
    let (seed, capacity, mut end) = (cell.seed, cell.capacity.to_decimal(), String::new());
    if campaign.has_vectors() {
        end = format!(",{seed},{capacity},{},{}", cell.dimensions(), cell.measure().unwrap_or_default());
    } else if ends.has_long_rows {
        end = format!(",{seed},{capacity}");
    }
    if ends.has_bounds_in_rows {
        let (effort, data) = (Value::from(cell.effort), Value::from(cell.data_fingerprint.clone()));
        end += &format!(",{},{effort},{}", cell.bound, data.to_csv());
    }
    (end + "\n").into()
}

/// For each column, the start of its rows up to the index.
pub fn row_prefixes(cell: &CellSpec) -> Vec<Vec<u8>> {
    let prefix = |column: &ColumnSpec| {
        let (dist, algo) = (Value::from(&cell.dist), Value::from(&column.algo));
        let values = [dist, cell.capacity.into(), cell.n.into(), column.k.into(), algo, Value::Missing];
        let mut prefix = to_csv([values.iter().map(|value| value.to_csv().into_owned())]);
        prefix.pop();
        prefix
    };
    cell.columns.iter().map(prefix).collect()
}

/// Reads a folder's rows cell by cell.
pub struct RowsReader {
    path: PathBuf,
    offset: u64,
}

impl RowsReader {
    pub fn new(folder: &Path, spec: &CampaignSpec) -> Self {
        let partial = folder.join(PARTIAL_ROWS);
        Self {
            path: if partial.exists() { partial } else { folder.join(ROWS) },
            offset: header(spec).len() as u64,
        }
    }

    /// Checks that the folder has every row that `state` counts on.
    pub fn verify(folder: &Path, state: &State) -> Result<(), Unusable> {
        let mut reader = Self::new(folder, &state.spec);
        for cell in &state.cells {
            // A file that is missing or cannot be read now may be whole, so its work is not given up.
            let found = reader.next_cell(cell.rows.bytes, |_| Ok(()));
            if found.map_err(|error| Unusable::Unreadable(error.to_string()))? != cell.rows {
                return Err(Unusable::Damaged(format!(
                    "{} is damaged (it does not match the checkpoint)",
                    reader.path.display()
                )));
            }
        }
        Ok(())
    }

    /// Hands the next cell's rows to `take`, a block at a time, and returns their digest. The file is open
    /// only meanwhile, since a merge may have more shards than a process may have open files.
    pub fn next_cell(
        &mut self,
        bytes: u64,
        mut take: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<RowsDigest, Error> {
        let unreadable = |error: io::Error| Error::cannot("read", &self.path, error);
        let mut found = RowsDigest::default();
        if bytes > 0 {
            let mut file = File::open(&self.path).map_err(unreadable)?;
            file.seek(SeekFrom::Start(self.offset)).map_err(unreadable)?;
            let (mut rows, mut block) = (file.take(bytes), vec![0; bytes.min(1 << 18) as usize]);
            while let length @ 1.. = rows.read(&mut block).map_err(unreadable)? {
                found.append(&block[..length]);
                take(&block[..length])?;
            }
        }
        self.offset += bytes;
        Ok(found)
    }
}

/// Takes rows from any number of threads, each for a place of its own.
pub struct RowsWriter {
    file: Mutex<File>,
    direct: Option<DirectFile>,
    path: PathBuf,
    header_bytes: u64,
}

impl RowsWriter {
    /// Cuts off whatever was written after the checkpoint of `state`.
    pub fn resume(folder: &Path, state: &State) -> Result<Self, Error> {
        let path = folder.join(PARTIAL_ROWS);
        let header_bytes = header(&state.spec).len() as u64;
        let open = || -> io::Result<File> {
            if !path.exists() && folder.join(ROWS).exists() {
                fs::rename(folder.join(ROWS), &path)?;
            }
            let mut file = File::options().write(true).create(true).truncate(false).open(&path)?;
            file.write_all(&header(&state.spec))?;
            file.set_len(header_bytes + state.rows_bytes())?;
            Ok(file)
        };
        let file = open().map_err(|error| Error::cannot("write", &path, error))?;
        Ok(Self { file: Mutex::new(file), direct: DirectFile::open(&path), path, header_bytes })
    }

    /// Writes rows that follow `offset` bytes of other rows. Returns the CPU time that the system took for it.
    pub fn write_at(&self, offset: u64, mut rows: Vec<u8>) -> Result<Duration, Error> {
        let offset = self.header_bytes + offset;
        let timer = CpuTimer::start();
        let blocks = self.direct.as_ref().and_then(|direct| direct.whole_blocks(offset, rows.len()));
        let (Some(direct), Some(blocks)) = (&self.direct, blocks) else {
            self.write_through_cache(offset, &rows)?;
            return Ok(timer.elapsed());
        };
        self.write_through_cache(offset, &rows[..blocks.start])?;
        self.write_through_cache(offset + blocks.end as u64, &rows[blocks.end..])?;
        let time_for_ends = timer.elapsed();

        let offset = offset + blocks.start as u64;
        let aligned = direct.align(&mut rows, blocks);
        let timer = CpuTimer::start();
        // Some file systems refuse only now. If the fault is another, the second try tells it.
        if direct.write_at(offset, aligned).is_err() {
            self.write_through_cache(offset, aligned)?;
        }
        Ok(time_for_ends + timer.elapsed())
    }

    fn write_through_cache(&self, offset: u64, bytes: &[u8]) -> Result<(), Error> {
        self.with_file(|file| {
            file.seek(SeekFrom::Start(offset))?;
            file.write_all(bytes)
        })
    }

    /// The rows must be on the disk before a checkpoint counts on them.
    pub fn sync(&self) -> Result<(), Error> {
        // A second handle leaves the first to the threads that write meanwhile.
        let file = self.with_file(|file| file.try_clone())?;
        synced(file.sync_data()).map_err(|error| Error::cannot("write", &self.path, error))
    }

    fn with_file<R>(&self, action: impl FnOnce(&mut File) -> io::Result<R>) -> Result<R, Error> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        action(&mut file).map_err(|error| Error::cannot("write", &self.path, error))
    }

    /// Gives the file its final name.
    pub fn finish(&self) -> Result<(), Error> {
        fs::rename(&self.path, self.path.with_file_name(ROWS))
            .and_then(|()| sync_folder_of(&self.path))
            .map_err(|error| Error::cannot("rename", &self.path, error))
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::Shard;

    #[test]
    fn rows_that_are_written_in_any_order_end_up_in_their_places() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(6);
        let spec = CampaignSpec { per_instance: true, ..CampaignSpec::default() };
        let mut expected = header(&spec);
        let mut pieces = Vec::new();
        for _ in 0..200 {
            let length =
                [0, 4096, rng.random_range(1..9000), rng.random_range(1..200_000)][rng.random_range(0..4)];
            let rows: Vec<u8> = (0..length).map(|_| rng.random()).collect();
            pieces.push(((expected.len() - header(&spec).len()) as u64, rows.clone()));
            expected.extend(rows);
        }
        pieces.shuffle(&mut rng);

        let folder = tempfile::tempdir().unwrap();
        let writer = RowsWriter::resume(folder.path(), &State::new(&spec, Shard::WHOLE)).unwrap();
        std::thread::scope(|scope| {
            for share in pieces.chunks(50) {
                scope.spawn(|| {
                    share
                        .iter()
                        .for_each(|(offset, rows)| _ = writer.write_at(*offset, rows.clone()).unwrap())
                });
            }
        });
        writer.finish().unwrap();
        assert!(fs::read(folder.path().join(ROWS)).unwrap() == expected);
    }
}
