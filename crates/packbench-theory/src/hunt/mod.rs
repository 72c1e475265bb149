//! Searches for instances on which an algorithm does badly.
//!
//! A candidate is a few kinds of full bins with a share of the bins for each, so its optimum is at most
//! its number of bins. Annealing changes the sizes and the shares to raise the algorithm's ratio to that.
//! Chains run in generations: half of them start from nothing and half from the best so far.

mod candidate;
mod class;
mod judge;
mod moves;

use std::time::Instant;

use packbench_core::{Algorithm, Error, ItemLimit, Limits, PackError};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::Planted;
use candidate::Candidate;
use judge::Judge;

/// The capacities to search at, of which the first that suits the algorithm is used. Many numbers divide them.
const CAPACITIES: [u32; 2] = [7_207_200, 5040];
/// The search adds sizes in 32 bits.
pub const MAX_CAPACITY: u32 = 1_000_000_000;
const CHAINS_PER_GENERATION: u64 = 32;
/// How many of the best candidates are kept to start chains from.
const ELITE: usize = 8;
/// A search that time ends after fewer candidates has found nothing worth reporting.
const LEAST_ITERATIONS: u64 = 1000;
/// The fewest bins of the instance that is reported.
const LEAST_BINS: u32 = 1000;

/// What to search for, and for how long.
pub struct Hunt<'a> {
    /// The algorithm to hurt.
    pub algorithm: &'a Algorithm,
    /// The limit on items.
    pub k: ItemLimit,
    /// From 1 to [`MAX_CAPACITY`], or `None` for one that many numbers divide.
    pub capacity: Option<u32>,
    /// Whether new chains start from geometric families of sizes, and not from random bins.
    pub is_geometric: bool,
    /// The seed.
    pub seed: u64,
    /// The most candidates to try. The result depends on this, and not on the threads.
    pub iterations: u64,
    /// The time at which to stop anyway.
    pub deadline: Option<Instant>,
    /// Says whether to stop now.
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
}

/// The worst instance found.
pub struct Catch {
    /// The instance, with a packing of at least 1000 bins.
    pub planted: Planted,
    /// The algorithm's bins.
    pub bins: usize,
    /// The ratio on the instance with each bin repeated [`REPEATS`] times, where that is cheap to find.
    /// It is all but free of additive constants. For `best-max-min` it is the limit itself.
    pub repeated_ratio: Option<f64>,
    /// A budget of this many iterations finds the same instance again.
    pub iterations: u64,
}

/// How often each bin is repeated for [`Catch::repeated_ratio`].
pub const REPEATS: u32 = 1000;

/// The algorithm cannot be hunted, there was no time, or it failed on a candidate.
pub struct HuntError {
    /// The cause.
    pub error: Error,
    /// The candidate, if there was one.
    pub planted: Option<Box<Planted>>,
}

impl HuntError {
    fn on(planted: &Planted, cause: PackError) -> Self {
        let error = Error::Algorithm { message: format!("{cause}, at k = {}", planted.limits.k), cause };
        Self { error, planted: Some(Box::new(planted.clone())) }
    }
}

impl From<Error> for HuntError {
    fn from(error: Error) -> Self {
        Self { error, planted: None }
    }
}

#[derive(Clone)]
struct Scored {
    ratio: f64,
    candidate: Candidate,
}

