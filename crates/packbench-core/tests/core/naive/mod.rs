//! The algorithms as their definitions read, with no care for speed.

mod cited;

use num_bigint::BigInt;
use packbench_core::{Algorithm, HeadRule, ItemLimit, Pick, Rule};

pub struct Naive {
    capacity: u128,
    k: usize,
    bins: Vec<Vec<u128>>,
    assignment: Vec<u32>,
}

impl Naive {
    fn load(&self, bin: usize) -> u128 {
        self.bins[bin].iter().sum()
    }

    fn fits(&self, bin: usize, size: u128) -> bool {
        self.bins[bin].len() < self.k && size <= self.capacity - self.load(bin)
    }

    fn put(&mut self, bin: Option<usize>, position: usize, size: u128) -> usize {
        let bin = bin.unwrap_or_else(|| {
            self.bins.push(Vec::new());
            self.bins.len() - 1
        });
        self.bins[bin].push(size);
        self.assignment[position] = bin as u32;
        bin
    }

    fn fitting(&self, among: impl IntoIterator<Item = usize>, size: u128) -> Vec<usize> {
        among.into_iter().filter(|&bin| self.fits(bin, size)).collect()
    }

    fn fullest(&self, among: &[usize]) -> Option<usize> {
        among.iter().copied().min_by_key(|&bin| self.capacity - self.load(bin))
    }

    fn any_fit(&mut self, sizes: &[u128], pick: Pick, most_open: usize) {
        let mut open = Vec::new();
        for (position, &size) in sizes.iter().enumerate() {
            let fitting = self.fitting(open.clone(), size);
            let chosen = match pick {
                Pick::First => fitting.first().copied(),
                Pick::Best => self.fullest(&fitting),
                Pick::Worst => fitting.into_iter().min_by_key(|&bin| self.load(bin)),
            };
            if chosen.is_none() {
                if open.len() == most_open {
                    let closed = if pick == Pick::Best { self.fullest(&open).unwrap() } else { open[0] };
                    open.retain(|&bin| bin != closed);
                }
                open.push(self.bins.len());
            }
            self.put(chosen, position, size);
            open.retain(|&bin| self.bins[bin].len() < self.k);
        }
    }

    fn harmonic(&mut self, sizes: &[u128], classes: usize) {
        let last = classes.min(self.k) as u128;
        let mut open = std::collections::BTreeMap::<u128, usize>::new();
        for (position, &size) in sizes.iter().enumerate() {
            let class = self.capacity.checked_div(size).map_or(last, |class| class.min(last));
            let takes_it = |&bin: &usize| {
                if class < last { (self.bins[bin].len() as u128) < class } else { self.fits(bin, size) }
            };
            let chosen = open.get(&class).copied().filter(takes_it);
            open.insert(class, self.put(chosen, position, size));
        }
    }

    fn sum_of_squares(&mut self, sizes: &[u128]) {
        for (position, &size) in sizes.iter().enumerate() {
            let sum_after = |chosen: usize| {
                let mut bins = self.bins.clone();
                bins.push(Vec::new());
                bins[chosen].push(size);
                let usable = bins.iter().filter(|bin| bin.len() < self.k).map(|bin| bin.iter().sum());
                let loads: Vec<u128> = usable.filter(|&load| 0 < load && load < self.capacity).collect();
                loads.iter().map(|load| loads.iter().filter(|&other| other == load).count()).sum::<usize>()
            };
            let used = self.fitting(0..self.bins.len(), size).into_iter().map(|bin| (bin, self.load(bin)));
            let choices = used.chain([(self.bins.len(), 0)]);
            let (bin, _) = choices.min_by_key(|&(bin, load)| (sum_after(bin), self.capacity - load)).unwrap();
            self.put(Some(bin).filter(|&bin| bin < self.bins.len()), position, size);
        }
    }

    fn max_min(&mut self, sizes: &[u128]) {
        let mut rest = 0..sizes.len();
        while let Some(first) = rest.next() {
            let bin = self.put(None, first, sizes[first]);
            while !rest.is_empty() && self.fits(bin, sizes[rest.start]) {
                self.put(Some(bin), rest.start, sizes[rest.next().unwrap()]);
            }
            self.top_up(bin, sizes, &mut rest);
        }
    }

