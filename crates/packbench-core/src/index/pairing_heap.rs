//! Many heaps of bin numbers in one array, each with its earliest bin on top.

use super::{NIL, Node};

const CHILD: usize = 0;
const SIBLING: usize = 1;

#[inline]
fn meld<S>(bins: &mut [Node<S>], a: u32, b: u32) -> u32 {
    let parent = a.min(b);
    let child = a.max(b);
    if child != NIL {
        bins[child as usize].links[SIBLING] = bins[parent as usize].links[CHILD];
        bins[parent as usize].links[CHILD] = child;
    }
    parent
}

/// Adds `bin` to the heap under `root`, and returns the new root.
#[inline]
pub fn push<S>(bins: &mut [Node<S>], root: u32, bin: u32) -> u32 {
    bins[bin as usize].links = [NIL; 2];
    meld(bins, root, bin)
}

/// Removes `root` from its heap, and returns the new root.
#[inline]
pub fn pop<S>(bins: &mut [Node<S>], root: u32) -> u32 {
    let mut next = bins[root as usize].links[CHILD];
    let mut pairs = NIL;
    while next != NIL {
        let first = next;
        let second = bins[next as usize].links[SIBLING];
        next = if second == NIL { NIL } else { bins[second as usize].links[SIBLING] };
        let pair = meld(bins, first, second);
        bins[pair as usize].links[SIBLING] = pairs;
        pairs = pair;
    }
    let mut root = NIL;
    while pairs != NIL {
        let pair = pairs;
        pairs = bins[pair as usize].links[SIBLING];
        root = meld(bins, root, pair);
    }
    root
}
