//! Next Fit as compare and blend, and the one open bin that Max-Min and Harmonic use too.
//!
//! Every lane packs one item in each step, so all share one clock. A bin that opens at time 4 under k = 3 is
//! full at time 7. Keeping that time spares each step the count of the bin's items.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use super::doubts::{Doubts, Verdict};
use crate::batch::BLOCKS;
use crate::vector::{LaneRow, Mask, Vector, splat};

/// Those of [`OpenBin::save`].
pub const STATE_ROWS: usize = 4;

/// The constants of a kernel with one open bin, and how many items each lane has packed.
#[derive(Clone, Copy)]
pub struct Clock<S: Simd> {
    empty: Vector<S>,
    k: Vector<S>,
    one: Vector<S>,
    now: Vector<S>,
}

impl<S: Simd> Clock<S> {
    #[inline(always)]
    pub fn new(simd: S, limits: Limits<u32>) -> Self {
        // If the compiler knows that this is 1, it turns a masked addition into two slower instructions.
        let one = splat(simd, std::hint::black_box(1));
        Self {
            empty: splat(simd, limits.capacity + 1),
            k: splat(simd, limits.k.slots()),
            one,
            now: splat(simd, 0),
        }
    }

    #[inline(always)]
    pub fn tick(&mut self) {
        self.now += self.one;
    }

    #[inline(always)]
    pub fn tick_where(&mut self, mask: Mask<S>) {
        self.now = mask.select(self.now + self.one, self.now);
    }
}

/// The one open bin of each lane. Without `LIMITED` it does not heed k.
#[derive(Clone, Copy)]
pub struct OpenBin<S: Simd, const LIMITED: bool> {
    pub cutoff: Vector<S>,
    /// The time at which it will have k items.
    full_at: Vector<S>,
    /// The items that did not open a bin.
    joined: Vector<S>,
}

impl<S: Simd, const LIMITED: bool> OpenBin<S, LIMITED> {
    #[inline(always)]
    pub fn none(simd: S) -> Self {
        Self { cutoff: splat(simd, 0), full_at: splat(simd, 0), joined: splat(simd, 0) }
    }

    /// Goes on from a state that was saved, and sets the clock.
    #[inline(always)]
    pub fn resume(simd: S, state: &[LaneRow], clock: &mut Clock<S>) -> Self {
        clock.now = state[3].load(simd);
        Self { cutoff: state[0].load(simd), full_at: state[1].load(simd), joined: state[2].load(simd) }
    }

    #[inline(always)]
    pub fn save(&self, clock: Clock<S>, state: &mut [LaneRow]) {
        let rows = [
            LaneRow::of(self.cutoff),
            LaneRow::of(self.full_at),
            LaneRow::of(self.joined),
            LaneRow::of(clock.now),
        ];
        state[..STATE_ROWS].copy_from_slice(&rows);
    }

    #[inline(always)]
    pub fn has_room(&self, size: Vector<S>) -> Mask<S> {
        size.simd_lt(self.cutoff)
    }

    #[inline(always)]
    pub fn fits(&self, size: Vector<S>, clock: Clock<S>) -> Mask<S> {
        if LIMITED { self.full_at.simd_ne(clock.now) & self.has_room(size) } else { self.has_room(size) }
    }

    /// Puts `size` into the open bin where it `fits`, and into a new one elsewhere.
    #[inline(always)]
    pub fn place(&mut self, size: Vector<S>, fits: Mask<S>, clock: Clock<S>) {
        self.joined = fits.select(self.joined + clock.one, self.joined);
        self.cutoff = fits.select(self.cutoff, clock.empty) - size;
        if LIMITED {
            self.full_at = fits.select(self.full_at, clock.now + clock.k);
        }
    }

    /// Takes the state of `other` in the lanes of `mask`.
    #[inline(always)]
    pub fn adopt(&mut self, other: Self, mask: Mask<S>) {
        self.cutoff = mask.select(other.cutoff, self.cutoff);
        self.full_at = mask.select(other.full_at, self.full_at);
        self.joined = mask.select(other.joined, self.joined);
    }

    #[inline(always)]
    pub fn bins(&self, clock: Clock<S>) -> Vector<S> {
        clock.now - self.joined
    }
}

/// Each step waits for the last, so the blocks take turns: as many of them as the registers hold.
#[inline(always)]
pub fn count<S: Simd, const LIMITED: bool>(
    simd: S,
    blocks: [&[LaneRow]; BLOCKS],
    limits: Limits<u32>,
    margin: Option<u32>,
    saved: &mut [LaneRow],
) -> [Verdict; BLOCKS] {
    if const { size_of::<S::u32s>() == size_of::<LaneRow>() } {
        count_in_groups::<S, LIMITED, BLOCKS>(simd, blocks, limits, margin, saved)
    } else if LIMITED {
        count_in_groups::<S, LIMITED, 1>(simd, blocks, limits, margin, saved)
    } else {
        count_in_groups::<S, LIMITED, 2>(simd, blocks, limits, margin, saved)
    }
}

#[inline(always)]
fn count_in_groups<S: Simd, const LIMITED: bool, const GROUP: usize>(
    simd: S,
    blocks: [&[LaneRow]; BLOCKS],
    limits: Limits<u32>,
    margin: Option<u32>,
    saved: &mut [LaneRow],
) -> [Verdict; BLOCKS] {
    let mut verdicts = [Verdict::default(); BLOCKS];
    for first in (0..BLOCKS).step_by(GROUP) {
        // All four are zipped, which spares the bounds checks. Only the first `GROUP` are read.
        let [a, b, c, d] = std::array::from_fn(|block| blocks[(first + block) % BLOCKS]);
        let mut states = [(OpenBin::<S, LIMITED>::none(simd), Doubts::new(simd, margin)); GROUP];
        let mut clock = Clock::new(simd, limits);
        for (block, (open, _)) in states.iter_mut().enumerate() {
            *open = OpenBin::resume(simd, &saved[(first + block) * STATE_ROWS..], &mut clock);
        }
        for (((a, b), c), d) in a.iter().zip(b).zip(c).zip(d) {
            for ((open, doubts), row) in states.iter_mut().zip([a, b, c, d]) {
                let size = row.load(simd);
                open.place(size, open.fits(size, clock), clock);
                doubts.fitted(open.cutoff);
            }
            clock.tick();
        }
        for (block, (open, doubts)) in states.into_iter().enumerate() {
            open.save(clock, &mut saved[(first + block) * STATE_ROWS..]);
            verdicts[first + block] = doubts.verdict(open.bins(clock));
        }
    }
    verdicts
}
