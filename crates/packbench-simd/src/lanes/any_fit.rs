//! First, Best and Worst Fit by a scan of every bin. It is quadratic, and the fastest way for small n.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use crate::vector::{LANES, Row, Vector, count_where, gather, scatter, splat};

/// Which of the bins that fit is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    First,
    Best,
    Worst,
}

/// A way to hold each lane's bins, a row for each bin.
trait Bins<S: Simd> {
    /// Gives bin `bin` its first item in every lane.
    fn open(&mut self, bin: usize, size: Vector<S>);

    /// Packs an item into one of the bins `among`, or else into bin `fresh`, and returns the bin.
    fn place(
        &mut self,
        rule: Rule,
        among: std::ops::Range<usize>,
        size: Vector<S>,
        fresh: Vector<S>,
    ) -> Vector<S>;
}

#[inline(always)]
fn places<S: Simd>(bins: Vector<S>) -> Vector<S> {
    (bins << LANES.ilog2()) + Row::LANE_NUMBERS.load(bins.simd)
}

/// Folds the rows from the last to the first, starting from `first`. Each step would wait for the one
/// before, so four stretches go side by side, the earlier ones starting from `neutral`.
#[inline(always)]
fn fold_backwards<S: Simd>(
    rows: &[Row],
    [first, neutral]: [Vector<S>; 2],
    step: impl Fn(Vector<S>, Vector<S>) -> Vector<S>,
) -> Vector<S> {
    let (simd, length) = (first.simd, rows.len() / 4);
    let mut folded = [neutral, neutral, neutral, first];
    for row in rows[4 * length..].iter().rev() {
        folded[3] = step(folded[3], row.load(simd));
    }
    let stretch = |number: usize| &rows[number * length..][..length];
    let stretches = [stretch(0), stretch(1), stretch(2), stretch(3)];
    for row in (0..length).rev() {
        for (folded, stretch) in folded.iter_mut().zip(stretches) {
            *folded = step(*folded, stretch[row].load(simd));
        }
    }
    step(step(step(folded[3], folded[2]), folded[1]), folded[0])
}

/// A bin is one number: its reach, its own number and its free places, from the top bit down. One
/// minimum or maximum then finds the bin and all about it.
struct Keyed<'a> {
    keys: &'a mut [Row],
    slot_bits: u32,
    low_bits: u32,
    /// The key of an empty bin with number 0.
    empty: u32,
    /// Flips the numbers for Worst Fit, so that of equal bins the earliest has the greatest key.
    flip: u32,
}

impl Keyed<'_> {
    #[inline(always)]
    fn fresh_key<S: Simd>(&self, bins: Vector<S>) -> Vector<S> {
        ((bins ^ self.flip) << self.slot_bits) + self.empty
    }

    #[inline(always)]
    fn filled<S: Simd>(&self, keys: Vector<S>, size: Vector<S>) -> Vector<S> {
        let keys = keys - (size << self.low_bits);
        if self.slot_bits == 0 {
            return keys;
        }
        (keys & ((1 << self.slot_bits) - 1)).simd_eq(1).select(splat(size.simd, 0), keys - 1)
    }
}

impl<S: Simd> Bins<S> for Keyed<'_> {
    #[inline(always)]
    fn open(&mut self, bin: usize, size: Vector<S>) {
        self.keys[bin] = Row::of(self.filled(self.fresh_key(splat(size.simd, bin as u32)), size));
    }

    #[inline(always)]
    fn place(
        &mut self,
        rule: Rule,
        among: std::ops::Range<usize>,
        size: Vector<S>,
        fresh: Vector<S>,
    ) -> Vector<S> {
        let (simd, need, fresh) = (size.simd, (size + 1) << self.low_bits, self.fresh_key(fresh));
        let (rows, zero) = (&self.keys[among], splat(simd, 0));
        let chosen = match rule {
            Rule::First => fold_backwards(
                rows,
                [fresh, zero],
                #[inline(always)]
                |later, key| key.simd_ge(need).select(key, later),
            ),
            // A key that is too small wraps around to more than any that fits.
            Rule::Best => {
                let mut slacks = [fresh - need; 2];
                let (pairs, odd) = rows.as_chunks::<2>();
                for [a, b] in pairs {
                    slacks = [slacks[0].min(a.load(simd) - need), slacks[1].min(b.load(simd) - need)];
                }
                for row in odd {
                    slacks[0] = slacks[0].min(row.load(simd) - need);
                }
                slacks[0].min(slacks[1]) + need
            }
            Rule::Worst => {
                let emptiest = fold_backwards(
                    rows,
                    [zero; 2],
                    #[inline(always)]
                    |a, b| a.max(b),
                );
                emptiest.simd_ge(need).select(emptiest, fresh)
            }
        };
        let (bins, filled) = (
            ((chosen & ((1 << self.low_bits) - 1)) >> self.slot_bits) ^ self.flip,
            self.filled(chosen, size),
        );
        scatter(bytemuck::cast_slice_mut(self.keys), places(bins), filled);
        bins
    }
}

