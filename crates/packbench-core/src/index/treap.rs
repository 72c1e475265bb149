//! Many search trees of bins in one array, each ordered by room and then by number.

use super::{NIL, Node};
use crate::Size;

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// A hash stands in for a random priority, so the trees are balanced and need no stored state.
#[inline]
fn priority(bin: u32) -> u32 {
    let mixed = bin.wrapping_mul(0x9E37_79B9);
    (mixed ^ (mixed >> 15)).wrapping_mul(0x85EB_CA6B)
}

pub struct Treaps<'a, S> {
    pub bins: &'a mut [Node<S>],
}

impl<S: Size> Treaps<'_, S> {
    /// Adds `bin` to the tree under `root`, and returns the new root.
    #[inline]
    pub fn insert(&mut self, root: u32, bin: u32) -> u32 {
        self.bins[bin as usize].links = [NIL; 2];
        if root == NIL { bin } else { self.insert_below(root, bin) }
    }

    fn insert_below(&mut self, root: u32, bin: u32) -> u32 {
        let key = |bin: u32| (self.bins[bin as usize].room, bin);
        let side = usize::from(key(bin) > key(root));
        let child = match self.bins[root as usize].links[side] {
            NIL => bin,
            child => self.insert_below(child, bin),
        };
        if priority(child) > priority(root) {
            self.bins[root as usize].links[side] = self.bins[child as usize].links[1 - side];
            self.bins[child as usize].links[1 - side] = root;
            child
        } else {
            self.bins[root as usize].links[side] = child;
            root
        }
    }

    /// Removes the first bin under `root` with a room of at least `size`.
    #[inline]
    pub fn take_at_least(&mut self, root: &mut u32, size: S) -> Option<u32> {
        let mut node = *root;
        let mut parent = None;
        let mut found = None;
        while node != NIL {
            let fits = self.bins[node as usize].room >= size;
            if fits {
                found = Some((node, parent));
            }
            let side = if fits { LEFT } else { RIGHT };
            parent = Some((node, side));
            node = self.bins[node as usize].links[side];
        }
        let (bin, parent) = found?;
        let [left, right] = self.bins[bin as usize].links;
        let joined = self.join(left, right);
        match parent {
            Some((parent, side)) => self.bins[parent as usize].links[side] = joined,
            None => *root = joined,
        }
        Some(bin)
    }

    fn join(&mut self, left: u32, right: u32) -> u32 {
        if left == NIL || right == NIL {
            left.min(right)
        } else if priority(left) > priority(right) {
            self.bins[left as usize].links[RIGHT] = self.join(self.bins[left as usize].links[RIGHT], right);
            left
        } else {
            self.bins[right as usize].links[LEFT] = self.join(left, self.bins[right as usize].links[LEFT]);
            right
        }
    }
}
