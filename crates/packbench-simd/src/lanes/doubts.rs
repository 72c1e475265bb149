//! How sizes of up to 64 bits are packed in 32-bit lanes, with exactly the scalar result.
//!
//! The capacity and the sizes lose their last bits, so that 31 are left. In those units each size is too
//! small by less than 1, and so a bin's room is off by less than its number of items. A decision that is
//! not that close is the same as with the true sizes. There are two kinds:
//!
//! - Whether an item fits. A "no" is always right. A "yes" is right unless it leaves hardly any room.
//! - Which of two bins is fuller. That is right unless their rooms are nearly equal.
//!
//! With a capacity of 1000 and the last digit dropped, 507 and 496 become 50 and 49. They seem to fit into
//! 100, but leave a room of only 1, which two items can be off by. That lane is *doubtful*.
//!
//! Each kernel reports its closest decisions here, and the caller packs a doubtful instance again with its
//! true sizes. Among 2³⁰ values a near tie is rare, so that is a few instances in a million at n = 100.

use fearless_simd::prelude::*;

use crate::vector::{LaneRow, Vector, splat};

/// A number for each lane, and a bit for each lane whose number is not to be trusted.
#[derive(Clone, Copy, Default)]
pub struct Verdict {
    pub counts: LaneRow,
    pub doubtful: u16,
}

/// More than any two rooms, or a room and two sizes, can be off against each other.
pub fn margin(most_items_in_a_bin: u32) -> u32 {
    most_items_in_a_bin + 4
}

#[derive(Clone, Copy)]
pub struct Doubts<S: Simd> {
    /// `None` if the sizes are exact. Where the compiler sees that, all of this costs nothing.
    margin: Option<u32>,
    /// A lane is doubtful once this is below twice the margin.
    closest: Vector<S>,
}

impl<S: Simd> Doubts<S> {
    #[inline(always)]
    pub fn new(simd: S, margin: Option<u32>) -> Self {
        Self { margin, closest: splat(simd, u32::MAX) }
    }

    /// Whether the sizes are rounded.
    #[inline(always)]
    pub fn is_needed(&self) -> bool {
        self.margin.is_some()
    }

    /// An item was put into a bin, and left this cutoff.
    #[inline(always)]
    pub fn fitted(&mut self, cutoff: Vector<S>) {
        if self.margin.is_some() {
            self.closest = self.closest.min(cutoff);
        }
    }

    /// A decision may have rested on which of these is greater.
    #[inline(always)]
    pub fn compared(&mut self, a: Vector<S>, b: Vector<S>) {
        if let Some(margin) = self.margin {
            // A difference below minus the margin wraps around to a huge number.
            self.closest = self.closest.min(a - b + margin);
        }
    }

    #[inline(always)]
    pub fn verdict(self, counts: Vector<S>) -> Verdict {
        let doubtful = match self.margin {
            Some(margin) => self.closest.simd_lt(2 * margin).to_bitmask() as u16,
            None => 0,
        };
        Verdict { counts: LaneRow::of(counts), doubtful }
    }
}
