//! The most memory that a campaign can take. `tests/memory.rs` holds it against a counting allocator.

use std::sync::Arc;

use itertools::{Either, Itertools};
use packbench_core::{ItemLimit, sorted_bytes};
use packbench_exact::MAX_SMALL_ITEMS;
use packbench_simd::{batch_bytes, long_bytes, solo_bytes};
use packbench_vector::bytes_to_pack;

use crate::campaign::{AnyCell, Cell, TABLE_BYTES, VectorCell};
use crate::run::{CHUNK_ROWS_BYTES, SHARED_FROM};
use crate::sample::Sample;
use crate::{Bound, Campaign, CellSpec, PAIR_FIELDS, SUMMARY_FIELDS};

/// For each column on each thread.
const TALLY_BYTES: u64 = 18 << 10;
/// A column's, a pair's or a ratio's figures, with their text in a checkpoint and in the results.
const COLUMN_BYTES: u64 = 6 << 10;
const PAIR_BYTES: u64 = 1200;
const RATIO_BYTES: u64 = 64;
/// A value in a table, and again in a dict of Python's.
const OBJECT_BYTES: u64 = 128;
/// The sample that a grid is made from, and its LP.
const GRID_BYTES: u64 = 48 << 20;
/// A finished grid, which is kept until the end.
const KEPT_GRID_BYTES: u64 = 200 << 10;
/// The sizes that the best cheap bound looks at.
const CHEAP_BOUND_BYTES: u64 = 1 << 20;
const BYTES_PER_STEP: u64 = 2;
/// A cell's settings, in the campaign and in each copy of its state.
const CELL_BYTES: u64 = 4 << 10;

/// The solver's memory for one instance. Its tables have caps, which a small instance is far from.
pub fn solver_bytes(n: u64, width: u64) -> u64 {
    n * (96 + 8 * width) + (n.min(256) << 20)
}

/// The memory for solving a sorted instance of the cell's sample. The exact solver's tables cannot outgrow the steps that fill them.
fn sample_bytes(cell: &CellSpec, width: u64) -> u64 {
    let Some(sample) = Sample::of(cell) else { return 0 };
    if cell.dimensions() > 1 {
        CHEAP_BOUND_BYTES
    } else if cell.n <= MAX_SMALL_ITEMS as u64 {
        solver_bytes(cell.n, width).min(sample.steps.saturating_mul(BYTES_PER_STEP))
    } else {
        GRID_BYTES + 24 * cell.n
    }
}

/// A cell and its statistics.
pub fn cell_bytes(cell: &CellSpec) -> u64 {
    CELL_BYTES
        + cell.columns.len() as u64 * (COLUMN_BYTES + ratios_in(cell) * RATIO_BYTES)
        + pairs_in(cell) * PAIR_BYTES
}

/// The buckets that a column's histograms have in use.
fn ratios_in(cell: &CellSpec) -> u64 {
    let buckets = |instances: u64| instances.min(8 * cell.n).min(4096);
    buckets(cell.instances) + Sample::of(cell).map_or(0, |sample| buckets(sample.size))
}

fn pairs_in(cell: &CellSpec) -> u64 {
    cell.lineups().map(|lineup| (lineup.len() * (lineup.len() - 1) / 2) as u64).sum()
}

impl Campaign {
    /// Counts the memory for a program that gets each value of the summary and the pairs as an object of its own.
    pub fn count_rows_as_objects(&mut self) {
        let values = |cell: &CellSpec| {
            cell.columns.len() * SUMMARY_FIELDS.len() + pairs_in(cell) as usize * PAIR_FIELDS.len()
        };
        self.cell_bytes += OBJECT_BYTES * self.cells().iter().map(values).sum::<usize>() as u64;
    }

    /// The most memory that running it on so many threads allocates.
    pub fn bytes_on(&self, threads: usize) -> u64 {
        let mut bytes = self.cell_bytes + self.distributions.bytes() + threads as u64 * TABLE_BYTES;
        let (lines, vectors): (Vec<&Cell>, Vec<&VectorCell>) =
            self.cells.iter().partition_map(|cell| match cell {
                AnyCell::OneDimension(cell) => Either::Left(cell),
                AnyCell::Vector(cell) => Either::Right(cell),
            });
        let with_grids = lines
            .iter()
            .filter(|cell| cell.spec.bound.is_strong() || cell.uses_grids())
            .flat_map(|cell| &cell.lineups);
        bytes += with_grids.unique_by(|lineup| Arc::as_ptr(&lineup.grid)).count() as u64 * KEPT_GRID_BYTES;
        let vector_instances = vectors.iter().map(|cell| cell.spec.instances).fold(0, u64::saturating_add);
        bytes += vector_instances.min(threads as u64) * vector_bytes(&vectors, self.spec.per_instance);
        // Each width has its own scratch space, which is kept from cell to cell.
        for cells in lines.into_iter().into_group_map_by(|cell| cell.width()).into_values() {
            let largest = |bytes_of: &dyn Fn(&Cell) -> u64| grown(&cells, bytes_of);
            let busy = |tasks_of: fn(&Cell) -> u64| {
                cells.iter().map(|cell| tasks_of(cell)).fold(0, u64::saturating_add).min(threads as u64)
            };
            bytes += busy(|cell| cell.spec.instances)
                * largest(&|cell| cell.instance_bytes(self.spec.per_instance));
            bytes += busy(Cell::packing_tasks) * largest(&Cell::packing_bytes);
        }
        bytes
    }
}

