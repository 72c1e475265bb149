//! Branch and bound over a shortlist: either one more bin has a certain pattern, or none has.
//!
//! A branch is closed, and a pattern struck off, only by a certificate in integers.

use super::{Shortlist, Verdict};
use crate::budget::{Budget, Spent};
use crate::knapsack::ONE;
use crate::linear::{Columns, DualSimplex};
use crate::problem::{Packing, Pattern, bins_in, remove, repeats};
use crate::relaxation::{DualCertificate, worth};

/// The memory for the matrices of the nodes on one path.
const PATH_BYTES: usize = 64 << 20;
/// Bounds the stack.
const MAX_DEPTH: usize = 600;
/// A value this near to a whole number is taken for one.
const WHOLE: f64 = 1e-5;

#[derive(Clone)]
struct Node<'a> {
    patterns: &'a [Pattern],
    lp: DualSimplex<'a>,
    /// What is still to be packed, and into how many bins.
    demand: Vec<u32>,
    bins: usize,
}

impl Shortlist<'_> {
    /// Another `seed` gives another tree.
    pub fn search(&self, seed: usize, budget: &mut Budget) -> Result<Verdict, Spent> {
        let mut columns = Columns::default();
        for pattern in &self.patterns {
            columns.push(pattern.iter().map(|&(kind, count)| (kind, f64::from(count))));
        }
        let lp = DualSimplex::new(&columns, self.demand, seed, self.level);
        let root = Node { patterns: &self.patterns, lp, demand: self.demand.to_vec(), bins: self.bins };
        let node_bytes = 8 * self.demand.len().pow(2) + 16 * self.patterns.len();
        root.search(MAX_DEPTH.min(PATH_BYTES / node_bytes), budget)
    }
}

impl Node<'_> {
    fn search(mut self, depth_left: usize, budget: &mut Budget) -> Result<Verdict, Spent> {
        let mut if_none_is_found = Verdict::Impossible;
        loop {
            if self.demand.iter().all(|&count| count == 0) {
                return Ok(Verdict::Packed(Packing::new()));
            }
            let is_optimal = self.optimise(budget)?;
            if self.is_hopeless() {
                return Ok(if_none_is_found);
            }
            if let Some(packing) = self.whole_solution() {
                return Ok(Verdict::Packed(packing));
            }
            if !is_optimal || depth_left == 0 {
                return Ok(Verdict::Open);
            }
            let Some(column) = self.most_doubtful() else { return Ok(Verdict::Open) };
            match self.with(column).search(depth_left - 1, budget)? {
                Verdict::Packed(mut packing) => {
                    packing.push((self.patterns[column].clone(), 1));
                    return Ok(Verdict::Packed(packing));
                }
                Verdict::Open => if_none_is_found = Verdict::Open,
                Verdict::Impossible => {}
            }
            self.lp.allow_only(|other| other != column);
        }
    }

    fn optimise(&mut self, budget: &mut Budget) -> Result<bool, Spent> {
        // This pays for the node's clone and its passes over the list too.
        budget.spend(self.demand.len().pow(2) + 40 * self.lp.allowed().count())?;
        // The margin covers the nudges to the costs.
        self.lp.optimise(self.bins as f64 * (1.0 + 5e-7) + 1e-6, budget)
    }

    /// The child in which one more bin has this pattern. The pattern must fit the demand.
    fn with(&self, column: usize) -> Self {
        let mut child = self.clone();
        remove(&mut child.demand, &self.patterns[column], 1);
        child.bins -= 1;
        child.lp.fix(column);
        child.lp.allow_only(|other| repeats(&self.patterns[other], &child.demand) > 0);
        child
    }

    /// Whether the duals prove that the bins are too few. If not, it strikes off the patterns that they rule
    /// out. Each item is packed exactly once, so a price may be negative here.
    fn is_hopeless(&mut self) -> bool {
        let duals = self.lp.duals();
        let unit = ONE as f64 / duals.iter().fold(1.0, |highest, dual| dual.abs().max(highest));
        let prices: Vec<i64> = duals.iter().map(|dual| ((dual * unit) as i64).clamp(-ONE, ONE)).collect();
        let worths = self.lp.allowed().map(|column| worth(&self.patterns[column], &prices));
        let certificate = DualCertificate { bin_worth: worths.fold(0, i64::max), prices };
        let least = certificate.least_bin_worth(&self.demand, self.bins);
        self.lp.allow_only(|column| i128::from(worth(&self.patterns[column], &certificate.prices)) >= least);
        self.bins == 0 || self.lp.allowed().next().is_none()
    }

    /// The LP's solution, if rounding makes it a packing.
    fn whole_solution(&self) -> Option<Packing> {
        let mut rest = self.demand.clone();
        let mut packing = Packing::new();
        for (column, value) in self.lp.solution().filter(|&(_, value)| value > 0.5) {
            let pattern = &self.patterns[column];
            let bins = ((value + 0.5) as u32).min(repeats(pattern, &rest));
            remove(&mut rest, pattern, bins);
            packing.push((pattern.clone(), bins));
        }
        (bins_in(&packing) <= self.bins && rest.iter().all(|&count| count == 0)).then_some(packing)
    }

    /// A pattern near half a bin, so that both children must change the solution, and with an item that few
    /// other patterns hold. A packing fails at such items, so deciding them first spares the tree the rest.
    fn most_doubtful(&self) -> Option<usize> {
        let mut holders = vec![0u32; self.demand.len()];
        for &(kind, _) in self.lp.allowed().flat_map(|column| &self.patterns[column]) {
            holders[kind as usize] += 1;
        }
        let doubt = |&(column, bins): &(usize, f64)| {
            let fewest = self.patterns[column].iter().map(|&(kind, _)| holders[kind as usize]).min();
            (bins - bins.round()).abs() / f64::from(fewest.unwrap_or(u32::MAX))
        };
        let fractional = self.lp.solution().filter(|&(_, bins)| (bins - bins.round()).abs() > WHOLE);
        fractional.max_by(|a, b| doubt(a).total_cmp(&doubt(b))).map(|(column, _)| column)
    }
}
