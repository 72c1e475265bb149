//! `packbench` with three more algorithms:
//!
//!     cargo run --release --example own_heuristic -- sweep --algo last-fit,one-head,mm,ff --k 3,inf

use packbench::{Bins, Deque, Heuristic, Limits, MaxMin, Move, Online};

/// Each item goes to the latest bin that fits.
#[derive(Default)]
struct LastFit(Bins);

impl Online for LastFit {
    fn start(&mut self, limits: Limits) {
        self.0.reset(limits);
    }

    fn place(&mut self, size: u128) -> usize {
        let bin = self.0.fitting(size).next_back().unwrap_or(self.0.len());
        self.0.add(bin, size)
    }
}

/// Each bin gets the largest item, and then the smallest for as long as they fit.
#[derive(Default)]
struct OneHead(Bins);

impl MaxMin for OneHead {
    fn start(&mut self, limits: Limits) {
        self.0.reset(limits);
    }

    fn step(&mut self, items: Deque<'_>) -> Move {
        let head = items.head();
        let tail = items.tail();
        match self.0.len().checked_sub(1).filter(|&open| self.0.fits(open, tail)) {
            Some(open) => items.pop_tail(self.0.add(open, tail)),
            None => items.pop_head(self.0.add(self.0.len(), head)),
        }
    }
}

fn main() -> std::process::ExitCode {
    packbench::main([
        Heuristic::online("last-fit", LastFit::default).summary("The latest bin that fits"),
        Heuristic::pre_sorted("last-fit-decreasing", LastFit::default).summary("The same, largest first"),
        Heuristic::max_min("one-head", OneHead::default).summary("One head, then tails").open_bins(1),
    ])
}
