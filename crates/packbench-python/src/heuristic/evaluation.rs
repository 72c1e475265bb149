//! Runs a program on groups of candidates, and finds the one that NumPy's `argmax` is sure to choose.
//!
//! A group is candidates with the same room, and gets one interval for all of them. Where places do not matter, 3,000
//! empty bins and 40 bins with a room of 25 are two groups. Where they do, a group is a run of neighbours, and its
//! place is an interval. A run whose scores may be the highest is split until the winner is clear.

use std::ops::Range;

use packbench_core::scored::NOT_A_NUMBER;

use super::function::Choice;
use super::interval::{EXACT_BELOW, Interval};
use super::program::{Instruction, Operation, Outcome, Program};

/// A run that is in doubt is split into so many.
const PIECES: u32 = 8;

#[derive(Clone, Copy)]
pub struct Group {
    pub room: u32,
    /// The earliest of its bins.
    pub bin: u32,
    pub count: u32,
}

impl Group {
    pub fn new(room: usize, bin: usize, count: usize) -> Self {
        Self { room: room as u32, bin: bin as u32, count: count as u32 }
    }
}

pub enum Verdict<'a> {
    Chosen(Choice),
    /// The intervals are too wide to tell.
    Doubt,
    /// The function goes along these branches, which have not been traced.
    Untraced(Vec<bool>),
    /// The groups must be in order, with at least this edge.
    NeedsEdge(usize),
    Declined(&'a str),
}

#[derive(Default)]
pub struct Evaluation {
    pub groups: Vec<Group>,
    /// Those of all instructions so far, end to end. Each has one, or one for each group.
    values: Vec<Interval>,
    spans: Vec<Range<usize>>,
    /// The groups that may beat the one that seems to win.
    rivals: Vec<usize>,
    /// For a quantile: values with their weights.
    weighted: Vec<(f64, f64)>,
}

/// The value for a group.
fn at(values: &[Interval], group: usize) -> Interval {
    values[group.min(values.len() - 1)]
}

