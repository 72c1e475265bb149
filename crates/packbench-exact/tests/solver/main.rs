//! The solver and the grids against brute force.

mod brute_force;
mod common;
mod grid;
mod small;
