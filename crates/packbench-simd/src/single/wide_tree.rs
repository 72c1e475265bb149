//! First Fit over a 16-way tree of greatest cutoffs, whose root of 64 entries stays in registers.
//!
//! Bins that are not yet open are in the tree as empty ones, so no step has a branch. When they run
//! out, the root's entries become a level of their own and the tree is one taller.
//!
//! An item waits for each level in turn and then for the last item, so two instances take little longer than one.

use fearless_simd::prelude::*;
use packbench_core::{End, Limits, Sink, Step};

use crate::vector::{LANES, LaneRow, Mask, Vector, greatest_in_every_lane, splat};

const ROOT_ROWS: usize = 4;
/// Enough for 2^34 bins.
const MAX_HEIGHT: usize = 7;

#[derive(Default)]
pub struct WideTree {
    /// The bins' cutoffs come first; each later level holds the maxima of the rows below.
    levels: [Vec<LaneRow>; MAX_HEIGHT],
    root: [LaneRow; ROOT_ROWS],
    /// The items in each bin, where k can be reached.
    items: Vec<LaneRow>,
}

#[inline(always)]
fn lowest_bit(bits: u64) -> u64 {
    bits & bits.wrapping_neg()
}

/// Puts an item into the bin at `here` of a row of bins.
#[inline(always)]
fn fill<S: Simd>(
    cutoffs: Vector<S>,
    here: Mask<S>,
    size: Vector<S>,
    limit: Option<(&mut LaneRow, u32)>,
) -> Vector<S> {
    let mut filled = cutoffs - size;
    if let Some((items, k)) = limit {
        let more = items.load(size.simd) + 1;
        filled = more.simd_eq(k).select(splat(size.simd, 0), filled);
        *items = LaneRow::of(here.select(more, items.load(size.simd)));
    }
    here.select(filled, cutoffs)
}

/// Packs instances of one length side by side, each with its own tree and sink. The capacity is below `u32::MAX`.
#[inline(always)]
pub fn pack<S: Simd, K: Sink, const N: usize>(
    simd: S,
    trees: &mut [WideTree; N],
    instances: [&[u32]; N],
    limits: Limits<u32>,
    sinks: &mut [K; N],
) {
    // So no code is generated for the other levels.
    if const { size_of::<S::u32s>() < 32 } {
        unreachable!("it is chosen only from AVX2 on");
    }
    let n = instances[0].len();
    let empty = LaneRow([limits.capacity + 1; LANES]);
    let rows = n.div_ceil(LANES).max(ROOT_ROWS);
    let k = limits.k.can_bind(n).then_some(limits.k.slots());
    trees.iter_mut().for_each(|tree| tree.reset(empty, rows, k.is_some()));
    let mut packed = pack_while_room::<S, K, N, 0>(simd, trees, instances, 0, k, sinks);
    for height in 1..=MAX_HEIGHT {
        if packed == n {
            return;
        }
        for tree in trees.iter_mut() {
            tree.grow(simd, height, empty, rows);
        }
        packed = match height {
            1 => pack_while_room::<S, K, N, 1>(simd, trees, instances, packed, k, sinks),
            2 => pack_while_room::<S, K, N, 2>(simd, trees, instances, packed, k, sinks),
            3 => pack_while_room::<S, K, N, 3>(simd, trees, instances, packed, k, sinks),
            4 => pack_while_room::<S, K, N, 4>(simd, trees, instances, packed, k, sinks),
            5 => pack_while_room::<S, K, N, 5>(simd, trees, instances, packed, k, sinks),
            6 => pack_while_room::<S, K, N, 6>(simd, trees, instances, packed, k, sinks),
            _ => pack_while_room::<S, K, N, 7>(simd, trees, instances, packed, k, sinks),
        };
    }
}

