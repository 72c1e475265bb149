//! The theory, made executable: worst-case instances, checks of the theorems, and a search for worse cases.
//!
//! Theorem and lemma numbers are those of Fujiwara, Atsumi and Yamamoto, arXiv:2508.18718.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod adversary;
mod certificate;
mod families;
mod game;
pub mod hunt;
mod limit;
mod planted;
mod tight;
mod upper_bound;
pub mod verify;

pub use adversary::{ADVERSARIES, Adversary, AdversaryError, Setting};
pub use certificate::{Certificate, FileError, Flaw, PlantedBins, Witness, rounded_down, rounded_up};
pub use game::{Ending, Foul, Game};
pub use limit::Subject;
pub use planted::{Planted, trace};
pub use upper_bound::{Gap, UpperCertificate};
