//! Solves one instance from Rust.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use packbench_core::Sorted;
use packbench_exact::{Budget, Goal, Solver};

use crate::packer::validate;
use crate::{Limits, PackError, Packing, Size, check};

/// The best packing that [`solve`] found, and how far from optimal it can be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    packing: Packing,
    lower_bound: usize,
}

impl Solution {
    /// The packing. It has passed [`check`].
    pub fn packing(&self) -> &Packing {
        &self.packing
    }

    /// No packing has fewer bins than this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether the packing is proved optimal.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == self.packing.bin_count
    }
}

/// Looks for a packing with the fewest bins, and for the proof of that, until the time is up.
/// It always takes the time to sort the sizes, pack them once and check that.
///
/// ```
/// use std::time::Duration;
/// use packbench::{Limits, solve};
///
/// let solution = solve(&[5u32, 4, 4, 3, 2, 2], Limits::new(10), Duration::from_secs(10))?;
/// assert!(solution.is_optimal());
/// assert_eq!(solution.packing().bin_count(), 2);
/// # Ok::<(), packbench::PackError>(())
/// ```
pub fn solve<S: Size>(sizes: &[S], limits: Limits<S>, time_limit: Duration) -> Result<Solution, PackError> {
    solve_until(sizes, limits, time_limit, &Arc::default())
}

/// [`solve`], which also ends when `stop` is raised.
pub fn solve_until<S: Size>(
    sizes: &[S],
    limits: Limits<S>,
    time_limit: Duration,
    stop: &Arc<AtomicBool>,
) -> Result<Solution, PackError> {
    // Putting the packing in the items' order and checking it come after the search, and take time too.
    let reserve = Duration::from_nanos(50 * sizes.len() as u64);
    let budget = Budget::time(time_limit.saturating_sub(reserve)).until(stop);
    validate(sizes, limits)?;
    let mut sorted = Sorted::default();
    let mut solver = Solver::default();
    sorted.sort_stably(sizes, limits.capacity);
    let lower_bound = solver.solve(sorted.sizes(), limits, Goal::Optimum, budget).lower_bound;
    let mut assignment = vec![0; sizes.len()];
    sorted
        .origins()
        .iter()
        .zip(solver.assignment())
        .for_each(|(&item, &bin)| assignment[item as usize] = bin);
    let bin_count = check(sizes, limits, &assignment)
        .map_err(|violation| PackError::Invalid { algorithm: "the exact solver".to_owned(), violation })?;
    Ok(Solution { packing: Packing { assignment, bin_count }, lower_bound })
}
