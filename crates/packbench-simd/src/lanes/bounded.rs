//! First Fit and Best Fit among a few open bins, kept in the order of their opening.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use super::any_fit::Rule;
use crate::vector::{Row, count_where, splat};

pub const MAX_OPEN_BINS: usize = 32;

/// `nkf` with [`Rule::First`], `bbf` with [`Rule::Best`].
#[inline(always)]
pub fn count<S: Simd>(simd: S, rule: Rule, open_bins: usize, sizes: &[Row], limits: Limits<u32>) -> Row {
    let (zero, last) = (splat(simd, 0), splat(simd, u32::MAX));
    // Until B bins are open, full ones without places stand in for the rest: they are the first to close.
    let mut bins = [(zero, zero); MAX_OPEN_BINS + 1];
    let bins = &mut bins[..=open_bins];
    let mut opened = zero;
    for size in sizes {
        let size = size.load(simd);
        let (mut chosen, mut tightest, mut closed, mut fullest) = (last, last, zero, last);
        for (bin, &(room, slots)) in bins[..open_bins].iter().enumerate().rev() {
            let (bin, mut is_better) = (splat(simd, bin as u32), size.simd_le(room) & slots.simd_ne(zero));
            if rule == Rule::Best {
                is_better &= room.simd_le(tightest);
                tightest = is_better.select(room, tightest);
                closed = room.simd_le(fullest).select(bin, closed);
                fullest = fullest.min(room);
            }
            chosen = is_better.select(bin, chosen);
        }
        let opens = chosen.simd_eq(last);
        opened = count_where(opens, opened);
        closed = opens.select(closed, last);
        bins[open_bins] = (splat(simd, limits.capacity) - size, splat(simd, limits.k.slots() - 1));
        for bin in 0..open_bins {
            let ((room, slots), (next_room, next_slots)) = (bins[bin], bins[bin + 1]);
            let (takes, moves_up) = (chosen.simd_eq(bin as u32), closed.simd_le(bin as u32));
            bins[bin] = (
                moves_up.select(next_room, takes.select(room - size, room)),
                moves_up.select(next_slots, takes.select(slots - 1, slots)),
            );
        }
    }
    Row::of(opened)
}