    fn choosy_max_min(&mut self, sizes: &[u128], rule: HeadRule) {
        let mut rest = 0..sizes.len();
        while let Some(first) = rest.next() {
            let bin = self.put(None, first, sizes[first]);
            while !rest.is_empty() && self.fits(bin, sizes[rest.end - 1]) {
                let takes_head = self.takes_head(rule, bin, sizes[rest.start], sizes[rest.end - 1]);
                let position = if takes_head { rest.next() } else { rest.next_back() }.unwrap();
                self.put(Some(bin), position, sizes[position]);
            }
        }
    }

    fn takes_head(&self, rule: HeadRule, bin: usize, head: u128, tail: u128) -> bool {
        let room = self.capacity - self.load(bin);
        let slots = (self.k - self.bins[bin].len()) as u128;
        let has_limit = self.k < u32::MAX as usize;
        let fitting = |size: u128, room: u128, slots: u128| {
            room.checked_div(size).map_or(slots, |most| if has_limit { most.min(slots) } else { most })
        };
        // Times C·k.
        let weight = |heads: u128| {
            let tails = fitting(tail, room - heads * head, slots - heads);
            let for_places =
                if has_limit { BigInt::from(self.capacity) * 2 * (heads + tails) } else { BigInt::ZERO };
            BigInt::from(heads * head + tails * tail) * self.k + for_places
        };
        match rule {
            HeadRule::TailsFirst => fitting(head, room, slots) >= slots,
            HeadRule::Weighted => (1..=fitting(head, room, slots)).any(|heads| weight(heads) >= weight(0)),
        }
    }

    fn top_up(&mut self, bin: usize, sizes: &[u128], rest: &mut std::ops::Range<usize>) {
        while rest.start < rest.end && self.fits(bin, sizes[rest.end - 1]) {
            rest.end -= 1;
            self.put(Some(bin), rest.end, sizes[rest.end]);
        }
    }

    fn bounded_max_min(&mut self, sizes: &[u128], most_open: usize) {
        let mut rest = 0..sizes.len();
        let mut open = Vec::new();
        while !rest.is_empty() {
            let chosen = self.fullest(&self.fitting(open.clone(), sizes[rest.start]));
            if chosen.is_none() && open.len() == most_open {
                let closed = self.fullest(&open).unwrap();
                self.top_up(closed, sizes, &mut rest);
                open.retain(|&bin| bin != closed);
                continue;
            }
            let bin = self.put(chosen, rest.start, sizes[rest.next().unwrap()]);
            open.extend(Some(bin).filter(|_| chosen.is_none()));
            open.retain(|&bin| self.bins[bin].len() < self.k);
        }
    }

    fn unbounded_max_min(&mut self, sizes: &[u128]) {
        let mut rest = 0..sizes.len();
        while let Some(head) = rest.next() {
            let bin =
                self.put(self.fullest(&self.fitting(0..self.bins.len(), sizes[head])), head, sizes[head]);
            let tail = sizes[rest.end - 1];
            if !rest.is_empty() && self.fits(bin, tail) && (self.capacity - self.load(bin)) / 2 < tail {
                rest.end -= 1;
                self.put(Some(bin), rest.end, tail);
            }
        }
    }
}

/// What an algorithm must do on an instance.
#[derive(Debug, PartialEq)]
pub enum Expected {
    /// Put each position into this bin.
    Assignment(Vec<u32>),
    /// Use this many bins, where its rule leaves the packing open.
    Bins(usize),
}

