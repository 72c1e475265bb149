//! Checks the theorems and lemmas by computation, in exact arithmetic.

mod corpus;
mod field;
mod harmonic_weights;
mod knapsack;
mod lower;
mod lower_claims;
mod our_claims;
mod patterns;
mod table;
mod tails_first;
mod upper;
mod weights;

use num_rational::BigRational;
use num_traits::ToPrimitive;
use packbench_core::guarantees::approximately;
use packbench_core::{ItemLimit, Limits, Registry};
use packbench_instances::Instance;

pub use corpus::Scope;
pub use field::{Contestants, Space};
pub use lower::check_lower;
pub use lower_claims::{LowerClaim, lower_claims};
pub use packbench_core::guarantees::Fraction;
pub use table::{TableCell, tables};
pub use upper::{UpperClaim, check_upper, upper_claims};

/// The finite k at which the theorems are checked.
const FINITE_LIMITS: [u32; 7] = [2, 3, 4, 5, 6, 7, 10];

fn limit(k: u32) -> ItemLimit {
    ItemLimit::new(k).unwrap_or_default()
}

/// The outcome of checking one claim at one k.
#[derive(Clone, Debug)]
pub struct Finding {
    /// Whose claim it is, such as `Theorem 8`.
    pub source: String,
    /// The limit on items, or `None` if the row covers all that were tried.
    pub k: Option<ItemLimit>,
    /// What it says.
    pub claim: String,
    /// The value that came closest to breaking it.
    pub measured: String,
    /// The instances that it was checked on, and that could have broken it.
    pub instances: u64,
    /// No instance could break it, as with a ratio of k or more.
    pub is_trivial: bool,
    /// The first that broke it.
    pub violation: Option<Counterexample>,
}

impl Finding {
    /// Whether it was checked on an instance that could break it, unless there is none.
    pub fn is_tried(&self) -> bool {
        self.instances > 0 || self.is_trivial
    }
}

/// An instance on which a claim fails.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// The instance.
    pub instance: Box<Instance>,
    /// The limit on items.
    pub k: ItemLimit,
    /// What happened on it.
    pub detail: String,
}

impl Counterexample {
    fn new(sizes: &[u128], limits: Limits, detail: impl ToString) -> Self {
        let instance = Instance::new("counterexample", limits.capacity, sizes.iter().copied());
        Self { instance: Box::new(instance), k: limits.k, detail: detail.to_string() }
    }
}

fn decimal(fraction: Fraction) -> String {
    format!("{:.4}", approximately(fraction))
}

fn whole(number: usize) -> Fraction {
    Fraction::from(number as i128)
}

/// Checks every theorem and lemma, and that each registered algorithm packs as it declares.
/// It runs on the current rayon pool, and its findings do not depend on the number of threads.
pub fn verify(registry: &Registry, scope: Scope) -> Vec<Finding> {
    let algorithms: Vec<_> = registry.algorithms().collect();
    let mut findings = check_upper(&upper_claims(registry), &algorithms, scope);
    findings.extend(harmonic_weights::prove_ratios());
    findings.extend(tails_first::check_proof(scope));
    let lower_claims = lower_claims(scope);
    findings.extend(patterns::prove_batches(&lower_claims));
    findings.extend(check_lower(&lower_claims, registry));
    findings.extend(weights::check_lemmas());
    let rank = |source: &str| match source.split_once(' ').map(|(kind, number)| (kind, number.parse::<u32>()))
    {
        Some(("Theorem", Ok(number))) => (0, number),
        Some(("Lemma", Ok(number))) => (1, number),
        _ => (if source == upper::CONDUCT { 3 } else { 2 }, 0),
    };
    findings.sort_by_key(|finding| rank(&finding.source));
    findings
}

fn exact_or_decimal(fraction: Fraction) -> String {
    match *fraction.denom() {
        // Such a ratio was published as a decimal, and is shown with all its places.
        denominator @ 1001.. if 10_000_000 % denominator == 0 => approximately(fraction).to_string(),
        ..=100_000 => fraction.to_string(),
        _ => decimal(fraction),
    }
}

fn big(fraction: Fraction) -> BigRational {
    BigRational::new((*fraction.numer()).into(), (*fraction.denom()).into())
}

/// Such as `7/4 = 1.750000`. A long fraction is left out.
fn fraction_and_decimal(ratio: &BigRational) -> String {
    let decimal = format!("{:.6}", ratio.to_f64().unwrap_or(f64::NAN));
    if ratio.denom().bits() <= 16 { format!("{ratio} = {decimal}") } else { decimal }
}
