//! First Fit over a 16-way tree of greatest reaches, whose root of 64 entries stays in registers.
//!
//! Bins that are not yet open are in the tree as empty ones, so no step has a branch. When they run
//! out, the root's entries become a level of their own and the tree is one taller.

use fearless_simd::prelude::*;
use packbench_core::{End, Limits, Sink, Step};

use crate::vector::{LANES, Mask, Row, Vector, greatest_in_every_lane, splat};

const ROOT_ROWS: usize = 4;
/// Enough for 2^34 bins.
const MAX_HEIGHT: usize = 7;

#[derive(Default)]
pub struct WideTree {
    /// The bins' reaches come first; each later level holds the maxima of the rows below.
    levels: [Vec<Row>; MAX_HEIGHT],
    root: [Row; ROOT_ROWS],
    /// The items in each bin, where k can be reached.
    items: Vec<Row>,
}

#[inline(always)]
fn lowest_bit(bits: u64) -> u64 {
    bits & bits.wrapping_neg()
}

/// Puts an item into the bin at `here` of a row of bins.
#[inline(always)]
fn fill<S: Simd>(
    reaches: Vector<S>,
    here: Mask<S>,
    size: Vector<S>,
    limit: Option<(&mut Row, u32)>,
) -> Vector<S> {
    let mut filled = reaches - size;
    if let Some((items, k)) = limit {
        let more = items.load(size.simd) + 1;
        filled = more.simd_eq(k).select(splat(size.simd, 0), filled);
        *items = Row::of(here.select(more, items.load(size.simd)));
    }
    here.select(filled, reaches)
}

impl WideTree {
    /// The capacity is below `u32::MAX`.
    #[inline(always)]
    pub fn pack<S: Simd>(&mut self, simd: S, sizes: &[u32], limits: Limits<u32>, sink: &mut impl Sink) {
        let (empty, rows) = (Row([limits.capacity + 1; LANES]), sizes.len().div_ceil(LANES).max(ROOT_ROWS));
        let k = limits.k.can_bind(sizes.len()).then_some(limits.k.slots());
        self.root = [empty; ROOT_ROWS];
        self.items.clear();
        self.items.resize(if k.is_some() { rows } else { 0 }, Row::default());
        for (level, height) in self.levels.iter_mut().zip(0..) {
            level.clear();
            level.reserve((rows >> (LANES.ilog2() * height)) + ROOT_ROWS);
        }

        let mut packed = self.pack_while_room::<S, 0>(simd, sizes, 0, k, sink);
        for height in 1..=MAX_HEIGHT {
            if packed == sizes.len() {
                return;
            }
            self.grow(simd, height, empty, rows);
            packed = match height {
                1 => self.pack_while_room::<S, 1>(simd, sizes, packed, k, sink),
                2 => self.pack_while_room::<S, 2>(simd, sizes, packed, k, sink),
                3 => self.pack_while_room::<S, 3>(simd, sizes, packed, k, sink),
                4 => self.pack_while_room::<S, 4>(simd, sizes, packed, k, sink),
                5 => self.pack_while_room::<S, 5>(simd, sizes, packed, k, sink),
                6 => self.pack_while_room::<S, 6>(simd, sizes, packed, k, sink),
                _ => self.pack_while_room::<S, 7>(simd, sizes, packed, k, sink),
            };
        }
    }

    /// First Fit never passes an empty bin, so the rows beyond those that the items could fill are left out.
    #[inline(always)]
    fn grow<S: Simd>(&mut self, simd: S, height: usize, empty: Row, mut rows: usize) {
        self.levels[height - 1].extend_from_slice(&self.root);
        let old_root = std::mem::replace(&mut self.root, [empty; ROOT_ROWS]);
        for (greatest, row) in self.root[0].0.iter_mut().zip(old_root) {
            *greatest = row.load(simd).reduce_max();
        }
        for level in &mut self.levels[..height] {
            level.resize((level.len() * LANES).min(rows).max(level.len()), empty);
            rows = rows.div_ceil(LANES);
        }
    }

    /// Packs from position `from` until an item fits no bin under the root, and returns its position.
    #[inline(always)]
    fn pack_while_room<S: Simd, const HEIGHT: usize>(
        &mut self,
        simd: S,
        sizes: &[u32],
        from: usize,
        k: Option<u32>,
        sink: &mut impl Sink,
    ) -> usize {
        let mut root = [splat(simd, 0); ROOT_ROWS];
        root.iter_mut().zip(&self.root).for_each(
            #[inline(always)]
            |(held, row)| *held = row.load(simd),
        );
        let (levels, items) = (self.levels.each_mut().map(Vec::as_mut_slice), self.items.as_mut_slice());
        let mut position = from;
        while let Some(&size) = sizes.get(position) {
            let size = splat(simd, size);
            let mut fitting = 0;
            for (row, reaches) in root.iter().enumerate() {
                fitting |= size.simd_lt(*reaches).to_bitmask() << (row * LANES);
            }
            if fitting == 0 {
                break;
            }
            let (mut place, chosen) = (fitting.trailing_zeros() as usize, lowest_bit(fitting));
            let mut path = [(0, size, Mask::splat(simd, false)); HEIGHT];
            for level in (0..HEIGHT).rev() {
                let reaches = levels[level][place].load(simd);
                let fitting = size.simd_lt(reaches).to_bitmask();
                path[level] = (place, reaches, Mask::from_bitmask(simd, lowest_bit(fitting)));
                place = place * LANES + fitting.trailing_zeros() as usize;
            }

            let mut greatest = size;
            for (level, &(row, reaches, here)) in path.iter().enumerate() {
                if level == 0 {
                    let filled = fill(reaches, here, size, k.map(|k| (&mut items[row], k)));
                    (levels[0][row], greatest) = (Row::of(filled), greatest_in_every_lane(filled));
                } else {
                    levels[level][row] = Row::of(here.select(greatest, reaches));
                    // The others' maximum does not wait for the level below, so all levels work at once.
                    greatest = greatest.max(greatest_in_every_lane(here.select(splat(simd, 0), reaches)));
                }
            }
            for (row, reaches) in root.iter_mut().enumerate() {
                let here = Mask::from_bitmask(simd, chosen >> (row * LANES));
                *reaches = match HEIGHT {
                    0 => fill(*reaches, here, size, k.map(|k| (&mut items[row], k))),
                    _ => here.select(greatest, *reaches),
                };
            }
            sink.record(Step { position, bin: place, end: End::Head });
            position += 1;
        }
        self.root.iter_mut().zip(root).for_each(
            #[inline(always)]
            |(row, held)| *row = Row::of(held),
        );
        position
    }
}
