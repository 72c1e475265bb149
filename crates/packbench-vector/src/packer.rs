//! Runs a rule: its kernel if it has one, and else its plain code.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use packbench_core::ItemLimit;
use packbench_simd::Level;

use crate::algorithms::any_fit::{OpenBins, any_fit, bounded_max_min};
use crate::algorithms::best_max_min::Search;
use crate::algorithms::by_match::{by_dimension, in_window};
use crate::algorithms::one_list::{max_min, next_fit};
use crate::algorithms::{Stop, ToPack};
use crate::lanes::Kernels;
use crate::{Coordinate, Items, Match, VectorRule};

/// Packs any number of instances, and allocates only for one that is larger than all before it.
pub struct Packer<S> {
    kernels: Kernels,
    assignment: Vec<u32>,
    /// 0, 1, 2, …
    given_order: Vec<u32>,
    list: Vec<u32>,
    bins: OpenBins<S>,
    search: Search,
    stop: Arc<AtomicBool>,
}

impl<S: Coordinate> Packer<S> {
    /// One that packs at this vector level.
    pub fn new(level: Level) -> Self {
        Self {
            kernels: Kernels::new(level),
            assignment: Default::default(),
            given_order: Default::default(),
            list: Default::default(),
            bins: Default::default(),
            search: Default::default(),
            stop: Arc::default(),
        }
    }

    /// The same, but it gives up once `stop` is raised. What it returns then means nothing.
    pub fn until(self, stop: &Arc<AtomicBool>) -> Self {
        Self { stop: Arc::clone(stop), ..self }
    }

    /// The number of bins. If the rule [`sorts`](VectorRule::sorts), `sorted` is the items' order from a
    /// [`Ranking`](crate::Ranking), and otherwise it is not read.
    pub fn pack(&mut self, rule: VectorRule, items: &Items<S>, sorted: &[u32], k: ItemLimit) -> usize {
        let n = items.n();
        let order = if rule.sorts() {
            assert_eq!(sorted.len(), n, "the items must be ranked for {rule:?}");
            sorted
        } else {
            self.given_order.extend(self.given_order.len() as u32..n as u32);
            &self.given_order[..n]
        };
        self.assignment.resize(n, 0);
        let stop = Stop(&self.stop);
        if let Some(items) = S::as_scaled(items)
            && let Some(bins) =
                self.kernels.pack(rule, ToPack { items, order, k, assignment: &mut self.assignment, stop })
        {
            return bins;
        }
        let job = ToPack { items, order, k, assignment: &mut self.assignment, stop };
        match rule {
            VectorRule::NextFit(_) => next_fit(job),
            VectorRule::AnyFit(pick, _) => any_fit(job, pick, &mut self.bins),
            VectorRule::MaxMin => max_min(job),
            VectorRule::BoundedMaxMin { open_bins } => {
                bounded_max_min(job, open_bins as usize, &mut self.bins)
            }
            VectorRule::BestMaxMin => self.search.pack(job),
            VectorRule::WindowMaxMin { width } => in_window(job, Match::Dot, width as usize, &mut self.list),
            VectorRule::MaxMinByDimension => by_dimension(job, &mut self.list),
            VectorRule::BinByBin(by) => in_window(job, by, n, &mut self.list),
        }
    }

    /// The bin of each item in the last packing.
    pub fn assignment(&self) -> &[u32] {
        &self.assignment
    }
}
