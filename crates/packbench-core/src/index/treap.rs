//! Many search trees of bins in one array of links, each ordered by room and then by number.

use super::{Links, NIL};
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
    pub links: &'a mut [Links],
    pub rooms: &'a [S],
}

impl<S: Size> Treaps<'_, S> {
    /// Adds `bin` to the tree under `root`, and returns the new root.
    #[inline]
    pub fn insert(&mut self, root: u32, bin: u32) -> u32 {
        self.links[bin as usize] = [NIL; 2];
        if root == NIL { bin } else { self.insert_below(root, bin) }
    }

    fn insert_below(&mut self, root: u32, bin: u32) -> u32 {
        let key = |bin: u32| (self.rooms[bin as usize], bin);
        let side = usize::from(key(bin) > key(root));
        let child = match self.links[root as usize][side] {
            NIL => bin,
            child => self.insert_below(child, bin),
        };
        if priority(child) > priority(root) {
            self.links[root as usize][side] = self.links[child as usize][1 - side];
            self.links[child as usize][1 - side] = root;
            child
        } else {
            self.links[root as usize][side] = child;
            root
        }
    }

    /// Removes the first bin under `root` with a room of at least `size`.
    #[inline]
    pub fn take_at_least(&mut self, root: &mut u32, size: S) -> Option<u32> {
        let (mut node, mut parent, mut found) = (*root, None, None);
        while node != NIL {
            let fits = self.rooms[node as usize] >= size;
            if fits {
                found = Some((node, parent));
            }
            let side = if fits { LEFT } else { RIGHT };
            parent = Some((node, side));
            node = self.links[node as usize][side];
        }
        let (bin, parent) = found?;
        let [left, right] = self.links[bin as usize];
        let joined = self.join(left, right);
        match parent {
            Some((parent, side)) => self.links[parent as usize][side] = joined,
            None => *root = joined,
        }
        Some(bin)
    }

    fn join(&mut self, left: u32, right: u32) -> u32 {
        if left == NIL || right == NIL {
            left.min(right)
        } else if priority(left) > priority(right) {
            self.links[left as usize][RIGHT] = self.join(self.links[left as usize][RIGHT], right);
            left
        } else {
            self.links[right as usize][LEFT] = self.join(left, self.links[right as usize][LEFT]);
            right
        }
    }
}
