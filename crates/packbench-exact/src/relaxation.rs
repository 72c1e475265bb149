//! The Gilmore–Gomory LP by column generation, and the integer certificate of its bound.

use std::collections::HashSet;
use std::rc::Rc;

use packbench_core::runs::fitting;
use packbench_simd::Level;

use crate::budget::{Budget, Spent};
use crate::knapsack::{Knapsack, ONE};
use crate::linear::{Simplex, Surplus, TOLERANCE};
use crate::problem::{Kinds, Pattern, clipped};

/// The dense inverse takes 8 bytes times the square of this.
pub const MAX_KINDS: usize = 2000;

/// A price for each kind, such that no bin is worth more than `bin_worth`. Whatever the prices are, the
/// items then need at least their total worth over that many bins; the LP merely finds good ones.
#[derive(Clone)]
pub struct DualCertificate {
    pub prices: Vec<i64>,
    pub bin_worth: i64,
}

impl DualCertificate {
    pub fn worth(&self, demand: &[u32]) -> i128 {
        self.prices.iter().zip(demand).map(|(&price, &count)| i128::from(price) * i128::from(count)).sum()
    }

    pub fn bound(&self, demand: &[u32]) -> usize {
        (self.worth(demand) as u128).div_ceil(self.bin_worth as u128) as usize
    }

    /// What each bin of a packing into `bins` bins is worth at least, since no other makes up for more.
    pub fn least_bin_worth(&self, demand: &[u32], bins: usize) -> i128 {
        self.worth(demand) - (bins as i128 - 1) * i128::from(self.bin_worth)
    }

    fn approximately(&self, amounts: &[f64]) -> f64 {
        let worth: f64 = self.prices.iter().zip(amounts).map(|(&price, amount)| price as f64 * amount).sum();
        worth / self.bin_worth as f64
    }
}

/// A fractional packing and a bound beneath it.
#[derive(Clone)]
pub struct Relaxation {
    pub certificate: DualCertificate,
    /// The patterns in use, with their numbers of bins.
    pub solution: Vec<(Pattern, f64)>,
    /// Other patterns that are nearly as good, to start the next LP with.
    pub spares: Rc<[Pattern]>,
    /// Whether it ended at its own limits on pricing or pivots, where the LP's bound may be a higher one.
    pub is_cut_short: bool,
}

impl Relaxation {
    /// Patterns to start a similar LP with.
    pub fn seeds(&self) -> impl Iterator<Item = &Pattern> {
        self.solution.iter().map(|(pattern, _)| pattern).chain(&*self.spares)
    }
}

/// When column generation may stop short of the LP's optimum.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// A bound of this many bins settles the question.
    pub settles: usize,
    /// The solution must be this close to a bound that rounds up as it does.
    pub gap: f64,
    /// A bound that is known already.
    pub known: usize,
}

impl Wanted {
    /// All the way.
    pub const OPTIMUM: Self = Self { settles: usize::MAX, gap: -1.0, known: 0 };
}

/// The items' total size in bins, or their number in bins of k: a bound on the LP from the start.
fn volume(kinds: &Kinds, demand: &[u32]) -> f64 {
    let total: f64 =
        kinds.sizes.iter().zip(demand).map(|(&size, &count)| size as f64 * f64::from(count)).sum();
    let items: f64 = demand.iter().copied().map(f64::from).sum();
    (total / kinds.limits.capacity as f64).max(items / f64::from(kinds.limits.k.slots()))
}

struct Master<'a> {
    /// How much of each kind is to be covered.
    amounts: &'a [f64],
    simplex: Simplex,
    kind_of_row: Vec<u32>,
    row_of_kind: Vec<u32>,
    columns: Vec<Pattern>,
    known: HashSet<Pattern>,
}

impl<'a> Master<'a> {
    fn new(kinds: &Kinds, demand: &[u32], amounts: &'a [f64], level: Level) -> Self {
        let kind_of_row: Vec<u32> =
            (0..demand.len() as u32).filter(|&kind| demand[kind as usize] > 0).collect();
        let mut row_of_kind = vec![0; demand.len()];
        (0..).zip(&kind_of_row).for_each(|(row, &kind)| row_of_kind[kind as usize] = row);
        let alone = |&kind: &u32| {
            let size = kinds.sizes[kind as usize];
            let wanted = demand[kind as usize];
            (amounts[kind as usize], fitting(size, kinds.limits.capacity, wanted.min(kinds.limits.k.slots())))
        };
        let rows: Vec<(f64, u32)> = kind_of_row.iter().map(alone).collect();
        let columns: Vec<Pattern> =
            kind_of_row.iter().zip(&rows).map(|(&kind, &(_, count))| vec![(kind, count)]).collect();
        Self {
            amounts,
            simplex: Simplex::new(&rows, Surplus::Dropped, level),
            kind_of_row,
            row_of_kind,
            known: columns.iter().cloned().collect(),
            columns,
        }
    }

