//! Column generation that asks only whether so many bins are too few. It can be resumed.

use super::bin::Bin;
use super::pricing::{ONE, Pricing, Row};
use super::problem::Problem;
use super::simplex::Simplex;

/// Duals that are this close get one price, so that pricing has fewer groups.
const SAME_DUAL: f32 = 3e-5;
/// Once a round has one new pattern, each further largest item gets only so many nodes.
const NODES_FOR_MORE: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// That is certified.
    TooFew,
    /// The LP fits them, so it cannot show that they are too few.
    Fits,
    /// Floats of 32 bits cannot tell.
    Undecided,
    /// More steps may tell.
    Unfinished,
}

#[derive(Default)]
pub struct Lp {
    rows: Vec<Row>,
    row_of_item: Vec<u16>,
    simplex: Simplex,
    pricing: Pricing,
}

impl Lp {
    /// Its first patterns are those of `bins`.
    pub fn start(&mut self, problem: &Problem, bins: &[Bin]) {
        self.rows.clear();
        self.row_of_item.clear();
        for equal in problem.least_sizes.chunk_by(|a, b| a == b) {
            self.row_of_item.extend(std::iter::repeat_n(self.rows.len() as u16, equal.len()));
            self.rows.push(Row { size: equal[0], demand: equal.len() as i32, price: 0 });
        }
        self.simplex.start(&self.rows);
        for mut pattern in bins.iter().copied() {
            pattern.items_mut().iter_mut().for_each(|item| *item = self.row_of_item[usize::from(*item)]);
            self.simplex.candidates.push(pattern);
        }
    }

    /// Goes on for about `allowed` steps. Returns the verdict, and the steps that it took.
    #[inline(always)]
    pub fn run(&mut self, problem: &Problem, allowed: usize) -> (Verdict, usize) {
        let mut steps = 0;
        while steps < allowed {
            let offered = self.simplex.candidates.len();
            let is_astray = self.simplex.optimise(&mut steps).is_err();
            let is_stuck = offered > 0 && self.simplex.candidates.len() == offered;
            if is_astray || is_stuck {
                return (Verdict::Undecided, steps);
            }
            // From here on all is in integers. If no bin is worth more than `limit`, the bins are too few.
            let limit = (self.set_prices() - 1) / problem.bins as i32;
            if limit < ONE + ONE / 32768 {
                return (Verdict::Fits, steps);
            }
            steps += self.pricing.prepare(problem, &self.rows);
            let is_complete = self.find_candidates(problem, limit, allowed, &mut steps);
            if self.simplex.candidates.is_empty() {
                return (if is_complete { Verdict::TooFew } else { Verdict::Unfinished }, steps);
            }
        }
        (Verdict::Unfinished, steps)
    }

    /// Rounds the duals to prices that never rise, and returns the price of all items.
    fn set_prices(&mut self) -> i32 {
        let mut level = 1.0;
        let mut total = 0;
        for (row, &dual) in self.rows.iter_mut().zip(&self.simplex.duals) {
            if dual < level - SAME_DUAL {
                level = dual;
            }
            row.price = if level < SAME_DUAL { 0 } else { (level * ONE as f32) as i32 };
            total += row.price * row.demand;
        }
        total
    }

    /// For each largest item, makes a pattern that is worth more than `limit` a candidate. Says whether it saw all.
    fn find_candidates(&mut self, problem: &Problem, limit: i32, allowed: usize, steps: &mut usize) -> bool {
        self.simplex.candidates.clear();
        let mut is_complete = true;
        let mut first = 0;
        while let Some(next) = self.pricing.group_after(first) {
            let nodes = if self.simplex.candidates.is_empty() { allowed / 10 } else { NODES_FOR_MORE };
            let found = self.pricing.search(problem, first, limit, nodes);
            *steps += 4 * found.nodes;
            is_complete &= found.is_complete;
            match found.pattern {
                Some(pattern) => {
                    self.simplex.candidates.push(enlarged(pattern, &self.rows, problem.capacity))
                }
                None if !found.is_complete && *steps > allowed => break,
                None => {}
            }
            first = next;
        }
        is_complete
    }
}

/// Makes a pattern's items as large as its room allows. It then covers more, and spares pivots.
fn enlarged(mut pattern: Bin, rows: &[Row], capacity: i32) -> Bin {
    for place in 0..pattern.len() {
        let old = usize::from(pattern.items()[place]);
        let room = capacity - pattern.load + rows[old].size;
        let is_left = |&row: &usize| {
            let used = pattern.items().iter().filter(|&&other| usize::from(other) == row).count();
            used < rows[row].demand as usize
        };
        let first_to_fit = rows[..old].partition_point(|row| row.size > room);
        let new = (first_to_fit..old).find(is_left).unwrap_or(old);
        pattern.load += rows[new].size - rows[old].size;
        pattern.items_mut()[place] = new as u16;
    }
    pattern
}
