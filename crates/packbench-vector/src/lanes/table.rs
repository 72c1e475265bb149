//! Points, stored so that one register holds the same coordinate of many.
//!
//! A point is a bin's rooms or an item's sizes, and perhaps one more number. With four lanes and points (x, y):
//!
//! ```text
//! x0 x1 x2 x3  y0 y1 y2 y3 | x4 x5 x6 x7  y4 y5 y6 y7 | …
//! ╰─ a row ─╯              |      the second block
//! ```

use bytemuck::{Pod, Zeroable};
use fearless_simd::SimdIntElement;
use fearless_simd::prelude::*;
use packbench_instances::MAX_DIMENSIONS;

/// The type of one lane.
pub trait Lane: SimdIntElement + Pod {
    /// A register of them.
    type Register<S: Simd>: SimdInt<S, Element = Self>;
    const MAX: Self;

    /// The number must fit.
    fn of(number: u64) -> Self;

    fn to_usize(self) -> usize;
}

macro_rules! impl_lane {
    ($($lane:ty: $row:ident),*) => {$(
        impl Lane for $lane {
            type Register<S: Simd> = S::$row;
            const MAX: Self = <$lane>::MAX;

            #[inline(always)]
            fn of(number: u64) -> Self {
                number as Self
            }

            #[inline(always)]
            fn to_usize(self) -> usize {
                self as usize
            }
        }
    )*};
}
impl_lane!(u16: u16s, u32: u32s, u64: u64s);

pub type Register<S, L> = <L as Lane>::Register<S>;
pub type RegisterMask<S, L> = <Register<S, L> as SimdBase<S>>::Mask;
/// Space for one point.
pub type Point<L> = [L; MAX_DIMENSIONS + 1];

/// Aligned, so that no row lies across two cache lines.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// What a table is kept in, whatever its lanes.
#[derive(Default)]
pub struct Memory(Vec<CacheLine>);

pub struct PointTable<'a, S, L> {
    simd: S,
    cells: &'a mut [L],
    /// The rows of a block.
    rows: usize,
    /// The blocks in use.
    blocks: usize,
}

impl<'a, S: Simd, L: Lane> PointTable<'a, S, L> {
    pub const LANES: usize = Register::<S, L>::LEN;

    /// An empty table with space for so many points of so many coordinates.
    #[inline(always)]
    pub fn new(simd: S, memory: &'a mut Memory, points: usize, rows: usize) -> Self {
        let lines =
            (points.next_multiple_of(Self::LANES) * rows * size_of::<L>()).div_ceil(size_of::<CacheLine>());
        if memory.0.len() < lines {
            memory.0.resize(lines, CacheLine::zeroed());
        }
        Self { simd, cells: bytemuck::cast_slice_mut(&mut memory.0), rows, blocks: 0 }
    }

    /// Adds a block that has `filler` in every lane.
    #[inline(always)]
    pub fn grow(&mut self, filler: &[L]) {
        self.blocks += 1;
        let simd = self.simd;
        for (row, &cell) in self.block_mut(self.blocks - 1).chunks_exact_mut(Self::LANES).zip(filler) {
            Register::<S, L>::splat(simd, cell).store_slice(row);
        }
    }

    /// Sets the point at `place`, which may be the first of a new block. That block's other lanes get `filler`.
    #[inline(always)]
    pub fn set(&mut self, place: usize, point: &[L], filler: &[L]) {
        if place == self.blocks * Self::LANES {
            self.grow(filler);
        }
        for (row, &cell) in self.block_mut(place / Self::LANES).chunks_exact_mut(Self::LANES).zip(point) {
            row[place % Self::LANES] = cell;
        }
    }

    #[inline(always)]
    pub fn get(&mut self, place: usize, point: &mut [L]) {
        for (row, cell) in self.block_mut(place / Self::LANES).chunks_exact(Self::LANES).zip(point) {
            *cell = row[place % Self::LANES];
        }
    }

    /// Drops the blocks that so many points do not need.
    #[inline(always)]
    pub fn truncate(&mut self, points: usize) {
        self.blocks = points.div_ceil(Self::LANES);
    }

    #[inline(always)]
    pub fn block_mut(&mut self, block: usize) -> &mut [L] {
        &mut self.cells[block * self.rows * Self::LANES..][..self.rows * Self::LANES]
    }

    /// The cells of each block in use.
    #[inline(always)]
    pub fn blocks(&self) -> impl Iterator<Item = &[L]> {
        let length = self.rows * Self::LANES;
        (0..self.blocks).map(move |block| &self.cells[block * length..][..length])
    }

    #[inline(always)]
    pub fn row(&self, block: &[L], row: usize) -> Register<S, L> {
        Register::<S, L>::from_slice(self.simd, &block[row * Self::LANES..][..Self::LANES])
    }
}

/// Writes the sizes into the start of `point`, and leaves the rest as it is.
#[inline(always)]
pub fn narrow<L: Lane>(sizes: &[u64], point: &mut Point<L>) {
    for (cell, &size) in point.iter_mut().zip(sizes) {
        *cell = L::of(size);
    }
}

/// The point with `cell` in every coordinate.
#[inline(always)]
pub fn uniform<L: Lane>(cell: u64) -> Point<L> {
    [L::of(cell); MAX_DIMENSIONS + 1]
}
