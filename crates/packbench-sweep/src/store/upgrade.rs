//! All that is known of the earlier formats.
//!
//! | version | differs from the next in that |
//! |---|---|
//! | 1 | it has one dimension only. As packbench 0.1.0 wrote it, it has no pairs, and a cell has no `column` and no `data_fingerprint` |
//! | 2 | rows of `instances.csv` never have their bound |
//! | 3 | those rows have the columns behind `lower_bound` only where they differ, and there is no sample. In `nkf` and `bbf` a bin with k items kept its place among the open ones |
//!
//! A field that a version lacks is read as its default, and one that it has in addition is passed over.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::path::Path;

use packbench_core::Error;
use packbench_output::Draft;

use super::checkpoint;
use super::rows::{HEADER, RowText, RowsReader};
use crate::state::{CampaignSpec, RowsDigest, State};
use crate::{CellSpec, Observer, Shard};

/// Takes from `same`, which does not differ, what the version of `spec` did not keep.
pub fn complete(spec: &mut CampaignSpec, same: &CampaignSpec) {
    for (ours, theirs) in spec.cells.iter_mut().zip(&same.cells) {
        if ours.data_fingerprint.is_none() {
            ours.column.clone_from(&theirs.column);
            ours.data_fingerprint.clone_from(&theirs.data_fingerprint);
        }
        for (ours, theirs) in ours.columns.iter_mut().zip(&theirs.columns) {
            ours.proven_ratio = ours.proven_ratio.into_iter().chain(theirs.proven_ratio).reduce(f64::min);
        }
    }
}

fn depends_on_rule(cell: &CellSpec) -> bool {
    let has_rule = |algo: &str| algo.starts_with("nkf:") || algo.starts_with("bbf:");
    cell.columns.iter().any(|column| column.k.get().is_some() && has_rule(&column.algo))
}

/// Marks a campaign that was stored in this format version, if it has figures by the earlier rule of `nkf` and `bbf`.
pub fn mark_rule(spec: &mut CampaignSpec, version: u32) {
    spec.keeps_full_bins_open |= version < 4 && spec.cells.iter().any(depends_on_rule);
}

/// Takes a campaign that is not finished back to its first cell by the earlier rule, so that it never mixes the two.
pub fn drop_work_by_earlier_rule(state: &mut State, observer: &mut dyn Observer) {
    if !state.spec.keeps_full_bins_open || state.shard == Shard::WHOLE && state.is_finished() {
        return;
    }
    state.spec.keeps_full_bins_open = false;
    let kept = state.spec.cells.iter().take_while(|cell| !depends_on_rule(cell)).count();
    let anew = State::new(&state.spec, state.shard).cells.split_off(kept);
    state.cells.truncate(kept);
    state.cells.extend(anew);
    observer.note("nkf and bbf now close a bin with k items, so their work is done again");
}

/// A note, if a finished campaign is by the earlier rule.
pub fn note_on_rule(spec: &CampaignSpec) -> Option<String> {
    let note =
        "these results are from packbench 0.3.0 or earlier, whose nkf and bbf kept a bin with k items open";
    spec.keeps_full_bins_open.then(|| note.to_owned())
}

/// Whether a finished folder is whole without `pairs.csv`.
pub fn has_no_pairs(state: &State) -> bool {
    state.cells.iter().all(|cell| cell.pairs.is_empty())
}

/// A note, if some instances are missing from the pairs.
pub fn note_on_pairs(state: &State) -> Option<String> {
    let lacks_pairs = state.spec.cells.iter().zip(&state.cells).any(|(cell, progress)| {
        let has_pairs = cell.columns.windows(2).any(|two| two[0].k == two[1].k);
        has_pairs && progress.pairs.first().map_or(0, |pair| pair.instances) < progress.next - progress.start
    });
    lacks_pairs.then(|| {
        "some instances were measured by packbench 0.1.0, which kept no pairs, so they are not in pairs.csv"
            .to_owned()
    })
}

/// Gives the rows of a folder that is resumed all columns, if they lack any.
pub fn widen_rows(folder: &Path, state: &mut State) -> Result<(), Error> {
    let mut reader = RowsReader::new(folder);
    if state.rows_bytes() == 0 || reader.has_all_columns()? {
        return Ok(());
    }
    let path = reader.path().to_owned();
    let unwritable = |error: io::Error| Error::cannot("write", &path, error);
    // Should it stop before the draft has its name, this is the previous checkpoint, and still fits the old rows.
    checkpoint::save(folder, state, None)?;
    let mut draft = Draft::create(&path).map_err(unwritable)?;
    draft.write_all(HEADER).map_err(unwritable)?;
    for (cell, progress) in state.spec.cells.iter().zip(&mut state.cells) {
        let mut widened = RowsDigest::default();
        reader.next_cell(cell, progress.rows.bytes, |rows| {
            widened.append(rows);
            draft.write_all(rows).map_err(unwritable)
        })?;
        progress.rows = widened;
    }
    checkpoint::save(folder, state, None)?;
    draft.finish().map_err(unwritable)
}

/// A cell's rows with all columns, from rows that may end anywhere behind their lower bound.
pub struct WidenedRows<R> {
    stored: csv::Reader<R>,
    row: csv::ByteRecord,
    /// Those of the next rows. Each instance has a row for each in turn.
    texts: VecDeque<RowText>,
    ready: VecDeque<u8>,
}

impl<R: Read> WidenedRows<R> {
    pub fn new(stored: R, cell: &CellSpec) -> Self {
        Self {
            stored: csv::ReaderBuilder::new().has_headers(false).from_reader(stored),
            row: csv::ByteRecord::new(),
            texts: RowText::of(cell).into(),
            ready: VecDeque::new(),
        }
    }
}

impl<R: Read> Read for WidenedRows<R> {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        const COLUMNS_BEFORE_INDEX: usize = 5;
        if self.ready.is_empty() && self.stored.read_byte_record(&mut self.row)? {
            let numbers: Vec<&[u8]> = self.row.iter().skip(COLUMNS_BEFORE_INDEX).take(3).collect();
            self.ready.extend(&self.texts[0].start);
            self.ready.extend(numbers.join(&b','));
            self.ready.extend(&self.texts[0].end);
            self.texts.rotate_left(1);
        }
        self.ready.read(block)
    }
}