impl Hunt<'_> {
    /// Searches on the current rayon pool.
    pub fn run(&self) -> Result<Catch, HuntError> {
        let suits = |capacity: u32| self.algorithm.suits(Limits { capacity: capacity.into(), k: self.k }, 0);
        if self.capacity.is_none() {
            self.algorithm.suits_any_capacity().map_err(Error::from)?;
        }
        let suited = CAPACITIES.into_iter().find(|&capacity| suits(capacity).is_ok());
        let capacity = self.capacity.or(suited).unwrap_or(CAPACITIES[0]);
        suits(capacity).map_err(Error::from)?;
        let limits = Limits { capacity, k: self.k };

        let mut judge = Judge::new(self.algorithm, limits, self.is_geometric);
        let mut elite = Vec::<Scored>::new();
        let mut done = 0;
        let length = judge.chain_length();
        while done < self.iterations {
            // The first generations are short, so that even a moment's search has a result to repeat.
            let length = length.min(done / CHAINS_PER_GENERATION).max(1);
            let chains = (self.iterations - done).div_ceil(length).min(CHAINS_PER_GENERATION);
            let chain = |number: u64| {
                let start = done + number * length;
                let parent = elite.get(number as usize / 2 % ELITE).filter(|_| number % 2 == 1);
                self.anneal(limits, start, length.min(self.iterations - start), parent)
            };
            let found: Vec<_> = (0..chains as usize)
                .into_par_iter()
                .with_max_len(1)
                .map(|number| chain(number as u64))
                .collect();
            let Some(found) = found.into_iter().collect::<Result<Option<Vec<Scored>>, HuntError>>()? else {
                break;
            };
            done = self.iterations.min(done + chains * length);
            elite.extend(found);
            elite.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
            // Near-copies of one candidate would crowd out the other kinds.
            elite.dedup_by(|later, earlier| earlier.ratio - later.ratio < 5e-4);
            elite.truncate(ELITE);
        }
        let Some(best) = elite.first().filter(|_| done >= LEAST_ITERATIONS.min(self.iterations)) else {
            let cause =
                format!("there was time for only {done} candidates, which shows nothing; give it longer");
            return Err(Error::Failed(cause).into());
        };
        let (planted, repeated_ratio) = judge.write_out(&best.candidate);
        let bins =
            planted.bins_used_by(self.algorithm, self.k).map_err(|error| HuntError::on(&planted, error))?;
        Ok(Catch { planted, bins, repeated_ratio, iterations: done })
    }

    fn must_stop(&self) -> bool {
        (self.should_stop)() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// One chain, seeded by its first iteration's number. Returns `None` if it was stopped.
    fn anneal(
        &self,
        limits: Limits<u32>,
        start: u64,
        length: u64,
        parent: Option<&Scored>,
    ) -> Result<Option<Scored>, HuntError> {
        let mut rng =
            Xoshiro256PlusPlus::seed_from_u64(self.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ start);
        let mut judge = Judge::new(self.algorithm, limits, self.is_geometric);
        let searches_order = !self.algorithm.class().sorts();
        let start_from = if self.is_geometric { moves::geometric_candidate } else { moves::random_candidate };
        let candidate =
            parent.map_or_else(|| start_from(limits, &mut rng), |parent| parent.candidate.clone());
        let mut current = Scored { ratio: judge.score(&candidate, 0.0)?, candidate };
        let mut best = current.clone();
        let heat = if parent.is_some() { 0.02 } else { 0.04 } / f64::from(1u32 << rng.random_range(0..5));
        let mut proposal = current.candidate.clone();
        for step in 0..length {
            if step % judge.steps_between_looks() == 0 && self.must_stop() {
                return Ok(None);
            }
            proposal.clone_from(&current.candidate);
            if !moves::mutate(&mut proposal, limits, searches_order, &mut rng) {
                continue;
            }
            // Plain arithmetic in place of exp and ln keeps the search the same on every platform.
            let left = 1.0 - step as f64 / length as f64;
            let luck = rng.random::<f64>();
            let needed = current.ratio - heat * left * left * left * luck * luck * luck;
            let ratio = judge.score(&proposal, needed)?;
            if ratio >= needed {
                std::mem::swap(&mut current.candidate, &mut proposal);
                current.ratio = ratio;
                if ratio > best.ratio {
                    best.clone_from(&current);
                }
            }
        }
        Ok(Some(Scored { ratio: judge.final_score(&best.candidate)?, ..best }))
    }
}
