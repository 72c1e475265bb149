//! `nkf`, `bbf` and `mmb` with a plain list of their few open bins, and no branch that depends on a size.
//!
//! It is the kernel of `lanes/few_bins.rs` for one lane, which explains the list.

use std::hint::select_unpredictable as select;

use packbench_core::{Limits, Size};

use crate::choice::FewBins;

/// With more open bins, the core's trees are faster.
pub const MAX_OPEN_BINS: usize = 8;

/// The place of no bin.
const NONE: usize = usize::MAX;

/// The capacity is below `u64::MAX`, so that a cutoff fits 64 bits.
#[inline(never)]
pub fn count<S: Size>(rule: FewBins, open_bins: usize, sizes: &[S], limits: Limits<S>) -> usize {
    // Spelt out, each rule and the usual numbers of bins get code in which the bins stay in registers.
    macro_rules! for_rule {
        ($rule:expr) => {
            match open_bins {
                2 => pack($rule, &mut [(0, 0); 2], sizes, limits),
                3 => pack($rule, &mut [(0, 0); 3], sizes, limits),
                4 => pack($rule, &mut [(0, 0); 4], sizes, limits),
                _ => pack($rule, &mut [(0, 0); MAX_OPEN_BINS][..open_bins], sizes, limits),
            }
        };
    }
    match rule {
        FewBins::FirstFit => for_rule!(FewBins::FirstFit),
        FewBins::BestFit => for_rule!(FewBins::BestFit),
        FewBins::MaxMin => for_rule!(FewBins::MaxMin),
    }
}

/// `bins` has the cutoff and the free places of each open bin.
#[inline(always)]
fn pack<S: Size>(rule: FewBins, bins: &mut [(u64, u32)], sizes: &[S], limits: Limits<S>) -> usize {
    let empty = (limits.capacity.to_u128() as u64 + 1, limits.k.slots());
    let mut head = 0;
    let mut end = sizes.len();
    let mut opened = 0;
    while head < end {
        let mut size = sizes[head].to_u128() as u64;
        let mut chosen = NONE;
        let mut tightest = u64::MAX;
        let mut fullest = 0;
        let mut least = u64::MAX;
        for (place, &(cutoff, _)) in bins.iter().enumerate().rev() {
            let is_better = (size < cutoff) & (rule == FewBins::FirstFit || cutoff <= tightest);
            chosen = select(is_better, place, chosen);
            tightest = select(is_better, cutoff, tightest);
            fullest = select(cutoff <= least, place, fullest);
            least = least.min(cutoff);
        }
        let tail = sizes[end - 1].to_u128() as u64;
        let takes_tail = (rule == FewBins::MaxMin) & (chosen == NONE) & (tail < least);
        size = select(takes_tail, tail, size);
        chosen = select(takes_tail, fullest, chosen);
        head += usize::from(!takes_tail);
        end -= usize::from(takes_tail);

        let opens = chosen == NONE;
        opened += usize::from(opens);
        let closed = select(opens, select(rule == FewBins::FirstFit && least > 0, 0, fullest), NONE);
        let chosen = chosen.min(bins.len() - 1);
        for place in 0..bins.len() {
            let own = bins[place];
            let next = bins.get(place + 1).copied().unwrap_or(empty);
            let cutoff = select(closed <= place, next.0, own.0) - select(chosen == place, size, 0);
            let slots = select(closed <= place, next.1, own.1) - u32::from(chosen == place);
            bins[place] = (select(slots == 0, 0, cutoff), slots);
        }
    }
    opened
}