/// Packs from position `from` until an item fits no bin under its root, and returns its position.
#[inline(always)]
fn pack_while_room<S: Simd, K: Sink, const N: usize, const HEIGHT: usize>(
    simd: S,
    trees: &mut [WideTree; N],
    instances: [&[u32]; N],
    from: usize,
    k: Option<u32>,
    sinks: &mut [K; N],
) -> usize {
    let mut roots = [[splat(simd, 0); ROOT_ROWS]; N];
    for (root, WideTree { root: [a, b, c, d], .. }) in roots.iter_mut().zip(&*trees) {
        *root = [a.load(simd), b.load(simd), c.load(simd), d.load(simd)];
    }
    let mut below = trees
        .each_mut()
        .map(|tree| Below { levels: tree.levels.each_mut().map(Vec::as_mut_slice), items: &mut tree.items });
    let mut position = from;
    while position < instances[0].len() {
        let mut sizes = [splat(simd, 0); N];
        let mut fitting = [0; N];
        for i in 0..N {
            sizes[i] = splat(simd, instances[i][position]);
            for (row, cutoffs) in roots[i].iter().enumerate() {
                fitting[i] |= sizes[i].simd_lt(*cutoffs).to_bitmask() << (row * LANES);
            }
        }
        if fitting.into_iter().any(|entries| entries == 0) {
            break;
        }
        for i in 0..N {
            let bin = below[i].place::<S, HEIGHT>(&mut roots[i], fitting[i], sizes[i], k);
            sinks[i].record(Step { position, bin, end: End::Head });
        }
        position += 1;
    }
    for (tree, [a, b, c, d]) in trees.iter_mut().zip(roots) {
        tree.root = [LaneRow::of(a), LaneRow::of(b), LaneRow::of(c), LaneRow::of(d)];
    }
    position
}

/// All of a tree but its root.
struct Below<'a> {
    levels: [&'a mut [LaneRow]; MAX_HEIGHT],
    items: &'a mut [LaneRow],
}

impl Below<'_> {
    /// Puts an item under the first of the root's entries that are `fitting`, and returns its bin.
    #[inline(always)]
    fn place<S: Simd, const HEIGHT: usize>(
        &mut self,
        root: &mut [Vector<S>; ROOT_ROWS],
        fitting: u64,
        size: Vector<S>,
        k: Option<u32>,
    ) -> usize {
        let simd = size.simd;
        let Self { levels, items } = self;
        let mut place = fitting.trailing_zeros() as usize;
        let chosen = lowest_bit(fitting);
        let mut path = [(0, size, Mask::splat(simd, false)); HEIGHT];
        for level in (0..HEIGHT).rev() {
            let cutoffs = levels[level][place].load(simd);
            let fitting = size.simd_lt(cutoffs).to_bitmask();
            path[level] = (place, cutoffs, Mask::from_bitmask(simd, lowest_bit(fitting)));
            place = place * LANES + fitting.trailing_zeros() as usize;
        }

        let mut greatest = size;
        for (level, &(row, cutoffs, here)) in path.iter().enumerate() {
            if level == 0 {
                let filled = fill(cutoffs, here, size, k.map(|k| (&mut items[row], k)));
                levels[0][row] = LaneRow::of(filled);
                greatest = greatest_in_every_lane(filled);
            } else {
                levels[level][row] = LaneRow::of(here.select(greatest, cutoffs));
                // The others' maximum does not wait for the level below, so all levels work at once.
                greatest = greatest.max(greatest_in_every_lane(here.select(splat(simd, 0), cutoffs)));
            }
        }
        for (row, cutoffs) in root.iter_mut().enumerate() {
            let here = Mask::from_bitmask(simd, chosen >> (row * LANES));
            *cutoffs = match HEIGHT {
                0 => fill(*cutoffs, here, size, k.map(|k| (&mut items[row], k))),
                _ => here.select(greatest, *cutoffs),
            };
        }
        place
    }
}

impl WideTree {
    fn reset(&mut self, empty: LaneRow, rows: usize, counts_items: bool) {
        self.root = [empty; ROOT_ROWS];
        self.items.clear();
        self.items.resize(if counts_items { rows } else { 0 }, LaneRow::default());
        for (level, height) in self.levels.iter_mut().zip(0..) {
            level.clear();
            level.reserve((rows >> (LANES.ilog2() * height)) + ROOT_ROWS);
        }
    }

    /// First Fit never passes an empty bin, so the rows beyond those that the items could fill are left out.
    #[inline(always)]
    fn grow<S: Simd>(&mut self, simd: S, height: usize, empty: LaneRow, mut rows: usize) {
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
}
