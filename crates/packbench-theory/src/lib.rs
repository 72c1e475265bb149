//! The theory, made executable: worst-case instances, checks of the theorems, and a search for worse cases.
//!
//! Theorem and lemma numbers are those of Fujiwara, Atsumi and Yamamoto, arXiv:2508.18718.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod adaptive;
mod adversary;
mod families;
pub mod hunt;
mod planted;
pub mod verify;

pub use adaptive::{Game, play_theorem_4};
pub use adversary::{ADVERSARIES, Adversary, AdversaryError};
pub use planted::{Planted, trace};
