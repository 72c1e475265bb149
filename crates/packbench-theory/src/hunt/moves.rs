//! The random changes that the search makes. They know of fits and near misses, and of no instance.

use packbench_core::Limits;
use rand::Rng;

use super::candidate::{Candidate, MAX_ITEMS_IN_BIN, MAX_KINDS_OF_BIN, MAX_WEIGHT, Portion};

const PHASES: u8 = 8;

/// From 1 to `most`, with each order of magnitude as likely as the next.
fn any_scale(most: u32, rng: &mut impl Rng) -> u32 {
    let top = most >> rng.random_range(0..=most.max(1).ilog2());
    rng.random_range(top / 2 + 1..=top.max(1))
}

fn any_portion(candidate: &Candidate, rng: &mut impl Rng) -> usize {
    rng.random_range(0..candidate.portions.len() as u32) as usize
}

/// A size for a portion: at random, near another, or such that some items just fit or just fail to.
fn any_size(candidate: &Candidate, capacity: u32, rng: &mut impl Rng) -> u32 {
    let margin = any_scale(capacity / 64, rng);
    let parts = any_scale(6, rng);
    let mut other = || match candidate.portions.len() {
        0 => capacity / 2,
        _ => candidate.portions[any_portion(candidate, rng)].size,
    };
    let a = other();
    let b = other();
    let near = |size: u32, rng: &mut dyn rand::RngCore| match rng.random_range(0..4) {
        0 => size,
        1 => size + 1,
        2 => size + margin,
        _ => size.saturating_sub(margin),
    };
    let size = match rng.random_range(0..8) {
        0 => rng.random_range(1..=capacity),
        1 => any_scale(capacity, rng),
        2 | 3 => near(a, rng),
        4 | 5 => near(capacity / (1 + any_scale(48, rng)), rng),
        6 => near((capacity - a) / parts, rng),
        _ => near(capacity.saturating_sub(a + b) / parts, rng),
    };
    size.clamp(1, capacity)
}

/// Makes a kind of bin full, or as near as can be, by resizing one of its portions other than `kept`.
fn rebalance(candidate: &mut Candidate, kind: u8, kept: Option<usize>, capacity: u32, rng: &mut impl Rng) {
    let room = candidate.room(kind, capacity);
    let resized = |portion: &Portion| i64::from(portion.size) + room.div_euclid(portion.count.max(1).into());
    let able = |&(place, portion): &(usize, &Portion)| {
        portion.kind == kind && Some(place) != kept && resized(portion) > 0
    };
    let choices = candidate.portions.iter().enumerate().filter(able).count() as u32;
    // Room that is left over may be just what makes the instance hard.
    if choices > 0 && (room < 0 || rng.random_ratio(3, 4)) {
        let chosen =
            candidate.portions.iter().enumerate().filter(able).nth(rng.random_range(0..choices) as usize);
        if let Some((place, size)) = chosen.map(|(place, portion)| (place, resized(portion))) {
            candidate.portions[place].size = size as u32;
        }
    }
}

/// Fills a kind of bin afresh, with sizes that resemble the ones in use.
fn refill(candidate: &mut Candidate, kind: u8, limits: Limits<u32>, rng: &mut impl Rng) {
    candidate.portions.retain(|portion| portion.kind != kind);
    let mut room = limits.capacity;
    let mut slots = limits.k.slots().min(MAX_ITEMS_IN_BIN);
    for portions_left in (0..rng.random_range(1..=4)).rev() {
        if room == 0 || slots == 0 {
            return;
        }
        let mut count = if rng.random() { 1 } else { any_scale(slots.min(room), rng) };
        let size = if portions_left == 0 {
            room / count
        } else {
            any_size(candidate, limits.capacity, rng).min(room)
        };
        count = count.min(room / size);
        candidate.portions.push(Portion { kind, size, count, phase: rng.random_range(0..PHASES) });
        room -= size * count;
        slots -= count;
    }
}

pub fn random_candidate(limits: Limits<u32>, rng: &mut impl Rng) -> Candidate {
    loop {
        let mut candidate = Candidate { weights: [0; MAX_KINDS_OF_BIN], portions: Vec::new() };
        for kind in 0..rng.random_range(1..=3) {
            candidate.weights[usize::from(kind)] = rng.random_range(1 << 16..1 << 18);
            refill(&mut candidate, kind, limits, rng);
        }
        if candidate.is_valid(limits) {
            return candidate;
        }
    }
}

/// Copies of one full bin, in which an amount that shrinks by a fixed factor moves from one size to another, as in
/// Theorem 2.
pub fn geometric_candidate(limits: Limits<u32>, rng: &mut impl Rng) -> Candidate {
    // A k or a capacity of 1 allows no such family.
    for _ in 0..1000 {
        let mut candidate = Candidate { weights: [0; MAX_KINDS_OF_BIN], portions: Vec::new() };
        let mut room = limits.capacity;
        let mut slots = limits.k.slots().min(MAX_ITEMS_IN_BIN);
        let mut bin = Vec::new();
        for portions_left in (0..rng.random_range(2..=4)).rev() {
            let count = if portions_left == 0 { any_scale(slots, rng) } else { 1 };
            let size = if portions_left == 0 {
                room / count
            } else {
                (limits.capacity / rng.random_range(2..8) + rng.random_range(0..2)).min(room)
            };
            bin.push(Portion { kind: 0, size, count, phase: rng.random_range(0..PHASES) });
            room -= size * count;
            slots = slots.saturating_sub(count);
        }
        let grown = rng.random_range(0..bin.len() as u32) as usize;
        let shrunk = rng.random_range(0..bin.len() as u32) as usize;
        let mut offset = limits.capacity >> rng.random_range(5..9);
        let factor = rng.random_range(2..5);
        for kind in 0..rng.random_range(3..=MAX_KINDS_OF_BIN as u8) {
            let mut copy: Vec<Portion> = bin.iter().map(|&portion| Portion { kind, ..portion }).collect();
            copy[grown].size += offset / bin[grown].count;
            copy[shrunk].size = copy[shrunk].size.saturating_sub(offset.div_ceil(bin[shrunk].count));
            candidate.portions.extend(copy);
            candidate.weights[usize::from(kind)] = 1 << 17;
            offset /= factor;
        }
        if grown != shrunk && candidate.is_valid(limits) {
            return candidate;
        }
    }
    random_candidate(limits, rng)
}

