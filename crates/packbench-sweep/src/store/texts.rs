//! Turns many values into text, on all threads if those are free.

use rayon::ThreadPool;
use rayon::prelude::*;

/// The text of `values` in pieces, each of so many of them.
pub fn in_pieces<T: Sync, R: Send>(
    pool: Option<&ThreadPool>,
    values: &[T],
    per_piece: usize,
    text_of: impl Fn(&[T]) -> R + Send + Sync,
) -> Vec<R> {
    match pool {
        Some(pool) if values.len() > per_piece => {
            pool.install(|| values.par_chunks(per_piece).map(text_of).collect())
        }
        _ => values.chunks(per_piece).map(text_of).collect(),
    }
}
