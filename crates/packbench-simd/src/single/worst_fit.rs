//! Worst Fit with the emptiest bins in registers, in order, so that no step has a branch that depends on a size.
//!
//! A bin is one 64-bit key: its cutoff, its number with the bits flipped, and its free places. So the greatest key is the
//! emptiest bin, and of equal ones the earliest. Key 0 is no bin. One that drops out of the registers is seldom wanted
//! again, so it is only noted. When one is wanted after all, the registers are filled anew.

use std::collections::BinaryHeap;

use fearless_simd::prelude::*;
use fearless_simd::u64x8;
use packbench_core::{End, ItemLimit, Limits, Sink, Step};

/// The emptiest bin, and a register of the next ones.
const TOP_KEYS: usize = 9;

/// The bits for a bin's free places, or 0 if k cannot be reached.
fn slot_bits(n: usize, k: ItemLimit) -> u32 {
    if k.can_bind(n) { k.slots().ilog2() + 1 } else { 0 }
}

/// Whether a bin's number and its free places fit 32 bits.
pub fn keys_fit(n: usize, k: ItemLimit) -> bool {
    (n as u64) << slot_bits(n, k) < 1 << 32
}

#[derive(Default)]
pub struct WorstFit {
    /// Greatest first.
    top_keys: [u64; TOP_KEYS],
    /// The first `noted` of these are keys, in no order.
    notes: Vec<u64>,
    noted: usize,
    /// The first `passed_over` of those were looked at, and are at most `threshold`.
    passed_over: usize,
    threshold: u64,
    heap: BinaryHeap<u64>,
    /// No key in the notes or in the heap is greater.
    greatest_outside: u64,
    /// The key of the next bin to be opened.
    fresh: u64,
}

/// Packs instances of one length side by side, each with its own bins and sink. The capacity is below `u32::MAX`.
#[inline(always)]
pub fn pack<S: Simd, K: Sink, const N: usize>(
    simd: S,
    packers: &mut [WorstFit; N],
    instances: [&[u32]; N],
    limits: Limits<u32>,
    sinks: &mut [K; N],
) {
    // So no code is generated for the other levels.
    if const { size_of::<S::u32s>() < 64 } {
        unreachable!("it is chosen only with AVX-512");
    }
    let n = instances[0].len();
    let slot_bits = slot_bits(n, limits.k);
    packers.iter_mut().for_each(|packer| packer.reset(n, limits));
    let mut position = 0;
    while position < n {
        let mut loaded = packers.each_mut().map(
            #[inline(always)]
            |packer| InRegisters::new(simd, packer),
        );
        while position < n
            && (0..N).all(
                #[inline(always)]
                |i| loaded[i].suffices_for(instances[i][position]),
            )
        {
            for i in 0..N {
                let bin = loaded[i].place(instances[i][position], slot_bits);
                sinks[i].record(Step { position, bin, end: End::Head });
            }
            position += 1;
        }
        for (loaded, sizes) in loaded.into_iter().zip(instances) {
            let wants_more = sizes.get(position).is_some_and(
                #[inline(always)]
                |&size| !loaded.suffices_for(size),
            );
            let packer = loaded.put_back();
            if wants_more {
                packer.refill();
            }
        }
    }
}

/// What of a [`WorstFit`] changes with each item.
struct InRegisters<'a, S: Simd> {
    /// The greatest key, in every lane.
    top: u64x8<S>,
    next: u64x8<S>,
    fresh: u64x8<S>,
    noted: usize,
    greatest_outside: u64,
    packer: &'a mut WorstFit,
}

/// The greatest key of a bin that is too full for `size`.
#[inline(always)]
fn too_full(size: u32) -> u64 {
    u64::from(size) << 32 | u64::from(u32::MAX)
}

