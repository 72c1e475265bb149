//! The random changes that the search makes. They know of fits and near misses, and of no instance.

use packbench_core::Limits;
use rand::Rng;

use super::candidate::{Candidate, Group, MAX_ITEMS_IN_BIN, MAX_KINDS_OF_BIN, MAX_WEIGHT};

const PHASES: u8 = 8;

/// From 1 to `most`, with each order of magnitude as likely as the next.
fn any_scale(most: u32, rng: &mut impl Rng) -> u32 {
    let top = most >> rng.random_range(0..=most.max(1).ilog2());
    rng.random_range(top / 2 + 1..=top.max(1))
}

fn any_group(candidate: &Candidate, rng: &mut impl Rng) -> usize {
    rng.random_range(0..candidate.groups.len() as u32) as usize
}

/// A size for a group: at random, near another, or such that some items just fit or just fail to.
fn any_size(candidate: &Candidate, capacity: u32, rng: &mut impl Rng) -> u32 {
    let (margin, parts) = (any_scale(capacity / 64, rng), any_scale(6, rng));
    let mut other = || match candidate.groups.len() {
        0 => capacity / 2,
        _ => candidate.groups[any_group(candidate, rng)].size,
    };
    let (a, b) = (other(), other());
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

/// Makes a kind of bin full, or as near as can be, by resizing one of its groups other than `kept`.
fn rebalance(candidate: &mut Candidate, kind: u8, kept: Option<usize>, capacity: u32, rng: &mut impl Rng) {
    let room = candidate.room(kind, capacity);
    let resized = |group: &Group| i64::from(group.size) + room.div_euclid(group.count.max(1).into());
    let able =
        |&(place, group): &(usize, &Group)| group.kind == kind && Some(place) != kept && resized(group) > 0;
    let choices = candidate.groups.iter().enumerate().filter(able).count() as u32;
    // Room that is left over may be just what makes the instance hard.
    if choices > 0 && (room < 0 || rng.random_ratio(3, 4)) {
        let chosen =
            candidate.groups.iter().enumerate().filter(able).nth(rng.random_range(0..choices) as usize);
        if let Some((place, size)) = chosen.map(|(place, group)| (place, resized(group))) {
            candidate.groups[place].size = size as u32;
        }
    }
}

/// Fills a kind of bin afresh, with sizes that resemble the ones in use.
fn refill(candidate: &mut Candidate, kind: u8, limits: Limits<u32>, rng: &mut impl Rng) {
    candidate.groups.retain(|group| group.kind != kind);
    let (mut room, mut slots) = (limits.capacity, limits.k.slots().min(MAX_ITEMS_IN_BIN));
    for groups_left in (0..rng.random_range(1..=4)).rev() {
        if room == 0 || slots == 0 {
            return;
        }
        let mut count = if rng.random() { 1 } else { any_scale(slots.min(room), rng) };
        let size =
            if groups_left == 0 { room / count } else { any_size(candidate, limits.capacity, rng).min(room) };
        count = count.min(room / size);
        candidate.groups.push(Group { kind, size, count, phase: rng.random_range(0..PHASES) });
        (room, slots) = (room - size * count, slots - count);
    }
}

pub fn random_candidate(limits: Limits<u32>, rng: &mut impl Rng) -> Candidate {
    loop {
        let mut candidate = Candidate { weights: [0; MAX_KINDS_OF_BIN], groups: Vec::new() };
        for kind in 0..rng.random_range(1..=3) {
            candidate.weights[usize::from(kind)] = rng.random_range(1 << 16..1 << 18);
            refill(&mut candidate, kind, limits, rng);
        }
        if candidate.is_valid(limits) {
            return candidate;
        }
    }
}

fn change_groups(candidate: &mut Candidate, limits: Limits<u32>, rng: &mut impl Rng) {
    let (place, capacity) = (any_group(candidate, rng), limits.capacity);
    let (group, mut kept) = (candidate.groups[place], Some(place));
    let step = any_scale(capacity / 4, rng);
    let nudged =
        if rng.random() { (group.size + step).min(capacity) } else { group.size.saturating_sub(step) };
    match rng.random_range(0..16) {
        0..5 => candidate.groups[place].size = nudged,
        5..8 => candidate.groups[place].size = any_size(candidate, capacity, rng),
        8 | 9 => {
            // Sizes that are nearly equal often matter together, so they move together.
            let reach = any_scale(capacity / 16, rng);
            for other in (0..candidate.groups.len()).filter(|&other| other != place) {
                let Group { kind, size, .. } = candidate.groups[other];
                if size.abs_diff(group.size) <= reach {
                    candidate.groups[other].size = (size + nudged).saturating_sub(group.size).min(capacity);
                    rebalance(candidate, kind, Some(other), capacity, rng);
                }
            }
            candidate.groups[place].size = nudged;
        }
        10 => {
            candidate.groups[place].count =
                if rng.random() { group.count + any_scale(8, rng) } else { group.count - 1 }
        }
        11 => {
            let count = any_scale(limits.k.slots().min(MAX_ITEMS_IN_BIN), rng);
            candidate.groups[place] = Group { count, size: group.size * group.count / count, ..group };
        }
        12 | 13 => {
            let count = if rng.random() { 1 } else { any_scale(limits.k.slots().min(MAX_ITEMS_IN_BIN), rng) };
            let size =
                if rng.random() { any_size(candidate, capacity, rng) } else { any_scale(capacity / 64, rng) };
            kept = Some(candidate.groups.len());
            candidate.groups.push(Group { size, count, phase: rng.random_range(0..PHASES), ..group });
        }
        14 => {
            candidate.groups[place].count -= 1;
            candidate.groups.push(Group { size: nudged, count: 1, ..group });
            kept = Some(candidate.groups.len() - 1);
        }
        _ => {
            candidate.groups.remove(place);
            kept = None;
        }
    }
    rebalance(candidate, group.kind, kept, capacity, rng);
}

fn change_kinds(candidate: &mut Candidate, limits: Limits<u32>, rng: &mut impl Rng) {
    let kind = candidate.groups[any_group(candidate, rng)].kind;
    let weight = candidate.weights[usize::from(kind)];
    let unused = candidate.weights.iter().position(|&weight| weight == 0);
    match (rng.random_range(0..16), unused) {
        (0, _) => {
            candidate.groups.retain(|group| group.kind != kind);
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
            let copies: Vec<Group> =
                candidate.of_kind(kind).map(|&group| Group { kind: unused as u8, ..group }).collect();
            candidate.groups.extend(copies);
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
    let (place, other) = (any_group(candidate, rng), any_group(candidate, rng));
    match rng.random_range(0..3) {
        0 => candidate.groups[place].phase = rng.random_range(0..PHASES),
        1 => candidate.groups[place].phase = candidate.groups[other].phase,
        _ => candidate.groups.swap(place, other),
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
            0..7 => change_groups(candidate, limits, rng),
            7..10 => change_kinds(candidate, limits, rng),
            _ => change_order(candidate, rng),
        }
        candidate.groups.retain(|group| group.count > 0);
        if !candidate.is_valid(limits) {
            return false;
        }
        if rng.random_ratio(3, 4) {
            return true;
        }
    }
}
