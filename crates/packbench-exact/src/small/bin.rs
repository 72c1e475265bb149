//! A bin that needs no allocation.

/// The most items that a packing puts in one bin. No bound relies on this.
pub const MOST_IN_A_BIN: usize = 29;

/// It holds items, or in the LP rows.
#[derive(Clone, Copy, Default)]
pub struct Bin {
    pub load: i32,
    len: u16,
    items: [u16; MOST_IN_A_BIN],
}

impl Bin {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    #[inline(always)]
    pub fn items(&self) -> &[u16] {
        &self.items[..self.len()]
    }

    #[inline(always)]
    pub fn items_mut(&mut self) -> &mut [u16] {
        &mut self.items[..self.len.into()]
    }

    #[inline(always)]
    pub fn push(&mut self, item: u16, size: i32) {
        self.items[self.len()] = item;
        self.len += 1;
        self.load += size;
    }

    /// Takes out the item at `place`, which has this size. The last one takes its place.
    #[inline(always)]
    pub fn remove(&mut self, place: usize, size: i32) {
        self.len -= 1;
        self.items[place] = self.items[self.len()];
        self.load -= size;
    }
}
