//! The built-in algorithms, each in a file with its description. Ties always go to the bin that was opened first.

mod best_fit;
pub mod best_max_min;
mod bounded_best_fit;
mod bounded_max_min;
mod by_gap;
pub mod choosy_max_min;
mod first_fit;
mod for_vectors;
mod funsearch_weibull;
mod golden_pairs;
mod harmonic;
mod max_min;
mod modified_first_fit_decreasing;
mod next_fit;
mod next_k_fit;
mod refined_first_fit;
mod sum_of_squares;
pub mod super_harmonic;
mod thin_and_fat;
mod unbounded_max_min;
mod worst_fit;

pub use first_fit::FirstFit;
pub use next_fit::NextFit;
use super_harmonic::descriptions as harmonics;

use crate::description::Description;

/// Every built-in algorithm, in the order of `list` and of a sweep's rows.
pub static BUILT_IN: &[&Description] = &[
    &max_min::MM,
    &next_fit::NF,
    &next_fit::NFD,
    &first_fit::FF,
    &first_fit::FFD,
    &best_fit::BF,
    &best_fit::BFD,
    &worst_fit::WF,
    &worst_fit::WFD,
    &harmonic::HARMONIC,
    &harmonic::CCH,
    &next_k_fit::NKF,
    &bounded_best_fit::BBF,
    &sum_of_squares::SS,
    &bounded_max_min::MMB,
    &unbounded_max_min::MMU,
    &best_max_min::BEST_MAX_MIN,
    &choosy_max_min::MM_WEIGHTED,
    &choosy_max_min::MM_TAILS,
    &thin_and_fat::THIN_FAT,
    &golden_pairs::BCKK,
    &harmonics::EPSTEIN,
    &harmonics::EPSTEIN_TUNED,
    &refined_first_fit::RFF,
    &harmonics::RH,
    &harmonics::MH,
    &harmonics::HPP,
    &harmonics::HPP_TUNED,
    &modified_first_fit_decreasing::MFFD,
    &by_gap::FUNSEARCH_OR,
    &funsearch_weibull::FUNSEARCH_WEIBULL,
    &by_gap::AB_FF,
    &by_gap::AB_BF,
    &by_gap::AB_WF,
    &for_vectors::MMW,
    &for_vectors::MMD,
    &for_vectors::DOT,
    &for_vectors::L2NORM,
];
