//! The heaviest bin that some kinds of item can make, by branch and bound in exact arithmetic.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use packbench_core::Limits;

struct Kind {
    /// Its place in the caller's lists.
    place: usize,
    size: u128,
    /// Over the common denominator.
    weight: BigInt,
}

struct Search {
    /// The most weight for its size first.
    kinds: Vec<Kind>,
    counts: Vec<u32>,
    best_counts: Vec<u32>,
    best_weight: BigInt,
    bins_tried: u64,
}

/// How many items of each size make the heaviest bin, and how many bins were tried. Without a limit on items, no size
/// may be 0.
pub fn heaviest_bin(sizes: &[u128], weights: &[BigRational], limits: Limits) -> (Vec<u32>, u64) {
    let common = weights.iter().fold(BigInt::from(1), |common, weight| common.lcm(weight.denom()));
    let kind =
        |place: usize| Kind { place, size: sizes[place], weight: (&weights[place] * &common).to_integer() };
    let mut kinds: Vec<Kind> = (0..sizes.len()).map(kind).filter(|kind| kind.weight.is_positive()).collect();
    kinds.sort_by(|a, b| (&b.weight * a.size).cmp(&(&a.weight * b.size)));
    let none = vec![0; sizes.len()];
    let mut search =
        Search { kinds, counts: none.clone(), best_counts: none, best_weight: BigInt::ZERO, bins_tried: 0 };
    search.fill(0, limits.capacity, limits.k.slots(), &BigInt::ZERO);
    (search.best_counts, search.bins_tried)
}

/// The weight of a bin with these counts.
pub fn weigh(counts: &[u32], weights: &[BigRational]) -> BigRational {
    let used = counts.iter().zip(weights).filter(|(count, _)| **count > 0);
    used.fold(BigRational::zero(), |sum, (&count, weight)| sum + weight * BigInt::from(count))
}

impl Search {
    /// Tries every way to go on with the kinds from `first` on.
    fn fill(&mut self, first: usize, room: u128, slots: u32, weight: &BigInt) {
        self.bins_tried += 1;
        if *weight > self.best_weight {
            self.best_weight.clone_from(weight);
            self.best_counts.clone_from(&self.counts);
        }
        let Some(next) = (first..self.kinds.len()).find(|&next| self.kinds[next].size <= room) else {
            return;
        };
        let Kind { place, size, .. } = self.kinds[next];
        let most = room.checked_div(size).map_or(slots, |fitting| fitting.min(slots.into()) as u32);
        for count in (0..=most).rev() {
            let room = room - size * u128::from(count);
            let weight = weight + &self.kinds[next].weight * count;
            // Fewer of this kind leave more room only to lighter ones, so the bound can only fall from here.
            if !self.could_win(next + 1, room, &weight) {
                break;
            }
            self.counts[place] = count;
            self.fill(next + 1, room, slots - count, &weight);
        }
        self.counts[place] = 0;
    }

    /// Whether the bin would beat the best if its room were filled to the brim with the kind at `next`.
    fn could_win(&self, next: usize, room: u128, weight: &BigInt) -> bool {
        let missing = &self.best_weight - weight;
        let fills_in = |kind: &Kind| kind.size == 0 || &kind.weight * room > &missing * kind.size;
        missing.is_negative() || self.kinds.get(next).is_some_and(fills_in)
    }
}

#[cfg(test)]
mod tests {
    use packbench_core::ItemLimit;
    use rand::{Rng, SeedableRng};

    use super::*;

    fn by_trying_all(items: &[(u128, i64)], room: u128, slots: u32) -> i64 {
        let with = |(place, &(size, weight)): (usize, &(u128, i64))| {
            Some(weight + by_trying_all(&items[place..], room.checked_sub(size)?, slots.checked_sub(1)?))
        };
        items.iter().enumerate().filter_map(with).fold(0, i64::max)
    }

    #[test]
    fn agrees_with_trying_every_bin() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(5);
        for _ in 0..2000 {
            let items: Vec<(u128, i64)> =
                (0..5).map(|_| (rng.random_range(0..20), rng.random_range(-3..30))).collect();
            let limits = Limits {
                capacity: rng.random_range(0..45),
                k: ItemLimit::new(rng.random_range(1..9)).unwrap(),
            };
            let sevenths = |weight: i64| BigRational::new(weight.into(), 7.into());
            let (sizes, weights): (Vec<_>, Vec<_>) =
                items.iter().map(|&(size, weight)| (size, sevenths(weight))).unzip();
            let found = weigh(&heaviest_bin(&sizes, &weights, limits).0, &weights);
            assert_eq!(
                found,
                sevenths(by_trying_all(&items, limits.capacity, limits.k.slots())),
                "{items:?}, {limits:?}"
            );
        }
    }
}
