//! Sum of Squares (Csirik et al.): place each item so that Σ N(h)² is least, where N(h) counts the
//! bins of load h, 0 < h < C, that have a free place. Ties go to the higher load, then the earlier bin.

use crate::description::{Description, Needs};
use crate::drive::{OneByOne, builders};
use crate::index::{NIL, Node, pairing_heap};
use crate::{Limits, Online, Rule, Size};

pub static SS: Description = Description {
    name: "ss",
    title: "Sum of Squares",
    summary: "Sum of Squares: keeps the counts of bins by load even; capacities up to 10000",
    is_default: true,
    needs: Needs::CapacityUpTo(MAX_CAPACITY),
    bytes: |_, workload| 12 * workload.n + 20 * MAX_CAPACITY as u64,
    build: Some(|_| builders!(|items| OneByOne(SumOfSquares::new(items)))),
    rule: |_| Some(Rule::SumOfSquares),
    ..Description::BLANK
};

/// Each item looks at every load in use, so the time per item grows with the capacity.
pub const MAX_CAPACITY: u128 = 10_000;

/// A bin leaves N for good when it takes its k-th item, so bins of one load come in two kinds.
const STAYS: usize = 0;
const LEAVES: usize = 1;

pub struct SumOfSquares<S> {
    limits: Limits<S>,
    /// For each load, what one more bin of that load adds to the sum: 2 N(h) + 1, or 0 at 0 and C.
    growth: Vec<i64>,
    /// For each load and kind, a heap of its bins.
    roots: Vec<[u32; 2]>,
    /// For each kind, a bit for each load that has such a bin.
    loads: [Vec<u64>; 2],
    /// A bin's heap tells its room.
    bins: Vec<Node<()>>,
}

/// Orders the choices for an item: least change in the sum first, then highest load.
fn rank(change: i64, load: usize) -> i64 {
    (change << 16) - load as i64
}

impl<S: Size> SumOfSquares<S> {
    pub fn new(items: usize) -> Self {
        Self {
            limits: Limits::default(),
            growth: Vec::new(),
            roots: Vec::new(),
            loads: Default::default(),
            bins: Vec::with_capacity(items),
        }
    }

    /// The least [`rank`] among the bins of one kind with a load up to `most`.
    #[inline(always)]
    fn best_rank(&self, kind: usize, most: usize, arrival: impl Fn(usize) -> i64) -> i64 {
        let mut best = i64::MAX;
        for (word, &bits) in self.loads[kind][..=most / 64].iter().enumerate() {
            let mut bits = if word == most / 64 { bits & (u64::MAX >> (63 - most % 64)) } else { bits };
            while bits != 0 {
                let load = word * 64 + bits.trailing_zeros() as usize;
                best = best.min(rank(arrival(load) - self.shrinkage(load), load));
                bits &= bits - 1;
            }
        }
        best
    }

    /// What one bin fewer of this load takes from the sum.
    fn shrinkage(&self, load: usize) -> i64 {
        (self.growth[load] - 2).max(0)
    }

    fn recount(&mut self, load: usize, kind: usize, root: u32, bins: i64) {
        self.roots[load][kind] = root;
        let word = &mut self.loads[kind][load / 64];
        *word = *word & !(1 << (load % 64)) | u64::from(root != NIL) << (load % 64);
        if self.growth[load] != 0 {
            self.growth[load] += 2 * bins;
        }
    }
}

impl<S: Size> Online<S> for SumOfSquares<S> {
    fn start(&mut self, limits: Limits<S>) {
        let capacity = limits.capacity.shifted(0);
        self.limits = limits;
        self.growth.clear();
        self.growth.resize(capacity + 1, 1);
        self.growth[0] = 0;
        self.growth[capacity] = 0;
        self.roots.clear();
        self.roots.resize(capacity + 1, [NIL; 2]);
        for loads in &mut self.loads {
            loads.clear();
            loads.resize(capacity / 64 + 1, 0);
        }
        self.bins.clear();
    }

    fn place(&mut self, size: S) -> usize {
        let most = (self.limits.capacity - size).shifted(0);
        let size = size.shifted(0);
        let stays = match size {
            0 => self.best_rank(STAYS, most, |load| self.shrinkage(load)),
            _ => self.best_rank(STAYS, most, |load| self.growth[load + size]),
        };
        let leaves = self.best_rank(LEAVES, most, |_| 0);
        let fresh = rank(if self.limits.k.slots() > 1 { self.growth[size] } else { 0 }, 0);

        let best = stays.min(leaves);
        let (bin, load) = if best <= fresh {
            let load = (-best & 0xFFFF) as usize;
            let roots = self.roots[load];
            let kind = if (stays, roots[STAYS]) < (leaves, roots[LEAVES]) { STAYS } else { LEAVES };
            let rest = pairing_heap::pop(&mut self.bins, roots[kind]);
            self.recount(load, kind, rest, -1);
            (roots[kind] as usize, load + size)
        } else {
            self.bins.push(Node { links: [NIL; 2], room: (), slots: self.limits.k.slots() });
            (self.bins.len() - 1, size)
        };
        self.bins[bin].slots -= 1;
        if self.bins[bin].slots > 0 {
            let kind = if self.bins[bin].slots == 1 { LEAVES } else { STAYS };
            let root = pairing_heap::push(&mut self.bins, self.roots[load][kind], bin as u32);
            self.recount(load, kind, root, 1);
        }
        bin
    }
}
