//! Finds the patterns that are worth most, in integers: a depth-first search that a small table prunes.
//!
//! No item is cheaper than a smaller one. So the items of one price form a group, of which a pattern takes the smallest.

use super::bin::{Bin, MOST_IN_A_BIN};
use super::problem::Problem;
use super::refill;

/// The price of a whole bin.
pub const ONE: i32 = 1 << 20;
/// The table tells so many rooms apart.
const ROOMS: usize = 256;
/// Up to this k, the table counts a bin's slots too.
const SLOTS_COUNTED_UP_TO: usize = 4;

/// A distinct size, which is a row of the LP.
#[derive(Clone, Copy)]
pub struct Row {
    pub size: i32,
    pub demand: i32,
    pub price: i32,
}

#[derive(Clone, Copy)]
struct Item {
    size: i32,
    price: i32,
    row: u16,
    /// The place of the first item of the next group.
    next_group: u16,
}

/// What the search for one largest item found.
pub struct Found {
    /// The dearest pattern that it saw above the limit.
    pub pattern: Option<Bin>,
    /// Whether it saw all.
    pub is_complete: bool,
    pub nodes: usize,
}

#[derive(Default)]
pub struct Pricing {
    /// The dearest group first, and within a group the smallest.
    items: Vec<Item>,
    /// For each of the table's rooms, the first group whose smallest item may fit.
    first_to_fit: Vec<u16>,
    /// By first item, free slots and room, the greatest worth. Sizes are rounded down, so it is never too low.
    table: Vec<[i32; ROOMS]>,
    layers: usize,
    /// The table's rooms for each unit of size, times 2³².
    rooms_per_size: u64,
    current: Bin,
    best: Option<Bin>,
    record: i32,
    nodes_left: usize,
    is_complete: bool,
}

impl Pricing {
    /// Takes new prices, and returns the steps that this took.
    #[inline(always)]
    pub fn prepare(&mut self, problem: &Problem, rows: &[Row]) -> usize {
        self.rooms_per_size = ((((ROOMS as u64) << 32) - 1) / problem.capacity as u64).min(1 << 32);
        self.list_items(problem, rows);
        refill(&mut self.first_to_fit, ROOMS, self.items.len() as u16);
        let mut first = 0;
        let mut end = ROOMS;
        while let Some(item) = self.items.get(first) {
            let start = self.rounded(item.size);
            self.first_to_fit[start..end].fill(first as u16);
            end = start;
            first = item.next_group.into();
        }
        self.fill_table(problem.k);
        15 * self.items.len() * self.layers
    }

    /// Of each group, as many of the smallest as fit one bin.
    fn list_items(&mut self, problem: &Problem, rows: &[Row]) {
        self.items.clear();
        let mut end = 0;
        for group in rows.chunk_by(|a, b| a.price == b.price).take_while(|group| group[0].price > 0) {
            end += group.len();
            let start = self.items.len();
            let mut room = problem.capacity;
            let smallest_first = (end - group.len()..end).rev();
            let copies = smallest_first.flat_map(|row| std::iter::repeat_n(row, rows[row].demand as usize));
            for row in copies.take(problem.k) {
                let Row { size, price, .. } = rows[row];
                if size > room {
                    break;
                }
                room -= size;
                self.items.push(Item { size, price, row: row as u16, next_group: 0 });
            }
            let next_group = self.items.len() as u16;
            self.items[start..].iter_mut().for_each(|item| item.next_group = next_group);
        }
    }

    #[inline(always)]
    fn fill_table(&mut self, k: usize) {
        let counts_slots = k <= SLOTS_COUNTED_UP_TO;
        let layers = if counts_slots { k.max(2) - 1 } else { 1 };
        self.layers = layers;
        self.table.resize(self.table.len().max((self.items.len() + 1) * layers), [0; ROOMS]);
        self.table[self.items.len() * layers..][..layers].fill([0; ROOMS]);
        // The first half stands for negative rooms, so that each pass has the same length.
        let mut beside = [-ONE; 2 * ROOMS];
        for (place, item) in self.items.iter().enumerate().rev() {
            let size = self.rounded(item.size);
            let (with, without) = self.table[place * layers..].split_at_mut(layers);
            for layer in 0..layers {
                let others = match layer {
                    _ if !counts_slots => &without[0],
                    0 => &[0; ROOMS],
                    _ => &without[layer - 1],
                };
                beside[ROOMS..].copy_from_slice(others);
                let beside = &beside[ROOMS - size..][..ROOMS];
                for room in 0..ROOMS {
                    with[layer][room] = without[layer][room].max(beside[room] + item.price);
                }
            }
        }
    }

    #[inline(always)]
    fn rounded(&self, size: i32) -> usize {
        ((size as u64 * self.rooms_per_size) >> 32) as usize % ROOMS
    }

    /// The place of the group after the one at `first`, if `first` is a group's.
    pub fn group_after(&self, first: usize) -> Option<usize> {
        self.items.get(first).map(|item| item.next_group.into())
    }

    /// Looks through so many nodes for a pattern that is worth more than `limit`, and whose dearest item is `first`.
    pub fn search(&mut self, problem: &Problem, first: usize, limit: i32, nodes: usize) -> Found {
        self.record = limit;
        self.nodes_left = nodes;
        self.is_complete = true;
        self.take(first, problem.capacity, 0, problem.k);
        Found { pattern: self.best.take(), is_complete: self.is_complete, nodes: nodes - self.nodes_left }
    }

    /// No set of the items from `first` on is worth more than this.
    #[inline(always)]
    fn most_worth(&self, first: usize, room: i32, slots: usize) -> i32 {
        if slots == 0 {
            return 0;
        }
        self.table[first * self.layers + slots.min(self.layers) - 1][self.rounded(room)]
    }

    /// Adds the item at `place` to a bin that has this room, this worth and these free slots, and searches on.
    fn take(&mut self, place: usize, room: i32, worth: i32, slots: usize) {
        if self.current.len() == MOST_IN_A_BIN {
            self.is_complete = false;
            return;
        }
        let item = self.items[place];
        let room = room - item.size;
        let worth = worth + item.price;
        let slots = slots - 1;
        self.current.push(item.row, item.size);
        if worth > self.record {
            self.record = worth;
            self.best = Some(self.current);
        }
        let mut next = (place + 1).max(self.first_to_fit[self.rounded(room)].into());
        while next < self.items.len() && worth + self.most_worth(next, room, slots) > self.record {
            if self.nodes_left == 0 {
                self.is_complete = false;
                break;
            }
            self.nodes_left -= 1;
            let other = self.items[next];
            let left = room - other.size;
            if left >= 0 && worth + other.price + self.most_worth(next + 1, left, slots - 1) > self.record {
                self.take(next, room, worth, slots);
            }
            next = other.next_group.into();
        }
        self.current.remove(self.current.len() - 1, item.size);
    }
}