    fn add(&mut self, pattern: Pattern) {
        if !pattern.is_empty() && self.known.insert(pattern.clone()) {
            self.simplex
                .add_column(pattern.iter().map(|&(kind, count)| (self.row_of_kind[kind as usize], count)));
            self.columns.push(pattern);
        }
    }

    fn prices(&self) -> Vec<i64> {
        let mut prices = vec![0; self.amounts.len()];
        for (&kind, &dual) in self.kind_of_row.iter().zip(self.simplex.duals()) {
            prices[kind as usize] = price_of(dual);
        }
        prices
    }

    /// The LP's value, by the duals: that leaves out the nudge to the demands.
    fn value(&self) -> f64 {
        self.kind_of_row
            .iter()
            .zip(self.simplex.duals())
            .map(|(&kind, dual)| dual * self.amounts[kind as usize])
            .sum()
    }

    fn finish(self, certificate: DualCertificate, is_cut_short: bool) -> Relaxation {
        let in_use = self.simplex.solution().filter(|&(_, bins)| bins > 1e-4);
        let solution = in_use.map(|(column, bins)| (self.columns[column].clone(), bins)).collect();
        let prices = self.prices();
        let mut spares = self.columns;
        spares.sort_by_cached_key(|pattern| -worth(pattern, &prices));
        spares.truncate(4 * self.kind_of_row.len());
        Relaxation { certificate, solution, spares: spares.into(), is_cut_short }
    }
}

pub fn price_of(dual: f64) -> i64 {
    if dual > TOLERANCE { (dual.min(1.0) * ONE as f64) as i64 } else { 0 }
}

pub fn worth(pattern: &[(u32, u32)], prices: &[i64]) -> i64 {
    pattern.iter().map(|&(kind, count)| prices[kind as usize] * i64::from(count)).sum()
}

/// Solves the LP for `demand`, starting from `seeds`. `on_bound` hears of each certified bound as it is
/// found, so that none is lost when the budget runs out.
pub fn solve<'a>(
    kinds: &Kinds,
    demand: &[u32],
    seeds: impl Iterator<Item = &'a Pattern>,
    wanted: Wanted,
    tools: (&mut Knapsack, &mut Budget),
    on_bound: impl FnMut(usize),
) -> Result<Relaxation, Spent> {
    let amounts: Vec<f64> = demand.iter().copied().map(f64::from).collect();
    solve_for_amounts(kinds, (demand, &amounts), seeds, wanted, tools, on_bound)
}

/// The same with `amounts` to cover in place of `demand`, which still limits what a pattern holds.
pub fn solve_for_amounts<'a>(
    kinds: &Kinds,
    (demand, amounts): (&[u32], &[f64]),
    seeds: impl Iterator<Item = &'a Pattern>,
    wanted: Wanted,
    (knapsack, budget): (&mut Knapsack, &mut Budget),
    mut on_bound: impl FnMut(usize),
) -> Result<Relaxation, Spent> {
    let mut master = Master::new(kinds, demand, amounts, knapsack.level);
    seeds.for_each(|seed| master.add(clipped(seed, demand)));
    budget.spend((300 + 4 * demand.len()) * master.columns.len() + master.kind_of_row.len().pow(2))?;
    let mut best = DualCertificate { prices: vec![0; demand.len()], bin_worth: ONE };
    let volume = volume(kinds, demand);
    let enough = ONE + price_of(2.0 * TOLERANCE);
    let mut columns_are_new = false;
    loop {
        let is_stuck = master.simplex.optimise(budget)? == 0 && columns_are_new;
        let value = master.value();
        let prices = master.prices();
        let priced = knapsack.price(kinds, demand, &prices, enough, budget)?;
        let certificate = DualCertificate { prices, bin_worth: priced.most };
        if certificate.approximately(amounts) > best.approximately(amounts) {
            best = certificate;
            on_bound(best.bound(demand));
        }
        let floor = best.approximately(amounts).max(volume);
        let bound = best.bound(demand).max(wanted.known);
        // The LP's optimum is at most `value`, so then it rounds up to no more than the bound.
        let is_reached = value - 1e-6 <= bound as f64;
        if bound >= wanted.settles || is_reached && value - floor <= wanted.gap {
            return Ok(master.finish(best, false));
        }
        if is_stuck || priced.patterns.is_empty() {
            return Ok(master.finish(best, !is_reached));
        }
        budget.spend(priced.patterns.len() * (300 + 5 * demand.len()))?;
        for mut pattern in priced.patterns {
            kinds.top_up(&mut pattern, demand);
            master.add(pattern);
        }
        columns_are_new = true;
    }
}
