//! Each rule as docs/guides/vectors.md words it, with no thought for speed. It works on the sizes as given.

use std::cmp::Reverse;
use std::collections::{HashSet, VecDeque};

use packbench_core::{Order, Pick};
use packbench_vector::{Match, Measure, VectorRule};

#[derive(Clone, Debug)]
pub struct Problem {
    pub capacities: Vec<u128>,
    pub items: Vec<Vec<u128>>,
    pub k: usize,
    /// What a full dimension counts as.
    pub whole: u128,
}

type Bin = Vec<usize>;

impl Problem {
    fn room(&self, bin: &[usize]) -> Vec<u128> {
        let load = |h: usize| bin.iter().map(|&item| self.items[item][h]).sum::<u128>();
        self.capacities.iter().enumerate().map(|(h, capacity)| capacity - load(h)).collect()
    }

    pub fn fits(&self, bin: &[usize], item: usize) -> bool {
        bin.len() < self.k && self.room(bin).iter().zip(&self.items[item]).all(|(room, size)| size <= room)
    }

    fn shares(&self, point: &[u128]) -> Vec<u128> {
        point.iter().zip(&self.capacities).map(|(size, capacity)| size * self.whole / capacity).collect()
    }

    fn emptiness(&self, bin: &[usize]) -> u128 {
        self.shares(&self.room(bin)).iter().sum()
    }

