//! Scores a candidate for `best-max-min` by its limit, in floats.

use packbench_core::Limits;
use packbench_core::runs::{self, Run, fitting};

use crate::limit::staircase::{Cells, Staircase};

/// The cells grow with the square of the sizes, and each has a pattern for each number of heads.
pub const MAX_SIZES: usize = 8;
const MAX_HEADS_IN_BIN: u32 = 200;

/// What is known of the latest candidates, which are much like the next.
#[derive(Default)]
pub struct ClassScorer {
    /// The cheapest staircase of the last that was scored in full.
    staircase: Staircase,
    /// Its cells, its counts and its limit.
    last: Option<(Cells, Vec<f64>, f64)>,
}

impl ClassScorer {
    /// The limit of the bins over `planted`. Where that is below `needed`, any number below `needed` may be given:
    /// one packing that is good enough settles it.
    pub fn score(
        &mut self,
        runs: &[Run<u32>],
        planted: u32,
        limits: Limits<u32>,
        most_sizes: usize,
        needed: f64,
    ) -> f64 {
        let has_two_tiny = matches!(runs, [.., next, _] if fitting(next.size, limits.capacity, limits.k.slots()) > MAX_HEADS_IN_BIN);
        if runs.len() > most_sizes || has_two_tiny {
            return 0.0;
        }
        let by_max_min = runs::max_min(runs, limits) as f64 / f64::from(planted);
        if by_max_min < needed {
            return by_max_min;
        }
        let cells = Cells::new(&runs.iter().map(|run| run.size).collect::<Vec<_>>(), limits);
        let counts: Vec<f64> = runs.iter().map(|run| f64::from(run.count) / f64::from(planted)).collect();
        if let Some((_, _, limit)) = self.last.as_ref().filter(|last| last.0 == cells && last.1 == counts) {
            return *limit;
        }
        let as_before = cells.along::<f64>(&counts, &self.staircase);
        if as_before < needed {
            return as_before;
        }
        let Some((limit, staircase)) = cells.cheapest::<f64>(&counts) else { return 0.0 };
        if limit >= needed {
            self.staircase = staircase;
            self.last = Some((cells, counts, limit));
        }
        limit
    }
}
