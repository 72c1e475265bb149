//! First, Best and Worst Fit, and `mmu`, by a scan of every bin. It is quadratic, and the fastest way for
//! small n.
//!
//! Row b holds bin b of each lane. A lane with fewer bins than the others has cutoff 0 in the rest, so all
//! scan the same rows. `mmu` is Best Fit Decreasing in which a tail may follow each head: its heads are
//! still read row by row, and a lane is finished when they meet its tails.

mod apart;
mod keyed;

use std::ops::Range;

use fearless_simd::prelude::*;
use packbench_core::{Limits, Pick};

use super::doubts::{Doubts, Verdict};
use crate::choice::Scan;
use crate::vector::{LaneRow, Mask, Vector, count_where, gather, places, splat};
use apart::Apart;
use keyed::Keyed;

/// One bin of each lane, out of the rows.
#[derive(Clone, Copy)]
struct LaneBin<S: Simd> {
    number: Vector<S>,
    /// What its row holds.
    state: Vector<S>,
    /// Its items, if they are no part of that.
    items: Vector<S>,
}

impl<S: Simd> LaneBin<S> {
    #[inline(always)]
    fn or(self, other: Self, takes_other: Mask<S>) -> Self {
        let state = takes_other.select(other.state, self.state);
        let items = takes_other.select(other.items, self.items);
        Self { state, items, ..self }
    }
}

/// A way to keep a block's bins in its `rows`, which start out as zeros.
trait BinLayout<S: Simd>: Copy {
    fn empty(self, number: Vector<S>) -> LaneBin<S>;

    /// The bin `among` the rows that takes `size`, or else the empty bin `fresh`.
    fn choose(
        self,
        rows: &[LaneRow],
        pick: Pick,
        among: Range<usize>,
        size: Vector<S>,
        fresh: Vector<S>,
        doubts: &mut Doubts<S>,
    ) -> LaneBin<S>;

    fn cutoff(self, bin: LaneBin<S>) -> Vector<S>;

    /// The bin with one more item. It has cutoff 0 if that is its k-th.
    fn filled(self, bin: LaneBin<S>, size: Vector<S>) -> LaneBin<S>;

    /// Puts the bin back. `row` is its number if that is the same in every lane.
    fn store(self, rows: &mut [LaneRow], bin: LaneBin<S>, row: Option<usize>);
}

/// For `mmu`, each lane's smallest remaining item and the row behind it.
#[derive(Clone, Copy)]
struct Tails<S: Simd> {
    tail: Vector<S>,
    ends: Vector<S>,
}

impl<S: Simd> Tails<S> {
    /// Lets the tail follow the head of row `next` into its bin, where it fits once but not twice.
    #[inline(always)]
    fn follow(
        &mut self,
        layout: impl BinLayout<S>,
        bin: LaneBin<S>,
        (sizes, next): (&[LaneRow], usize),
        doubts: &mut Doubts<S>,
    ) -> LaneBin<S> {
        let cutoff = layout.cutoff(bin);
        let tail = self.tail;
        let takes_tail =
            self.ends.simd_gt(next as u32 + 1) & tail.simd_lt(cutoff) & cutoff.simd_le(tail + tail);
        doubts.compared(cutoff, tail);
        doubts.compared(cutoff, tail + tail);
        self.ends += takes_tail.to_vector().cast_unsigned();
        self.tail = gather(bytemuck::cast_slice(sizes), places(self.ends - 1));
        bin.or(layout.filled(bin, tail), takes_tail)
    }
}

/// `is_sorted` says whether the rows are.
#[inline(always)]
pub fn count<S: Simd>(
    simd: S,
    (scan, is_sorted): (Scan, bool),
    sizes: &[LaneRow],
    limits: Limits<u32>,
    margin: Option<u32>,
    scratch: &mut Vec<LaneRow>,
) -> Verdict {
    let keyed = Keyed::new(sizes.len(), limits, scan.pick);
    let apart = Apart::new(sizes.len(), limits);
    let keyed = keyed.filter(|_| margin.is_none());
    scratch.clear();
    scratch.resize(if keyed.is_some() { sizes.len() } else { apart.rows() }, LaneRow::default());
    let block = Block { scan, is_sorted, capacity: limits.capacity, sizes };
    let without_tails = Block { scan: Scan { takes_tails: false, ..scan }, ..block };
    match keyed {
        // Spelt out, the usual case gets code without the tails, which leaves it more registers.
        Some(keyed) if !scan.takes_tails => without_tails.pack(simd, keyed, scratch, None),
        Some(keyed) => block.pack(simd, keyed, scratch, None),
        None => block.pack(simd, apart, scratch, margin),
    }
}

struct Block<'a> {
    scan: Scan,
    is_sorted: bool,
    capacity: u32,
    sizes: &'a [LaneRow],
}

impl Block<'_> {
    #[inline(always)]
    fn pack<S: Simd>(
        self,
        simd: S,
        layout: impl BinLayout<S>,
        rows: &mut [LaneRow],
        margin: Option<u32>,
    ) -> Verdict {
        let Self { scan, is_sorted, capacity, sizes } = self;
        let mut tails =
            Tails { tail: sizes[sizes.len() - 1].load(simd), ends: splat(simd, sizes.len() as u32) };
        let mut doubts = Doubts::new(simd, margin);

        // Items above half a bin, as a sorted list starts with, cannot share and need no search.
        let mut large = 0;
        while is_sorted && large < sizes.len() && sizes[large].load(simd).simd_gt(capacity / 2).all_true() {
            let mut bin = layout.filled(layout.empty(splat(simd, large as u32)), sizes[large].load(simd));
            if scan.takes_tails {
                bin = tails.follow(layout, bin, (sizes, large), &mut doubts);
            }
            layout.store(rows, bin, Some(large));
            large += 1;
        }

        let mut opened = splat(simd, large as u32);
        let mut among = large..large;
        for next in large..sizes.len() {
            let size = sizes[next].load(simd);
            // The bins of those items are too full to look at until the sizes have come down.
            while among.start > 0 && (sizes[among.start - 1].load(simd) + size).simd_le(capacity).any_true() {
                among.start -= 1;
            }
            // Spelt out, each pick gets a loop of its own.
            let chosen = match scan.pick {
                Pick::First => layout.choose(rows, Pick::First, among.clone(), size, opened, &mut doubts),
                Pick::Best => layout.choose(rows, Pick::Best, among.clone(), size, opened, &mut doubts),
                Pick::Worst => layout.choose(rows, Pick::Worst, among.clone(), size, opened, &mut doubts),
            };
            doubts.fitted(layout.cutoff(chosen) - size);
            let mut bin = layout.filled(chosen, size);
            let mut opens = chosen.number.simd_eq(opened);
            if scan.takes_tails {
                // A lane that is finished goes through the motions, but its bins no longer count.
                let has_items = tails.ends.simd_gt(next as u32);
                if !has_items.any_true() {
                    break;
                }
                bin = tails.follow(layout, bin, (sizes, next), &mut doubts);
                opens &= has_items;
            }
            layout.store(rows, bin, None);
            opened = count_where(opens, opened);
            among.end += usize::from(opened.simd_gt(among.end as u32).any_true());
        }
        doubts.verdict(opened)
    }
}

/// Whether a bin fits one number, which is the faster layout.
pub fn has_keys(n: usize, limits: Limits<u32>) -> bool {
    Keyed::new(n, limits, Pick::First).is_some()
}
