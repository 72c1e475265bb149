//! An upper bound on Max-Min's asymptotic ratio that can be checked: a tree of cases, with weights at each leaf.
//!
//! docs/theory/upper-bounds.md has the rules, and why they are sound.

mod case;
mod file;
mod leaf;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;
use num_rational::BigRational;
use packbench_core::ItemLimit;
use serde_json::value::RawValue;

use case::Case;
use file::Node;

/// Up to here the best sum of unit fractions is proved. For a larger k, a theorem needs no certificate.
const MAX_K: u32 = 42;
/// These limit the memory of the knapsack tables, and of the cells.
const MAX_TABLE_ENTRIES: u64 = 1 << 22;
const MAX_BANDS: usize = 512;

/// The claim that Max-Min's asymptotic ratio under `k` is at most `ratio`.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct UpperCertificate {
    pub k: ItemLimit,
    pub ratio: BigRational,
    /// The capacity that the grid is for.
    pub denominator: u64,
    /// The upper end of each band.
    pub grid: Vec<u64>,
    heads_above: u64,
    /// Still JSON, since a damaged tree makes the claim wrong, and not the file unreadable.
    tree: Box<RawValue>,
}

/// Why a certificate does not show its claim.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Gap {
    /// A rule is broken, at this key or node.
    #[error("{place}: {cause}")]
    #[allow(missing_docs)]
    Wrong { place: String, cause: String },
    /// The claim may be true, but it cannot be checked.
    #[error("it is too large to check: {0}")]
    TooLarge(String),
}

fn wrong(place: &str, cause: impl ToString) -> Gap {
    Gap::Wrong { place: place.to_owned(), cause: cause.to_string() }
}

fn fraction(above: u64, below: u64) -> BigRational {
    BigRational::new(BigInt::from(above), BigInt::from(below))
}

/// The greatest 1 + Σ (1/n − 1/k) over unit fractions whose sum is below 1, for k up to [`MAX_K`].
fn best_sum_of_fractions(k: u64) -> BigRational {
    let gains = [2, 3, 7].into_iter().filter(|&n| n < k).map(|n| fraction(1, n) - fraction(1, k));
    fraction(1, 1) + gains.sum::<BigRational>()
}

impl UpperCertificate {
    /// Checks the tree, and that a lemma covers the instances that the tree does not.
    pub fn check(&self) -> Result<(), Gap> {
        self.check_grid()?;
        self.check_node(&self.tree, "tree", Case::root(self))?;
        match self.ratio_with_small_heads() {
            Some(ratio) if ratio <= self.ratio => Ok(()),
            Some(ratio) => {
                Err(wrong("heads_above", format!("with smaller heads, the lemmas give only {ratio}")))
            }
            None => Err(wrong("heads_above", "it is so high that no lemma covers the smaller heads")),
        }
    }

    fn check_grid(&self) -> Result<(), Gap> {
        let rises = self.grid.is_sorted_by(|lower, higher| lower < higher);
        if !rises || self.grid.first() == Some(&0) || self.grid.last() != Some(&self.denominator) {
            return Err(wrong("grid", "it must rise from above 0 to the denominator"));
        }
        if !self.grid.contains(&self.heads_above) {
            return Err(wrong("heads_above", "it must be on the grid"));
        }
        let tables = u64::from(self.k.get().unwrap_or(1));
        let cause = if tables > MAX_K.into() {
            format!("k is above {MAX_K}")
        } else if self.grid.len() > MAX_BANDS {
            format!("it has more than {MAX_BANDS} bands")
        } else if self.denominator > MAX_TABLE_ENTRIES / tables {
            format!("the denominator is above {}", MAX_TABLE_ENTRIES / tables)
        } else {
            return Ok(());
        };
        Err(Gap::TooLarge(cause))
    }

    /// What is proved of the instances whose last bin starts with at most `heads_above`.
    fn ratio_with_small_heads(&self) -> Option<BigRational> {
        let Some(k) = self.k.get().map(u64::from) else {
            let least_load = self.denominator - self.heads_above;
            return (least_load > 0).then(|| fraction(self.denominator, least_load));
        };
        let parts = self.denominator / self.heads_above;
        let above_one = match k {
            // These two hold for heads of any size.
            ..=2 => return Some(fraction(1, 1)),
            3 => return Some(fraction(4, 3)),
            _ if parts >= 4 * k - 4 => fraction(k - 3, 2 * k - 2) + fraction(1, k),
            _ if parts >= k => fraction(k - 1, parts.min(2 * k - 2)),
            _ => return None,
        };
        Some(best_sum_of_fractions(k).max(fraction(1, 1) + above_one))
    }

    fn check_node(&self, node: &RawValue, place: &str, case: Case) -> Result<(), Gap> {
        let (cases, children) = match Node::read(node).map_err(|cause| wrong(place, cause))? {
            Node::Leaf(weights) => return leaf::check(&case, &weights, &self.ratio, place),
            Node::Split(cell, children) => (case.split(cell), children),
            Node::Cut(cell, children) => (case.cut(cell), children),
        };
        let cases = cases.map_err(|cause| wrong(place, cause))?;
        drop(case);
        for (side, (child, case)) in children.into_iter().zip(cases).enumerate() {
            self.check_node(child, &format!("{place}.then[{side}]"), case)?;
        }
        Ok(())
    }
}
