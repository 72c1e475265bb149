//! Lee and Lee's Harmonic with min(M, k) size classes. With M ≥ k it is Epstein's algorithm.

use std::collections::HashMap;
use std::hint::select_unpredictable;

use crate::description::{Description, Needs, Parameter, Workload};
use crate::drive::{OneByOne, builders};
use crate::guarantees::{Guarantee, lambda, whole};
use crate::{Limits, Online, Rule, Size};

pub static HARMONIC: Description = Description {
    name: "harmonic",
    title: "Harmonic",
    summary: "Harmonic: an open bin for each of M size classes (M = 12 unless given)",
    parameters: &[Parameter { letter: 'M', least: 1, default: 12, spelt_out: false }],
    is_default: true,
    open_bins: |[classes, _], k| Some(classes.min(k.slots())),
    bytes: |[classes, _], workload| bytes(classes, workload),
    guarantee: |[classes, _], k| if classes < k.slots() { None } else { (CCH.guarantee)([0; 2], k) },
    build: Some(|[classes, _]| builders!(|items| OneByOne(Harmonic::new(items, classes)))),
    rule: |[classes, _]| Some(Rule::Harmonic { classes }),
    ..Description::BLANK
};

pub static CCH: Description = Description {
    name: "cch",
    title: "Cardinality Constrained Harmonic",
    summary: "Cardinality Constrained Harmonic: harmonic:k, for a finite k",
    is_default: true,
    needs: Needs::FiniteK,
    open_bins: |_, k| Some(k.slots()),
    bytes: |_, workload| bytes(u32::MAX, workload),
    guarantee: |_, k| Guarantee::proved("Epstein", lambda(k.get()?), whole(k.get()?)),
    build: Some(|_| builders!(|items| OneByOne(Harmonic::new(items, u32::MAX)))),
    rule: |_| Some(Rule::ConstrainedHarmonic),
    ..Description::BLANK
};

fn bytes(classes: u32, Workload { n, k, width }: Workload) -> u64 {
    4 * (2 * width + 16) * u64::from(classes.min(k.slots())).min(n).max(1024)
}

/// Classes from here on live in a map, so that a huge M or k costs no memory.
const TABLE_CLASSES: usize = 256;

#[derive(Clone, Copy, Default)]
struct OpenBin<S> {
    number: u32,
    slots: u32,
    room: S,
}

pub struct Harmonic<S> {
    items: usize,
    classes: u32,
    limits: Limits<S>,
    last_class: u32,
    table: Vec<OpenBin<S>>,
    rare: HashMap<u32, OpenBin<S>>,
    bins: u32,
}

impl<S: Size> Harmonic<S> {
    pub fn new(items: usize, classes: u32) -> Self {
        let table = Vec::with_capacity(TABLE_CLASSES);
        Self {
            items,
            classes,
            limits: Limits::default(),
            last_class: 1,
            table,
            rare: HashMap::new(),
            bins: 0,
        }
    }
}

impl<S: Size> Online<S> for Harmonic<S> {
    fn start(&mut self, limits: Limits<S>) {
        self.limits = limits;
        self.bins = 0;
        self.last_class = self.classes.min(limits.k.slots());
        let classes = self.last_class as usize;
        self.table.clear();
        self.table.resize(classes.saturating_add(1).min(TABLE_CLASSES), OpenBin::default());
        self.rare.clear();
        if classes >= TABLE_CLASSES {
            self.rare.reserve(self.items.min(classes).min(1 << 16));
        }
    }

    #[inline]
    fn place(&mut self, size: S) -> usize {
        let Limits { capacity, k } = self.limits;
        let last = self.last_class;
        let class = if size == S::ZERO { last } else { (capacity / size).min(last.into()).shifted(0) as u32 };
        let open = match self.table.get_mut(class as usize) {
            Some(open) => open,
            None => self.rare.entry(class).or_default(),
        };
        // Any i items of class i fit together, so only the last class ever runs out of room.
        let fits = (open.slots > 0) & (size <= open.room);
        let slots = if class == last { k.slots() } else { class };
        open.number = select_unpredictable(fits, open.number, self.bins);
        open.slots = select_unpredictable(fits, open.slots, slots) - 1;
        open.room = select_unpredictable(fits, open.room, capacity) - size;
        self.bins += u32::from(!fits);
        open.number as usize
    }
}
