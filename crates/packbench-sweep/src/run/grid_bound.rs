//! The bound `grid`: each instance is priced and packed by the grid of its distribution.

use packbench_core::Size;
use packbench_exact::{Grid, GridPacker, Solution, bins_for_pairs, bound_by_pairs};
use packbench_instances::random::Distribution;
use packbench_simd::Level;

use crate::Bound;
use crate::campaign::Cell;

/// From this n on, the recipes of another k can save bins even where k does not bind.
const ALWAYS_PACKED_FROM: usize = 1000;

/// Narrows what is `known` of a sorted instance under each of the cell's k. `grid_of` gives a lineup's grid.
///
/// A packing serves the greater k too. A lower bound takes nothing from other k, so that a ratio is the same in any sweep.
pub fn narrow_by_grids<'a, S: Size>(
    cell: &Cell,
    grid_of: impl Fn(usize) -> &'a Grid,
    packer: &mut GridPacker,
    sorted: &[S],
    known: &mut [Solution],
) {
    let capacity = S::from_low_bits(cell.spec.scaled_capacity.into());
    let mut fewest_bins = usize::MAX;
    let mut had_places_to_spare = false;
    let mut by_pairs = None;
    for &place in &cell.by_rising_k {
        let lineup = &cell.lineups[place];
        let known = &mut known[place];
        if lineup.known_optimum.is_some() {
            continue;
        }
        let of_algorithms = known.bins;
        known.bins = known.bins.min(fewest_bins);
        if !known.is_optimal() && !lineup.needs_grid() {
            *known = Solution::exactly(bins_for_pairs(sorted, capacity));
        }
        if !known.is_optimal() {
            let grid = grid_of(place);
            let by_pairs = *by_pairs.get_or_insert_with(|| bound_by_pairs(sorted, capacity));
            known.lower_bound = grid.lower_bound(sorted).max(by_pairs).max(known.lower_bound);
            let is_futile = had_places_to_spare && sorted.len() < ALWAYS_PACKED_FROM;
            if !known.is_optimal()
                && !is_futile
                && !GridPacker::is_good_enough(of_algorithms, known.lower_bound)
            {
                known.bins = packer.pack(grid, sorted, lineup.k, known.lower_bound).min(known.bins);
                had_places_to_spare = !packer.reached_k();
            }
        }
        fewest_bins = known.bins;
    }
}

/// Makes the grids that a cell is sure to need, before its stopwatch starts. Each thread begins at another
/// k, so that they do not all wait for the same one.
pub fn make_grids(cell: &Cell, distribution: &Distribution, level: Level) {
    if cell.spec.bound != Bound::Grid {
        return;
    }
    let count = cell.lineups.len();
    let first = rayon::current_thread_index().unwrap_or(0);
    for lineup in cell.lineups.iter().cycle().skip(first % count).take(count) {
        if lineup.needs_grid() {
            lineup.grid.get(distribution, level);
        }
    }
}