/// Space that serves these cells in turn. When it grows, it may double, and holds its old copy meanwhile.
fn grown(cells: &[&Cell], bytes_of: &dyn Fn(&Cell) -> u64) -> u64 {
    let longest = cells.iter().map(|cell| cell.spec.n).max().unwrap_or(0);
    let most_up_to =
        |n: u64| cells.iter().filter(|cell| cell.spec.n <= n).map(|cell| bytes_of(cell)).max().unwrap_or(0);
    most_up_to(longest) + 2 * most_up_to(longest - 1)
}

impl Cell {
    fn width(&self) -> u64 {
        if self.spec.scaled_capacity > u32::MAX.into() { 8 } else { 4 }
    }

    /// How many threads can pack at once. Those without an instance help with the columns of a huge one.
    fn packing_tasks(&self) -> u64 {
        let helpers = if self.spec.n >= SHARED_FROM { self.spec.columns.len() as u64 } else { 1 };
        self.spec.instances.saturating_mul(helpers)
    }

    fn packing_bytes(&self) -> u64 {
        let algorithms =
            self.columns().map(|(_, algorithm)| algorithm).unique_by(|algorithm| algorithm.name());
        let limits: Vec<ItemLimit> = self.lineups.iter().map(|lineup| lineup.k).collect();
        solo_bytes(algorithms, self.spec.n, (self.spec.scaled_capacity.into(), &limits), self.width())
    }

    /// What a thread holds for its instances, their bounds and their results.
    fn instance_bytes(&self, with_rows: bool) -> u64 {
        let n = self.spec.n;
        let width = self.width();
        let sorted = if self.needs_sorting() { sorted_bytes(n, width, false) } else { 0 };
        let bound = match self.computed_bound() {
            None | Some(Bound::Unset | Bound::L1 | Bound::L2) => 0,
            Some(Bound::Estimate) => sample_bytes(&self.spec, width),
            Some(Bound::Grid) => GRID_BYTES + 24 * n,
            Some(Bound::Lp | Bound::Exact) => GRID_BYTES + solver_bytes(n, width),
        };
        let kernels = batch_bytes(n) + long_bytes(n, self.spec.columns.len() as u64);
        n * width + sorted + bound + kernels + results_bytes(&self.spec, with_rows)
    }
}

/// What a thread holds for the results of a cell's chunks: its own, two that it adds, and one that waits.
fn results_bytes(cell: &CellSpec, with_rows: bool) -> u64 {
    let columns = cell.columns.len() as u64;
    let outcomes = (columns * cell.instances.min(1024)).min(1 << 18);
    let part = columns * (1024 + 16 * ratios_in(cell)) + 128 * pairs_in(cell);
    let chunk_rows = CHUNK_ROWS_BYTES + 64 * cell.row_bytes();
    let rows = if with_rows { 4 * chunk_rows } else { 0 };
    columns * TALLY_BYTES + 32 * outcomes + 4 * part + rows
}

/// What a thread holds for all cells of several dimensions. Its space grows from one to the next, as in [`grown`].
fn vector_bytes(cells: &[&VectorCell], with_rows: bool) -> u64 {
    let of_cell = |cell: &&VectorCell| {
        let shape = (cell.spec.n, cell.spec.dimensions() as u64);
        let capacity = cell.spec.scaled_capacity;
        bytes_to_pack(&cell.rules, cell.measure, shape, Some(capacity.into()))
            + packbench_vector::batch_bytes(shape.0, shape.1)
            + cell.sample.map_or(0, |_| 8 * shape.0 + sorted_bytes(shape.0, 8, false))
            + sample_bytes(&cell.spec, 8)
            + results_bytes(&cell.spec, with_rows)
    };
    let mut largest = cells.iter().map(of_cell).sorted().rev().dedup();
    largest.next().unwrap_or(0) + 2 * largest.next().unwrap_or(0)
}