impl Evaluation {
    /// `edge` is that with which the groups were listed in order, or 0 if they are by room.
    pub fn run<'a>(&mut self, mut program: &'a Program, size: usize, edge: usize) -> Verdict<'a> {
        self.spans.clear();
        self.rivals.clear();
        // With one room and no order, all scores are equal. Only a branch could still change that.
        let has_no_choice = edge == 0 && self.groups.len() == 1;
        loop {
            if program.edge > edge {
                return Verdict::NeedsEdge(program.edge);
            }
            let number = self.spans.len();
            if number == if has_no_choice { program.branching } else { program.instructions.len() } {
                break;
            }
            let instruction = &program.instructions[number];
            self.execute(instruction, size);
            let Operation::Branch(taken, other_way) = &instruction.operation else { continue };
            match self.values[self.spans[instruction.operands[0]].start].decided() {
                None => return Verdict::Doubt,
                Some(way) if way == *taken => {}
                Some(_) => match other_way.get() {
                    Some(other) => {
                        program = other;
                        self.spans.clear();
                    }
                    None => return Verdict::Untraced(program.branches_to_other_way(number)),
                },
            }
        }
        match &program.outcome {
            Outcome::Declined(reason) => Verdict::Declined(reason),
            Outcome::Ranks(ranks) => {
                let keys = self.groups.iter().map(|group| (ranks[group.room as usize - size], group.bin));
                let (rank, bin) = keys.min().expect("an empty bin is always a candidate");
                Verdict::Chosen((bin as usize, rank == NOT_A_NUMBER))
            }
            Outcome::Scores(_) if has_no_choice => Verdict::Chosen((self.groups[0].bin as usize, false)),
            Outcome::Scores(number) => self.winner(*number, program.edge > 0),
        }
    }

    fn execute(&mut self, Instruction { operation, operands }: &Instruction, size: usize) {
        let groups = &self.groups[..];
        let start = self.spans.last().map_or(0, |span| span.end);
        if self.values.len() < start + groups.len() {
            self.values.resize(2 * (start + groups.len()), Interval::default());
        }
        let (earlier, results) = self.values.split_at_mut(start);
        let operand = |which: usize| &earlier[self.spans[operands[which]].clone()];
        let results = &mut results[..groups.len()];
        let mut one = |value: Interval| {
            results[0] = value;
            1
        };
        let length = match operation {
            Operation::Constant(number) => one(Interval::exactly(*number)),
            Operation::Count => one(count(groups, operand(0))),
            Operation::Sum => one(sum(groups, operand(0), operand(1))),
            Operation::Min => one(extreme(groups, operand(0), operand(1), Interval::minimum)),
            Operation::Max => one(extreme(groups, operand(0), operand(1), Interval::maximum)),
            Operation::Quantile(share) => {
                one(quantile(groups, operand(0), operand(1), *share, &mut self.weighted))
            }
            Operation::Branch(..) => 0,
            Operation::Unary(apply) => {
                apply(operand(0), results);
                operand(0).len()
            }
            Operation::Binary(apply) => {
                apply(operand(0), operand(1), results);
                operand(0).len().max(operand(1).len())
            }
            Operation::Table(table) => {
                for (result, group) in results.iter_mut().zip(groups) {
                    *result = Interval::exactly(table[group.room as usize - size]);
                }
                groups.len()
            }
            Operation::Place => {
                let mut first = 0;
                for (result, group) in results.iter_mut().zip(groups) {
                    *result = Interval { low: first.into(), high: (first + group.count - 1).into() };
                    first += group.count;
                }
                groups.len()
            }
            Operation::Where => {
                let condition = operand(0);
                let chosen = operand(1);
                let otherwise = operand(2);
                let length = condition.len().max(chosen.len()).max(otherwise.len());
                for (group, result) in results[..length].iter_mut().enumerate() {
                    *result = at(condition, group).choose(at(chosen, group), at(otherwise, group));
                }
                length
            }
            Operation::Previous | Operation::Next => {
                let values = operand(0);
                let last = groups.len() - 1;
                for (group, result) in results.iter_mut().enumerate() {
                    let beside = match operation {
                        Operation::Previous => group.checked_sub(1).unwrap_or(last),
                        _ if group == last => 0,
                        _ => group + 1,
                    };
                    // All but one of a run have their neighbour within it.
                    let beside = at(values, beside);
                    *result = if groups[group].count > 1 { beside.hull(at(values, group)) } else { beside };
                }
                groups.len()
            }
        };
        self.spans.push(start..start + length);
    }

    /// The first NaN, or else the first of the highest scores.
    fn winner(&mut self, scores: usize, has_order: bool) -> Verdict<'static> {
        let groups = &self.groups;
        let scores = &self.values[self.spans[scores].clone()];
        let mut best = 0;
        for group in 1..groups.len() {
            let own = at(scores, group).low;
            let highest = at(scores, best).low;
            let is_tied = own == highest || own.is_nan() && highest.is_nan();
            if if is_tied { groups[group].bin < groups[best].bin } else { own > highest || own.is_nan() } {
                best = group;
            }
        }
        let winning = at(scores, best);
        for (place, group) in groups.iter().enumerate() {
            let score = at(scores, place);
            let is_earlier = group.bin < groups[best].bin;
            let is_rival = match () {
                () if winning.is_nan() => score.is_unknown() && is_earlier,
                () if place == best => {
                    score.is_unknown() || has_order && group.count > 1 && score.low < score.high
                }
                () => {
                    score.is_unknown() || score.high > winning.low || score.high == winning.low && is_earlier
                }
            };
            if is_rival {
                self.rivals.push(place);
            }
        }
        if self.rivals.is_empty() {
            Verdict::Chosen((groups[best].bin as usize, winning.is_nan()))
        } else {
            Verdict::Doubt
        }
    }

    /// After a doubt with the groups in order: splits the runs that caused it, and says whether there were any.
    pub fn split_rivals(&mut self) -> bool {
        let before = self.groups.len();
        for &place in self.rivals.iter().rev() {
            let Group { room, bin, count } = self.groups[place];
            let length = count.div_ceil(PIECES);
            let piece = |start: u32| Group { room, bin: bin + start, count: length.min(count - start) };
            self.groups.splice(place..=place, (0..count).step_by(length as usize).map(piece));
        }
        self.groups.len() > before
    }
}

