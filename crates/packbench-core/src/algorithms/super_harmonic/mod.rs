//! Super Harmonic, after Seiden: one engine for every [table](Harmonics).
//!
//! A fixed share of each type's items is red, and the others are blue. Items go into groups of one type and
//! colour. A bin holds one blue group, one red group, or one of each if the red one fits the room beside the blue.

pub mod descriptions;
pub mod table;
mod tables;

use crate::index::NIL;
use crate::size::share_of;
use crate::{ItemLimit, Limits, Online, Size};
use table::{MAX_WIDTHS, TypeTable};
pub use tables::Harmonics;

const BLUE: usize = 0;
const RED: usize = 1;

/// The latest group of one type and colour.
#[derive(Clone, Copy, Default)]
struct Group {
    bin: u32,
    missing: u32,
}

#[derive(Clone, Copy, Default)]
struct TypeState {
    /// The fraction of α·n, in units of α's denominator. An item is red when that passes a whole number.
    credit: u32,
    groups: [Group; 2],
}

/// The bins that have one colour only, in a queue for each width. Width 0 has none.
#[derive(Clone, Copy)]
struct Queues {
    firsts: [u32; MAX_WIDTHS + 1],
    lasts: [u32; MAX_WIDTHS + 1],
}

const NO_QUEUES: Queues = Queues { firsts: [NIL; MAX_WIDTHS + 1], lasts: [NIL; MAX_WIDTHS + 1] };

pub struct SuperHarmonic<S> {
    harmonics: Harmonics,
    limits: Limits<S>,
    table: &'static TypeTable,
    /// A size is of the first type whose lower end it exceeds.
    lower_ends: Vec<S>,
    states: Vec<TypeState>,
    /// Blue bins by their room, and red ones by their need.
    waiting: [Queues; 2],
    /// For each bin, the next in its queue.
    next: Vec<u32>,
    /// The number and the room of the bin that takes sand.
    sand: Option<(u32, S)>,
}

impl<S: Size> SuperHarmonic<S> {
    pub fn new(items: usize, harmonics: Harmonics) -> Self {
        let table = harmonics.largest_table();
        Self {
            harmonics,
            limits: Limits { capacity: S::ZERO, k: ItemLimit::NONE },
            table,
            lower_ends: Vec::with_capacity(table.types.len()),
            states: Vec::with_capacity(table.types.len()),
            waiting: [NO_QUEUES; 2],
            next: Vec::with_capacity(items),
            sand: None,
        }
    }

    fn open(&mut self) -> u32 {
        self.next.push(NIL);
        self.next.len() as u32 - 1
    }

    fn place_sand(&mut self, size: S) -> u32 {
        let fitting = self.sand.filter(|&(_, room)| size <= room);
        let (bin, room) = fitting.unwrap_or_else(|| (self.open(), self.limits.capacity));
        self.sand = Some((bin, room - size));
        bin
    }

    /// The bin for a new group, whose room or need is the width with this number.
    #[inline]
    fn start_group(&mut self, colour: usize, width: usize) -> u32 {
        if width == 0 {
            return self.open();
        }
        let suited = if colour == RED { width..self.table.widths + 1 } else { 1..width + 1 };
        let firsts = &mut self.waiting[1 - colour].firsts[suited];
        if let Some(first) = firsts.iter_mut().min().filter(|first| **first != NIL) {
            return std::mem::replace(first, self.next[*first as usize]);
        }
        let bin = self.open();
        let Queues { firsts, lasts } = &mut self.waiting[colour];
        if firsts[width] == NIL {
            firsts[width] = bin;
        } else {
            self.next[lasts[width] as usize] = bin;
        }
        lasts[width] = bin;
        bin
    }
}

impl<S: Size> Online<S> for SuperHarmonic<S> {
    fn start(&mut self, limits: Limits<S>) {
        if limits != self.limits {
            self.table = self.harmonics.table(limits.k).expect("it runs only under a k that suits it");
            self.lower_ends.clear();
            self.lower_ends
                .extend(self.table.types.iter().map(|kind| share_of(limits.capacity, kind.lower_end)));
            // Without sand, the last type takes everything down to size 0.
            if !self.table.has_sand() {
                self.lower_ends.pop();
            }
        }
        self.limits = limits;
        self.waiting = [NO_QUEUES; 2];
        self.sand = None;
        self.states.clear();
        self.states.resize(self.table.types.len(), TypeState::default());
        self.next.clear();
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let place = self.lower_ends.partition_point(|&end| size <= end);
        let Some(kind) = self.table.types.get(place) else { return self.place_sand(size) as usize };
        let state = &mut self.states[place];
        let (reds, among) = kind.red_share;
        state.credit += reds;
        let colour = if state.credit >= among { RED } else { BLUE };
        state.credit -= if colour == RED { among } else { 0 };

        let mut group = state.groups[colour];
        if group.missing == 0 {
            let (missing, width) = if colour == RED { (kind.red, kind.need) } else { (kind.blue, kind.room) };
            group = Group { bin: self.start_group(colour, width), missing };
        }
        group.missing -= 1;
        self.states[place].groups[colour] = group;
        group.bin as usize
    }
}
