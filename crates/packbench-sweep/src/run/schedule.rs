//! Cuts the cells into chunks that take a few hundredths of a second each.

use std::ops::Range;
use std::time::Duration;

use packbench_machine::default_threads;
use packbench_simd::BATCH;

use super::measurer::Measurer;
use crate::CellSpec;
use crate::state::State;

/// Long enough to drown the cost of handing a chunk in.
const CHUNK_SECONDS: f64 = 0.05;
/// Towards the end chunks get shorter, down to this, so that all threads finish together.
const SHORTEST_CHUNK_SECONDS: f64 = 0.01;
/// A chunk has at most so many times the items that were timed.
const MOST_GROWTH: u64 = 16;
/// Keeps a chunk's counts within 32 bits.
const MAX_CHUNK: u64 = 1 << 20;
/// The rows of a chunk take no more than this, unless those of one batch do. Each write has a fixed cost that only one
/// thread at a time can pay, so they must not be much shorter.
pub const CHUNK_ROWS_BYTES: u64 = 12 << 20;

pub struct Chunk {
    /// Its place in the order of all chunks.
    pub number: u64,
    pub cell: usize,
    pub instances: Range<u64>,
}

impl Chunk {
    pub fn items(&self, cell: &CellSpec) -> u64 {
        (self.instances.end - self.instances.start) * cell.n
    }
}

/// What the finished chunks tell of the time that the next will take.
#[derive(Default)]
struct Pace {
    /// Chunks of earlier cells than this tell nothing.
    first_cell: usize,
    items_timed: u64,
    seconds_per_item: f64,
}

pub struct Scheduler {
    threads: u64,
    /// Threads beyond the cores only hold their rows for longer, so chunks have this many times fewer rows.
    threads_per_core: u64,
    /// The instances of each cell that have not been handed out.
    left: Vec<Range<u64>>,
    items_left: u64,
    cell: usize,
    handed_out: u64,
    pace: Pace,
}

/// Whether a few instances can take far longer than all others, so that quick chunks prove little.
fn is_erratic(cell: &CellSpec) -> bool {
    cell.bound.needs_solver()
}

/// Whether an item takes roughly as long in both.
fn take_similar_time(a: &CellSpec, b: &CellSpec) -> bool {
    a.n.max(b.n) <= 2 * a.n.min(b.n)
        && (a.bound, a.scaled_capacity, a.vectors) == (b.bound, b.scaled_capacity, b.vectors)
        && !is_erratic(a)
        && a.has_columns_of(b)
}

impl Scheduler {
    pub fn new(state: &State, threads: usize) -> Self {
        let (done, all) = state.items();
        Self {
            threads: threads as u64,
            threads_per_core: threads.div_ceil(default_threads()).min(8) as u64,
            left: state.cells.iter().map(|cell| cell.next..cell.end).collect(),
            items_left: all - done,
            cell: 0,
            handed_out: 0,
            pace: Pace::default(),
        }
    }

    /// The next chunk, unless all are handed out.
    pub fn next(&mut self, measurer: &Measurer) -> Option<Chunk> {
        let cells = measurer.campaign.cells();
        while self.left.get(self.cell)?.is_empty() {
            self.cell += 1;
            if !take_similar_time(&cells[self.cell - 1], cells.get(self.cell)?) {
                self.pace = Pace { first_cell: self.cell, ..Pace::default() };
            }
        }
        let size = self.next_size(&cells[self.cell], measurer);
        let left = &mut self.left[self.cell];
        let instances = left.start..left.end.min(left.start + size);
        left.start = instances.end;
        let chunk = Chunk { number: self.handed_out, cell: self.cell, instances };
        self.items_left = self.items_left.saturating_sub(chunk.items(&cells[self.cell]));
        self.handed_out += 1;
        Some(chunk)
    }

    fn next_size(&self, cell: &CellSpec, measurer: &Measurer) -> u64 {
        let instances_in = |seconds: f64| (seconds / self.pace.seconds_per_item) as u64 / cell.n;
        // One thread may take all that is left. Of many, each takes half its share.
        let share_of = |instances: u64| instances.div_ceil(2 * self.threads - 1);
        let fair_share = if is_erratic(cell) {
            share_of(self.left[self.cell].end - self.left[self.cell].start)
        } else {
            share_of(self.items_left / cell.n)
        };
        let shortest = if is_erratic(cell) { 0 } else { instances_in(SHORTEST_CHUNK_SECONDS) };
        let size = fair_share
            .clamp(shortest, instances_in(CHUNK_SECONDS))
            .min(self.pace.items_timed.saturating_mul(MOST_GROWTH) / cell.n)
            .min(measurer.longest_chunk(self.cell) / self.threads_per_core)
            .clamp(1, MAX_CHUNK);
        let group =
            if size >= BATCH as u64 { BATCH as u64 } else { measurer.best_group(self.cell, fair_share) };
        size.next_multiple_of(group)
    }

    /// Takes note of the CPU time of a chunk of `cell`.
    pub fn learn(&mut self, chunk: &Chunk, cell: &CellSpec, time: Duration) {
        if chunk.cell < self.pace.first_cell {
            return;
        }
        let items = chunk.items(cell);
        self.pace.seconds_per_item = time.as_secs_f64().max(1e-6) / items as f64;
        self.pace.items_timed =
            if is_erratic(cell) { items } else { self.pace.items_timed.saturating_add(items) };
    }
}
