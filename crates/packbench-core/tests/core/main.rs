//! The tests of the core. They are one program, so that what they share is compiled once.

mod allocations;
mod bit_tree;
mod checker;
mod cited;
mod constants;
mod naive;
mod registry;
mod scored;
mod twins;
