//! `instances.csv`. It grows under another name until the run ends, and the checkpoint says how much of
//! it is valid.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Take, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use packbench_core::Error;
use packbench_machine::CpuTimer;
use packbench_output::{Value, row, sync_folder_of, synced, to_csv};

use super::Unusable;
use super::upgrade::WidenedRows;
use crate::results::denominator;
use crate::state::{RowsDigest, State};
use crate::{CellSpec, ColumnSpec};

/// A row for each instance, k and algorithm.
pub const ROWS: &str = "instances.csv";
pub const PARTIAL_ROWS: &str = "instances.csv.partial";

pub(super) const HEADER: &[u8] = b"dist,capacity,n,k,algo,index,bins,lower_bound,\
    seed,capacity_decimal,dimensions,measure,bound,effort,data_fingerprint\n";

/// What all rows of a column have before their index, and after their lower bound.
pub struct RowText {
    pub start: Vec<u8>,
    pub end: Vec<u8>,
}

impl RowText {
    /// One for each of the cell's columns.
    pub fn of(cell: &CellSpec) -> Vec<Self> {
        let line = |values: Vec<Value>| to_csv([values.iter().map(|value| value.to_csv().into_owned())]);
        let text = |column: &ColumnSpec| {
            let mut start =
                line(row![&cell.dist, cell.capacity, cell.n, column.k, &column.algo, Value::Missing]);
            start.pop();
            let (bound, effort) = cell.bound_of(column);
            let end = line(row![
                Value::Missing,
                cell.seed,
                Value::decimal(cell.capacity),
                cell.dimensions(),
                cell.measure(),
                denominator(bound),
                effort,
                cell.data_fingerprint.clone(),
            ]);
            Self { start, end }
        };
        cell.columns.iter().map(text).collect()
    }
}

/// One cell's bytes in the file, with the digest of those that were read.
struct StoredRows {
    file: Take<BufReader<File>>,
    digest: RowsDigest,
}

impl Read for StoredRows {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(block)?;
        self.digest.append(&block[..length]);
        Ok(length)
    }
}

/// Reads a folder's rows cell by cell. The file is open only meanwhile, since a merge may have more shards than a
/// process may have open files.
pub struct RowsReader {
    path: PathBuf,
    /// The bytes of the cells that were read.
    offset: u64,
}

