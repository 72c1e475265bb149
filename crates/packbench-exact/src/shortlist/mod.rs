//! Where the LP leaves hardly any slack, few patterns can be part of a packing that meets the bound. This
//! lists them all, so that a search needs no pricing and can afford to close a whole tree.

mod tree;

use packbench_simd::Level;

use crate::budget::{Budget, Spent};
use crate::knapsack::Knapsack;
use crate::problem::{Kinds, Packing, Pattern};
use crate::relaxation::{self, DualCertificate, Relaxation, Wanted, worth};

/// Each level of the tree keeps a matrix with the square of this many numbers.
const MAX_KINDS: usize = 400;
/// Each pivot takes a pass over the list, so a longer one is slower than pricing.
const MAX_PATTERNS: usize = 30_000;
const MAX_NODES: usize = 1_000_000;
/// How much more is asked of the kinds that were free, to give them a price.
const PADDING: f64 = 1.001;

/// Every pattern that a packing of `demand` into `bins` bins can have.
pub struct Shortlist<'a> {
    demand: &'a [u32],
    bins: usize,
    patterns: Vec<Pattern>,
    level: Level,
}

/// Whether there is such a packing.
pub enum Verdict {
    Packed(Packing),
    Impossible,
    Open,
}

impl<'a> Shortlist<'a> {
    /// The list, unless it is too long.
    pub fn new(
        kinds: &Kinds,
        demand: &'a [u32],
        bins: usize,
        root: &Relaxation,
        (knapsack, budget): (&mut Knapsack, &mut Budget),
    ) -> Result<Option<Self>, Spent> {
        if demand.len() > MAX_KINDS {
            return Ok(None);
        }
        let exact =
            relaxation::solve(kinds, demand, root.seeds(), Wanted::OPTIMUM, (knapsack, budget), |_| {})?;
        if let Some(list) = Self::under(&[&exact.certificate], kinds, demand, bins, (knapsack, budget))? {
            return Ok(Some(list));
        }
        // Kinds that cost nothing join a pattern in every combination, though they may only just fit the
        // gaps. Asking for a few more of them yields prices that tell the combinations apart.
        let prices = &exact.certificate.prices;
        if !prices.contains(&0) {
            return Ok(None);
        }
        let padded =
            |(&count, &price): (&u32, &i64)| f64::from(count) * if price == 0 { PADDING } else { 1.0 };
        let amounts: Vec<f64> = demand.iter().zip(prices).map(padded).collect();
        let tools = (&mut *knapsack, &mut *budget);
        let sharper = relaxation::solve_for_amounts(
            kinds,
            (demand, &amounts),
            exact.seeds(),
            Wanted::OPTIMUM,
            tools,
            |_| {},
        )?;
        Self::under(&[&sharper.certificate, &exact.certificate], kinds, demand, bins, (knapsack, budget))
    }

    /// The patterns that are worth enough under each certificate, and waste no more than all bins together may.
    fn under(
        certificates: &[&DualCertificate],
        kinds: &Kinds,
        demand: &'a [u32],
        bins: usize,
        (knapsack, budget): (&mut Knapsack, &mut Budget),
    ) -> Result<Option<Self>, Spent> {
        let least: Vec<i64> = certificates
            .iter()
            .map(|certificate| {
                certificate.least_bin_worth(demand, bins).clamp(0, (i64::MAX / 2).into()) as i64
            })
            .collect();
        let most_waste = total_waste(kinds, demand, bins).unwrap_or(u128::MAX);
        let mut patterns = Vec::new();
        let keep = |pattern: &Pattern| {
            let is_dear = |(certificate, &least): (&&DualCertificate, &i64)| {
                worth(pattern, &certificate.prices) >= least
            };
            let is_fit =
                kinds.left_by(pattern).0 <= most_waste && certificates.iter().zip(&least).all(is_dear);
            if is_fit && !pattern.is_empty() && patterns.len() <= MAX_PATTERNS {
                patterns.push(pattern.clone());
            }
        };
        let prices = &certificates[0].prices;
        let is_whole = knapsack.list_all(kinds, demand, prices, (least[0], MAX_NODES), budget, keep)?;
        Ok((is_whole && patterns.len() <= MAX_PATTERNS).then_some(Self {
            demand,
            bins,
            patterns,
            level: knapsack.level,
        }))
    }
}

/// The room that `bins` bins leave, if that can be computed without overflow.
fn total_waste(kinds: &Kinds, demand: &[u32], bins: usize) -> Option<u128> {
    let mut waste = kinds.limits.capacity.checked_mul(bins as u128)?;
    for (&size, &count) in kinds.sizes.iter().zip(demand) {
        waste = waste.saturating_sub(size.checked_mul(count.into())?);
    }
    Some(waste)
}