impl<'a, S: Simd> InRegisters<'a, S> {
    #[inline(always)]
    fn new(simd: S, packer: &'a mut WorstFit) -> Self {
        Self {
            top: u64x8::splat(simd, packer.top_keys[0]),
            next: u64x8::from_slice(simd, &packer.top_keys[1..]),
            fresh: u64x8::splat(simd, packer.fresh),
            noted: packer.noted,
            greatest_outside: packer.greatest_outside,
            packer,
        }
    }

    #[inline(always)]
    fn put_back(self) -> &'a mut WorstFit {
        self.packer.top_keys[0] = self.top[0];
        self.next.store_slice(&mut self.packer.top_keys[1..]);
        self.packer.fresh = self.fresh[0];
        self.packer.noted = self.noted;
        self.packer.greatest_outside = self.greatest_outside;
        self.packer
    }

    /// Whether no other bin could be the one for this item.
    #[inline(always)]
    fn suffices_for(&self, size: u32) -> bool {
        self.greatest_outside <= self.top[0].max(too_full(size))
    }

    /// Returns the item's bin.
    #[inline(always)]
    fn place(&mut self, size: u32, slot_bits: u32) -> usize {
        let Self { top, next, fresh, .. } = *self;
        let zero = u64x8::splat(top.simd, 0);
        let fits = top.simd_gt(too_full(size));
        let chosen = fits.select(top, fresh);
        self.fresh = fits.select(fresh, fresh - (1 << slot_bits));
        let mut filled = chosen - (u64::from(size) << 32);
        if slot_bits > 0 {
            filled = (chosen & ((1 << slot_bits) - 1)).simd_eq(1).select(zero, filled - 1);
        }
        // The greater of the filled bin and the best other one goes on top. The lesser is slipped in among the rest.
        let rival = fits.select(u64x8::splat(top.simd, next[0]), top);
        let rest = fits.select(next.slide::<1>(zero), next);
        let lesser = filled.min(rival);
        self.top = filled.max(rival);
        self.next = rest.max(lesser.min((!zero).slide::<7>(rest)));
        let dropped = rest.min(lesser)[7];
        self.packer.notes[self.noted] = dropped;
        self.noted += usize::from(dropped != 0);
        self.greatest_outside = self.greatest_outside.max(dropped);
        (!(chosen[0] as u32) >> slot_bits) as usize
    }
}

impl WorstFit {
    fn reset(&mut self, n: usize, limits: Limits<u32>) {
        let slot_bits = slot_bits(n, limits.k);
        let slots = if slot_bits > 0 { limits.k.slots() } else { 0 };
        self.fresh = u64::from(limits.capacity + 1) << 32 | u64::from(u32::MAX << slot_bits | slots);
        self.top_keys = [0; TOP_KEYS];
        self.notes.resize(n + 1, 0);
        self.noted = 0;
        self.passed_over = 0;
        self.heap.clear();
        self.heap.reserve(n);
        self.greatest_outside = 0;
    }

    /// Holds the greatest keys that are above the threshold. Only those are ever put in order.
    #[inline(never)]
    fn refill(&mut self) {
        if self.passed_over == 0 || self.greatest_outside <= self.threshold {
            // It falls by a share each time, so all notes are looked at again only so often.
            self.threshold = self.greatest_outside - self.greatest_outside.div_ceil(16);
            self.passed_over = 0;
        }
        for key in self.top_keys.into_iter().filter(|&key| key != 0) {
            self.notes[self.noted] = key;
            self.noted += 1;
        }
        for place in self.passed_over..self.noted {
            let key = self.notes[place];
            if key > self.threshold {
                self.heap.push(key);
            } else {
                self.notes[self.passed_over] = key;
                self.passed_over += 1;
            }
        }
        self.noted = self.passed_over;
        self.top_keys.fill_with(|| self.heap.pop().unwrap_or(0));
        let among_notes = if self.noted > 0 { self.threshold } else { 0 };
        self.greatest_outside = self.heap.peek().copied().unwrap_or(0).max(among_notes);
    }
}