/// `sizes` are in the order in which the algorithm reads them.
pub fn pack(algorithm: &Algorithm, sizes: &[u128], capacity: u128, k: usize) -> Expected {
    let mut naive = Naive { capacity, k, bins: Vec::new(), assignment: vec![0; sizes.len()] };
    let Some(rule) = algorithm.rule() else {
        naive.by_name(algorithm.name(), sizes);
        return Expected::Assignment(naive.assignment);
    };
    match rule {
        Rule::MaxMin => naive.max_min(sizes),
        Rule::BoundedMaxMin { open_bins } => naive.bounded_max_min(sizes, open_bins as usize),
        Rule::ChoosyMaxMin(rule) => naive.choosy_max_min(sizes, rule),
        Rule::UnboundedMaxMin => naive.unbounded_max_min(sizes),
        Rule::NextFit(_) => naive.any_fit(sizes, Pick::First, 1),
        Rule::AnyFit(pick, _) => naive.any_fit(sizes, pick, usize::MAX),
        Rule::NextKFit { open_bins } => naive.any_fit(sizes, Pick::First, open_bins as usize),
        Rule::BoundedBestFit { open_bins } => naive.any_fit(sizes, Pick::Best, open_bins as usize),
        Rule::Harmonic { classes } => naive.harmonic(sizes, classes as usize),
        Rule::ConstrainedHarmonic => naive.harmonic(sizes, k),
        Rule::SumOfSquares => naive.sum_of_squares(sizes),
        Rule::SuperHarmonic(harmonics) => {
            naive.super_harmonic(harmonics.table(ItemLimit::new(k as u32).unwrap()).unwrap(), sizes)
        }
        Rule::BestMaxMin => return Expected::Bins(best_max_min_bin_by_bin(sizes, capacity, k)),
    }
    Expected::Assignment(naive.assignment)
}

/// Follows every remainder that so many bins can leave, where a bin takes some heads and all tails that fit.
fn best_max_min_bin_by_bin(sorted: &[u128], capacity: u128, k: usize) -> usize {
    let mut seen = std::collections::HashSet::new();
    let mut remainders = vec![(0, sorted.len())];
    let mut bins = 0;
    while remainders.iter().all(|(from, to)| from < to) {
        for (from, to) in std::mem::take(&mut remainders) {
            let mut room = Some(capacity);
            for start in from..=to.min(from.saturating_add(k)) {
                let Some(mut left) = room else { break };
                let mut end = to;
                while end > start && start - from + to - end < k && sorted[end - 1] <= left {
                    left -= sorted[end - 1];
                    end -= 1;
                }
                if seen.insert((start, end)) {
                    remainders.push((start, end));
                }
                room = room.zip(sorted.get(start)).and_then(|(room, &size)| room.checked_sub(size));
            }
        }
        bins += 1;
    }
    bins
}

/// The fewest bins over every way of taking heads and tails, by trying them all.
pub fn best_max_min(sorted: &[u128], capacity: u128, k: usize) -> usize {
    let n = sorted.len();
    // fewest[from][to] packs sorted[from..to].
    let mut fewest = vec![vec![0; n + 1]; n + 1];
    for (from, to) in (1..=n).flat_map(|len| (0..=n - len).map(move |from| (from, from + len))) {
        let cuts = (from..=to).flat_map(|start| (start..=to).map(move |end| (start, end)));
        let one_bin = |&(start, end): &(usize, usize)| {
            let mut taken = sorted[from..start].iter().chain(&sorted[end..to]);
            (1..=k).contains(&(start - from + to - end))
                && taken.try_fold(capacity, |room, &size| room.checked_sub(size)).is_some()
        };
        fewest[from][to] = 1 + cuts.filter(one_bin).map(|(start, end)| fewest[start][end]).min().unwrap();
    }
    fewest[0][n]
}

/// Martello and Toth's L2 by its definition, for sums that fit an `i128`.
pub fn martello_toth(sizes: &[u128], capacity: u128) -> usize {
    let at = |alpha: u128| {
        let large = || sizes.iter().filter(|&&size| 2 * size > capacity);
        let rooms: u128 = large().filter(|&&size| size <= capacity - alpha).map(|size| capacity - size).sum();
        let small: u128 = sizes.iter().filter(|&&size| alpha <= size && 2 * size <= capacity).sum();
        large().count() + small.saturating_sub(rooms).div_ceil(capacity) as usize
    };
    sizes.iter().copied().filter(|&size| 2 * size <= capacity).chain([0]).map(at).max().unwrap()
}
