//! Strong lower bounds and an exact solver, with or without a limit on the items in a bin.
//!
//! For instances too large to solve, a [`Grid`] brackets the optimum.
//!
//! Floats only steer the search. Every bound is certified, and every packing built, in integers.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod bare_lp;
mod budget;
mod cheap_bounds;
mod each_k;
mod fractional;
mod grid;
mod heuristics;
mod knapsack;
mod linear;
mod problem;
mod reduce;
mod relaxation;
mod scale;
mod search;
mod shortlist;
mod small;
mod solver;
mod stages;

pub use bare_lp::BareLp;
pub use budget::Budget;
pub use cheap_bounds::cheap_bound;
pub use each_k::narrow_under_each_k;
pub use fractional::bracket_by_lp;
pub use grid::{Grid, GridPacker, GridSolver, SAMPLE_ITEMS, bins_for_pairs, bound_by_pairs, counted_limit};
pub use small::MAX_ITEMS as MAX_SMALL_ITEMS;
pub use solver::{Goal, Solution, Solver};