    pub fn sorted(&self, measure: Measure) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        order.sort_by_key(|&item| {
            let x = self.shares(&self.items[item]).into_iter();
            Reverse(match measure {
                Measure::Max => x.max().unwrap(),
                Measure::L2 => x.map(|x| x * x).sum(),
                _ => x.sum(),
            })
        });
        order
    }

    /// The bins, or for `best-max-min` only their number.
    pub fn pack(&self, rule: VectorRule, measure: Measure) -> Result<Vec<Bin>, usize> {
        let given: Vec<usize> = (0..self.items.len()).collect();
        let sorted = self.sorted(measure);
        let in_order = |order: Order| if order == Order::Given { &given } else { &sorted };
        Ok(match rule {
            VectorRule::NextFit(order) => self
                .bin_by_bin(in_order(order), |bin, left| Some(left[0]).filter(|&next| self.fits(bin, next))),
            VectorRule::AnyFit(pick, order) => self.any_fit(in_order(order), pick),
            VectorRule::MaxMin => self.bin_by_bin(&sorted, |bin, left| {
                [left[0], left[left.len() - 1]].into_iter().find(|&end| self.fits(bin, end))
            }),
            VectorRule::BoundedMaxMin { open_bins } => {
                self.bounded_max_min(sorted.clone().into(), open_bins as usize)
            }
            VectorRule::BestMaxMin => return Err(self.fewest_by_heads_and_tails(&sorted)),
            VectorRule::WindowMaxMin { width } => self.bin_by_bin(&sorted, |bin, left| {
                let is_near_end =
                    |place: &usize| *place < width as usize || left.len() - place <= width as usize;
                self.best(bin, (0..left.len()).filter(is_near_end).map(|place| left[place]), Match::Dot)
            }),
            VectorRule::MaxMinByDimension => {
                self.bin_by_bin(&sorted, |bin, left| self.best(bin, self.ends_by_dimension(left), Match::Dot))
            }
            VectorRule::BinByBin(by) => {
                self.bin_by_bin(&given, |bin, left| self.best(bin, left.iter().copied(), by))
            }
        })
    }

    fn bin_by_bin(&self, order: &[usize], next: impl Fn(&[usize], &[usize]) -> Option<usize>) -> Vec<Bin> {
        let mut left = order.to_vec();
        let mut bins = Vec::new();
        while !left.is_empty() {
            let mut bin = Vec::new();
            while let Some(item) =
                Some(&left).filter(|left| !left.is_empty()).and_then(|left| next(&bin, left))
            {
                bin.push(item);
                left.retain(|&other| other != item);
            }
            bins.push(bin);
        }
        bins
    }

    fn best(&self, bin: &[usize], candidates: impl IntoIterator<Item = usize>, by: Match) -> Option<usize> {
        let r = self.shares(&self.room(bin));
        candidates.into_iter().filter(|&item| self.fits(bin, item)).min_by_key(|&item| {
            let pairs = self.shares(&self.items[item]).into_iter().zip(&r);
            match by {
                Match::Dot => u128::MAX - pairs.map(|(x, r)| x * r).sum::<u128>(),
                Match::Distance => pairs.map(|(x, r)| (r - x) * (r - x)).sum(),
            }
        })
    }

    fn ends_by_dimension(&self, left: &[usize]) -> Vec<usize> {
        let main = |item: usize| {
            let x = self.shares(&self.items[item]);
            x.iter().position(|share| Some(share) == x.iter().max()).unwrap()
        };
        let mains: Vec<usize> = left.iter().map(|&item| main(item)).collect();
        let ends =
            |h: usize| [mains.iter().position(|&main| main == h), mains.iter().rposition(|&main| main == h)];
        (0..self.capacities.len()).flat_map(ends).flatten().map(|place| left[place]).collect()
    }

    fn any_fit(&self, order: &[usize], pick: Pick) -> Vec<Bin> {
        let mut bins: Vec<Bin> = Vec::new();
        for &item in order {
            let chosen = bins.iter_mut().filter(|bin| self.fits(bin, item)).min_by_key(|bin| match pick {
                Pick::First => 0,
                Pick::Best => self.emptiness(bin),
                Pick::Worst => u128::MAX - self.emptiness(bin),
            });
            match chosen {
                Some(bin) => bin.push(item),
                None => bins.push(vec![item]),
            }
        }
        bins
    }

    fn bounded_max_min(&self, mut left: VecDeque<usize>, most_open: usize) -> Vec<Bin> {
        let mut bins: Vec<Bin> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        while let Some(&head) = left.front() {
            open.retain(|&bin| bins[bin].len() < self.k);
            let mut by_fullness = open.clone();
            by_fullness.sort_by_key(|&bin| self.emptiness(&bins[bin]));
            if let Some(&bin) = by_fullness.iter().find(|&&bin| self.fits(&bins[bin], head)) {
                bins[bin].extend(left.pop_front());
            } else if open.len() < most_open {
                open.push(bins.len());
                bins.push(left.pop_front().into_iter().collect());
            } else {
                let fullest = by_fullness[0];
                while left.back().is_some_and(|&tail| self.fits(&bins[fullest], tail)) {
                    bins[fullest].extend(left.pop_back());
                }
                open.retain(|&bin| bin != fullest);
            }
        }
        bins
    }

    /// Follows every stretch of the list that can be left after so many bins.
    fn fewest_by_heads_and_tails(&self, sorted: &[usize]) -> usize {
        let mut stretches = HashSet::from([(0, sorted.len())]);
        let mut bins = 0;
        while stretches.iter().all(|(start, end)| start < end) {
            let mut next = HashSet::new();
            for (mut start, end) in stretches {
                let mut heads = Vec::new();
                loop {
                    let mut bin = heads.clone();
                    let mut end = end;
                    next.insert((start, end));
                    while start < end && self.fits(&bin, sorted[end - 1]) {
                        end -= 1;
                        bin.push(sorted[end]);
                        next.insert((start, end));
                    }
                    if next.contains(&(start, start)) || !self.fits(&heads, sorted[start]) {
                        break;
                    }
                    heads.push(sorted[start]);
                    start += 1;
                }
            }
            stretches = next;
            bins += 1;
        }
        bins
    }

    pub fn clique(&self) -> usize {
        let mut members = Vec::new();
        let unlimited = Self { k: usize::MAX, ..self.clone() };
        for item in self.sorted(Measure::Sum) {
            if members.iter().all(|&member| !unlimited.fits(&[member], item)) {
                members.push(item);
            }
        }
        members.len()
    }

    /// By trying each item in every bin.
    pub fn optimum(&self, item: usize, bins: &mut Vec<Bin>) -> usize {
        if item == self.items.len() {
            return bins.len();
        }
        bins.push(vec![item]);
        let mut fewest = self.optimum(item + 1, bins);
        bins.pop();
        for bin in 0..bins.len() {
            if self.fits(&bins[bin], item) {
                bins[bin].push(item);
                fewest = fewest.min(self.optimum(item + 1, bins));
                bins[bin].pop();
            }
        }
        fewest
    }
}
