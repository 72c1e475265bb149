//! A packing of only the first of every few sizes. Each of its bins is repeated that many times: the items in between are no
//! larger, so they fit the same places.

use std::ops::Range;

#[derive(Clone, Default)]
pub struct ThinnedPacking {
    /// The bin of each item that was packed.
    pub assignment: Vec<u32>,
    /// The bins of those items.
    pub bins: usize,
    /// How many items each of them stands for.
    pub stride: usize,
    /// The items of the whole instance.
    pub items: usize,
}

impl ThinnedPacking {
    /// The last item that was packed can stand for fewer than the others. If it is alone in its bin, some
    /// repeats of that bin are empty. These are their numbers.
    fn empty_repeats(&self) -> Range<usize> {
        match self.assignment.split_last() {
            Some((&bin, others)) if !others.contains(&bin) => {
                let end = (bin as usize + 1) * self.stride;
                end - (self.assignment.len() * self.stride - self.items)..end
            }
            _ => 0..0,
        }
    }

    /// The bins of the whole instance.
    pub fn all_bins(&self) -> usize {
        self.bins * self.stride - self.empty_repeats().len()
    }

    /// The bin of each item of the whole instance.
    pub fn whole_assignment(&self) -> impl Iterator<Item = u32> {
        let empty = self.empty_repeats();
        (0..self.items).map(move |item| {
            let bin = self.assignment[item / self.stride] as usize * self.stride + item % self.stride;
            (if bin >= empty.end { bin - empty.len() } else { bin }) as u32
        })
    }
}
