//! Finds an algorithm's ratio on a candidate: from its runs of equal sizes where a kernel for those
//! exists, and else from its items.

use std::cmp::Reverse;

use packbench_core::runs::{self, Fit, Run, RunFit};
use packbench_core::{Algorithm, HeadRule, Limits, Order, Pick, Rule, Workspace};

use super::candidate::{Candidate, MAX_KINDS_OF_BIN, Portion};
use super::class::{self, ClassScorer};
use super::{HuntError, LEAST_BINS, REPEATS};
use crate::Planted;

/// The bins of a candidate while it is searched by its items. Many numbers divide it.
const BINS_BY_ITEMS: u32 = 180;

type BinsByKind = [u32; MAX_KINDS_OF_BIN];

#[derive(Clone, Copy)]
enum RunKernel {
    MaxMin,
    NextFit,
    Fit(Fit),
    Choosy(HeadRule),
    Class,
}

impl RunKernel {
    fn of(rule: Rule) -> Option<Self> {
        match rule {
            Rule::MaxMin => Some(Self::MaxMin),
            Rule::NextFit(Order::Decreasing) => Some(Self::NextFit),
            Rule::AnyFit(Pick::First, Order::Decreasing) => Some(Self::Fit(Fit::First)),
            Rule::AnyFit(Pick::Best, Order::Decreasing) => Some(Self::Fit(Fit::Best)),
            Rule::ChoosyMaxMin(rule) => Some(Self::Choosy(rule)),
            Rule::BestMaxMin => Some(Self::Class),
            _ => None,
        }
    }
}

pub struct Judge<'a> {
    algorithm: &'a Algorithm,
    limits: Limits<u32>,
    kernel: Option<RunKernel>,
    runs: Vec<Run<u32>>,
    run_fit: RunFit<u32>,
    class: ClassScorer,
    /// The most sizes of a candidate for the whole class.
    most_sizes: usize,
    sizes: Vec<u32>,
    workspace: Workspace<u32>,
}

/// Calls `visit` with each item's portion and its number in the portion, in the order that the algorithm reads.
fn each_item(candidate: &Candidate, bins: BinsByKind, is_sorted: bool, mut visit: impl FnMut(&Portion, u32)) {
    let items = |portion: &Portion| portion.count * bins[usize::from(portion.kind)];
    let mut portions = candidate.portions.clone();
    portions.sort_by_key(
        |portion| if is_sorted { (0, Reverse(portion.size)) } else { (portion.phase, Reverse(0)) },
    );
    for phase in portions.chunk_by(|a, b| !is_sorted && a.phase == b.phase) {
        // In each round the largest portion gives an item, and the others keep pace with it.
        let rounds = phase.iter().map(items).max().unwrap_or(0);
        let mut paces: Vec<(u32, u32)> = vec![(rounds / 2, 0); phase.len()];
        for _ in 0..rounds {
            for (portion, (credit, given)) in phase.iter().zip(&mut paces) {
                *credit += items(portion);
                if *credit >= rounds {
                    visit(portion, *given);
                    *credit -= rounds;
                    *given += 1;
                }
            }
        }
    }
}

impl<'a> Judge<'a> {
    pub fn new(algorithm: &'a Algorithm, limits: Limits<u32>, is_geometric: bool) -> Self {
        let kernel = algorithm.rule().and_then(RunKernel::of);
        let most_sizes = if is_geometric { 3 * MAX_KINDS_OF_BIN } else { class::MAX_SIZES };
        Self {
            algorithm,
            limits,
            kernel,
            runs: Default::default(),
            run_fit: Default::default(),
            class: Default::default(),
            most_sizes,
            sizes: Default::default(),
            workspace: Default::default(),
        }
    }

    pub fn chain_length(&self) -> u64 {
        if self.kernel.is_some() { 60_000 } else { 4000 }
    }

    pub fn steps_between_looks(&self) -> u64 {
        if self.kernel.is_some() { 256 } else { 1 }
    }

    /// The ratio that steers a chain. If it is below `needed`, it need not be exact.
    pub fn score(&mut self, candidate: &Candidate, needed: f64) -> Result<f64, HuntError> {
        self.ratio(
            candidate,
            if self.kernel.is_some() { LEAST_BINS * REPEATS } else { BINS_BY_ITEMS },
            needed,
        )
    }