fn change_portions(candidate: &mut Candidate, limits: Limits<u32>, rng: &mut impl Rng) {
    let place = any_portion(candidate, rng);
    let capacity = limits.capacity;
    let portion = candidate.portions[place];
    let mut kept = Some(place);
    let step = any_scale(capacity / 4, rng);
    let nudged =
        if rng.random() { (portion.size + step).min(capacity) } else { portion.size.saturating_sub(step) };
    match rng.random_range(0..16) {
        0..5 => candidate.portions[place].size = nudged,
        5..8 => candidate.portions[place].size = any_size(candidate, capacity, rng),
        8 | 9 => {
            // Sizes that are nearly equal often matter together, so they move together.
            let distance = any_scale(capacity / 16, rng);
            for other in (0..candidate.portions.len()).filter(|&other| other != place) {
                let Portion { kind, size, .. } = candidate.portions[other];
                if size.abs_diff(portion.size) <= distance {
                    candidate.portions[other].size =
                        (size + nudged).saturating_sub(portion.size).min(capacity);
                    rebalance(candidate, kind, Some(other), capacity, rng);
                }
            }
            candidate.portions[place].size = nudged;
        }
        10 => {
            candidate.portions[place].count =
                if rng.random() { portion.count + any_scale(8, rng) } else { portion.count - 1 }
        }
        11 => {
            let count = any_scale(limits.k.slots().min(MAX_ITEMS_IN_BIN), rng);
            candidate.portions[place] =
                Portion { count, size: portion.size * portion.count / count, ..portion };
        }
        12 | 13 => {
            let count = if rng.random() { 1 } else { any_scale(limits.k.slots().min(MAX_ITEMS_IN_BIN), rng) };
            let size =
                if rng.random() { any_size(candidate, capacity, rng) } else { any_scale(capacity / 64, rng) };
            kept = Some(candidate.portions.len());
            candidate.portions.push(Portion { size, count, phase: rng.random_range(0..PHASES), ..portion });
        }
        14 => {
            candidate.portions[place].count -= 1;
            candidate.portions.push(Portion { size: nudged, count: 1, ..portion });
            kept = Some(candidate.portions.len() - 1);
        }
        _ => {
            candidate.portions.remove(place);
            kept = None;
        }
    }
    rebalance(candidate, portion.kind, kept, capacity, rng);
}

fn change_kinds(candidate: &mut Candidate, limits: Limits<u32>, rng: &mut impl Rng) {
    let kind = candidate.portions[any_portion(candidate, rng)].kind;
    let weight = candidate.weights[usize::from(kind)];
    let unused = candidate.weights.iter().position(|&weight| weight == 0);
    match (rng.random_range(0..16), unused) {
        (0, _) => {
            candidate.portions.retain(|portion| portion.kind != kind);
            candidate.weights[usize::from(kind)] = 0;
        }
        (1, _) => refill(candidate, kind, limits, rng),
        (2 | 3, Some(unused)) => {
            candidate.weights[unused] = (weight >> rng.random_range(0..6)).max(1);
            refill(candidate, unused as u8, limits, rng);
        }
        (4, Some(unused)) => {
            // Two equal kinds change nothing, and can then drift apart.
            candidate.weights[unused] = rng.random_range(0..weight);
            candidate.weights[usize::from(kind)] -= candidate.weights[unused];
            let copies: Vec<Portion> =
                candidate.of_kind(kind).map(|&portion| Portion { kind: unused as u8, ..portion }).collect();
            candidate.portions.extend(copies);
        }
        _ => {
            let step = (rng.random_range(0..=weight) >> rng.random_range(0..10)) + 1;
            candidate.weights[usize::from(kind)] = if rng.random() {
                (weight + step).min(MAX_WEIGHT)
            } else {
                weight.saturating_sub(step / 2 + 1)
            };
        }
    }
}

fn change_order(candidate: &mut Candidate, rng: &mut impl Rng) {
    let place = any_portion(candidate, rng);
    let other = any_portion(candidate, rng);
    match rng.random_range(0..3) {
        0 => candidate.portions[place].phase = rng.random_range(0..PHASES),
        1 => candidate.portions[place].phase = candidate.portions[other].phase,
        _ => candidate.portions.swap(place, other),
    }
}

/// Changes `candidate` in one or a few places, and says whether it is still valid.
pub fn mutate(
    candidate: &mut Candidate,
    limits: Limits<u32>,
    searches_order: bool,
    rng: &mut impl Rng,
) -> bool {
    loop {
        match rng.random_range(0..if searches_order { 12 } else { 10 }) {
            0..7 => change_portions(candidate, limits, rng),
            7..10 => change_kinds(candidate, limits, rng),
            _ => change_order(candidate, rng),
        }
        candidate.portions.retain(|portion| portion.count > 0);
        if !candidate.is_valid(limits) {
            return false;
        }
        if rng.random_ratio(3, 4) {
            return true;
        }
    }
}