impl RowsReader {
    pub fn new(folder: &Path) -> Self {
        let partial = folder.join(PARTIAL_ROWS);
        Self { path: if partial.exists() { partial } else { folder.join(ROWS) }, offset: 0 }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Checks that the folder has every row that `state` counts on.
    pub fn verify(folder: &Path, state: &State) -> Result<(), Unusable> {
        let mut reader = Self::new(folder);
        for cell in state.cells.iter().filter(|cell| cell.rows.bytes > 0) {
            // A file that is missing or cannot be read now may be whole, so its work is not given up.
            let unreadable = |error: Error| Unusable::Unreadable(error.to_string());
            let mut rows = reader.open_next(cell.rows.bytes).map_err(unreadable)?;
            reader.in_blocks(&mut rows, |_| Ok(())).map_err(unreadable)?;
            if rows.digest != cell.rows {
                return Err(Unusable::Damaged(format!(
                    "{} is damaged (it does not match the checkpoint)",
                    reader.path.display()
                )));
            }
        }
        Ok(())
    }

    /// Whether its rows have the columns of this version.
    pub fn has_all_columns(&self) -> Result<bool, Error> {
        Ok(self.open()?.1 == HEADER)
    }

    /// Hands the next cell's rows to `take` with all columns, a block at a time. Returns the digest of the stored bytes.
    pub fn next_cell(
        &mut self,
        cell: &CellSpec,
        bytes: u64,
        take: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<RowsDigest, Error> {
        if bytes == 0 {
            return Ok(RowsDigest::default());
        }
        let mut rows = self.open_next(bytes)?;
        if self.has_all_columns()? {
            self.in_blocks(&mut rows, take)?;
        } else {
            self.in_blocks(WidenedRows::new(&mut rows, cell), take)?;
        }
        Ok(rows.digest)
    }

    fn unreadable(&self, error: io::Error) -> Error {
        Error::cannot("read", &self.path, error)
    }

    /// The file behind its header, and the header.
    fn open(&self) -> Result<(BufReader<File>, Vec<u8>), Error> {
        let mut file = BufReader::new(File::open(&self.path).map_err(|error| self.unreadable(error))?);
        let mut header = Vec::new();
        let read = file.by_ref().take(HEADER.len() as u64).read_until(b'\n', &mut header);
        read.map_err(|error| self.unreadable(error))?;
        Ok((file, header))
    }

    fn open_next(&mut self, bytes: u64) -> Result<StoredRows, Error> {
        let (mut file, _) = self.open()?;
        file.seek_relative(self.offset as i64).map_err(|error| self.unreadable(error))?;
        self.offset += bytes;
        Ok(StoredRows { file: file.take(bytes), digest: RowsDigest::default() })
    }

    fn in_blocks(
        &self,
        mut rows: impl Read,
        mut take: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut block = Vec::new();
        loop {
            block.clear();
            rows.by_ref().take(1 << 18).read_to_end(&mut block).map_err(|error| self.unreadable(error))?;
            if block.is_empty() {
                return Ok(());
            }
            take(&block)?;
        }
    }
}

/// Takes rows from any number of threads, each for a place of its own.
pub struct RowsWriter {
    file: Mutex<File>,
    path: PathBuf,
}

impl RowsWriter {
    /// Cuts off whatever was written after the checkpoint of `state`.
    pub fn resume(folder: &Path, state: &State) -> Result<Self, Error> {
        let path = folder.join(PARTIAL_ROWS);
        let open = || -> io::Result<File> {
            if !path.exists() && folder.join(ROWS).exists() {
                fs::rename(folder.join(ROWS), &path)?;
            }
            let mut file = File::options().write(true).create(true).truncate(false).open(&path)?;
            file.write_all(HEADER)?;
            file.set_len(HEADER.len() as u64 + state.rows_bytes())?;
            Ok(file)
        };
        let file = open().map_err(|error| Error::cannot("write", &path, error))?;
        Ok(Self { file: Mutex::new(file), path })
    }

    /// Writes rows that follow `offset` bytes of other rows. Returns the CPU time that the system took for it.
    pub fn write_at(&self, offset: u64, rows: &[u8]) -> Result<Duration, Error> {
        self.with_file(|file| {
            let timer = CpuTimer::start();
            file.seek(SeekFrom::Start(HEADER.len() as u64 + offset))?;
            file.write_all(rows)?;
            Ok(timer.elapsed())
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
    use crate::state::CampaignSpec;

    #[test]
    fn rows_that_are_written_in_any_order_end_up_in_their_places() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(6);
        let spec = CampaignSpec { per_instance: true, ..CampaignSpec::default() };
        let mut expected = HEADER.to_vec();
        let mut pieces = Vec::new();
        for _ in 0..200 {
            let length =
                [0, 4096, rng.random_range(1..9000), rng.random_range(1..200_000)][rng.random_range(0..4)];
            let rows: Vec<u8> = (0..length).map(|_| rng.random()).collect();
            pieces.push(((expected.len() - HEADER.len()) as u64, rows.clone()));
            expected.extend(rows);
        }
        pieces.shuffle(&mut rng);

        let folder = tempfile::tempdir().unwrap();
        let writer = RowsWriter::resume(folder.path(), &State::new(&spec, Shard::WHOLE)).unwrap();
        std::thread::scope(|scope| {
            for share in pieces.chunks(50) {
                scope.spawn(|| {
                    share.iter().for_each(|(offset, rows)| _ = writer.write_at(*offset, rows).unwrap())
                });
            }
        });
        writer.finish().unwrap();
        assert!(fs::read(folder.path().join(ROWS)).unwrap() == expected);
    }
}
