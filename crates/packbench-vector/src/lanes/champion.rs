//! Finds the highest score of many rows. Of equal scores, the one with the lowest number wins.

use fearless_simd::prelude::*;

use super::table::{Lane, Register, RegisterMask};

/// The best so far in each lane.
pub struct Champion<S: Simd, L: Lane> {
    simd: S,
    scores: Register<S, L>,
    /// `L::MAX` in a lane that has had no offer.
    numbers: Register<S, L>,
}

impl<S: Simd, L: Lane> Champion<S, L> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            simd,
            scores: Register::<S, L>::splat(simd, L::of(0)),
            numbers: Register::<S, L>::splat(simd, L::MAX),
        }
    }

    /// Only the lanes of `valid` take part.
    #[inline(always)]
    pub fn offer(&mut self, valid: RegisterMask<S, L>, scores: Register<S, L>, numbers: Register<S, L>) {
        // Written so, the next offer waits for a maximum and a minimum, and not for slow comparisons.
        let highest = valid.select(self.scores.max(scores), self.scores);
        let none = Register::<S, L>::splat(self.simd, L::MAX);
        let holder = self.scores.simd_eq(highest).select(self.numbers, none);
        self.numbers = (valid & scores.simd_eq(highest)).select(holder.min(numbers), holder);
        self.scores = highest;
    }

    /// The winner's number, if there was any offer.
    #[inline(always)]
    pub fn winner(&self) -> Option<usize> {
        let is_highest = self.scores.simd_eq(Register::<S, L>::splat(self.simd, self.scores.reduce_max()));
        let number = is_highest.select(self.numbers, Register::<S, L>::splat(self.simd, L::MAX)).reduce_min();
        (number != L::MAX).then_some(number.to_usize())
    }
}