    /// The ratio that ranks the chains: on enough bins that additive constants do not count.
    pub fn final_score(&mut self, candidate: &Candidate) -> Result<f64, HuntError> {
        self.ratio(
            candidate,
            if self.kernel.is_some() {
                LEAST_BINS * REPEATS
            } else {
                LEAST_BINS.next_multiple_of(BINS_BY_ITEMS)
            },
            0.0,
        )
    }

    fn ratio(&mut self, candidate: &Candidate, total: u32, needed: f64) -> Result<f64, HuntError> {
        let bins = self.bins_by_kind(candidate, total);
        if let Some(kernel) = self.kernel {
            return Ok(self.ratio_by_runs(kernel, candidate, bins, needed));
        }
        self.sizes.clear();
        each_item(candidate, bins, self.algorithm.class().sorts(), |portion, _| {
            self.sizes.push(portion.size)
        });
        let used = self.workspace.count(self.algorithm, &self.sizes, self.limits);
        let used = used.map_err(|error| HuntError::on(&self.plant(candidate, bins), error))?;
        Ok(used as f64 / f64::from(total))
    }

    /// By items, a larger instance repeats the small one, whose rounding the search may have relied on.
    fn bins_by_kind(&self, candidate: &Candidate, total: u32) -> BinsByKind {
        match self.kernel {
            Some(_) => candidate.bins_by_kind(total),
            None => candidate.bins_by_kind(BINS_BY_ITEMS).map(|bins| bins * (total / BINS_BY_ITEMS)),
        }
    }

    fn ratio_by_runs(
        &mut self,
        kernel: RunKernel,
        candidate: &Candidate,
        bins: BinsByKind,
        needed: f64,
    ) -> f64 {
        self.runs.clear();
        let run = |portion: &Portion| Run {
            size: portion.size,
            count: portion.count * bins[usize::from(portion.kind)],
        };
        self.runs.extend(candidate.portions.iter().map(run).filter(|run| run.count > 0));
        self.runs.sort_unstable_by_key(|run| Reverse(run.size));
        self.runs.dedup_by(|later, earlier| {
            earlier.count += if later.size == earlier.size { later.count } else { 0 };
            later.size == earlier.size
        });
        let planted = bins.iter().sum::<u32>();
        let used = match kernel {
            RunKernel::Class => {
                return self.class.score(&self.runs, planted, self.limits, self.most_sizes, needed);
            }
            RunKernel::Choosy(rule) => runs::choosy_max_min(rule, &self.runs, self.limits),
            RunKernel::MaxMin => runs::max_min(&self.runs, self.limits),
            RunKernel::NextFit => runs::next_fit(&self.runs, self.limits),
            RunKernel::Fit(fit) => self.run_fit.pack(fit, &self.runs, self.limits, |_| {}),
        };
        used as f64 / f64::from(planted)
    }

    /// The instance to report, and its ratio when repeated if runs make that cheap.
    pub fn write_out(&mut self, candidate: &Candidate) -> (Planted, Option<f64>) {
        let Some(kernel) = self.kernel else {
            return (
                self.plant(
                    candidate,
                    self.bins_by_kind(candidate, LEAST_BINS.next_multiple_of(BINS_BY_ITEMS)),
                ),
                None,
            );
        };
        // The shares must be rounded to whole bins, and some totals lose less by that than others.
        let repeated = |total: u32| {
            (
                self.ratio_by_runs(
                    kernel,
                    candidate,
                    candidate.bins_by_kind(total).map(|bins| bins * REPEATS),
                    0.0,
                ),
                total,
            )
        };
        let (ratio, total) = (LEAST_BINS..LEAST_BINS * 5 / 4)
            .rev()
            .map(repeated)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((1.0, LEAST_BINS));
        (self.plant(candidate, candidate.bins_by_kind(total)), Some(ratio))
    }

    fn plant(&self, candidate: &Candidate, bins: BinsByKind) -> Planted {
        let mut items = Vec::new();
        each_item(candidate, bins, self.algorithm.class().sorts(), |portion, number| {
            let first_bin: u32 = bins[..usize::from(portion.kind)].iter().sum();
            items.push((portion.size.into(), first_bin + number / portion.count));
        });
        Planted::from_items(self.limits.capacity.into(), self.limits.k, items)
    }
}
