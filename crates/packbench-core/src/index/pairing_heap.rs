//! Many heaps of bin numbers in one array of links, each with its earliest bin on top.

use super::{Links, NIL};

const CHILD: usize = 0;
const SIBLING: usize = 1;

#[inline]
fn meld(links: &mut [Links], a: u32, b: u32) -> u32 {
    let (parent, child) = (a.min(b), a.max(b));
    if child != NIL {
        links[child as usize][SIBLING] = links[parent as usize][CHILD];
        links[parent as usize][CHILD] = child;
    }
    parent
}

/// Adds `bin` to the heap under `root`, and returns the new root.
#[inline]
pub fn push(links: &mut [Links], root: u32, bin: u32) -> u32 {
    links[bin as usize] = [NIL; 2];
    meld(links, root, bin)
}

/// Removes `root` from its heap, and returns the new root.
#[inline]
pub fn pop(links: &mut [Links], root: u32) -> u32 {
    let (mut next, mut pairs) = (links[root as usize][CHILD], NIL);
    while next != NIL {
        let (first, second) = (next, links[next as usize][SIBLING]);
        next = if second == NIL { NIL } else { links[second as usize][SIBLING] };
        let pair = meld(links, first, second);
        links[pair as usize][SIBLING] = pairs;
        pairs = pair;
    }
    let mut root = NIL;
    while pairs != NIL {
        let pair = pairs;
        pairs = links[pair as usize][SIBLING];
        root = meld(links, root, pair);
    }
    root
}
