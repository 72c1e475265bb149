//! The checkpoint: a campaign's state in JSON, with a format version and a checksum.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use packbench_core::Error;
use packbench_output::Draft;
use rayon::ThreadPool;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::texts::in_pieces;
use super::{FORMAT_VERSION, RowsReader, from_later_version, later_version, upgrade};
use crate::state::State;

pub const CHECKPOINT: &str = "checkpoint.json";
/// The checkpoint before the last, so that damage to the last costs seconds and not the whole run.
pub const PREVIOUS: &str = "checkpoint.previous.json";

#[derive(Deserialize)]
struct Envelope<'a> {
    format_version: u32,
    crc32: u32,
    #[serde(borrow)]
    state: &'a RawValue,
}

/// Why a checkpoint cannot be used. The messages name the file.
pub enum Unusable {
    Missing,
    Damaged(String),
    /// It may be whole, so it must not be replaced.
    Unreadable(String),
}

/// A checkpoint, if it and the rows that it counts on are whole.
pub fn load_checkpoint(folder: &Path, name: &str) -> Result<State, Unusable> {
    let state = read(&folder.join(name))?;
    RowsReader::verify(folder, &state).map(|()| state)
}

fn read(path: &Path) -> Result<State, Unusable> {
    let bytes = fs::read(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => Unusable::Missing,
        _ => Unusable::Unreadable(Error::cannot("read", path, error).to_string()),
    })?;
    let damaged = |cause: &dyn std::fmt::Display| match later_version(&bytes) {
        Some(version) => Unusable::Unreadable(from_later_version(path, version)),
        None => Unusable::Damaged(format!("{} is damaged ({cause})", path.display())),
    };
    let envelope: Envelope<'_> = serde_json::from_slice(&bytes).map_err(|error| damaged(&error))?;
    if !(1..=FORMAT_VERSION).contains(&envelope.format_version)
        || envelope.crc32 != crc32fast::hash(envelope.state.get().as_bytes())
    {
        return Err(damaged(&"its version or its checksum is wrong"));
    }
    let mut state: State =
        serde_json::from_slice(envelope.state.get().as_bytes()).map_err(|error| damaged(&error))?;
    upgrade::mark_rule(&mut state.spec, envelope.format_version);
    if state.is_consistent() { Ok(state) } else { Err(damaged(&"its parts disagree")) }
}

/// The JSON of a state, in pieces.
fn body(state: &State, pool: Option<&ThreadPool>) -> serde_json::Result<Vec<Vec<u8>>> {
    const CELLS_PER_PIECE: usize = 8;
    let State { spec, shard, cells } = state;
    let spec = serde_json::to_string(spec)?;
    let shard = serde_json::to_string(shard)?;
    let mut pieces = vec![format!("{{\"spec\":{spec},\"shard\":{shard},\"cells\":[").into_bytes()];
    for (number, list) in in_pieces(pool, cells, CELLS_PER_PIECE, serde_json::to_vec).into_iter().enumerate()
    {
        // Each is a list of its own, whose brackets give way to a comma.
        let mut list = list?;
        list.pop();
        if number == 0 {
            list.remove(0);
        } else {
            list[0] = b',';
        }
        pieces.push(list);
    }
    pieces.push(b"]}".to_vec());
    Ok(pieces)
}

pub fn save(folder: &Path, state: &State, pool: Option<&ThreadPool>) -> Result<(), Error> {
    let path = folder.join(CHECKPOINT);
    let write = || -> io::Result<()> {
        let body = body(state, pool)?;
        let mut checksum = crc32fast::Hasher::new();
        body.iter().for_each(|piece| checksum.update(piece));
        let crc32 = checksum.finalize();
        let mut draft = Draft::create(&path)?;
        draft.write_all(
            format!("{{\"format_version\":{FORMAT_VERSION},\"crc32\":{crc32},\"state\":").as_bytes(),
        )?;
        body.iter().try_for_each(|piece| draft.write_all(piece))?;
        draft.write_all(b"}\n")?;
        // A second name for the old checkpoint leaves no moment without one. Where links are not to be
        // had, the run goes on without the spare.
        let _ = fs::remove_file(folder.join(PREVIOUS));
        let _ = fs::hard_link(&path, folder.join(PREVIOUS));
        draft.finish()
    };
    write().map_err(|error| Error::cannot("write", &path, error))
}
