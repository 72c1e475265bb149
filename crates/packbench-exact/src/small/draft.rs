//! A packing into a fixed number of bins, with the items that have no place in it yet, and the greedy ways to start one.

use super::bin::Bin;
use super::problem::{CAPACITY_BITS, INDEX_BITS, Problem};
use super::refill;

#[derive(Default)]
pub struct Draft {
    pub bins: Vec<Bin>,
    pub unpacked: Vec<u16>,
    /// Scratch space: each bin's room, or -1 if it takes no more items.
    rooms: Vec<i32>,
}

impl Draft {
    /// Best Fit Decreasing, or Worst Fit Decreasing where k is what takes the bins.
    #[inline(always)]
    pub fn start_greedily(&mut self, problem: &Problem) {
        let is_set_by_k = problem.bins == problem.sizes.len().div_ceil(problem.k);
        let reversal = if is_set_by_k { (1 << CAPACITY_BITS) - 1 } else { 0 };
        self.unpacked.clear();
        refill(&mut self.bins, problem.bins, Bin::default());
        refill(&mut self.rooms, problem.bins, problem.capacity);
        self.rooms.resize(problem.bins.next_multiple_of(16), -1);
        for (item, &size) in (0..).zip(&problem.sizes) {
            let mut best = i32::MAX;
            for (&room, number) in self.rooms.iter().zip(0..) {
                let key = if room < size { i32::MAX } else { (room ^ reversal) << INDEX_BITS | number };
                best = best.min(key);
            }
            if best == i32::MAX {
                self.unpacked.push(item);
                continue;
            }
            let number = best as usize % (1 << INDEX_BITS);
            let bin = &mut self.bins[number];
            bin.push(item, size);
            self.rooms[number] = if bin.len() == problem.slots() { -1 } else { problem.capacity - bin.load };
        }
    }

    /// Fills one bin after another with the largest item and a set that wastes no more than its share of the free room,
    /// after Gupta and Ho's minimum bin slack. Each bin may try `nodes` sets. Returns how many were tried in all.
    pub fn start_tightly(&mut self, problem: &Problem, nodes: usize) -> usize {
        self.bins.clear();
        self.unpacked.clear();
        self.unpacked.extend(0..problem.sizes.len() as u16);
        let mut free_room = problem.bins as i32 * problem.capacity - problem.sizes.iter().sum::<i32>();
        let mut tried = 0;
        while self.bins.len() < problem.bins
            && let Some((&largest, others)) = self.unpacked.split_first()
        {
            let bins_left = (problem.bins - self.bins.len()) as i32;
            let mut search = FullBin {
                problem,
                enough: problem.capacity - free_room.max(0) / bins_left,
                nodes_left: nodes,
                current: Bin::default(),
                best: Bin::default(),
            };
            search.current.push(largest, problem.size(largest));
            search.best = search.current;
            search.extend(others);
            tried += nodes - search.nodes_left;
            self.unpacked.retain(|item| !search.best.items().contains(item));
            free_room -= problem.capacity - search.best.load;
            self.bins.push(search.best);
        }
        tried
    }

    /// Packs all that is unpacked by First Fit, into further bins if it must.
    pub fn finish(&mut self, problem: &Problem) {
        for item in self.unpacked.drain(..) {
            let size = problem.size(item);
            let fits = |bin: &Bin| bin.load + size <= problem.capacity && bin.len() < problem.slots();
            let number = self.bins.iter().position(fits).unwrap_or(self.bins.len());
            if number == self.bins.len() {
                self.bins.push(Bin::default());
            }
            self.bins[number].push(item, size);
        }
    }
}

/// A depth-first search for a bin whose load is `enough`.
struct FullBin<'a> {
    problem: &'a Problem,
    enough: i32,
    nodes_left: usize,
    current: Bin,
    best: Bin,
}

impl FullBin<'_> {
    /// `items` are sorted largest first.
    fn extend(&mut self, items: &[u16]) {
        let problem = self.problem;
        if self.current.load > self.best.load {
            self.best = self.current;
        }
        if self.current.len() == problem.slots() {
            return;
        }
        let room = problem.capacity - self.current.load;
        let first_to_fit = items.partition_point(|&item| problem.size(item) > room);
        let Some(&smallest) = items.last() else { return };
        // Of the items that leave room for no other, only the largest is of use.
        let mut first_with_room = items.len();
        if self.current.len() + 1 < problem.slots() {
            first_with_room =
                items.partition_point(|&item| problem.size(item) > room - problem.size(smallest));
        }
        for place in (first_to_fit..first_with_room).take(1).chain(first_with_room..items.len()) {
            if self.best.load >= self.enough || self.nodes_left == 0 {
                return;
            }
            let item = items[place];
            self.nodes_left -= 1;
            self.current.push(item, problem.size(item));
            self.extend(&items[place + 1..]);
            self.current.remove(self.current.len() - 1, problem.size(item));
        }
    }
}
