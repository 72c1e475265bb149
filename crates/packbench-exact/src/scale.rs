//! Brings sizes into fewer bits, rounded in the direction that is safe for their use.

use packbench_core::Size;

#[derive(Clone, Copy)]
pub struct Scale {
    shift: u32,
    pub capacity: i64,
}

impl Scale {
    /// The capacity gets at most so many bits. One that has no more stays exact, and so do its sizes.
    pub fn of<S: Size>(capacity: S, bits: u32) -> Self {
        let shift = capacity.bits().saturating_sub(bits);
        Self { shift, capacity: (capacity.to_u128() >> shift) as i64 }
    }

    /// For bounds: what fitted together still does.
    pub fn down<S: Size>(self, size: S) -> i64 {
        (size.to_u128() >> self.shift) as i64
    }

    /// For packings: what fits together now did before.
    pub fn up<S: Size>(self, size: S) -> i64 {
        let is_inexact = size.to_u128() & ((1 << self.shift) - 1) != 0;
        (self.down(size) + i64::from(is_inexact)).min(self.capacity)
    }
}
