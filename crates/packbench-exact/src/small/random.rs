//! The random choices of a search. They start anew for each instance, so they are the same on every run.

/// A linear congruential generator, which takes one multiplication.
#[derive(Default)]
pub struct Random(u64);

impl Random {
    /// A number below `end`, or 0 if there is none.
    #[inline(always)]
    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * end as u64) >> 32) as usize
    }

    /// Brings a random choice of `count` items to the front, if there are more.
    #[inline(always)]
    pub fn choose(&mut self, items: &mut [u16], count: usize) {
        if items.len() > count {
            for place in 0..count {
                items.swap(place, place + self.below(items.len() - place));
            }
        }
    }
}