/// Visits the value and the size of each group in the mask. It fails if the mask is in doubt.
#[inline(always)]
fn each_selected(
    groups: &[Group],
    values: &[Interval],
    mask: &[Interval],
    mut visit: impl FnMut(Interval, f64),
) -> Option<()> {
    for (place, group) in groups.iter().enumerate() {
        if at(mask, place).decided()? {
            visit(at(values, place), group.count.into());
        }
    }
    Some(())
}

fn count(groups: &[Group], mask: &[Interval]) -> Interval {
    let mut count = 0.0;
    each_selected(groups, mask, mask, |_, weight| count += weight)
        .map_or(Interval::UNKNOWN, |()| Interval::exactly(count))
}

/// In whatever order n terms are added, the error is below n·ε times the sum of their magnitudes. Whole numbers have none.
fn sum(groups: &[Group], values: &[Interval], mask: &[Interval]) -> Interval {
    let mut low = 0.0;
    let mut high = 0.0;
    let mut magnitude = 0.0;
    let mut terms = 0.0;
    let mut are_whole = true;
    let added = each_selected(groups, values, mask, |value, weight| {
        low += weight * value.low;
        high += weight * value.high;
        magnitude += weight * (value.low.abs() + value.high.abs());
        terms += weight;
        are_whole &= value.low == value.high && value.low as i64 as f64 == value.low;
    });
    if added.is_none() || !magnitude.is_finite() {
        return Interval::UNKNOWN;
    }
    if are_whole && magnitude < EXACT_BELOW {
        return if magnitude == 0.0 { Interval::between(0.0, 0.0) } else { Interval::exactly(low) };
    }
    // The magnitude counts each term twice: once for NumPy's error, and once for that of the sums above.
    let error = (terms + 1.0) * f64::EPSILON * magnitude;
    Interval::between(low - error, high + error)
}

#[inline(always)]
fn extreme(
    groups: &[Group],
    values: &[Interval],
    mask: &[Interval],
    pick: impl Fn(Interval, Interval) -> Interval,
) -> Interval {
    let mut found: Option<Interval> = None;
    let visited = each_selected(groups, values, mask, |value, _| {
        found = Some(found.map_or(value, |so_far| pick(so_far, value)))
    });
    visited.and(found).unwrap_or(Interval::UNKNOWN)
}

/// A quantile never falls when a value rises, so it lies between those of the lower and of the upper ends.
fn quantile(
    groups: &[Group],
    values: &[Interval],
    mask: &[Interval],
    share: f64,
    weighted: &mut Vec<(f64, f64)>,
) -> Interval {
    let mut of_ends = |end: fn(Interval) -> f64| {
        weighted.clear();
        each_selected(groups, values, mask, |value, weight| weighted.push((end(value), weight)))?;
        interpolate(weighted, share)
    };
    let low = of_ends(|value| value.low);
    let high = if values.iter().all(|value| value.is_exact()) { low } else { of_ends(|value| value.high) };
    low.zip(high).map_or(Interval::UNKNOWN, |(low, high)| low.hull(high))
}

/// NumPy's default method, which goes linearly from one value to the next.
fn interpolate(weighted: &mut [(f64, f64)], share: f64) -> Option<Interval> {
    if !weighted.iter().all(|(value, _)| (2.0 * value).is_finite()) {
        return None;
    }
    weighted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let position = (weighted.iter().map(|(_, weight)| weight).sum::<f64>() - 1.0) * share;
    let value_at = |place: f64| {
        let mut up_to = 0.0;
        weighted.iter().find_map(|&(value, weight)| {
            up_to += weight;
            (up_to > place).then_some(value)
        })
    };
    let whole = position as u64 as f64;
    let below = value_at(whole)?;
    let above = if position > whole { value_at(whole + 1.0)? } else { below };
    if below == above {
        return Some(Interval::between(below, above));
    }
    let between = below + (above - below) * (position - whole);
    let error = 8.0 * f64::EPSILON * (below.abs() + above.abs());
    Some(Interval::between(between - error, between + error))
}