/// For capacities that leave no bits for the rest of a key.
struct Apart<'a> {
    reaches: &'a mut [Row],
    /// Empty if k cannot be reached.
    items: &'a mut [Row],
    limits: Limits<u32>,
}

impl<S: Simd> Bins<S> for Apart<'_> {
    #[inline(always)]
    fn open(&mut self, bin: usize, size: Vector<S>) {
        self.place(Rule::First, 0..0, size, splat(size.simd, bin as u32));
    }

    #[inline(always)]
    fn place(
        &mut self,
        rule: Rule,
        among: std::ops::Range<usize>,
        size: Vector<S>,
        fresh: Vector<S>,
    ) -> Vector<S> {
        let (simd, need, empty) = (size.simd, size + 1, splat(size.simd, self.limits.capacity + 1));
        let (mut chosen, mut bin) = (fresh, splat(simd, among.end as u32));
        let mut best = if rule == Rule::Worst { need } else { empty };
        // The scan runs backwards, so that of equal bins the earliest has the last word.
        for reach in self.reaches[among].iter().rev() {
            let reach = reach.load(simd);
            let is_better = match rule {
                Rule::First => reach.simd_ge(need),
                Rule::Best => reach.simd_ge(need) & reach.simd_le(best),
                Rule::Worst => reach.simd_ge(best),
            };
            bin -= 1;
            (chosen, best) = (is_better.select(bin, chosen), is_better.select(reach, best));
        }
        let mut reach = chosen.simd_eq(fresh).select(empty, best) - size;
        if !self.items.is_empty() {
            let held = gather(bytemuck::cast_slice(self.items), places(chosen)) + 1;
            scatter(bytemuck::cast_slice_mut(self.items), places(chosen), held);
            reach = held.simd_eq(self.limits.k.slots()).select(splat(simd, 0), reach);
        }
        scatter(bytemuck::cast_slice_mut(self.reaches), places(chosen), reach);
        chosen
    }
}

/// The bits of a key's free places and of all below its reach, if the reach fits above them.
fn key_layout(n: usize, Limits { capacity, k }: Limits<u32>) -> Option<(u32, u32)> {
    let slot_bits = if k.can_bind(n) { k.slots().ilog2() + 1 } else { 0 };
    let low_bits = slot_bits + n.next_power_of_two().ilog2();
    ((u64::from(capacity) + 2) << low_bits <= 1 << 32).then_some((slot_bits, low_bits))
}

#[inline(always)]
pub fn count<S: Simd>(
    simd: S,
    rule: Rule,
    sizes: &[Row],
    is_sorted: bool,
    limits: Limits<u32>,
    scratch: &mut Vec<Row>,
) -> Row {
    let (layout, is_limited) = (key_layout(sizes.len(), limits), limits.k.can_bind(sizes.len()));
    scratch.clear();
    scratch.resize(sizes.len() * if layout.is_none() && is_limited { 2 } else { 1 }, Row::default());
    let (reaches, items) = scratch.split_at_mut(sizes.len());
    let Some((slot_bits, low_bits)) = layout else {
        return pack(simd, Apart { reaches, items, limits }, rule, sizes, is_sorted, limits.capacity);
    };
    let empty = ((limits.capacity + 1) << low_bits) + if is_limited { limits.k.slots() } else { 0 };
    let flip = if rule == Rule::Worst { (1 << (low_bits - slot_bits)) - 1 } else { 0 };
    pack(
        simd,
        Keyed { keys: reaches, slot_bits, low_bits, empty, flip },
        rule,
        sizes,
        is_sorted,
        limits.capacity,
    )
}

#[inline(always)]
fn pack<S: Simd>(
    simd: S,
    mut bins: impl Bins<S>,
    rule: Rule,
    sizes: &[Row],
    is_sorted: bool,
    capacity: u32,
) -> Row {
    // Items above half a bin cannot share and need no search.
    let mut large = 0;
    while is_sorted && sizes.get(large).is_some_and(|row| row.load(simd).simd_gt(capacity / 2).all_true()) {
        bins.open(large, sizes[large].load(simd));
        large += 1;
    }

    let (mut opened, mut among) = (splat(simd, large as u32), large..large);
    for size in &sizes[large..] {
        let size = size.load(simd);
        // The bins of the largest items are too full to look at until the sizes have come down.
        while among.start > 0 && (sizes[among.start - 1].load(simd) + size).simd_le(capacity).any_true() {
            among.start -= 1;
        }
        let chosen = match rule {
            Rule::First => bins.place(Rule::First, among.clone(), size, opened),
            Rule::Best => bins.place(Rule::Best, among.clone(), size, opened),
            Rule::Worst => bins.place(Rule::Worst, among.clone(), size, opened),
        };
        opened = count_where(chosen.simd_eq(opened), opened);
        among.end += usize::from(opened.simd_gt(among.end as u32).any_true());
    }
    Row::of(opened)
}
