//! One instance under several k. A packing holds under every greater k, and a lower bound under every smaller one.

use crate::Solution;

/// Narrows what is `known` under each k. `by_rising_k` lists their places, and `narrow` gets each that is still open.
///
/// The least open k comes first, and then the greatest. If the one's packing meets the other's bound, all between are settled.
pub fn narrow_under_each_k(
    by_rising_k: &[usize],
    known: &mut [Solution],
    mut narrow: impl FnMut(usize, Solution) -> Solution,
) {
    share(by_rising_k, known);
    let Some(first) = by_rising_k.iter().position(|&place| !known[place].is_optimal()) else { return };
    let mut order = by_rising_k[first..].to_vec();
    if order.len() > 2 {
        order[1..].rotate_right(1);
    }
    for place in order {
        if !known[place].is_optimal() {
            known[place] = narrow(place, known[place]);
            share(by_rising_k, known);
        }
    }
}

fn share(by_rising_k: &[usize], known: &mut [Solution]) {
    let mut bins = usize::MAX;
    for &place in by_rising_k {
        bins = bins.min(known[place].bins);
        known[place].bins = bins;
    }
    let mut lower_bound = 0;
    for &place in by_rising_k.iter().rev() {
        let solution = &mut known[place];
        lower_bound = lower_bound.max(solution.lower_bound);
        solution.lower_bound = lower_bound;
        solution.is_cut_short &= !solution.is_optimal();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_ends_settle_all_between_if_they_agree() {
        for (optima, expected_calls) in [([9, 7, 7, 7, 7], vec![1, 4]), ([9, 8, 8, 7, 7], vec![1, 4, 2, 3])] {
            let mut known = [Solution { lower_bound: 5, bins: 20, is_cut_short: false }; 5];
            known[0] = Solution::exactly(9);
            let mut calls = Vec::new();
            narrow_under_each_k(&[0, 1, 2, 3, 4], &mut known, |place, _| {
                calls.push(place);
                Solution::exactly(optima[place])
            });
            assert_eq!(known, optima.map(Solution::exactly));
            assert_eq!(calls, expected_calls);
        }
    }
}
