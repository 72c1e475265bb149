//! The built-in algorithms, one to a file. Ties always go to the bin that was opened first.

mod best_fit;
pub mod best_max_min;
mod bounded_best_fit;
mod bounded_max_min;
mod first_fit;
mod harmonic;
mod max_min;
mod next_fit;
mod next_k_fit;
pub mod sum_of_squares;
mod unbounded_max_min;
mod worst_fit;

pub use best_fit::BestFit;
pub use best_max_min::BestMaxMin;
pub use bounded_best_fit::BoundedBestFit;
pub use bounded_max_min::BoundedMaxMin;
pub use first_fit::FirstFit;
pub use harmonic::Harmonic;
pub use max_min::ZhuMaxMin;
pub use next_fit::NextFit;
pub use next_k_fit::NextKFit;
pub use sum_of_squares::SumOfSquares;
pub use unbounded_max_min::UnboundedMaxMin;
pub use worst_fit::WorstFit;
