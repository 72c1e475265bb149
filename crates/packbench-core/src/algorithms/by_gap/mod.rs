//! The learned heuristics whose score depends on the gap that an item would leave.
//!
//! At the small capacities that they were made for, they are [scored heuristics](crate::Heuristic::scored) with a table.
//! Their scores are steps, or rise or fall with the gap, so at any other capacity the best bin can be searched for.

mod search;

use std::sync::Arc;

use crate::description::{Description, Parameter, Workload};
use crate::drive::{Drive, OneByOne, builders};
use crate::scored::{Scored, Scoring};
use crate::{Limits, Pick, Sink, Size};
use search::Search;

pub static FUNSEARCH_OR: Description = Description {
    name: "funsearch-or",
    title: "FunSearch, OR sizes",
    summary: "Learned by FunSearch, for sizes from 20 to 100 at C = 150",
    has_absolute_constants: true,
    bytes: |_, workload @ Workload { n, width, .. }| {
        workload.of_room_set(n / 4) + (2 * width + 16) * n + (1 << 18)
    },
    build: Some(|_| builders!(|items| ByGap::new(items, LEARNED))),
    ..Description::BLANK
};

pub static AB_FF: Description = Description {
    name: "ab-ff",
    title: "ab-First Fit",
    summary: "The tightest gap up to A, or else First Fit among gaps from B (5:24 unless given)",
    // As published for sizes from 20 to 100 at C = 150.
    parameters: &[gap('A', 5), gap('B', 24)],
    build: Some(|[a, b]| builders!(|items| ByGap::new(items, ab(Pick::First, a, b)))),
    ..FUNSEARCH_OR
};

pub static AB_BF: Description = Description {
    name: "ab-bf",
    title: "ab-Best Fit",
    summary: "The tightest gap up to A, or else Best Fit among gaps from B (5:24 unless given)",
    build: Some(|[a, b]| builders!(|items| ByGap::new(items, ab(Pick::Best, a, b)))),
    ..AB_FF
};

pub static AB_WF: Description = Description {
    name: "ab-wf",
    title: "ab-Worst Fit",
    summary: "The tightest gap up to A, or else Worst Fit among gaps above B (1:21 unless given)",
    // As published for Weibull sizes at C = 100.
    parameters: &[gap('A', 1), gap('B', 21)],
    build: Some(|[a, b]| builders!(|items| ByGap::new(items, ab(Pick::Worst, a, b)))),
    ..AB_FF
};

const fn gap(letter: char, default: u32) -> Parameter {
    Parameter { letter, least: 0, default, spelt_out: true }
}

/// An item looks at each room in use, so beyond this the search is faster.
const TABLE_UP_TO: u128 = 256;

/// Which bins a heuristic prefers, by the gap that the item would leave in them.
#[derive(Clone, Copy)]
pub struct Preference {
    /// First come the tight gaps. Each step is for those up to its number, and beyond the step before.
    steps: &'static [u32],
    /// With no steps, the tightest gap up to this comes first. With steps, it is the last of them.
    tight_up_to: u32,
    /// Then this pick among the gaps from `loose_from` on.
    pick: Pick,
    loose_from: u64,
    /// Then the earliest bin with a gap from each of these on. The last leaves none out.
    last_resorts: &'static [u32],
}

/// FunSearch's heuristic for the OR-Library.
const LEARNED: Preference = Preference {
    steps: &[2, 3, 5, 7],
    tight_up_to: 7,
    pick: Pick::First,
    loose_from: 22,
    last_resorts: &[16, 13, 10, 8],
};

/// After Herrmann and Pallez.
fn ab(pick: Pick, a: u32, b: u32) -> Preference {
    let loose_from = u64::from(b) + u64::from(pick == Pick::Worst);
    Preference { steps: &[], tight_up_to: a, pick, loose_from, last_resorts: &[0] }
}

impl Preference {
    /// For a capacity that has a table. Whole numbers this small are exact as floats.
    fn score(&self, size: u128, room: u128, capacity: u128) -> f64 {
        let gap = (room - size) as u32;
        let tier = 2.0 * TABLE_UP_TO as f64;
        if gap <= self.tight_up_to {
            let step = self.steps.iter().find(|&&most| gap <= most).unwrap_or(&gap);
            return 2.0 * tier - f64::from(*step);
        }
        if u64::from(gap) < self.loose_from {
            return -tier - self.last_resorts.iter().filter(|&&least| gap < least).count() as f64;
        }
        match self.pick {
            Pick::First => 0.0,
            Pick::Best => -f64::from(gap),
            Pick::Worst if room == capacity => 0.0,
            Pick::Worst => f64::from(gap),
        }
    }
}

pub struct ByGap<S> {
    scoring: Arc<Scoring>,
    by_table: Scored,
    /// The capacity whose table is whole.
    tabulated: u128,
    by_search: OneByOne<Search<S>>,
}

impl<S: Size> ByGap<S> {
    pub fn new(items: usize, preference: Preference) -> Self {
        let scoring =
            Scoring::new(Box::new(move |size, room, capacity| preference.score(size, room, capacity)));
        let by_table = Scored::new(Arc::clone(&scoring));
        let by_search = OneByOne(Search::new(items, preference));
        Self { scoring, by_table, tabulated: 0, by_search }
    }
}

impl<S: Size> Drive<S> for ByGap<S> {
    fn drive(&mut self, sizes: &[S], limits: Limits<S>, sink: &mut impl Sink) {
        let capacity = limits.capacity.to_u128();
        if capacity > TABLE_UP_TO {
            return self.by_search.drive(sizes, limits, sink);
        }
        if std::mem::replace(&mut self.tabulated, capacity) != capacity {
            // This makes every row now, so that no later instance allocates one.
            self.scoring.fingerprint(capacity);
        }
        self.by_table.drive(sizes, limits, sink);
    }
}
